package branching

import (
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model/kripke"
)

// A claim says that a term holds at a node.
type claim struct {
	term *term
	node int32
}

// A proof is the graph of the ways to pass the burden of a claim on to one
// other claim. A witness is a path of it that ends in a claim which needs no
// path, or loops without putting off an eventuality for ever.
type proof struct {
	*checker
	accept.Graph
	claims digraph.Numbering[claim]
	ended  bool
	ids    map[*term]uint64
}

// The origins of the proof's edges that are no edge of the graph.
const (
	sameNode = -2
	theEnd   = -3
)

// witness returns a path that shows why a true term holds at the initial node,
// and the formula that it ends on.
func (c *checker) witness(root *term) (kripke.Path, *logic.Formula) {
	p := &proof{checker: c, ids: map[*term]uint64{}}
	p.Marks = p.unfoldings
	p.claims.Number(claim{root, 0})
	for i := 0; i < len(p.claims.Keys); i++ {
		// The first end that is found is the nearest.
		if !p.ended && !c.stopped() {
			p.expand(p.claims.Keys[i])
		}
		p.Close(int32(i))
	}
	found, ok := accept.Shortest(p.FairCycles(), 0, func(e accept.Edge) accept.Edge { return e })
	if !ok || c.stopped() {
		return kripke.Path{}, nil
	}
	path := kripke.Path{Prefix: p.hops(found.Prefix), Cycle: p.hops(found.Cycle)}
	last := p.claims.Keys[found.Cycle[0].From]
	switch {
	case len(path.Cycle) > 0:
		return path.Folded(), p.closedAround(last.term).meaning()
	case last.term.op == logic.Exists && !c.simple(last.term.args[0]):
		return c.extend(path.Prefix, last), last.term.meaning()
	case len(path.Prefix) == 0 && last.term == root && !root.plain:
		return kripke.Path{}, nil
	}
	path.Prefix = append(path.Prefix, kripke.Hop{Node: last.node, Edge: digraph.NoEdge})
	return path, p.closedAround(last.term).meaning()
}

// closedAround returns the term itself, or the fixed point that binds its variables.
func (p *proof) closedAround(t *term) *term {
	for len(t.free) > 0 {
		t = t.free[0]
	}
	return t
}

func (p *proof) hops(edges []accept.Edge) []kripke.Hop {
	var hops []kripke.Hop
	for _, e := range edges {
		if e.Origin >= 0 {
			hops = append(hops, kripke.Hop{Node: p.claims.Keys[e.From].node, Edge: e.Origin})
		}
	}
	return hops
}

// extend continues a path by an execution that satisfies a formula of CTL*.
func (c *checker) extend(prefix []kripke.Hop, last claim) kripke.Path {
	product := c.product(last.term.args[0], []int32{last.node})
	rest, ok := accept.Shortest(product.FairCycles(), 0, func(e accept.Edge) kripke.Hop {
		return kripke.Hop{Node: int32(product.Pairs[e.From].State), Edge: e.Origin}
	})
	if !ok {
		return kripke.Path{}
	}
	return kripke.Path{Prefix: slices.Concat(prefix, rest.Prefix), Cycle: rest.Cycle}.Folded()
}

// possible reports whether a claim is true, or depends on a variable, in which
// case only the rest of the path can tell.
func (p *proof) possible(t *term, n int32) bool { return len(t.free) > 0 || p.value(t)[n] }

func (p *proof) pass(t *term, n, origin int32) {
	if p.possible(t, n) {
		p.Add(p.claims.Number(claim{t, n}), accept.Label{Origin: origin})
	}
}

func (p *proof) passOn(t *term, n int32, allowed func(kripke.Edge) bool) {
	for i, edge := range p.graph.Edges(n) {
		if allowed == nil || allowed(edge) {
			p.pass(t, edge.To, int32(i))
		}
	}
}

func (p *proof) end(c claim) {
	p.Add(p.claims.Number(c), accept.Label{Origin: theEnd})
	p.ended = true
}

func (p *proof) expand(c claim) {
	t, n := c.term, c.node
	switch {
	case t.plain, len(t.free) == 0 && t.isBinder() && t.forks && t != p.claims.Keys[0].term:
		p.end(c)
	case t.op == logic.Or, t.isBinder():
		for _, arg := range t.args {
			p.pass(arg, n, sameNode)
		}
	case t.op == logic.Variable:
		p.pass(t.binder.args[0], n, sameNode)
	case t.op == logic.And:
		p.expandAnd(c)
	case t.op == logic.Diamond:
		p.passOn(t.args[0], n, func(e kripke.Edge) bool { return p.allows(t, e) })
	case t.op == logic.Exists && p.simple(t.args[0]) && len(p.graph.Edges(n)) > 0:
		p.expandExists(c, t.args[0])
	case len(t.free) == 0:
		p.end(c)
	}
}

// expandAnd passes the burden to the one operand that needs a path.
func (p *proof) expandAnd(c claim) {
	var open, existential []*term
	for _, arg := range c.term.args {
		switch {
		case !p.possible(arg, c.node):
			return
		case len(arg.free) > 0:
			open = append(open, arg)
		case arg.op == logic.Exists, arg.op == logic.Diamond, arg.isBinder() && !arg.forks:
			existential = append(existential, arg)
		}
	}
	switch {
	case len(open) == 1:
		p.pass(open[0], c.node, sameNode)
	case len(open) == 0 && len(existential) == 1:
		p.pass(existential[0], c.node, sameNode)
	case len(open) == 0:
		p.end(c)
	}
}

func (p *proof) expandExists(c claim, path *term) {
	switch {
	case path.op == logic.Next:
		p.passOn(path.args[0], c.node, nil)
	case path.op == logic.Until && p.possible(path.args[1], c.node):
		p.pass(path.args[1], c.node, sameNode)
	case path.op == logic.Release && p.possible(path.args[0], c.node):
		p.pass(path.args[0], c.node, sameNode)
	default:
		p.passOn(c.term, c.node, nil)
	}
}

// unfoldings tells what an edge puts off. An Until or a least fixed point may be
// unfolded for ever only if a fixed point around it is too.
func (p *proof) unfoldings(e accept.Edge) []accept.Mark {
	t := p.claims.Keys[e.From].term
	switch {
	case t.op == logic.Exists && t.args[0].op == logic.Until && e.Origin >= 0:
		return []accept.Mark{{Pair: p.id(t)}}
	case t.op == logic.Variable && t.binder.op == logic.Mu:
		return []accept.Mark{{Pair: p.id(t.binder)}}
	case t.op == logic.Mu:
		return []accept.Mark{{Pair: p.id(t), Granted: true}}
	}
	return nil
}

func (p *proof) id(t *term) uint64 {
	if _, ok := p.ids[t]; !ok {
		p.ids[t] = uint64(len(p.ids))
	}
	return p.ids[t]
}
