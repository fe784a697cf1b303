package mode_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/builtin"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
)

// These modules have many left sides for one operator, which is what decision
// trees and indexes sort out. Their functions are partial, and `tight` gives
// terms that have no sort.
const manyCases = `
  protecting QID .
  sorts Small Any Heap Line .
  subsort Any < Line .
  subsorts Nat Qid Small < Any < Heap .
  ops p q : -> Small [ctor] .
  op r : -> Any [ctor] .
  op one : Any -> Any [ctor] .
  op one : Small -> Small [ctor] .
  op tight : Small -> Any [ctor] .
  op two : Any Any -> Any [ctor] .
  op three : Any Any Any -> Any [ctor] .
  op lazy : Any -> Any [ctor strat (0)] .
  op both : Any Any -> Any [ctor comm] .
  op in : Heap -> Any [ctor] .
  op void : -> Heap [ctor] .
  op _++_ : Heap Heap -> Heap [ctor assoc comm id: void] .
  op row : Line -> Any [ctor] .
  op blank : -> Line [ctor] .
  op _;_ : Line Line -> Line [ctor assoc id: blank] .
  op fresh : Qid -> Qid .
  eq fresh(Q:Qid) = qid(string(Q:Qid)) .
`

var (
	caseLeaves = []string{"p", "q", "r", "0", "1", "2", "3", "4000000000", "'a", "'b", "'c"}
	caseForms  = []string{
		"one(#Any)", "one(#Any)", "tight(#Any)", "two(#Any, #Any)", "two(#Any, #Any)", "three(#Any, #Any, #Any)",
		"lazy(#Any)", "both(#Any, #Any)", "in(#Any ++ #Any)", "row(#Any ; #Any ; #Any)",
	}
)

func (g *generator) casePattern(depth int) string {
	switch {
	case depth == 0 || g.oneIn(4):
		return g.variable(pick(g, "Any", "Any", "Any", "Any", "Small", "[Any]"))
	case g.oneIn(3):
		return pick(g, caseLeaves...)
	case g.oneIn(8):
		return pick(g, "s ", "s s ") + g.variable(pick(g, "Nat", "NzNat"))
	case g.oneIn(10):
		return "in(" + g.casePattern(depth-1) + " ++ " + g.variable("Heap") + ")"
	}
	return g.fill(pick(g, caseForms...), func(string) string { return g.casePattern(depth - 1) })
}

func (g *generator) caseTerm(depth int) string {
	variables := slices.Concat(g.bound["Any"], g.bound["Small"], g.bound["[Any]"], g.bound["Nat"])
	part := func(string) string { return g.caseTerm(depth - 1) }
	switch {
	case depth > 0 && len(g.smaller) > 0 && g.oneIn(3):
		return g.fill(g.self.call(pick(g, g.smaller...)), func(string) string { return g.caseTerm(0) })
	case depth > 0 && len(g.functions) > 0 && g.oneIn(4):
		return g.fill(pick(g, g.functions...).call("#Any"), part)
	case depth > 0 && !g.oneIn(4):
		return g.fill(pick(g, caseForms...), part)
	case len(variables) > 0 && !g.oneIn(4):
		return pick(g, variables...)
	case g.oneIn(12):
		return "fresh('b)"
	}
	return pick(g, caseLeaves...)
}

// caseEquations writes some equations with one left side, whose conditions make the same calls.
func (g *generator) caseEquations(f function) {
	g.scope()
	first := g.casePattern(3)
	g.self, g.smaller = f, slices.DeleteFunc(slices.Clone(g.bound["Any"]), func(v string) bool { return v == first })
	left := g.fill(f.call(first), func(string) string { return g.casePattern(g.IntN(3)) })
	if !g.oneIn(3) {
		g.printf("eq %s = %s .", left, g.caseTerm(2))
		return
	}
	var tested []string
	for range 3 {
		callee := function{name: "one", domain: []string{"Any"}}
		if len(g.functions) > 0 {
			callee = g.functions[max(0, len(g.functions)-1-g.IntN(2))]
		}
		tested = append(tested, g.fill(callee.call("#Any"), func(string) string { return g.caseTerm(0) }))
	}
	for range 2 + g.IntN(3) {
		var fragments []string
		for range 1 + g.IntN(2) {
			form := pick(g, " : Small", " : Any", " == p", " =/= q", " = r", " =/= "+pick(g, tested...))
			fragments = append(fragments, pick(g, tested...)+form)
		}
		if g.oneIn(2) {
			fragments = append(fragments, g.casePattern(1)+" := "+pick(g, tested...))
		}
		right := "two(" + pick(g, tested...) + ", " + g.caseTerm(1) + ")"
		g.printf("ceq %s = %s if %s .", left, right, strings.Join(fragments, ` /\ `))
		g.scope(variablesIn(left)...)
	}
}

func variablesIn(text string) []string {
	return slices.DeleteFunc(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" (),", r) }),
		func(word string) bool { return !strings.Contains(word, ":") })
}

func (g *generator) caseModule() string {
	g.text.WriteString("mod CASES is" + manyCases)
	for i := range 4 {
		f := function{name: fmt.Sprint("f", i), domain: slices.Repeat([]string{"Any"}, pick(g, 1, 2, 2, 3, 5))}
		g.printf("op %s : %s -> Any .", f.name, strings.Join(f.domain, " "))
		for range 3 + g.IntN(12) {
			g.caseEquations(f)
		}
		g.functions = append(g.functions, f)
	}
	for range 60 {
		g.scope()
		left := g.fill(pick(g, "two(#Any, #Any)", "two(#Any, #Any)", "one(#Any) ++ #Any", "in(#Any ++ H:Heap)", "both(#Any, #Any)",
			"row(#Any ; L:Line)", "row(L:Line ; #Any)", "one(#Any) ; #Any", "#Any ; one(#Any)", "p ; q", "q ; r"),
			func(string) string { return g.casePattern(1 + g.IntN(2)) })
		g.printf("rl %s => %s .", left, g.caseTerm(1))
	}
	return g.text.String() + "endm"
}

func TestShortcutsAgreeOnManyCases(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*modules && !t.Failed(); seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { compareCases(t, seed) })
	}
}

func compareCases(t *testing.T, seed uint64) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	text := g.caseModule()
	source := fixture.Load(t, text)
	var runs []run
	var rules []*rewrite.RuleSet
	for _, m := range []mode.Mode{mode.Plain(), mode.Fast(), mode.Stressed()} {
		program := rewrite.CompileIn(m, source.Module, builtin.Hooks())
		runs = append(runs, run{source, t, program.NewWorker(t.Context(), rewrite.Limits{Rewrites: plainRewrites, Memory: 256 << 20})})
		rules = append(rules, program.Rules(rewrite.RuleSpec{Reach: theory.Anywhere}))
	}
	g.scope()
	for i := range 60 {
		call := g.fill(pick(g, g.functions...).call("#Any"), func(string) string { return g.caseTerm(g.IntN(3)) })
		var want []string
		for j, r := range runs {
			got, err := r.reduce(call)
			if i%6 == 0 && err == nil {
				got, err = r.steps(rules[j], call, got)
			}
			if _, limited := errors.AsType[*rewrite.LimitError](err); limited && j == 0 {
				break
			} else if j == 0 {
				want = got
			}
			if err != nil || !slices.Equal(got, want) {
				t.Fatalf("mode %d, %s (error: %v)\n%s\n%s", j, call, err, difference(got, want), text)
			}
		}
	}
}

// steps appends the successors of a term, and where a few rules in turn take it.
func (r run) steps(rules *rewrite.RuleSet, text string, lines []string) ([]string, error) {
	w := r.w
	err := w.Try(func() {
		start := w.Reduce(w.Import(r.Term(text)))
		for _, next := range w.Successors(nil, rules, start, nil) {
			lines = append(lines, fmt.Sprint(next.Rule.Index, " ", r.show(next.Term)))
		}
		slices.Sort(lines)
		lines = append(slices.Compact(lines), r.show(w.Rewrite(start).Continue(3)), r.show(w.FairRewrite(start, 1).Continue(3)))
	})
	return lines, err
}
