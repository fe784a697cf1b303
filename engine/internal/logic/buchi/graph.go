// Package buchi turns a linear formula into a generalised Büchi automaton with
// acceptance on its transitions.
//
// The formula becomes a shared graph in negation normal form, simplified as it
// is built. The automaton is then built on demand, one state and one valuation
// at a time, so its size follows the model's behaviour rather than the number
// of valuations, and a proposition is evaluated only where it matters.
//
// The moves of a state, and their order, depend only on the formula and the
// valuation, however many goroutines ask for them.
package buchi

import (
	"encoding/binary"
	"slices"

	"maudelens/engine/internal/logic"
)

// A ref is the number of a node. A node comes after its arguments.
type ref = uint32

const (
	top ref = iota
	bottom
)

// A node is a subformula. Not is applied to propositions only, and has none of
// them as an argument: both literals hold the proposition's number.
type node struct {
	op   logic.Op
	prop int
	args []ref // sorted and without repeats for And and Or

	temporal  bool
	eventual  bool // it holds now if it holds at some later time
	universal bool // it holds at all later times if it holds now
}

type graph struct {
	nodes      []node
	byKey      map[string]ref
	translated map[signed]ref
}

type signed struct {
	formula *logic.Formula
	negated bool
}

func newGraph() *graph {
	return &graph{
		nodes: []node{
			top:    {op: logic.True, eventual: true, universal: true},
			bottom: {op: logic.False, eventual: true, universal: true},
		},
		byKey:      map[string]ref{},
		translated: map[signed]ref{},
	}
}

// translate returns the node of a linear formula, or of its negation.
func (g *graph) translate(f *logic.Formula, negated bool) ref {
	if f.Op == logic.Not {
		return g.translate(f.Left, !negated)
	}
	result, ok := g.translated[signed{f, negated}]
	if ok {
		return result
	}
	op := f.Op
	if negated {
		op = op.Dual()
	}
	switch op {
	case logic.True:
		result = top
	case logic.False:
		result = bottom
	case logic.Prop, logic.Not:
		result = g.intern(node{op: op, prop: f.Prop})
	case logic.And, logic.Or:
		var args []ref
		for _, operand := range f.Operands() {
			args = append(args, g.translate(operand, negated))
		}
		result = g.junction(op, args)
	case logic.Next:
		result = g.next(g.translate(f.Left, negated))
	default:
		result = g.binary(op, g.translate(f.Left, negated), g.translate(f.Right, negated))
	}
	g.translated[signed{f, negated}] = result
	return result
}

func (g *graph) intern(n node) ref {
	key := string(binary.AppendUvarint(appendRefs([]byte{byte(n.op)}, n.args), uint64(n.prop)))
	if known, ok := g.byKey[key]; ok {
		return known
	}
	n.temporal = n.op >= logic.Next
	n.eventual, n.universal = len(n.args) > 0, len(n.args) > 0
	for _, arg := range n.args {
		n.temporal = n.temporal || g.nodes[arg].temporal
		n.eventual = n.eventual && g.nodes[arg].eventual
		n.universal = n.universal && g.nodes[arg].universal
	}
	n.eventual = n.eventual || n.op == logic.Until && n.args[0] == top
	n.universal = n.universal || n.op == logic.Release && n.args[0] == bottom
	g.byKey[key] = ref(len(g.nodes))
	g.nodes = append(g.nodes, n)
	return ref(len(g.nodes) - 1)
}

func appendRefs(key []byte, refs []ref) []byte {
	for _, r := range refs {
		key = binary.LittleEndian.AppendUint32(key, r)
	}
	return key
}

func (g *graph) next(arg ref) ref {
	if n := g.nodes[arg]; n.eventual && n.universal {
		return arg
	}
	return g.intern(node{op: logic.Next, args: []ref{arg}})
}

// binary builds an Until or a Release.
func (g *graph) binary(op logic.Op, left, right ref) ref {
	inner := g.nodes[right]
	absorbed := inner.eventual || left == bottom
	if op == logic.Release {
		absorbed = inner.universal || left == top
	}
	if absorbed || left == right || inner.op == op && inner.args[0] == left {
		return right
	}
	return g.intern(node{op: op, args: []ref{left, right}})
}

// junction builds an And or an Or.
func (g *graph) junction(op logic.Op, operands []ref) ref {
	unit, zero := top, bottom
	if op == logic.Or {
		unit, zero = bottom, top
	}
	var args []ref
	for _, operand := range operands {
		if n := g.nodes[operand]; n.op == op {
			args = append(args, n.args...)
		} else if operand != unit {
			args = append(args, operand)
		}
	}
	args = g.mergeLimits(op, args, unit, zero)
	slices.Sort(args)
	args = slices.Compact(args)
	switch {
	case slices.Contains(args, zero) || g.clash(args):
		return zero
	case len(args) == 0:
		return unit
	case len(args) == 1:
		return args[0]
	}
	return g.intern(node{op: op, args: args})
}

// mergeLimits turns <>[] a /\ <>[] b into <>[] (a /\ b), and []<> a \/ []<> b
// into []<> (a \/ b). Left apart, the first would guess a moment for each
// operand, with a state for every subset of them.
func (g *graph) mergeLimits(op logic.Op, args []ref, unit, zero ref) []ref {
	outer, inner := logic.Until, logic.Release
	if op == logic.Or {
		outer, inner = inner, outer
	}
	var bodies, rest []ref
	for _, arg := range args {
		if n := g.nodes[arg]; n.op == outer && n.args[0] == unit {
			if n = g.nodes[n.args[1]]; n.op == inner && n.args[0] == zero {
				bodies = append(bodies, n.args[1])
				continue
			}
		}
		rest = append(rest, arg)
	}
	if len(bodies) < 2 {
		return args
	}
	return append(rest, g.binary(outer, unit, g.binary(inner, zero, g.junction(op, bodies))))
}

// clash reports whether the nodes include a proposition and its negation.
func (g *graph) clash(args []ref) bool {
	seen := map[int]bool{}
	for _, arg := range args {
		if n := g.nodes[arg]; n.op == logic.Prop || n.op == logic.Not {
			if seen[n.prop] {
				return true
			}
			seen[n.prop] = true
		}
	}
	return false
}
