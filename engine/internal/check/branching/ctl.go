package branching

import (
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/kripke"
)

// exists returns the nodes where some path satisfies a formula.
func (c *checker) exists(path *term) set {
	switch {
	case !path.path:
		return c.value(path)
	case !c.simple(path):
		starts := make([]int32, c.graph.Len())
		for n := range starts {
			starts[n] = int32(n)
		}
		return c.product(path, starts).FairCycles().Reaching()[:len(starts)]
	case path.op == logic.Next:
		inner := c.value(path.args[0])
		return c.where(func(n int32) bool {
			edges := c.graph.Edges(n)
			return len(edges) == 0 && inner[n] || slices.ContainsFunc(edges, func(e kripke.Edge) bool { return inner[e.To] })
		})
	case path.op == logic.Until:
		return c.until(c.value(path.args[0]), c.value(path.args[1]))
	}
	return c.release(c.value(path.args[0]), c.value(path.args[1]))
}

// simple reports whether a fixed point decides a path formula. Every finite path
// goes on to a fair one, so fairness matters only to what may last for ever.
func (c *checker) simple(path *term) bool {
	return path.simple() && (c.fairness == nil || path.op != logic.Release)
}

// until grows the goal backwards through the nodes that allow it.
func (c *checker) until(through, goal set) set {
	value := slices.Clone(goal)
	digraph.Attractor(c.sources, value, func(n int32) int {
		if !through[n] {
			return digraph.Never
		}
		return 1
	})
	return value
}

// release shrinks the invariant, by dropping each node that is not released
// and has lost all its successors.
func (c *checker) release(released, invariant set) set {
	dropped := c.where(func(n int32) bool { return !invariant[n] })
	digraph.Attractor(c.sources, dropped, func(n int32) int {
		if released[n] {
			return digraph.Never
		}
		return len(c.graph.Edges(n))
	})
	return c.where(func(n int32) bool { return !dropped[n] })
}

// atoms is the graph as a product sees it, with state formulas for propositions.
type atoms struct {
	*checker
	sets []set
	node uint32
}

func (a *atoms) Valuation(node uint32) buchi.Valuation {
	a.node = node
	return a
}

func (a *atoms) Value(prop int) (bool, error) { return a.sets[prop][a.node], nil }

func (a *atoms) Steps(from accept.Pair, yield func(uint32, int32)) error {
	edges := a.graph.Edges(int32(from.State))
	if len(edges) == 0 {
		yield(from.State, digraph.NoEdge)
	}
	for index, edge := range edges {
		yield(uint32(edge.To), int32(index))
	}
	a.stopped()
	return a.err
}

// linear turns a path formula into LTL, with a proposition for each state formula in it.
func (c *checker) linear(t *term, a *atoms, memo map[*term]*logic.Formula) *logic.Formula {
	f := memo[t]
	switch {
	case f != nil:
	case t.op == logic.True || t.op == logic.False:
		f = logic.Constant(t.op == logic.True)
	case !t.path:
		f, a.sets = logic.Atom(len(a.sets)), append(a.sets, c.value(t))
	case t.op == logic.Next:
		f = logic.Unary(t.op, c.linear(t.args[0], a, memo))
	default:
		f = c.linear(t.args[0], a, memo)
		for _, arg := range t.args[1:] {
			f = logic.Binary(t.op, f, c.linear(arg, a, memo))
		}
	}
	memo[t] = f
	return f
}

// product pairs the graph with the automaton of a path formula. Its first pairs are the starts.
func (c *checker) product(path *term, starts []int32) *accept.Product {
	system, product := &atoms{checker: c}, &accept.Product{}
	product.Automaton = buchi.New(c.linear(path, system, map[*term]*logic.Formula{}))
	if c.fairness != nil {
		product.Fairness = fairPaths{c, product}
	}
	var pairs digraph.Numbering[accept.Pair]
	node := func(p accept.Pair) (int32, bool) {
		number := pairs.Number(p)
		product.Pairs = pairs.Keys
		return number, true
	}
	for _, n := range starts {
		node(accept.Pair{State: uint32(n), Goal: product.Automaton.Initial})
	}
	if err := product.Connect(c.ctx, system, node); err != nil {
		c.err = err
	}
	return product
}

// fairPaths gives the pairs of a product the conditions of the graph.
type fairPaths struct {
	*checker
	product *accept.Product
}

func (f fairPaths) Enabled(pair uint32) []accept.Condition {
	return f.fairness.Enabled(f.graph.Members(int32(f.product.Pairs[pair].State))[0])
}

func (f fairPaths) Taken(pair uint32, edge int32) []accept.Condition {
	if edge == digraph.NoEdge {
		return nil
	}
	return f.fairness.Of(f.graph.Edges(int32(f.product.Pairs[pair].State))[edge].Label)
}
