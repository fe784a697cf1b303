package branching_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"maudelens/engine/internal/check/branching"
	"maudelens/engine/internal/check/linear"
	. "maudelens/engine/internal/logic"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/modeltest"
	"maudelens/engine/internal/model/space"
)

func TestMain(m *testing.M) {
	// Flags on the command line still override these.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "1000")
	os.Exit(m.Run())
}

var p, q = Atom(0), Atom(1)

// run checks a formula, and returns the nodes of its path with the start of the cycle.
func run(t rapid.TB, g modeltest.Graph, merge kripke.Merge, f *Formula) (holds bool, nodes []uint32, loop int) {
	t.Helper()
	ctx := context.Background()
	s := g.Model().Space(space.Config{Controlled: true, Columns: space.Labels})
	whole, _, err := kripke.Whole(ctx, s.NewWorker(ctx), true, merge, space.Budget{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := branching.Check(ctx, whole, f)
	if err != nil {
		t.Fatal(err)
	}
	if result.Path.Len() == 0 {
		return result.Holds, nil, 0
	}
	path, ok := whole.Execution(result.Path)
	if !ok {
		t.Fatalf("%s: the path %v is not the model's", modeltest.Names.Text(f), result.Path)
	}
	for _, hop := range slices.Concat(path.Prefix, path.Cycle) {
		nodes = append(nodes, s.State(hop.State).Control)
	}
	return result.Holds, nodes, len(path.Prefix)
}

func holds(t rapid.TB, g modeltest.Graph, merge kripke.Merge, f *Formula) bool {
	verdict, _, _ := run(t, g, merge, f)
	return verdict
}

func drawCTL(t *rapid.T, depth int) *Formula {
	if depth == 0 {
		return modeltest.DrawAtom(t)
	}
	left, right := drawCTL(t, depth-1), drawCTL(t, depth-1)
	f := Binary(rapid.SampledFrom([]Op{Not, And, Or, Next, Until, Release}).Draw(t, "op"), left, right)
	if f.Op == Not || f.Op == Next {
		f.Right = nil
	}
	if f.IsTemporal() {
		return Unary(rapid.SampledFrom([]Op{All, Exists}).Draw(t, "quantifier"), f)
	}
	return f
}

// toMu translates CTL into the mu-calculus.
func toMu(f *Formula) *Formula {
	if f == nil {
		return nil
	}
	if !f.IsQuantified() {
		return &Formula{Op: f.Op, Prop: f.Prop, Left: toMu(f.Left), Right: toMu(f.Right)}
	}
	step := &Formula{Op: map[Op]Op{All: Box, Exists: Diamond}[f.Op], Actions: AnyAction, Left: &Formula{Op: Variable, Name: "X"}}
	left, right := toMu(f.Left.Left), toMu(f.Left.Right)
	switch f.Left.Op {
	case Until:
		return &Formula{Op: Mu, Name: "X", Left: Binary(Or, right, Binary(And, left, step))}
	case Release:
		return &Formula{Op: Nu, Name: "X", Left: Binary(And, right, Binary(Or, left, step))}
	}
	step.Left = left
	return step
}

// toCTLStar hides each path formula of CTL from the algorithms for CTL.
func toCTLStar(f *Formula) *Formula {
	if f == nil {
		return nil
	}
	copied := &Formula{Op: f.Op, Prop: f.Prop, Left: toCTLStar(f.Left), Right: toCTLStar(f.Right)}
	if f.IsQuantified() {
		copied.Left = Binary(And, copied.Left, Constant(true))
	}
	return copied
}

func TestCTLAgreesWithItsTranslations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, f := modeltest.DrawGraph(t, 7, 1), drawCTL(t, 3)
		want := holds(t, g, kripke.Apart, f)
		for _, other := range []*Formula{toMu(f), toCTLStar(f)} {
			if holds(t, g, kripke.Apart, other) != want {
				t.Fatalf("%s is %v, but not %s", modeltest.Names.Text(f), want, modeltest.Names.Text(other))
			}
		}
	})
}

// Merging keeps the sequences of terms, so it cannot change a linear verdict.
func TestAllPathsAgreesWithLTL(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, f := modeltest.DrawGraph(t, 6, 0), modeltest.DrawLinear(t, 3)
		ltl, err := linear.Check(context.Background(), g.Model().Space(space.Config{Controlled: true}), f, linear.Options{Doubts: true})
		if err != nil {
			t.Fatal(err)
		}
		if ltl.Vacuity == linear.Vacuous {
			return
		}
		for _, merge := range []kripke.Merge{kripke.Apart, kripke.ByTerm, kripke.ByTermAndLabel} {
			verdict, nodes, loop := run(t, g, merge, Unary(All, f))
			if verdict != ltl.Holds {
				t.Fatalf("A %s is %v with merge %d", modeltest.Names.Text(f), verdict, merge)
			}
			if !verdict && (len(nodes) == 0 || loop < len(nodes) && g.Word(nodes, loop).Satisfies(f)) {
				t.Fatalf("%v looping at %d is no counterexample to %s", nodes, loop, modeltest.Names.Text(f))
			}
		}
	})
}

// drawMu draws a monotone formula whose free variables are among those given.
func drawMu(t *rapid.T, depth int, variables []string) *Formula {
	if depth == 0 {
		if len(variables) > 0 && rapid.IntRange(0, 2).Draw(t, "leaf") > 0 {
			return &Formula{Op: Variable, Name: rapid.SampledFrom(variables).Draw(t, "variable")}
		}
		return modeltest.DrawAtom(t)
	}
	f := &Formula{Op: rapid.SampledFrom([]Op{Mu, Nu, And, Or, Diamond, Box, Not}).Draw(t, "op")}
	switch f.Op {
	case Not:
		variables = nil
	case And, Or:
		f.Right = drawMu(t, depth-1, variables)
	case Mu, Nu:
		f.Name = fmt.Sprint("X", rapid.IntRange(0, 2).Draw(t, "name"))
		variables = append(slices.Clip(variables), f.Name)
	default:
		f.Actions = Actions{Labels: modeltest.Labels[:rapid.IntRange(0, 1).Draw(t, "labels")], Except: true}
		f.Actions.Except = len(f.Actions.Labels) == 0 || rapid.Bool().Draw(t, "except")
	}
	f.Left = drawMu(t, depth-1, variables)
	return f
}

// denotation follows the definition of the mu-calculus, with a bit for each node.
func denotation(g modeltest.Graph, f *Formula, variables map[string]int) int {
	all, value := 1<<len(g.Terms)-1, 0
	switch f.Op {
	case True:
		return all
	case Variable:
		return variables[f.Name]
	case Not:
		return all &^ denotation(g, f.Left, variables)
	case And:
		return denotation(g, f.Left, variables) & denotation(g, f.Right, variables)
	case Or:
		return denotation(g, f.Left, variables) | denotation(g, f.Right, variables)
	case Mu, Nu:
		variables, value = maps.Clone(variables), map[Op]int{Nu: all}[f.Op]
		for previous := -1; value != previous; value = denotation(g, f.Left, variables) {
			previous, variables[f.Name] = value, value
		}
	case Prop:
		for node, term := range g.Terms {
			value |= int(term>>f.Prop&1) << node
		}
	case Diamond, Box:
		inner := denotation(g, f.Left, variables)
		for node, edges := range g.Edges {
			if (f.Op == Diamond) == slices.ContainsFunc(edges, func(e modeltest.Edge) bool {
				return f.Actions.Has(modeltest.Labels[e.Label]) && (inner>>e.To&1 == 1) == (f.Op == Diamond)
			}) {
				value |= 1 << node
			}
		}
	}
	return value
}

func TestMuCalculusFollowsItsDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, f := modeltest.DrawGraph(t, 7, 1), drawMu(t, 6, nil)
		if _, err := Classify(f); err != nil {
			t.Fatal(err)
		}
		if got := holds(t, g, kripke.Apart, f); got != (denotation(g, f, map[string]int{})&1 == 1) {
			t.Fatalf("%s is not %v", modeltest.Names.Text(f), got)
		}
	})
}

func edgesTo(targets ...uint32) []modeltest.Edge {
	var edges []modeltest.Edge
	for _, target := range targets {
		edges = append(edges, modeltest.Edge{To: target})
	}
	return edges
}

func TestHiddenChoiceAndFailureAreNoBranches(t *testing.T) {
	// Nodes 1 and 2 look alike, and 5 is a dead end.
	g := modeltest.Graph{
		Terms: []uint32{0, 0, 0, 1, 2, 4},
		Edges: [][]modeltest.Edge{edgesTo(1, 2, 5), edgesTo(3), edgesTo(4), edgesTo(3), edgesTo(4), nil},
	}
	bothOpen := Unary(All, Unary(Next, Binary(And, Unary(Exists, Unary(Next, p)), Unary(Exists, Unary(Next, q)))))
	if holds(t, g, kripke.Apart, bothOpen) || !holds(t, g, kripke.ByTerm, bothOpen) {
		t.Error("both choices should be open exactly when states are merged")
	}
}

func TestPaths(t *testing.T) {
	// 0 has a trap, 1, and a loop through 2 and 3, where p is true.
	g := modeltest.Graph{Terms: []uint32{0, 0, 0, 1}, Edges: [][]modeltest.Edge{edgesTo(0, 1, 2), edgesTo(1), edgesTo(3), edgesTo(2)}}
	variable := func(name string) *Formula {
		return &Formula{Op: Diamond, Actions: AnyAction, Left: &Formula{Op: Variable, Name: name}}
	}
	recurring := &Formula{Op: Nu, Name: "X", Left: &Formula{Op: Mu, Name: "Y", Left: Binary(Or, Binary(And, p, variable("X")), variable("Y"))}}
	reachable := Unary(Exists, Eventually(p))
	for _, test := range []struct {
		formula *Formula
		want    string
	}{
		{reachable, "true [0 2 3] 3"},
		{toMu(reachable), "true [0 2 3] 3"},
		{Unary(All, Always(reachable)), "false [0 1] 2"},
		{toMu(Unary(All, Always(reachable))), "false [0 1] 2"},
		{toMu(Unary(All, Always(Binary(Or, Unary(Not, p), Unary(All, Eventually(q)))))), "false [0 2 3] 1"},
		{Unary(All, Eventually(p)), "false [0] 0"},
		{Unary(Exists, Always(Eventually(p))), "true [0 2 3] 1"},
		{recurring, "true [0 2 3] 1"},
		{Unary(Exists, Eventually(q)), "false [] 0"},
		{Unary(All, Always(Unary(Not, q))), "true [] 0"},
	} {
		verdict, nodes, loop := run(t, g, kripke.Apart, test.formula)
		if got := fmt.Sprint(verdict, nodes, loop); got != test.want {
			t.Errorf("%s: got %s, want %s", modeltest.Names.Text(test.formula), got, test.want)
		}
	}
}
