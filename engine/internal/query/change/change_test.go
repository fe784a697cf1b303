package change_test

import (
	"slices"
	"strings"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/query/change"
	"maudelens/engine/internal/rewrite"
)

func TestBetween(t *testing.T) {
	source := fixture.Load(t, `fmod THINGS is
  protecting NAT .
  sort Thing .
  subsort Nat < Thing .
  ops a b c d nil : -> Thing .
  op f : Thing Thing -> Thing .
  op _;_ : Thing Thing -> Thing [assoc id: nil] .
  op _#_ : Thing Thing -> Thing [assoc comm prec 30] .
  op _@_ : Thing Thing -> Thing [comm prec 50] .
endfm`)
	w := rewrite.Compile(source.Module, nil).NewWorker(t.Context(), rewrite.Limits{})
	exporter := change.Exporter{Heap: &w.Heap}
	list := func(terms []*theory.Term) string {
		var texts []string
		for _, sub := range terms {
			texts = append(texts, fixture.Show(source.Module, sub))
		}
		slices.Sort(texts)
		return strings.Join(texts, " ")
	}
	for _, test := range [][3]string{
		{"f(a, b)", "f(a, b)", "/"},
		{"f(a, f(b, c))", "f(a, f(d, c))", "b/d"},
		{"f(a, 10)", "f(a, 11)", "10/11"},
		{"f(a, b)", "c", "f(a, b)/c"},
		{"a ; b ; c ; a", "a ; d ; a", "b c/d"},
		{"a ; b ; c", "b ; c ; a", "a/a"},
		{"a", "a ; b", "/b"},
		{"a # a # b", "a # b # c", "a/c"},
		{"f(1, a) # f(2, b) # c", "f(2, c) # f(1, d)", "a b c/c d"},
		{"a @ b # c # d", "a # b @ c # d", "b/b"},
	} {
		before, after := w.Keep(w.Import(source.Term(test[0]))), w.Keep(w.Import(source.Term(test[1])))
		gone, added := change.Between(exporter.Tree(before), exporter.Tree(after))
		if got := list(gone) + "/" + list(added); got != test[2] {
			t.Errorf("%s to %s: got %s, want %s", test[0], test[1], got, test[2])
		}
	}
}
