package linear_test

import (
	"context"
	"errors"
	"flag"
	"os"
	"reflect"
	"runtime/debug"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model/modeltest"
	"maudelens/engine/internal/model/space"
)

func TestMain(m *testing.M) {
	// Flags on the command line still override these.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "800")
	os.Exit(m.Run())
}

var p, q = logic.Atom(0), logic.Atom(1)

// An answer is a result without the numbers of states, which may vary.
type answer struct {
	linear.Result
	nodes []uint32
	edges []int32
	loop  int
}

func run(t rapid.TB, m modeltest.Model, config space.Config, f *logic.Formula, options linear.Options) answer {
	t.Helper()
	s := m.Space(config)
	options.Doubts = true
	result, err := linear.Check(context.Background(), s, f, options)
	if err != nil {
		t.Fatalf("%s: %v", modeltest.Names.Text(f), err)
	}
	a := answer{Result: result, loop: len(result.Counterexample.Prefix)}
	for _, hop := range slices.Concat(result.Counterexample.Prefix, result.Counterexample.Cycle) {
		a.nodes, a.edges = append(a.nodes, s.State(hop.State).Control), append(a.edges, hop.Edge)
	}
	a.Counterexample = space.Path{}
	return a
}

func fair(cycle []modeltest.Edge) bool {
	left := map[uint64]bool{}
	for _, edge := range cycle {
		for _, iteration := range edge.Marks {
			left[iteration.Pair] = left[iteration.Pair] || iteration.Granted
		}
	}
	for _, ends := range left {
		if !ends {
			return false
		}
	}
	return true
}

// judge compares an answer with the formula's value on the graph's short lassos.
func judge(t *rapid.T, g modeltest.Graph, f *logic.Formula, a answer) {
	text := modeltest.Names.Text(f)
	if a.Holds {
		executions := false
		g.Lassos(6, func(nodes []uint32, edges []modeltest.Edge, loop int) {
			executions = executions || fair(edges[loop:])
			if fair(edges[loop:]) && !g.Word(nodes, loop).Satisfies(f) {
				t.Fatalf("%s holds, but not on %v looping at %d", text, nodes, loop)
			}
		})
		if executions && a.Vacuity != linear.HasExecutions {
			t.Fatalf("vacuity is %v, but there are executions", a.Vacuity)
		}
		return
	}
	var edges []modeltest.Edge
	for i, node := range a.nodes {
		edges = append(edges, g.Edges[node][a.edges[i]])
		if after := append(a.nodes[1:len(a.nodes):len(a.nodes)], a.nodes[a.loop]); edges[i].To != after[i] {
			t.Fatalf("%v looping at %d is no path", a.nodes, a.loop)
		}
	}
	if a.nodes[0] != 0 || !fair(edges[a.loop:]) || g.Word(a.nodes, a.loop).Satisfies(f) {
		t.Fatalf("%v looping at %d is no counterexample to %s", a.nodes, a.loop, text)
	}
	if logic.WhyNot(f, g.Word(a.nodes, a.loop), modeltest.Names) == "" {
		t.Fatalf("no reason why %s fails", text)
	}
}

func TestVerdictOnLassoIsDirectEvaluation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := modeltest.Graph{Terms: rapid.SliceOfN(rapid.Uint32Range(0, 7), 1, 7).Draw(t, "terms")}
		loop := rapid.IntRange(0, len(g.Terms)-1).Draw(t, "loop")
		var nodes []uint32
		for node := range uint32(len(g.Terms)) {
			nodes, g.Edges = append(nodes, node), append(g.Edges, []modeltest.Edge{{To: node + 1}})
		}
		g.Edges[len(nodes)-1][0].To = uint32(loop)
		f := modeltest.DrawLinear(t, 4)
		if got, want := run(t, g.Model(), space.Config{}, f, linear.Options{}).Holds, g.Word(nodes, loop).Satisfies(f); got != want {
			t.Fatalf("%s: got %v", modeltest.Names.Text(f), got)
		}
	})
}

func TestVerdictOnGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, f := modeltest.DrawGraph(t, 5, 0), modeltest.DrawLinear(t, 3)
		a := run(t, g.Model(), space.Config{Controlled: true}, f, linear.Options{})
		judge(t, g, f, a)
		executions := false
		g.Lassos(5, func([]uint32, []modeltest.Edge, int) { executions = true })
		if !executions && a.Vacuity != linear.Vacuous {
			t.Fatalf("vacuity is %v without executions", a.Vacuity)
		}
	})
}

func TestFiniteIterations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, f := modeltest.DrawGraph(t, 4, 1), modeltest.DrawLinear(t, 2)
		for _, edges := range g.Edges {
			for i := range edges {
				for range rapid.IntRange(0, 2).Draw(t, "marks") {
					mark := accept.Mark{Pair: rapid.Uint64Range(0, 2).Draw(t, "id"), Granted: rapid.Bool().Draw(t, "left")}
					edges[i].Marks = append(edges[i].Marks, mark)
				}
			}
		}
		judge(t, g, f, run(t, g.Model(), space.Config{Controlled: true, Columns: space.Marks}, f, linear.Options{}))
	})
}

// scrambled is a model of some thousands of nodes with no pattern to its edges.
func scrambled(seed uint32) modeltest.Model {
	mix := func(x uint32) uint32 { x = (x + seed) * 2654435761; return (x ^ x>>15) * 2246822519 >> 8 }
	return modeltest.Model{
		Term: func(node uint32) uint32 { return 1 | min(mix(node)%1500, 1)<<1 | mix(node)>>12&4 },
		Edges: func(node uint32) ([]modeltest.Edge, error) {
			return []modeltest.Edge{{To: mix(3*node) % 6000}, {To: mix(3*node+1) % 6000}, {To: mix(3*node+2) % 6000}}, nil
		},
	}
}

func TestAnswerIsTheSameWithHelpers(t *testing.T) {
	formulas := []*logic.Formula{logic.Always(p), logic.Always(q), logic.Always(logic.Eventually(q)), logic.Eventually(logic.Always(q))}
	for seed := range uint32(3) {
		for _, f := range formulas {
			config := space.Config{Controlled: true}
			alone := run(t, scrambled(seed), config, f, linear.Options{})
			helped := run(t, scrambled(seed), config, f, linear.Options{Budget: space.Budget{Helpers: space.Helpers{Count: 3}}})
			if !reflect.DeepEqual(alone, helped) {
				t.Errorf("%s: %+v alone, but %+v with helpers", modeltest.Names.Text(f), alone, helped)
			}
		}
	}
}

// counter counts up to a last node, which loops. p holds below a threshold.
func counter(threshold, last uint32) modeltest.Model {
	return modeltest.Model{
		Term: func(node uint32) uint32 { return 1 - min(node/threshold, 1) },
		Edges: func(node uint32) ([]modeltest.Edge, error) {
			return []modeltest.Edge{{To: min(node+1, last)}}, nil
		},
	}
}

func TestMillionStatesDeep(t *testing.T) {
	depth := uint32(1_000_000)
	if build, ok := debug.ReadBuildInfo(); ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		depth /= 50 // the detector is that much slower here, and there is one goroutine
	}
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	a := run(t, counter(depth, depth), space.Config{}, logic.Always(logic.Eventually(p)), linear.Options{})
	if a.Holds || a.States != int64(depth)+1 || a.loop != int(depth) {
		t.Errorf("holds %v, with %d states and a prefix of %d", a.Holds, a.States, a.loop)
	}
}

func TestBadPrefixOfEndlessModel(t *testing.T) {
	a := run(t, counter(3, 1<<31), space.Config{}, logic.Always(p), linear.Options{FinitePaths: true, Budget: space.Budget{MaxStates: 50}})
	if want := []int32{0, 0, 0, digraph.NoEdge}; a.Holds || !slices.Equal(a.edges, want) || a.loop != len(want) {
		t.Errorf("got %+v, want the path to the first node without p", a)
	}
}

func TestANearViolationIsFoundBesideAnEndlessPath(t *testing.T) {
	// The even nodes go on for ever. Node 4 also leads to 1, where p is false,
	// and from there the odd nodes go up to a last one, which loops.
	fork := func(last uint32) modeltest.Model {
		return modeltest.Model{
			Term: func(node uint32) uint32 { return min(node^1, 1) },
			Edges: func(node uint32) ([]modeltest.Edge, error) {
				if node == 4 {
					return []modeltest.Edge{{To: 6}, {To: 1}}, nil
				}
				return []modeltest.Edge{{To: map[bool]uint32{true: node, false: node + 2}[node == last]}}, nil
			},
		}
	}
	for _, test := range []struct {
		last       uint32
		controlled bool
		steps      int
		loops      bool
	}{{1, true, 4, true}, {401, true, 204, true}, {4001, false, 2004, true}, {1<<31 + 1, false, 4, false}} {
		a := run(t, fork(test.last), space.Config{Controlled: test.controlled}, logic.Always(p), linear.Options{FinitePaths: true, Budget: space.Budget{MaxStates: 1e5}})
		if a.Holds || len(a.nodes) != test.steps || a.nodes[3] != 1 || (a.loop < len(a.nodes)) != test.loops {
			t.Errorf("%+v: holds %v, with %d steps and the loop at %d", test, a.Holds, len(a.nodes), a.loop)
		}
	}
}

func TestLimitsAndErrorsGiveNoVerdict(t *testing.T) {
	broken := errors.New("broken")
	failing := counter(1<<31, 1<<31)
	failing.Edges = func(node uint32) ([]modeltest.Edge, error) {
		if node == 40 {
			return nil, broken
		}
		return []modeltest.Edge{{To: node + 1}}, nil
	}
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	for want, ctx := range map[error]context.Context{broken: context.Background(), space.ErrTooManyStates: context.Background(), context.Canceled: cancelled} {
		options := linear.Options{Budget: space.Budget{Helpers: space.Helpers{Count: 2}}}
		if errors.Is(want, space.ErrTooManyStates) {
			options.MaxStates = 10
		}
		result, err := linear.Check(ctx, failing.Space(space.Config{}), logic.Always(p), options)
		if !errors.Is(err, want) || result.Holds {
			t.Errorf("got %+v and %v, want %v", result, err, want)
		}
	}
}

func TestCounterexampleAvoidsTheDetourOfTheSearch(t *testing.T) {
	detour := modeltest.Model{
		Term: func(uint32) uint32 { return 0 },
		Edges: func(node uint32) ([]modeltest.Edge, error) {
			if node == 0 {
				return []modeltest.Edge{{To: 1}, {To: 1000}}, nil
			}
			return []modeltest.Edge{{To: map[bool]uint32{true: node + 1, false: node}[node < 500]}}, nil
		},
	}
	if a := run(t, detour, space.Config{}, logic.Eventually(p), linear.Options{}); !slices.Equal(a.nodes, []uint32{0, 1000}) {
		t.Errorf("got %v", a.nodes)
	}
}

func TestNeverTrueLooksAtUnevaluatedPropositions(t *testing.T) {
	g := modeltest.Graph{Terms: []uint32{1, 3}, Edges: [][]modeltest.Edge{{{To: 1}}, {{To: 0}}}}
	f := logic.Always(logic.Binary(logic.Or, p, logic.Binary(logic.Or, q, logic.Atom(2))))
	if a := run(t, g.Model(), space.Config{}, f, linear.Options{}); !slices.Equal(a.NeverTrue, []int{2}) {
		t.Errorf("got %v, want only r", a.NeverTrue)
	}
}
