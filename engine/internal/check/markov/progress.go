package markov

import (
	"fmt"
	"math"
	"slices"

	"maudelens/engine/internal/digraph"
)

// A Progression is a deterministic automaton for linear formulas. Its state is
// what the rest of a path must satisfy, in disjunctive normal form, over formulas
// in negation normal form.
type Progression struct {
	// Atoms are the state formulas that a letter gives values to.
	Atoms []*Formula

	nodes  digraph.Numbering[node]
	states digraph.Numbering[string]
	forms  []normalForm // by state
	moves  map[move]int32
	read   map[signed]int32
	// timed is set once a bounded connective has been read.
	timed bool
}

// A node is a formula. Not is a negated atom.
type node struct {
	op          Op
	left, right int32 // the nodes; for an atom, its index
	steps       int64 // of Next; or the bound of Until or Release, which may be unbounded
}

const unbounded = -1

// The first two nodes, and the first two states.
const (
	Failed int32 = iota
	Satisfied
)

// A normalForm is a sorted list of sorted conjunctions, of which none implies another.
type normalForm [][]int32

type move struct {
	from   int32
	letter string
}

type signed struct {
	*Formula
	negated bool
}

// NewProgression returns an automaton without formulas.
func NewProgression() *Progression {
	p := &Progression{moves: map[move]int32{}, read: map[signed]int32{}}
	p.nodes.Number(node{op: Or, left: -1})
	p.nodes.Number(node{op: And, left: -1})
	p.state(nil)
	p.state(normalForm{{}})
	return p
}

// Start returns the state of a formula.
func (p *Progression) Start(f *Formula) int32 { return p.state(p.form(p.node(f, false))) }

// IsBounded reports whether a fixed number of steps settles every formula so far.
func (p *Progression) IsBounded() bool { return len(p.fixpoints(Until))+len(p.fixpoints(Release)) == 0 }

// IsTimed reports whether some formula so far has a bound.
func (p *Progression) IsTimed() bool { return p.timed }

// fixpoints returns the unbounded nodes of a connective.
func (p *Progression) fixpoints(op Op) (found []int32) {
	for id, n := range p.nodes.Keys {
		if n.op == op && n.steps == unbounded {
			found = append(found, int32(id))
		}
	}
	return found
}

func (p *Progression) node(f *Formula, negated bool) int32 {
	id, known := p.read[signed{f, negated}]
	if !known {
		id = p.translate(f, negated)
		p.read[signed{f, negated}] = id
	}
	return id
}

var duals = map[Op]Op{And: Or, Or: And, Until: Release, Release: Until, Atom: Not}

func (p *Progression) translate(f *Formula, negated bool) int32 {
	dual := func(op Op) Op {
		if negated {
			return duals[op]
		}
		return op
	}
	switch {
	case f.Op == Not:
		return p.node(f.Left, !negated)
	case f.Op == Atom && f.Prop == Truth:
		return unit(dual(And))
	case f.IsState():
		if !slices.Contains(p.Atoms, f) {
			p.Atoms = append(p.Atoms, f)
		}
		return p.nodes.Number(node{op: dual(Atom), left: int32(slices.Index(p.Atoms, f))})
	case f.Op == Next:
		return p.make(Next, p.node(f.Left, negated), 0, 1)
	}
	op, left, right := dual(f.Op), p.node(f.Left, negated), p.node(f.Right, negated)
	if op == And || op == Or {
		return p.make(op, left, right, 0)
	}
	p.timed = p.timed || f.Bound != nil
	low, high := f.Bound.Steps()
	join, steps := And, int64(unbounded)
	if op == Release {
		join = Or
	}
	if high < low {
		return unit(duals[join])
	}
	if !math.IsInf(high, 1) {
		steps = int64(min(high-low, 1<<62))
	}
	rest := p.make(op, left, right, steps)
	if low == 0 {
		return rest
	}
	wait := int64(min(low, 1<<62))
	return p.make(join, p.make(duals[op], unit(duals[join]), left, wait-1), p.make(Next, rest, 0, wait), 0)
}

// unit returns the constant that And or Or ignores.
func unit(op Op) int32 {
	if op == And {
		return Satisfied
	}
	return Failed
}

// make builds a node, without the constants that settle it.
func (p *Progression) make(op Op, left, right int32, steps int64) int32 {
	switch op {
	case And, Or:
		if right == unit(op) || left == unit(duals[op]) || left == right {
			return left
		}
		if left == unit(op) || right == unit(duals[op]) {
			return right
		}
	case Next:
		if steps == 0 || left <= Satisfied {
			return left
		}
	default:
		if steps == 0 || right <= Satisfied || op == Until && left == Failed || op == Release && left == Satisfied {
			return right
		}
	}
	return p.nodes.Number(node{op, left, right, steps})
}

func (p *Progression) state(form normalForm) int32 {
	id := p.states.Number(fmt.Sprint(form))
	if int(id) == len(p.forms) {
		p.forms = append(p.forms, form)
	}
	return id
}

func (p *Progression) form(id int32) normalForm {
	switch n := p.nodes.Keys[id]; {
	case id <= Satisfied:
		return p.forms[id]
	case n.op == And:
		return p.both(p.form(n.left), p.form(n.right))
	case n.op == Or:
		return p.either(p.form(n.left), p.form(n.right))
	}
	return normalForm{{id}}
}

// implies knows that a node implies itself, and the same node with a laxer bound.
func (p *Progression) implies(a, b int32) bool {
	x, y := p.nodes.Keys[a], p.nodes.Keys[b]
	alike := x.op == y.op && x.left == y.left && x.right == y.right && x.steps > 0 && y.steps > 0
	return a == b || alike && (x.op == Until && x.steps < y.steps || x.op == Release && x.steps > y.steps)
}

func (p *Progression) both(a, b normalForm) normalForm {
	var all normalForm
	for _, x := range a {
		for _, y := range b {
			joined := slices.Compact(slices.Sorted(slices.Values(slices.Concat(x, y))))
			all = append(all, slices.DeleteFunc(slices.Clone(joined), func(weak int32) bool {
				return slices.ContainsFunc(joined, func(strong int32) bool { return strong != weak && p.implies(strong, weak) })
			}))
		}
	}
	return p.either(all, nil)
}

func (p *Progression) either(a, b normalForm) normalForm {
	all := slices.CompactFunc(slices.SortedFunc(slices.Values(slices.Concat(a, b)), slices.Compare), slices.Equal)
	return slices.DeleteFunc(slices.Clone(all), func(strong []int32) bool {
		return slices.ContainsFunc(all, func(weak []int32) bool {
			return !slices.Equal(strong, weak) && !slices.ContainsFunc(weak, func(y int32) bool {
				return !slices.ContainsFunc(strong, func(x int32) bool { return p.implies(x, y) })
			})
		})
	})
}

// substitute replaces each node of a state.
func (p *Progression) substitute(state int32, image func(int32) normalForm) normalForm {
	var all normalForm
	for _, conjunction := range p.forms[state] {
		product := p.forms[Satisfied]
		for _, id := range conjunction {
			product = p.both(product, image(id))
		}
		all = append(all, product...)
	}
	return p.either(all, nil)
}

// Step returns the state after a letter, which has a byte for each atom: 1 if it holds.
func (p *Progression) Step(from int32, letter string) int32 {
	to, known := p.moves[move{from, letter}]
	if !known {
		to = p.state(p.substitute(from, func(id int32) normalForm { return p.after(id, letter) }))
		p.moves[move{from, letter}] = to
	}
	return to
}

func (p *Progression) after(id int32, letter string) normalForm {
	n := p.nodes.Keys[id]
	switch {
	case id <= Satisfied:
		return p.forms[id]
	case n.op == Atom || n.op == Not:
		if letter[n.left] == 1 == (n.op == Atom) {
			return p.forms[Satisfied]
		}
		return nil
	case n.op == Next:
		return p.form(p.make(Next, n.left, 0, n.steps-1))
	}
	left, right := p.after(n.left, letter), p.after(n.right, letter)
	if n.op == And {
		return p.both(left, right)
	}
	if n.op == Or {
		return p.either(left, right)
	}
	later := p.form(p.make(n.op, n.left, n.right, max(n.steps-1, unbounded)))
	if n.op == Until {
		return p.either(right, p.both(left, later))
	}
	return p.both(right, p.either(left, later))
}

// assume removes the unbounded nodes of one connective, given those that hold:
// for Until again and again, and for Release from some point on.
func (p *Progression) assume(id int32, op Op, holding []int32) int32 {
	n := p.nodes.Keys[id]
	if id <= Satisfied || n.op == Atom || n.op == Not {
		return id
	}
	left, right := p.assume(n.left, op, holding), p.assume(n.right, op, holding)
	switch holds := slices.Contains(holding, id); {
	case n.op != op || n.steps != unbounded:
		return p.make(n.op, left, right, n.steps)
	case op == Until && holds:
		return p.make(Release, right, p.make(Or, left, right, 0), unbounded)
	case op == Until:
		return Failed
	case holds:
		return Satisfied
	}
	return p.make(Until, right, p.make(And, left, right, 0), unbounded)
}
