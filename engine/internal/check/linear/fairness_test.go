package linear_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/modeltest"
	"maudelens/engine/internal/model/space"
)

func often(f *logic.Formula) *logic.Formula { return logic.Always(logic.Eventually(f)) }

func implies(a, b *logic.Formula) *logic.Formula {
	return logic.Binary(logic.Or, logic.Unary(logic.Not, a), b)
}

func drawPremise(t *rapid.T) *logic.Formula {
	a, b := modeltest.DrawAtom(t), modeltest.DrawAtom(t)
	lastingly := logic.Eventually(logic.Always(a))
	return rapid.SampledFrom([]*logic.Formula{implies(often(a), often(b)), implies(lastingly, often(b)), often(a), lastingly}).Draw(t, "premise")
}

func TestPremisesEqualTheirAutomaton(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, premises := modeltest.DrawGraph(t, 5, 1), drawPremise(t)
		for range rapid.IntRange(0, 2).Draw(t, "more") {
			premises = logic.Binary(logic.And, premises, drawPremise(t))
		}
		f := implies(premises, modeltest.DrawLinear(t, 2))
		if split, _ := logic.SplitPremises(f); len(split) == 0 {
			t.Fatalf("no premise in %s", modeltest.Names.Text(f))
		}
		eager := mode.Fast()
		eager.MinPremises = 1
		native := run(t, g.Model(), space.Config{Mode: &eager}, f, linear.Options{})
		if plain := run(t, g.Model(), space.Config{Mode: new(mode.Plain())}, f, linear.Options{}); native.Holds != plain.Holds {
			t.Fatalf("%s: %v with conditions, and %v without", modeltest.Names.Text(f), native.Holds, plain.Holds)
		}
		judge(t, g, f, native)
	})
}

func TestConditionsOnLabels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, f := modeltest.DrawGraph(t, 4, 1), modeltest.DrawLinear(t, 2)
		strong := rapid.SliceOfN(rapid.Bool(), 1, 2).Draw(t, "strong")
		isFair := func(nodes []uint32, edges []modeltest.Edge) bool {
			for label := range strong {
				has := func(e modeltest.Edge) bool { return e.Label == label }
				enabled := slices.DeleteFunc(slices.Clone(nodes), func(node uint32) bool { return !slices.ContainsFunc(g.Edges[node], has) })
				if !slices.ContainsFunc(edges, has) && (len(enabled) == len(nodes) || strong[label] && len(enabled) > 0) {
					return false
				}
			}
			return true
		}
		a := run(t, g.Model(), space.Config{Columns: space.Labels, Conditions: func(label model.Label) []accept.Condition {
			// The numbers lie in different words of a set.
			if i := int(label - model.FirstNamed); i < len(strong) {
				return []accept.Condition{accept.NewCondition(40*i, strong[i])}
			}
			return nil
		}}, f, linear.Options{})
		if a.Holds {
			g.Lassos(6, func(nodes []uint32, edges []modeltest.Edge, loop int) {
				if isFair(nodes[loop:], edges[loop:]) && !g.Word(nodes, loop).Satisfies(f) {
					t.Fatalf("%s holds, but not on %v looping at %d", modeltest.Names.Text(f), nodes, loop)
				}
			})
			return
		}
		judge(t, g, f, a)
		var edges []modeltest.Edge
		for i, node := range a.nodes {
			edges = append(edges, g.Edges[node][a.edges[i]])
		}
		if !isFair(a.nodes[a.loop:], edges[a.loop:]) {
			t.Fatalf("%v looping at %d is unfair", a.nodes, a.loop)
		}
	})
}

func TestAnInvariantFailsAtTheNearestStateOfAnExecution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, want := modeltest.DrawGraph(t, 4, 0), linear.NoViolation
		g.Lassos(8, func(nodes []uint32, _ []modeltest.Edge, _ int) {
			if at := slices.IndexFunc(nodes, func(node uint32) bool { return g.Terms[node]&1 == 0 }); at >= 0 && (want < 0 || at < want) {
				want = at
			}
		})
		a := run(t, g.Model(), space.Config{Controlled: true}, logic.Always(p), linear.Options{Nearest: true})
		if judge(t, g, logic.Always(p), a); a.Violation != want || !a.Holds && !a.Nearest {
			t.Fatalf("the violation is at %d of %v, want %d", a.Violation, a.nodes, want)
		}
	})
}
