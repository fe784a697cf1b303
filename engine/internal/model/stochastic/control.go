package stochastic

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/internal/assignment"
)

// ErrNoExecution says that every path of a strategy fails.
var ErrNoExecution = errors.New("the strategy allows no execution from this term, so there is nothing to measure")

// A control is the transition system of a strategy, as far as it is needed. Its
// nodes are the strategy's states, which are not the model's: those are sets of
// them, or else those that a rewrite leads to.
type control struct {
	system   *strategy.System
	explorer model.Explorer
	numbers  digraph.Numbering[model.State]
	nodes    []*node
	edges    []model.Edge
	sets     digraph.Numbering[string]
	members  [][]int32 // by set
	draws    int       // on the path of silent edges being followed
}

type node struct {
	edges    []edge
	expanded bool
	fate     fate
	drawing  bool // it is on the path of silent edges being followed
}

// An edge is a rewrite, or silent if it has an outcome.
type edge struct {
	to      int32
	label   model.Label
	outcome *strategy.Outcome
}

type fate uint8

const (
	unknown fate = iota
	viable
	failed
)

func (g *Generator) startControl(initial term.Term) {
	options := g.Options
	options.Draws, options.Exact, options.OmitFailed = g.Method.ByStrategy(), g.Exact, true
	options.Observed = map[model.Action][]theory.Variable{}
	for rule, e := range g.Metadata {
		options.Observed[model.Action{Rule: rule}] = e.Variables
	}
	system, err := strategy.NewSystemAt(g.w.Program, initial, g.Strategy, options)
	g.must(err)
	g.control = &control{system: system, explorer: system.Explorer(g.w)}
	state, err := g.control.explorer.Initial()
	g.must(err)
	if !g.isViable(g.control.number(state)) {
		g.w.Fail(ErrNoExecution)
	}
	if g.Method.ByStrategy() {
		g.expand = g.expandDraws
		g.states.Number(state)
	} else {
		g.expand = g.expandMerged
		g.stateOfSet([]int32{0})
	}
}

func (g *Generator) must(err error) {
	if err != nil {
		g.w.Fail(err)
	}
}

func (c *control) number(state model.State) int32 {
	n := c.numbers.Number(state)
	if int(n) == len(c.nodes) {
		c.nodes = append(c.nodes, &node{})
	}
	return n
}

func (c *control) term(n int32) term.Term { return term.Term(c.numbers.Keys[n].Term) }

func (g *Generator) edgesOf(n int32) []edge {
	c, at := g.control, g.control.nodes[n]
	if at.expanded {
		return at.edges
	}
	if most := g.w.Limits().States; most > 0 && len(c.nodes) > most {
		g.w.Fail(space.ErrTooManyStates)
	}
	var err error
	c.edges, err = c.explorer.Successors(c.numbers.Keys[n], c.edges[:0])
	g.must(err)
	at.edges, at.expanded = make([]edge, len(c.edges)), true
	for i, e := range c.edges {
		at.edges[i] = edge{to: c.number(e.To), label: e.Label}
		if outcome, silent := strategy.OutcomeOf(c.explorer, e.Label); silent {
			at.edges[i].outcome = new(outcome)
		}
	}
	return at.edges
}

// isViable reports whether an execution passes through a node: whether a path
// from it comes to a cycle, as a solution does. Failed nodes get no probability.
func (g *Generator) isViable(n int32) bool {
	nodes := &g.control.nodes
	type frame struct{ node, next int32 }
	var path []frame
	if (*nodes)[n].fate == unknown {
		(*nodes)[n].fate, path = viable, []frame{{node: n}}
	}
	// The nodes on the path count as viable, so to meet one is to close a cycle.
	for len(path) > 0 {
		top := &path[len(path)-1]
		edges := g.edgesOf(top.node)
		if int(top.next) == len(edges) {
			(*nodes)[top.node].fate, path = failed, path[:len(path)-1]
			continue
		}
		e := edges[top.next]
		top.next++
		if to := (*nodes)[e.to]; to.fate == viable || e.outcome == nil && g.Method.Kind == assignment.StrategyFast {
			break
		} else if to.fate == unknown {
			to.fate, path = viable, append(path, frame{node: e.to})
		}
	}
	return (*nodes)[n].fate == viable
}

func (g *Generator) viableEdges(n int32) []edge {
	return slices.DeleteFunc(slices.Clone(g.edgesOf(n)), func(e edge) bool {
		return (e.outcome != nil || g.Method.Kind != assignment.StrategyFast) && !g.isViable(e.to)
	})
}

func (g *Generator) action(label model.Label) int32 {
	if label < model.FirstNamed {
		return int32(label)
	}
	return g.Actions.Number(Action{model.Name(g.control.explorer, label), g.control.system.Action(label).Rule})
}

func (g *Generator) stateOfSet(nodes []int32) int32 {
	c := g.control
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	set := c.sets.Number(fmt.Sprint(nodes))
	if int(set) == len(c.members) {
		c.members = append(c.members, nodes)
	}
	return g.states.Number(model.State{Term: uint32(c.term(nodes[0])), Control: uint32(set)})
}

// expandMerged makes one transition of the rewrites that give the same term, so
// that a choice which the strategy has made but not yet shown does not count. It has
// the weight of the first label. In a decision process, labels stay apart.
func (g *Generator) expandMerged(state int32) {
	c, from := g.control, g.Term(state)
	var all []Transition
	for _, n := range c.members[g.states.Keys[state].Control] {
		for _, e := range g.viableEdges(n) {
			action := g.action(e.label)
			all = append(all, Transition{e.to, action, g.weigh(from, c.term(e.to), action, c.system.Values(e.label))})
		}
	}
	stops := func(t Transition) int32 { return min(t.Action-solution, 1) }
	result := func(a, b Transition) int {
		return cmp.Or(cmp.Compare(stops(a), stops(b)), g.w.Compare(c.term(a.To), c.term(b.To)))
	}
	slices.SortFunc(all, func(a, b Transition) int {
		return cmp.Or(result(a, b), cmp.Compare(g.label(a), g.label(b)), a.P.Compare(b.P))
	})
	var sets [][]int32
	for i, t := range all {
		if i == 0 || result(all[i-1], t) != 0 || g.Method.Decides && g.label(all[i-1]) != g.label(t) {
			g.transitions, sets = append(g.transitions, Transition{int32(len(sets)), t.Action, t.P}), append(sets, nil)
		}
		sets[len(sets)-1] = append(sets[len(sets)-1], t.To)
	}
	g.distribute(from, func(i int32) int32 { return g.stateOfSet(sets[i]) })
}

// expandDraws makes a choice of each rewrite and each draw that the strategy offers.
func (g *Generator) expandDraws(state int32) {
	c := g.control
	g.choices = append(g.choices, g.offers(c.number(g.states.Keys[state]))...)
	if len(g.choices) > 1 && g.Method.Continuous {
		g.refuse(g.Term(state), g.Strategy.Span, "the strategy leaves a choice without weights, which a continuous-time chain cannot have")
	}
	for _, choice := range g.choices {
		for i := range choice.Transitions {
			choice.Transitions[i].To = g.states.Number(c.numbers.Keys[choice.Transitions[i].To])
		}
	}
}

// offers returns the distinct choices of a node. Their transitions lead to nodes.
func (g *Generator) offers(n int32) (choices []Choice) {
	edges := g.viableEdges(n)
	for i, e := range edges {
		choice := Choice{[]Transition{{e.to, 0, g.one}}, g.one}
		sameDraw := func(other edge) bool { return other.outcome != nil && other.outcome.Draw == e.outcome.Draw }
		switch {
		case e.outcome == nil:
			choice.Transitions[0].Action = g.action(e.label)
		case slices.ContainsFunc(edges[:i], sameDraw):
			continue
		default:
			choice = g.draw(slices.DeleteFunc(slices.Clone(edges[i:]), func(other edge) bool { return !sameDraw(other) }))
		}
		if !slices.ContainsFunc(choices, func(other Choice) bool { return alike(choice.Transitions, other.Transitions) }) {
			choices = append(choices, choice)
		}
	}
	return choices
}

// draw returns the distribution of the next rewrite, given the outcomes of one draw.
func (g *Generator) draw(outcomes []edge) (choice Choice) {
	var met digraph.Numbering[[2]int32]
	for _, e := range outcomes {
		for _, t := range g.afterDraw(e) {
			i := met.Number([2]int32{t.To, t.Action})
			if int(i) == len(choice.Transitions) {
				choice.Transitions = append(choice.Transitions, Transition{To: t.To, Action: t.Action})
			}
			choice.Transitions[i].P = choice.Transitions[i].P.Plus(t.P.Times(e.outcome.Weight))
		}
	}
	choice.Rate = normalise(choice.Transitions)
	return choice
}

func alike(a, b []Transition) bool {
	return slices.EqualFunc(a, b, func(x, y Transition) bool {
		return x.To == y.To && x.Action == redraw == (y.Action == redraw) && x.P.Compare(y.P) == 0
	})
}

// redraw is the action of a transition back to a draw that is still being followed.
const redraw = -1

// afterDraw returns the distribution of the next rewrite after one outcome of a draw.
func (g *Generator) afterDraw(e edge) []Transition {
	at := g.control.nodes[e.to]
	if at.drawing {
		return []Transition{{e.to, redraw, g.one}}
	}
	if g.control.draws++; g.control.draws > mostDraws {
		g.w.Fail(&strategy.LimitError{Reason: fmt.Sprintf("the strategy draws %d times with no rewrite between", mostDraws), Span: e.outcome.Source.Span})
	}
	g.w.Poll()
	at.drawing = true
	choices := g.offers(e.to)
	at.drawing = false
	g.control.draws--
	if len(choices) > 1 {
		g.refuse(g.control.term(e.to), e.outcome.Source.Span, "this draw is followed by a choice without weights before the next rewrite, "+
			"so the strategy gives no decision process; make that choice first, or give it weights")
	}
	// To come back to the same draw is to try again.
	rest := slices.DeleteFunc(choices[0].Transitions, func(t Transition) bool { return t.To == e.to && t.Action == redraw })
	if len(rest) == 0 {
		g.refuse(g.control.term(e.to), e.outcome.Source.Span, "the strategy draws for ever, and never rewrites or stops")
	}
	normalise(rest)
	return rest
}

const mostDraws = 10_000
