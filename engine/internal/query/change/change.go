// Package change finds the subterms to mark in the texts of two successive terms.
// Two kept terms go in, and out come the smallest subterms of each that the other
// lacks, and the portion at a position.
//
// Unlike the position of a rewrite, a comparison shows what equations did after
// the rule, works for an opaque step, and says something when a rule matches the
// whole state.
package change

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
)

// A Tree is a term that is unfolded as far as it has been looked at. The subterms that
// Between and At return, and those above them, are shared with nothing, so each can have
// its own place in a text.
type Tree struct {
	Term *theory.Term
	kept term.Term
	args []*Tree
	heap *term.Heap

	parent   *Tree
	index    int // in the parent
	unshared bool
}

// An Exporter makes trees that share all their other nodes.
type Exporter struct {
	Heap     *term.Heap
	exported map[term.Term]*theory.Term
	limit    int
}

// Tree returns the tree of a kept term.
func (e *Exporter) Tree(t term.Term) *Tree {
	if len(e.exported) >= e.limit {
		e.exported, e.limit = map[term.Term]*theory.Term{}, 0
	}
	var pending []term.Term
	node := func(t term.Term) *theory.Term {
		if e.exported[t] == nil {
			e.exported[t], pending = e.Heap.ExportTop(t), append(pending, t)
		}
		return e.exported[t]
	}
	root := node(t)
	for len(pending) > 0 {
		e.Heap.Step(term.Printing)
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for i, arg := range e.Heap.Args(next) {
			e.exported[next].Args[i] = node(arg)
		}
	}
	if e.limit == 0 {
		e.limit = 4096 + 4*len(e.exported)
	}
	tree := &Tree{Term: root, kept: t, heap: e.Heap}
	tree.unshare()
	return tree
}

// children unfolds the arguments of a tree. A number has none.
func (t *Tree) children() []*Tree {
	if t.args == nil && !isNumber(t.Term) {
		args := t.heap.Args(t.kept)
		trees := make([]Tree, len(args))
		t.args = slices.Grow(t.args, len(args))
		for i, arg := range args {
			trees[i] = Tree{Term: t.Term.Args[i], kept: arg, heap: t.heap, parent: t, index: i}
			t.args = append(t.args, &trees[i])
		}
	}
	return t.args
}

// unshare copies the nodes from a tree up to its root, and returns its own.
func (t *Tree) unshare() *theory.Term {
	var shared []*Tree
	for at := t; at != nil && !at.unshared; at = at.parent {
		shared = append(shared, at)
	}
	for _, at := range slices.Backward(shared) {
		at.Term, at.unshared = new(*at.Term), true
		if at.Term.Args = slices.Clone(at.Term.Args); at.parent != nil {
			at.parent.Term.Args[at.index] = at.Term
		}
	}
	return t.Term
}

// isNumber reports whether a term is printed as a whole, with no parts to mark.
func isNumber(t *theory.Term) bool {
	return t.Op != nil && (t.Op.Flags.Has(theory.Iter) || t.Op == t.Op.Range.Minus || t.Op == t.Op.Range.Division)
}

// At returns the subterm at a path of arguments, or only some items of it.
func (t *Tree) At(path, items []int) []*theory.Term {
	for _, arg := range path {
		if t.children() == nil {
			return []*theory.Term{t.unshare()}
		}
		t = t.args[arg]
	}
	if items == nil || t.children() == nil {
		return []*theory.Term{t.unshare()}
	}
	var portion []*theory.Term
	for _, item := range items {
		portion = append(portion, t.args[item].unshare())
	}
	return portion
}

// Between returns the subterms that are gone from one term, and those that are new in the next.
func Between(before, after *Tree) (gone, added []*theory.Term) {
	d := diff{pending: [][2]*Tree{{before, after}}}
	for len(d.pending) > 0 {
		pair := d.pending[len(d.pending)-1]
		d.pending = d.pending[:len(d.pending)-1]
		d.compare(pair[0], pair[1])
	}
	return d.gone, d.added
}

type diff struct {
	pending     [][2]*Tree
	gone, added []*theory.Term
}

func (d *diff) compare(before, after *Tree) {
	op := listOp(before, after)
	switch {
	case before.kept == after.kept:
	case op != nil && op.Flags.Has(theory.Comm):
		d.pair(structure.WithoutCommon(before.items(op), after.items(op), keptOf))
	case op != nil:
		d.pair(structure.WithoutSubsequence(before.items(op), after.items(op), keptOf))
	case before.Term.Op == after.Term.Op && len(before.children()) > 0:
		for i, arg := range before.children() {
			d.pending = append(d.pending, [2]*Tree{arg, after.children()[i]})
		}
	default:
		d.gone, d.added = append(d.gone, before.unshare()), append(d.added, after.unshare())
	}
}

// listOp returns the associative or commutative operator under which two terms
// are best compared, or nil. A term with another top is a list of one item.
func listOp(before, after *Tree) *theory.Op {
	for _, t := range []*Tree{before, after} {
		if op := t.Term.Op; op != nil && (op.Flags.Has(theory.Assoc) || op.Flags.Has(theory.Comm) && before.Term.Op == after.Term.Op) {
			return op
		}
	}
	return nil
}

func (t *Tree) items(op *theory.Op) []*Tree {
	if t.Term.Op == op {
		return t.children()
	}
	return []*Tree{t}
}

// pair compares each lost item with the new one that is most like it, such as
// the object of the same name. The others are gone or new as a whole.
func (d *diff) pair(lost, found []*Tree) {
	affordable := len(lost)*len(found) <= structure.MostComparisons
	for _, item := range lost {
		best, bestScore := -1, 0
		for i := 0; affordable && i < len(found); i++ {
			if score := likeness(item, found[i]); score > bestScore {
				best, bestScore = i, score
			}
		}
		if best < 0 {
			d.gone = append(d.gone, item.unshare())
			continue
		}
		d.pending = append(d.pending, [2]*Tree{item, found[best]})
		found = slices.Delete(found, best, best+1)
	}
	for _, item := range found {
		d.added = append(d.added, item.unshare())
	}
}

// likeness counts the arguments that two terms share. Where their order
// matters, the first counts double, as it is usually a name.
func likeness(a, b *Tree) int {
	if op := listOp(a, b); op != nil {
		lost, _ := structure.WithoutCommon(a.items(op), b.items(op), keptOf)
		return len(a.items(op)) - len(lost)
	}
	score := 0
	for i := 0; a.Term.Op == b.Term.Op && i < min(len(a.children()), len(b.children())); i++ {
		if a.args[i].kept == b.args[i].kept {
			score += 2 - min(i, 1)
		}
	}
	return score
}

func keptOf(t *Tree) term.Term { return t.kept }
