package match

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// Maude orders the variables of a commutative pattern by age: first that of the
// sort's first use in the module, and then that of the name. Which variable is
// served first follows from that, so patterns are put in the same order here.

// oldNames are the likely names that Maude 3.5.1 has read before any user's
// file, in the order in which it prints them as arguments of a commutative operator.
const oldNames = "e E A B C s I J N M K Z Q R d X Y E' L A' L' r S S' P D R' V U H IL SS T O ME n LS RS TS SV UV TL T1 T2 VS F"

// ages number the sorts and names of variables from 1, as they are first met.
type ages struct {
	sorts map[*theory.Sort]int
	names map[string]int
}

func newAges() *ages { return &ages{map[*theory.Sort]int{}, map[string]int{}} }

func meet[K comparable](met map[K]int, key K) {
	if met[key] == 0 {
		met[key] = len(met) + 1
	}
}

// read meets the variables of a term, except for what some older ages have.
func (a *ages) read(t *theory.Term, older *ages) {
	if t == nil {
		return
	}
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() && older.sorts[sub.Sort] == 0 {
			meet(a.sorts, sub.Sort)
		}
		if sub.IsVariable() && older.names[sub.Text] == 0 {
			meet(a.names, sub.Text)
		}
		return true
	})
}

func (a *ages) empty() bool { return len(a.sorts)+len(a.names) == 0 }

func (a *ages) readDeclarations(m *theory.Module, seen map[*theory.Module]bool) {
	if m == nil || m.Library || seen[m] {
		return
	}
	seen[m] = true
	for _, imported := range m.Imports {
		a.readDeclarations(imported.Module, seen)
	}
	for _, v := range m.Variables {
		meet(a.names, v.Text)
	}
}

// OrderVariables makes patterns follow the order of a module's variables. It
// must come before any compiler uses the analysis.
func (a *Analysis) OrderVariables(m *theory.Module) {
	for name := range strings.FieldsSeq(oldNames) {
		meet(a.ages.names, name)
	}
	a.ages.readDeclarations(m, map[*theory.Module]bool{})
	for _, s := range m.Statements() {
		for _, fragment := range s.Condition {
			a.ages.read(fragment.Left, a.ages)
			a.ages.read(fragment.Right, a.ages)
		}
		a.ages.read(s.Left, a.ages)
		a.ages.read(s.Right, a.ages)
	}
}

// age puts what the module has met before what only this compiler has.
func age[K comparable](module, own map[K]int, key K) int {
	return cmp.Or(module[key], len(module)+own[key])
}

// comparePatterns is term.Heap.Compare with variables ordered by age.
func (c *Compiler) comparePatterns(p, q *Pattern) int {
	module := c.analysis.ages
	switch {
	case p.IsVariable() && q.IsVariable():
		return cmp.Or(
			age(module.sorts, c.ages.sorts, p.Term.Sort)-age(module.sorts, c.ages.sorts, q.Term.Sort),
			age(module.names, c.ages.names, p.Term.Text)-age(module.names, c.ages.names, q.Term.Text))
	case p.Symbol != q.Symbol || len(p.Args) != len(q.Args) || len(p.Args) == 0 || p.closed && q.closed,
		p.Symbol.Theory == term.Iter && c.heap.Count(p.Kept).Cmp(c.heap.Count(q.Kept)) != 0:
		return c.heap.Compare(p.Kept, q.Kept)
	}
	return slices.CompareFunc(p.Args, q.Args, c.comparePatterns)
}
