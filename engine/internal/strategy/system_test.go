package strategy

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

const gates = `
smod GATES is
  protecting NAT .
  sorts Gate Row Yard .
  subsort Gate < Row .
  ops shut open stuck : -> Gate [ctor] .
  op none : -> Row [ctor] .
  op __ : Row Row -> Row [ctor assoc id: none] .
  op yard : Row -> Yard [ctor] .
  op locked : Row -> Yard [ctor frozen] .
  op later : Nat -> Yard [ctor strat (0)] .
  op tally : Nat -> Yard [ctor] .
  vars G H : Gate .  vars R S : Row .  vars N M : Nat .

  rl [swing] : shut => open .
  rl [swing] : open => shut .
  rl [jam] : open => stuck .
  rl [add] : tally(N) => tally(s N) [nonexec] .
  rl [force] : G => H [nonexec] .
  rl [pair] : open shut => stuck [nonexec] .
  crl [both] : G H => R S if G => R /\ H => S [nonexec] .
  crl [after] : G => H if G => H [nonexec] .

  strats forever nested inList viaRule evenViaRule oddViaRule stall leftward doubt forks @ Yard .
  strats cycle climb countdown unused : Nat @ Yard .
  sd forever := swing ; forever .
  sd nested := amatchrew G by G using (swing ; nested) .
  sd inList := matchrew G R by G using (swing ; inList) .
  sd viaRule := jam | after{swing | viaRule ; viaRule} .
  sd evenViaRule := idle | after{swing ; oddViaRule} .
  sd oddViaRule := after{swing ; evenViaRule} .
  sd stall := stall | jam .
  sd cycle(N) := swing ; cycle(s N rem 3) .
  sd unused(N) := swing ; swing ; forever .
  sd climb(N) := jam | climb(N + 1) .
  sd countdown(0) := swing .
  sd countdown(s N) := fail | countdown(N) .
  sd leftward := idle | leftward ; jam .
  sd doubt := not(doubt) .
  sd forks := matchrew R S s.t. R = none by R using idle, S using forks .
endsm
`

func TestStateCounts(t *testing.T) {
	f := load(t, gates)
	for _, c := range []struct {
		why, initial, expression string
		states                   int
	}{
		{"free rules", "shut", "", 3},
		{"a tail call", "shut", "forever", 2},
		{"arguments", "shut", "cycle(0)", 6},
		{"dead variables", "shut", "unused(1) | unused(2)", 4},
		{"a tail call in a matchrew", "shut", "nested", 2},
		{"the same in a context", "yard(shut)", "nested", 3},
		{"a pattern that collapses", "shut", "inList", 2},
		{"a cycle of control steps", "open", "stall", 2},
		{"an iteration of nothing", "open", "(idle *) * ; jam", 2},
		{"a long control path", "open", "countdown(50000)", 2},
		{"contexts meet after a step", "shut shut", "(amatchrew G by G using swing) *", 8},
		{"a stop and a step", "open", "try(jam) | idle", 3},
	} {
		if g := f.graph(t, c.initial, c.expression, Options{}); len(g) != c.states {
			t.Errorf("%s: %s has %d states, want %d: %v", c.why, c.expression, len(g), c.states, g)
		}
	}
}

func TestSameExecutions(t *testing.T) {
	f := load(t, gates)
	for _, c := range []struct{ why, initial, expression, same string }{
		{"a guard that only cycles fails", "open", "(forever ; fail) ? fail : jam", "forever | jam"},
		{"one hides nothing", "open", "one(swing | jam)", "swing | jam"},
		{"rewrites in a test are no steps", "shut", "test(swing ; jam) ; not(jam)", "idle"},
		{"the first solution ends a subsearch", "tally(0)", "test(add * ; match tally(40))", "idle"},
		{"an endless branch hides no solution", "tally(0)", "test(add * ; fail | add ; add)", "idle"},
		{"a least fixed point", "shut", "after{viaRule}", "after{swing ; try(jam) | swing ; swing | swing}"},
		{"tasks that need each other", "shut", "after{oddViaRule}", "after{swing}"},
		{"rules leave frozen terms alone", "locked(shut)", "swing | after{idle} | all", "fail"},
		{"amatchrew does not", "locked(shut)", "amatchrew G by G using swing", "matchrew locked(G) by G using swing"},
		{"fusion", "yard(open shut open shut)", "amatchrew R s.t. G shut := R by R using jam", "amatchrew G shut by G using jam"},
		{"fusion keeps the sort", "yard(open shut)", "amatchrew H s.t. open R := H by H using swing", "amatchrew G s.t. G = open by G using swing"},
		{"fusion keeps a portion", "open shut open", "xmatchrew R s.t. shut S := R by R using jam", "matchrew open R by R using jam"},
		{"top has no extension", "open shut open", "top(pair) | top(both{swing, swing})", "fail"},
		{"a variable twice", "open open", "matchrew G G by G using jam ; match stuck stuck", "matchrew G G by G using jam"},
	} {
		if d := difference(f.graph(t, c.initial, c.expression, Options{}), f.graph(t, c.initial, c.same, Options{})); d != "" {
			t.Errorf("%s: %s", c.why, d)
		}
	}
}

func TestGrowthIsALimit(t *testing.T) {
	f := load(t, gates)
	for _, c := range []struct{ expression, reason string }{
		{"climb(0)", "`climb` keeps growing: its arguments"},
		{"not(climb(0) ; fail)", "`climb` keeps growing"},
		{"leftward", "calls that are not tail calls"},
		{"doubt", "depends on itself"},
		{"forks", "matchrew keeps growing"},
	} {
		system := f.system(t, "shut", c.expression, Options{})
		system.growth = 10000
		_, err := unfold(system.Explorer(f.w), f.stateText)
		var limit *LimitError
		if !errors.As(err, &limit) || !strings.Contains(limit.Reason, c.reason) || !limit.Span.Known() {
			t.Fatalf("%s gives %v, want a located limit with %q", c.expression, err, c.reason)
		}
		if place, _ := f.snapshot.Locate(limit.Span); place.File != f.snapshot.Root() {
			t.Errorf("%s blames %q, which is not in a definition", c.expression, place.Text())
		}
	}
}

func TestUsage(t *testing.T) {
	f := load(t, gates)
	for _, c := range []struct {
		expression, fired string
		biased            bool
	}{
		{"matchrew G H by G using swing, H using jam", "jam swing", true},
		{"matchrew G H by G using idle, H using jam", "jam", false},
		{"matchrew G H by G using swing, H using test(jam)", "jam swing", false},
		{"matchrew G H by G using fail, H using forever", "", true},
		{"after{jam}", "after jam", false},
	} {
		explorer := f.system(t, "shut open", c.expression, Options{Biased: true}).Explorer(f.program.NewWorker(t.Context(), rewrite.Limits{}))
		if _, err := unfold(explorer, f.stateText); err != nil {
			t.Fatal(err)
		}
		var fired []string
		for _, rule := range explorer.Usage().Fired {
			fired = append(fired, rule.Label.Text)
		}
		slices.Sort(fired)
		if got := strings.Join(slices.Compact(fired), " "); got != c.fired || explorer.Usage().Biased != c.biased {
			t.Errorf("%s fired %q, biased %v; want %q, %v", c.expression, got, explorer.Usage().Biased, c.fired, c.biased)
		}
	}
}

// firstEdges returns the initial state and its edges.
func firstEdges(t *testing.T, explorer model.Explorer) (model.State, []model.Edge) {
	t.Helper()
	initial, err := explorer.Initial()
	if err != nil {
		t.Fatal(err)
	}
	edges, err := explorer.Successors(initial, nil)
	if err != nil || len(edges) == 0 {
		t.Fatalf("edges %v, error %v", edges, err)
	}
	return initial, edges
}

func TestExplainAndPending(t *testing.T) {
	f := load(t, gates)
	p := analysis.NewPrinter(f.program.Module, theory.PrintOptions{})
	for _, c := range []struct{ initial, expression, want string }{
		{"tally(4)", "add ; cycle(1 + 1)", "add: N = 4, then cycle(2)"},
		{"yard(shut)", "force[H <- stuck] ; jam", "force[H <- stuck]: G = shut, H = stuck, then jam"},
		{"shut", "after{swing ; jam} ; swing *", "after{swing ; jam}: G = shut, H = stuck, then swing *"},
		{"stuck open", "matchrew G H by G using idle, H using force[H <- shut]", "force[H <- shut]: G = open, H = shut,"},
		{"shut", "countdown(3) ; fail", "countdown(3): then fail"},
	} {
		explorer := f.system(t, c.initial, c.expression, Options{Opaque: []string{"countdown"}, Biased: true}).Explorer(f.w)
		initial, edges := firstEdges(t, explorer)
		step, err := explorer.Explain(initial, edges[0])
		if err != nil {
			t.Fatal(err)
		}
		got := p.Strategy(step.Strategy) + ":"
		for _, b := range step.Substitution {
			got += " " + b.Variable.Text + " = " + p.Term(b.Value) + ","
		}
		if pending := explorer.Pending(edges[0].To); pending != nil {
			got += " then " + p.Strategy(pending)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.expression, got, c.want)
		}
	}
}

func TestIterationMarks(t *testing.T) {
	f := load(t, gates)
	_, edges := firstEdges(t, f.system(t, "open", "swing * ; jam", Options{Kleene: true}).Explorer(f.w))
	if len(edges) != 2 || len(edges[0].Marks) != 1 {
		t.Fatalf("edges %v", edges)
	}
	id := edges[0].Marks[0].Pair
	got := [][]accept.Mark{edges[0].Marks, edges[1].Marks}
	if want := [][]accept.Mark{{{Pair: id, Granted: true}}, {{Pair: id}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("marks %v, want %v", got, want)
	}

	// The inner iteration may be left and entered again between two rewrites.
	explorer := f.system(t, "open", "(swing +) +", Options{Kleene: true}).Explorer(f.w)
	_, edges = firstEdges(t, explorer)
	edges, _ = explorer.Successors(edges[0].To, nil)
	var sizes []int
	for _, edge := range edges {
		if edge.Label != model.Solution {
			sizes = append(sizes, len(edge.Marks))
		}
	}
	if !slices.Equal(sizes, []int{2, 1}) {
		t.Errorf("edges %v, want one that leaves the inner iteration and one that repeats it", edges)
	}
}

func TestWorkersAgreeOnTheOrderOfEdges(t *testing.T) {
	f := load(t, gates)
	system := f.system(t, "yard(shut open shut open)",
		"((amatchrew G H by G using swing *, H using after{viaRule}) or-else force[H <- shut]) *", Options{})
	graphs := make([]graph, 4)
	var group sync.WaitGroup
	for i := range graphs {
		group.Go(func() {
			w := f.program.NewWorker(t.Context(), rewrite.Limits{})
			var err error
			if graphs[i], err = unfold(system.Explorer(w), func(s model.State) string { return text(w.Export(term.Term(s.Term))) }); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	for _, g := range graphs[1:] {
		if len(g) < 100 || !reflect.DeepEqual(g, graphs[0]) {
			t.Errorf("two workers see different graphs, of %d and %d states", len(g), len(graphs[0]))
		}
	}
}

func TestSolutionsInOrder(t *testing.T) {
	f := load(t, gates)
	p := analysis.NewPrinter(f.program.Module, theory.PrintOptions{})
	for _, c := range []struct {
		initial, expression string
		order               Order
		limit               int
		want                string
	}{
		{"shut shut", "swing *", Fair, -1, "shut shut, open shut, shut open, open open"},
		{"shut shut", "swing *", DepthFirst, -1, "shut shut, open shut, open open, shut open"},
		{"open", "one(swing ; swing | jam)", Fair, -1, "stuck"},
		{"open", "one(swing ; swing | jam)", DepthFirst, -1, "open"},
		{"tally(0)", "one(add +) ; add", Fair, -1, "tally(2)"},
		{"tally(0)", "not(add * ; fail) | add", Fair, 1, "tally(1)"},
		{"tally(0)", "add * ? add : idle", Fair, 2, "tally(1), tally(2)"},
		{"later(1 + 1)", "amatchrew N by N using idle", Fair, -1, "later(1 + 1)"},
		{"shut", "nested", Fair, -1, ""},
		{"shut", "viaRule", DepthFirst, -1, "open, stuck, shut"},
		{"shut", "forks", Fair, -1, ""},
		{"open", "leftward", Fair, 2, "open, stuck"},
		{"shut", "forever or-else swing", Fair, -1, "open"},
	} {
		found, err := f.solutions(t, c.initial, c.expression, c.order, c.limit)
		var got []string
		for _, solution := range found {
			got = append(got, p.Term(solution))
		}
		if err != nil || strings.Join(got, ", ") != c.want {
			t.Errorf("%s in order %d gives %q and %v, want %s", c.expression, c.order, got, err, c.want)
		}
	}
}

func TestManyMatchesComeInBatches(t *testing.T) {
	f := load(t, gates)
	row := strings.Repeat("open ", 90)
	for _, expression := range []string{"jam", "matchrew R G S by G using jam"} {
		for _, order := range []Order{Fair, DepthFirst} {
			found, err := f.solutions(t, row, expression, order, -1)
			if err != nil || len(found) != 90 {
				t.Fatalf("%s has %d solutions in order %d, and %v", expression, len(found), order, err)
			}
			for i, solution := range found {
				if solution.Args[i].Op.Name != "stuck" {
					t.Fatalf("%s has %s as solution %d in order %d", expression, text(solution), i, order)
				}
			}
		}
	}
	// There are 7 million ways to divide the row.
	found, err := f.solutions(t, row+row+row+row, "matchrew R S R2:Row R3:Row by R using idle, S using idle, R2:Row using idle", Fair, 1)
	if err != nil || len(found) != 1 {
		t.Errorf("%d solutions and %v", len(found), err)
	}
}
