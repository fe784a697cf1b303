package markov

import (
	"context"
	"iter"
	"slices"
	"sync"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/weight"
)

// A product is a model in step with a deterministic automaton. Its nodes have the
// choices and transitions of their states, in the same order, or else one loop.
type product struct {
	*Model
	base  *Model
	nodes []pair
	roots []int32
}

// A pair is a state, and the automaton's after reading it.
type pair struct{ state, rest int32 }

// newProduct follows a model from some pairs, up to where the automaton has Failed or is Satisfied.
func newProduct(ctx context.Context, m *Model, roots []pair, step func(rest, state int32) int32) (*product, error) {
	p := &product{Model: NewModel(m.Exact), base: m}
	// Most states meet one state of the automaton, so the last is looked at first.
	var numbers digraph.Numbering[pair]
	last := make([]int32, m.Len())
	number := func(n pair) int32 {
		if known := last[n.state] - 1; known < 0 || numbers.Keys[known] != n {
			last[n.state] = numbers.Number(n) + 1
		}
		return last[n.state] - 1
	}
	for _, root := range roots {
		p.roots = append(p.roots, number(root))
	}
	for i := 0; i < len(numbers.Keys) && ctx.Err() == nil; i++ {
		n := numbers.Keys[i]
		if n.rest <= Satisfied {
			p.Add(int32(i), m.one())
			p.EndChoice()
		}
		for c := m.Rows[n.state]; c < m.Rows[n.state+1] && n.rest > Satisfied; c++ {
			for t := m.Columns[c]; t < m.Columns[c+1]; t++ {
				p.Add(number(pair{m.To[t], step(n.rest, m.To[t])}), m.P.At(t))
			}
			p.EndChoice()
		}
		p.EndState()
	}
	p.nodes = numbers.Keys
	return p, context.Cause(ctx)
}

func (p *product) at(rest int32) []bool {
	return setOf(p.Len(), func(n int32) bool { return p.nodes[n].rest == rest })
}

// A run is a formula's automaton on a model.
type run struct {
	*Progression
	*product
	letters         digraph.Numbering[string]
	letter          []int32       // by state
	table           [][]int32     // by state of the automaton and letter: the next state, plus one
	untils, release []int32       // the formula's unbounded nodes
	wins            map[int32]win // by node of the product
}

func (r *run) step(rest, state int32) int32 {
	for int(rest) >= len(r.table) {
		r.table = append(r.table, nil)
	}
	if r.table[rest] == nil {
		r.table[rest] = make([]int32, len(r.letters.Keys))
	}
	next := &r.table[rest][r.letter[state]]
	if *next == 0 {
		*next = r.Step(rest, r.letters.Keys[r.letter[state]]) + 1
	}
	return *next - 1
}

// newRun reads a formula. The product comes with start.
func newRun(f *Formula, negated bool) (*run, int32) {
	r := &run{Progression: NewProgression(), wins: map[int32]win{}}
	first := r.state(r.form(r.node(f, negated)))
	r.untils, r.release = r.fixpoints(Until), r.fixpoints(Release)
	return r, first
}

// start builds the product from the first n states.
func (c *Checker) start(r *run, m *Model, first, n int32) (err error) {
	if r.timed && c.Model.Rates != nil {
		return ErrNestedTime
	}
	atoms := make([][]bool, len(r.Atoms))
	for i, atom := range r.Atoms {
		if atoms[i], err = c.states(atom); err != nil {
			return err
		}
	}
	letter := make([]byte, len(atoms))
	for s := range m.Len() {
		for i, atom := range atoms {
			if letter[i] = 0; atom[s] {
				letter[i] = 1
			}
		}
		r.letter = append(r.letter, r.letters.Number(string(letter)))
	}
	roots := make([]pair, n)
	for s := range n {
		roots[s] = pair{s, r.step(first, s)}
	}
	r.product, err = newProduct(c.Context, m, roots, r.step)
	return err
}

// linear returns the least or greatest probability of a path formula, from the first n states.
func (c *Checker) linear(m *Model, f *Formula, n int32, greatest bool) (*Solution, error) {
	r, first := newRun(f, false)
	// What is reached is where the formula holds, or else where its negation does.
	negated := len(r.release) > 0 && (len(r.untils) == 0 || !greatest && !m.IsChain())
	if negated {
		r, first = newRun(f, true)
	}
	if err := c.start(r, m, first, n); err != nil {
		return nil, err
	}
	goal := r.at(Satisfied)
	if len(r.release) > 0 {
		if err := r.addWinning(c.Context, goal); err != nil {
			return nil, err
		}
	}
	e, err := c.reach(r.Model, goal, greatest != negated, negated)
	return &Solution{product: r.product, equations: e, goal: goal, wins: r.wins, negated: negated, approaches: greatest != negated}, err
}

// expected returns the least or greatest reward before a formula is satisfied, from the first n states.
func (c *Checker) expected(f *Formula, n int32, greatest bool) (*Solution, error) {
	r, first := newRun(f, false)
	if len(r.release) > 0 {
		return nil, ErrNotReachability
	}
	if err := c.start(r, c.Model, first, n); err != nil {
		return nil, err
	}
	rewards := weight.NewVector(len(r.product.nodes), c.Model.Exact)
	for i, node := range r.product.nodes {
		reward := c.Rewards.At(node.state)
		if c.Model.Rates != nil {
			reward = reward.Over(c.Model.Rates.At(node.state))
		}
		rewards.Set(int32(i), reward)
	}
	goal := r.at(Satisfied)
	e, err := c.accumulate(r.Model, goal, rewards, greatest)
	return &Solution{product: r.product, equations: e, goal: goal, approaches: !greatest}, err
}

// A win is how to satisfy a formula surely: by a policy on another product, from one of its nodes.
type win struct {
	product *product
	root    int32
	policy  func() []int32
}

// mostFixpoints bounds the unbounded connectives of a formula that no finite path settles.
const mostFixpoints = 20

// addWinning adds to a set the end components in which a policy surely satisfies the formula.
//
// By the master theorem of Esparza, Křetínský and Sickert, a path satisfies a formula
// just if, for some guess of the Untils that hold again and again and the Releases
// that hold from some point on, it comes to meet a safety formula and meets some
// reachability formulas again and again. In an end component the guess can be made at once.
func (r *run) addWinning(ctx context.Context, winning []bool) error {
	if len(r.untils)+len(r.release) > mostFixpoints {
		return buchi.ErrTooLarge
	}
	ends := r.endComponents(nil)
	// In a chain, the states of an end component all have the same future.
	open := members(setOf(r.Len(), func(n int32) bool {
		return r.product.nodes[n].rest > Satisfied && ends.first[n] >= 0 && (ends.first[n] == n || !r.IsChain())
	}))
	for recurring := range subsets(r.untils) {
		weakened := map[int32]int32{}
		hopeful := slices.DeleteFunc(slices.Clone(open), func(n int32) bool {
			rest := r.product.nodes[n].rest
			if _, known := weakened[rest]; !known {
				weakened[rest] = r.state(r.substitute(rest, func(id int32) normalForm { return r.form(r.assume(id, Until, recurring)) }))
			}
			return weakened[rest] == Failed
		})
		// A Release matters only inside an Until that recurs.
		inner := slices.DeleteFunc(slices.Clone(r.release), func(id int32) bool {
			return !slices.ContainsFunc(recurring, func(until int32) bool { return r.contains(until, id) })
		})
		for lasting := range subsets(inner) {
			if hopeful = slices.DeleteFunc(hopeful, func(n int32) bool { return winning[ends.first[n]] }); len(hopeful) == 0 {
				break
			}
			won, err := r.guess(ctx, recurring, lasting, hopeful, weakened)
			if err != nil {
				return err
			}
			for _, n := range won {
				winning[ends.first[n]] = true
			}
		}
	}
	for n, first := range ends.first {
		winning[n] = winning[n] || first >= 0 && winning[first]
	}
	return context.Cause(ctx)
}

func (p *Progression) contains(outer, inner int32) bool {
	n := p.nodes.Keys[outer]
	return outer == inner || outer > inner && n.op != Atom && n.op != Not && (p.contains(n.left, inner) || p.contains(n.right, inner))
}

// guess returns those of some nodes from which a policy surely makes a guess come true.
func (r *run) guess(ctx context.Context, recurring, lasting, from []int32, weakened map[int32]int32) (won []int32, err error) {
	always, again := Satisfied, Satisfied
	for _, id := range lasting {
		always = r.make(And, always, r.make(Release, Failed, r.assume(id, Until, recurring), unbounded), 0)
	}
	for _, id := range recurring {
		again = r.make(And, again, r.make(Until, Satisfied, r.assume(id, Release, lasting), unbounded), 0)
	}
	if always == Failed || again == Failed {
		return nil, nil
	}
	// A state of this automaton is what must stay true, and what must yet happen in this round.
	type duty struct{ safety, round int32 }
	var duties digraph.Numbering[duty]
	duties.Number(duty{Failed, Failed})
	duties.Number(duty{Failed, Satisfied}) // not reached: no finite path satisfies a guess
	number := func(d duty) int32 {
		if d.safety == Failed {
			return Failed
		}
		return duties.Number(d)
	}
	round, roots, safeties := r.state(r.form(again)), make([]pair, len(from)), map[int32]int32{}
	for i, n := range from {
		rest := weakened[r.product.nodes[n].rest]
		if _, known := safeties[rest]; !known {
			safeties[rest] = r.state(r.both(r.forms[rest], r.form(always)))
		}
		roots[i] = pair{r.product.nodes[n].state, number(duty{safeties[rest], round})}
	}
	p, err := newProduct(ctx, r.base, roots, func(rest, state int32) int32 {
		d := duties.Keys[rest]
		if d.round == Satisfied {
			d.round = round
		}
		return number(duty{r.step(d.safety, state), r.step(d.round, state)})
	})
	if err != nil {
		return nil, err
	}
	ends := p.endComponents(nil)
	rounds := setOf(p.Len(), func(n int32) bool { return ends.first[n] >= 0 && duties.Keys[p.nodes[n].rest].round == Satisfied })
	_, surely := p.settle(rounds, true)
	policy := sync.OnceValue(func() []int32 {
		_, via := p.attract(rounds, false, func(c int32) bool { return p.stays(c, surely) })
		for c, n := range p.owners {
			if rounds[n] && ends.inside[c] {
				via[n] = int32(c)
			}
		}
		return via
	})
	for i, n := range from {
		if surely[p.roots[i]] {
			won, r.wins[n] = append(won, n), win{p, p.roots[i], policy}
		}
	}
	return won, nil
}

func subsets(items []int32) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for mask := 1<<len(items) - 1; mask >= 0; mask-- {
			var subset []int32
			for i, item := range items {
				if mask>>i&1 != 0 {
					subset = append(subset, item)
				}
			}
			if !yield(subset) {
				return
			}
		}
	}
}
