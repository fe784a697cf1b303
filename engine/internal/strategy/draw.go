package strategy

import (
	"math/rand/v2"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/weight"
)

// draw compiles a probabilistic combinator. An opDraw for a choice has its
// weights and branches; one for a sample its parameters, slot and next; and one
// for a matchrew has the node that matches as its only branch.
func (c *compiler) draw(e *theory.Strategy, s scope, next *node) *node {
	next.join, c.draws = true, true
	n := c.node(opDraw, s, nil)
	n.drawn = e
	if e.Form == theory.Matchrew {
		n.branches = []*node{c.matchrew(e, s, next)}
		return n
	}
	for _, arg := range e.Args {
		n.terms = append(n.terms, c.template(arg, s))
	}
	if e.Form == theory.Choice {
		for _, sub := range e.Subs {
			n.branches = append(n.branches, c.expression(sub, s, next))
		}
		return n
	}
	if hidden := s.slot(e.Pattern.Variable()); hidden >= 0 {
		s.variables = slices.Clone(s.variables)
		s.variables[hidden] = theory.Variable{}
	}
	inner, slot := s.with(e.Pattern.Variable())
	n.slots, n.width, n.next = []int{slot}, slot+1, c.expression(e.Subs[0], inner, next)
	return n
}

// weighed puts a node that holds the weight, if there is one, before the body of
// a matchrew. It reads every variable of the match, since the matcher may give
// one match for all those that differ only in what nobody reads.
func (c *compiler) weighed(e *theory.Strategy, m *matcher, s scope, body *node) *node {
	if e.Weight == nil {
		return body
	}
	n := c.node(opSkip, s, body)
	n.terms = []template{c.template(e.Weight, s)}
	for i := range m.fresh {
		n.terms = append(n.terms, template{slots: []int{m.first + i}})
	}
	return n
}

// untable makes every subsearch draw afresh, where a table would repeat an earlier draw.
func (c *code) untable() {
	for _, n := range c.nodes {
		n.tabled = n.tabled && !c.draws
	}
}

// outcomesOf calls yield with each outcome of an opDraw that has a positive
// weight. It reports whether there are outcomes, but all of weight zero.
func (m *machine) outcomesOf(c config, yield func(config, weight.Number)) (weightless bool) {
	n, offered, taken := c.node, false, false
	offer := func(next config, value term.Term) {
		w, ok := weight.OfTerm(&m.w.Heap, value, m.options.Exact)
		if !ok || w.Float < 0 {
			m.refuse(c, "the weight `%s` is "+map[bool]string{true: "negative", false: "no finite number"}[ok], value)
		}
		if offered = true; !w.IsZero() {
			taken = true
			yield(next, w)
		}
	}
	switch n.drawn.Form {
	case theory.Choice:
		for i, value := range m.arguments(c) {
			offer(c.at(n.branches[i]), value)
		}
	case theory.Sample:
		m.distribution(c).enumerate(m, c, yield)
	default:
		m.match(c.at(n.branches[0]), func(matched config) bool {
			offer(matched.at(matched.node.next), m.eval(matched.node.terms[0], matched.env))
			return true
		})
	}
	return offered && !taken
}

// refuse fails with the place and the state of a draw.
func (m *machine) refuse(c config, format string, terms ...term.Term) {
	err := &weight.Error{Module: m.program.Module, Format: format, State: m.w.Export(m.whole(c)), Span: c.node.drawn.Span}
	for _, t := range terms {
		err.Terms = append(err.Terms, m.w.Export(t))
	}
	m.w.Fail(err)
}

const allZero = "all the weights are zero, so nothing can be drawn"

// An Outcome is the meaning of a silent edge, which takes one outcome of a draw.
type Outcome struct {
	Draw   int // the same for the outcomes of one draw
	Weight weight.Number
	Source *theory.Strategy
}

// firstOutcome is the label of the first silent edge of a state.
const firstOutcome model.Label = 1 << 31

// OutcomeOf returns the meaning of an edge from an explorer's last call of
// Successors, if it is silent. Only a system with Options.Draws has such edges.
func OutcomeOf(e model.Explorer, label model.Label) (Outcome, bool) {
	if label < firstOutcome {
		return Outcome{}, false
	}
	return e.(*explorer).drawn[label-firstOutcome], true
}

// draw follows all the outcomes of an opDraw, or else emits a silent edge to each.
// Following them would merge the paths that meet, and so lose their weights.
func (e *explorer) draw(c config) {
	if !e.options.Draws {
		e.outcomesOf(c, func(next config, _ weight.Number) { e.follow(next) })
		return
	}
	first := len(e.drawn)
	if e.outcomesOf(c, func(next config, w weight.Number) {
		e.drawn = append(e.drawn, Outcome{first, w, c.node.drawn})
		e.arrive(next, firstOutcome+model.Label(len(e.drawn)-1))
	}) {
		e.refuse(c, allZero)
	}
}

// draw goes on with one outcome of an opDraw, or with all if the search has no random source.
func (s *scheduler) draw(t *task, c config) {
	if s.random == nil {
		if s.options.Draws && !s.running[0].first {
			s.refuse(c, "a random choice is inside an opaque call or a rewriting condition, where its weights would be lost")
		}
		s.outcomesOf(c, func(next config, _ weight.Number) { s.spawn(t, next, 1) })
		return
	}
	// A walk that comes back to a state may go on differently. Once a search has a
	// solution it stops at states that it has seen, so that an iteration ends.
	for _, other := range s.running {
		if other.state == running && len(other.solutions) == 0 {
			other.seen.clear()
		}
	}
	if c.node.drawn.Form == theory.Sample {
		s.spawn(t, s.sampled(c, s.distribution(c).sample(s.machine, s.random)), 1)
		return
	}
	var chosen point
	total := 0.0
	if s.outcomesOf(c, func(next config, w weight.Number) {
		if total += w.Float; s.random.Float64()*total < w.Float {
			chosen = s.keep(next)
		}
	}) && s.options.Draws {
		s.refuse(c, allZero)
	}
	if total > 0 {
		s.spawn(t, s.load(chosen), 1)
	}
}

// Seed fixes the random choices of the search, as one of many with that seed. It must come before Next.
func (s *Solutions) Seed(seed, search uint64) {
	s.scheduler.random = rand.New(weight.Source(seed, search))
}

// A Sampler runs a strategy to one solution, again and again, with one worker.
type Sampler struct{ scheduler *scheduler }

// NewSampler compiles an expression and the definitions that it reaches.
func NewSampler(w *rewrite.Worker, expression *theory.Strategy) (Sampler, error) {
	compiled, err := compile(w.Program, expression, Options{Draws: true}, false)
	if err != nil {
		return Sampler{}, err
	}
	return Sampler{newScheduler(newMachine(compiled, w), DepthFirst)}, nil
}

// Sample returns the first solution from a kept term, or term.None. It must run inside the worker's Try.
func (s Sampler) Sample(subject term.Term, random *rand.Rand) term.Term {
	defer s.scheduler.release(s.scheduler.level())
	s.scheduler.random = random
	if solutions := s.scheduler.query(config{term: subject, node: s.scheduler.start}, true); len(solutions) > 0 {
		return solutions[0]
	}
	return term.None
}

// Draws reports whether an expression, or a definition that it reaches, makes a random choice.
func Draws(program *rewrite.Program, expression *theory.Strategy) bool {
	compiled, err := compile(program, expression, Options{}, true)
	return err == nil && compiled.draws
}
