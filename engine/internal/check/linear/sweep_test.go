package linear_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model/modeltest"
	"maudelens/engine/internal/model/space"
)

func helped(options linear.Options) linear.Options {
	options.Helpers.Count = 3
	return options
}

func drawSafety(t *rapid.T) *logic.Formula {
	a, b := modeltest.DrawAtom(t), modeltest.DrawAtom(t)
	return rapid.SampledFrom([]*logic.Formula{
		logic.Always(a),
		logic.Always(logic.Binary(logic.Or, a, logic.Always(b))),
		logic.Always(logic.Binary(logic.Or, a, logic.Unary(logic.Next, b))),
		logic.Binary(logic.Release, a, b),
	}).Draw(t, "safety")
}

func TestBreadthFirstAgreesWithDepthFirst(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		controlled := rapid.Bool().Draw(t, "controlled")
		g, f := modeltest.DrawGraph(t, 6, map[bool]int{false: 1}[controlled]), drawSafety(t)
		options := linear.Options{Nearest: true}
		sweeping := space.Config{Controlled: controlled, Mode: new(mode.Stressed())}
		want := run(t, g.Model(), space.Config{Controlled: controlled, Mode: new(mode.Plain())}, f, options)
		got := run(t, g.Model(), sweeping, f, options)
		if got.Holds != want.Holds || want.Nearest && (!got.Nearest || got.Violation != want.Violation) || got.Vacuity != want.Vacuity ||
			got.Holds && (got.States != want.States || !reflect.DeepEqual(got.NeverTrue, want.NeverTrue)) {
			t.Fatalf("breadth first gives %+v, and depth first %+v", got, want)
		}
		if !got.Holds {
			judge(t, g, f, got)
		}
		if other := run(t, g.Model(), sweeping, f, helped(options)); !reflect.DeepEqual(got, other) {
			t.Fatalf("%+v alone, but %+v with helpers", got, other)
		}
	})
}

// grid has the points of a square, with steps right and up. p fails at one point, and q holds nowhere.
func grid(side, badX, badY uint32) modeltest.Model {
	return modeltest.Model{
		Term: func(node uint32) uint32 { return min(node^(badY*side+badX), 1) },
		Edges: func(node uint32) ([]modeltest.Edge, error) {
			x, y := node%side, node/side
			return []modeltest.Edge{{To: y*side + min(x+1, side-1)}, {To: min(y+1, side-1)*side + x}}, nil
		},
	}
}

func TestALargeInvariantStoresFewEdges(t *testing.T) {
	s := grid(300, 0, 300).Space(space.Config{})
	result, err := linear.Check(t.Context(), s, logic.Always(p), helped(linear.Options{}))
	if err != nil || !result.Holds || result.States != 300*300 {
		t.Fatalf("%+v, %v", result, err)
	}
	path, err := s.NewWorker(t.Context()).Nearest(func(id space.ID) bool { return s.State(id).Control == 200*300+7 }, nil, 1000)
	if err != nil || path.Len() != 208 {
		t.Errorf("the way to a state has %d states (%v), want 208", path.Len(), err)
	}
	for f, want := range map[*logic.Formula]bool{logic.Always(q): false, logic.Always(logic.Unary(logic.Not, q)): true} {
		if again, err := linear.Check(t.Context(), s, f, linear.Options{VerdictOnly: true}); err != nil || again.Holds != want || again.States != 0 {
			t.Errorf("%s by a scan of the states: %+v, %v", modeltest.Names.Text(f), again, err)
		}
	}

	s = grid(300, 0, 300).Space(space.Config{})
	if _, err := linear.Check(t.Context(), s, logic.Always(p), linear.Options{}); err != nil {
		t.Fatal(err)
	}
	stored := 0
	for id := range space.ID(s.Len()) {
		if s.State(id).Control != 0 && s.Expanded(id) {
			stored++
		}
	}
	if stored > 300*300/8 {
		t.Errorf("the edges of %d states are stored", stored)
	}
}

func TestALargeSearchIsTheSameWithHelpers(t *testing.T) {
	options := linear.Options{Nearest: true, FinitePaths: true}
	alone := run(t, grid(300, 20, 150), space.Config{}, logic.Always(p), options)
	if alone.Holds || alone.Violation != 170 || !alone.Nearest {
		t.Errorf("the violation is at %d, want 170", alone.Violation)
	}
	if other := run(t, grid(300, 20, 150), space.Config{}, logic.Always(p), helped(options)); !reflect.DeepEqual(alone, other) {
		t.Errorf("%+v alone, but %+v with helpers", alone, other)
	}
	options.MaxStates = 9000
	for _, options := range []linear.Options{options, helped(options)} {
		result, err := linear.Check(t.Context(), grid(300, 20, 150).Space(space.Config{}), logic.Always(p), options)
		if !errors.Is(err, space.ErrTooManyStates) || result.States != 9000 || result.Covered < 90 || result.Covered > 133 {
			t.Errorf("at the limit: %+v, %v", result, err)
		}
	}
}

func TestADeepViolationIsFoundInAWideModel(t *testing.T) {
	// A binary tree without end, whose first branch is a path on which p fails at last.
	const path, depth = 1 << 30, 5000
	m := modeltest.Model{
		Term: func(node uint32) uint32 { return min(node^(path+depth), 1) },
		Edges: func(node uint32) ([]modeltest.Edge, error) {
			switch {
			case node == 0:
				return []modeltest.Edge{{To: path}, {To: 1}}, nil
			case node >= path:
				return []modeltest.Edge{{To: min(node+1, path+depth)}}, nil
			}
			return []modeltest.Edge{{To: 2 * node}, {To: 2*node + 1}}, nil
		},
	}
	options := linear.Options{Budget: space.Budget{MaxStates: 100_000}}
	if a := run(t, m, space.Config{}, logic.Always(p), options); a.Holds || len(a.nodes) != depth+2 {
		t.Errorf("holds: %v, with %d steps", a.Holds, len(a.nodes))
	}
}

func TestCostlyStatesAreNotSpentOnShortening(t *testing.T) {
	for cost, within := range map[int64][2]int{1: {300, 5000}, 1 << 20: {0, 150}} {
		m, expanded := grid(30, 0, 30), 0
		edges := m.Edges
		m.Edges = func(node uint32) ([]modeltest.Edge, error) {
			expanded++
			return edges(node)
		}
		m.Term = func(node uint32) uint32 { return min(30*30-1-node, 1) * 2 }
		options := linear.Options{Cost: func(space.ID, []int) int64 { return cost }}
		result, err := linear.Check(context.Background(), m.Space(space.Config{}), logic.Always(logic.Eventually(q)), options)
		if err != nil || result.Holds || expanded < within[0] || expanded > within[1] {
			t.Errorf("at a cost of %d, %d states were expanded (%v)", cost, expanded, err)
		}
	}
}
