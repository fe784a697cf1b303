package query_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"maudelens/analysis"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/query"
	"maudelens/engine/report"
)

// A maze is a random graph as a module. Its rule `unlabeled` has no label.
type maze struct {
	rooms int
	doors []door
	p, q  []bool
}

type door struct {
	from, to int
	label    string
}

var doorLabels = []string{"a", "b", "c", "unlabeled"}

// drawMaze gives each room to one player if asked: a and b to one, and the rest to the other.
func drawMaze(t *rapid.T, turnBased bool) maze {
	m := maze{rooms: rapid.IntRange(2, 5).Draw(t, "rooms")}
	for from := range m.rooms {
		labels := doorLabels
		if turnBased {
			labels = labels[2*rapid.IntRange(0, 1).Draw(t, "owner"):][:2]
		}
		for range rapid.SampledFrom([]int{2, 3, 2, 1, 0}).Draw(t, "doors") {
			d := door{from, (from + 1 + rapid.IntRange(0, m.rooms-1).Draw(t, "to")) % m.rooms, rapid.SampledFrom(labels).Draw(t, "label")}
			if !slices.Contains(m.doors, d) {
				m.doors = append(m.doors, d)
			}
		}
		m.p, m.q = append(m.p, rapid.Bool().Draw(t, "p")), append(m.q, rapid.Bool().Draw(t, "q"))
	}
	return m
}

func (m maze) text() string {
	var text strings.Builder
	text.WriteString("load model-checker\nmod MAZE is\n including MODEL-CHECKER .\n ops r0 r1 r2 r3 r4 away : -> State [ctor] .\n ops p q : -> Prop [ctor] .\n")
	for _, d := range m.doors {
		fmt.Fprintf(&text, " rl %s r%d => r%d .\n", strings.TrimPrefix("["+d.label+"] :", "[unlabeled] :"), d.from, d.to)
	}
	text.WriteString(" rl [a] : away => r0 . rl [b] : away => r0 . rl [c] : away => r0 . rl away => r0 .\n")
	for room := range m.rooms {
		fmt.Fprintf(&text, " eq r%d |= p = %v . eq r%[1]d |= q = %[3]v .\n", room, m.p[room], m.q[room])
	}
	return text.String() + "endm\n"
}

func drawLinear(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{"p", "q", "~ p", "~ q"}).Draw(t, "literal")
	}
	form := rapid.SampledFrom([]string{"[] (#)", "<> (#)", "[] <> (#)", "<> [] (#)", `(#) /\ (#)`, `(#) \/ (#)`, "(#) U (#)", "(#) R (#)", "O (#)", "[] ((#) -> <> (#))"}).Draw(t, "form")
	parts := strings.Split(form, "#")
	for i := range parts[1:] {
		parts[i] += drawLinear(t, depth-1-rapid.IntRange(0, depth-1).Draw(t, "shallower"))
	}
	return strings.Join(parts, "")
}

// admissible returns the doors that a strategy that was found ever allows. It fails
// unless the strategy is admissible, and all its executions satisfy the formula.
func (m maze) admissible(t *rapid.T, test *testing.T, claim analysis.Claim, result *report.SynthesisResult) []door {
	source := fixture.Load(test, m.text()+result.Text)
	claim.Strategy = result.Strategy
	if checked := check(t, source, claim); checked.Verdict != report.Holds || checked.Vacuous {
		t.Fatalf("the formula fails under\n%s", result.Text)
	}
	property, _, _ := source.ParseProperty(source.Module, analysis.Claim{Initial: claim.Initial, Strategy: claim.Strategy})
	graph, err := query.Graph(context.Background(), source.Snapshot, property, report.GraphOptions{ModelOptions: report.ModelOptions{PurgeFails: "yes", MergeStates: "edge"}})
	if err != nil {
		t.Fatal(err)
	}
	room := func(id int) int { return int(graph.States[id].Term[1] - '0') }
	var ever []door
	for _, state := range graph.States {
		var allowed []door
		for _, edge := range graph.Edges {
			if edge.From == state.ID {
				allowed = append(allowed, door{room(edge.From), room(edge.To), edge.Label})
			}
		}
		possible := slices.DeleteFunc(slices.Clone(m.doors), func(d door) bool { return d.from != room(state.ID) })
		prevents := slices.ContainsFunc(possible, func(d door) bool { return !slices.Contains(result.Control, d.label) && !slices.Contains(allowed, d) })
		if prevents || state.Solution != (len(possible) == 0) || len(allowed) == 0 && len(possible) > 0 {
			t.Fatalf("in %s, it allows %v of %v, and stops: %v\n%s", state.Term, allowed, possible, state.Solution, result.Text)
		}
		ever = append(ever, allowed...)
	}
	return ever
}

func (m maze) synthesize(t *rapid.T, test *testing.T, claim analysis.Claim, control ...string) (found bool, allowed []door) {
	result := synthesize(t, fixture.Load(test, m.text()), claim, control...)
	if result.Verdict == report.Found {
		return true, m.admissible(t, test, claim, result)
	}
	if result.Verdict != report.Impossible || result.Play == nil {
		t.Fatalf("%v: %+v\n%s", claim, result, m.text())
	}
	return false, nil
}

// Since each strategy that is found is judged, this proves each "impossible" too.
func TestExactlyOnePlayerHasAStrategy(test *testing.T) {
	rapid.Check(test, func(t *rapid.T) {
		m, formula := drawMaze(t, true), drawLinear(t, 3)
		ours, _ := m.synthesize(t, test, analysis.Claim{Initial: "r0", Formula: formula}, doorLabels[:2]...)
		theirs, _ := m.synthesize(t, test, analysis.Claim{Initial: "r0", Formula: "~ (" + formula + ")"}, doorLabels[2:]...)
		if ours == theirs {
			t.Fatalf("%s: both players have the answer %v in\n%s", formula, ours, m.text())
		}
	})
}

func TestWhereNoStrategyIsFoundNoChoiceOfDoorsWorks(test *testing.T) {
	rapid.Check(test, func(t *rapid.T) {
		m, control := drawMaze(t, false), doorLabels[:rapid.IntRange(1, 2).Draw(t, "controlled")]
		assumptions := rapid.SliceOfN(rapid.SampledFrom([]string{"weak a", "strong a", "weak b", "strong b", "weak c", "strong a|c"}), 0, 3).Draw(t, "assumptions")
		claim := analysis.Claim{Initial: "r0", Formula: drawLinear(t, 2), Assumptions: strings.Join(assumptions, ", ")}
		if found, _ := m.synthesize(t, test, claim, control...); found {
			return
		}
		own := slices.DeleteFunc(slices.Clone(m.doors), func(d door) bool { return !slices.Contains(control, d.label) })
		for range min(1<<len(own), 6) {
			rest := m
			rest.doors = slices.DeleteFunc(slices.Clone(m.doors), func(d door) bool { return slices.Contains(own, d) && rapid.Bool().Draw(t, "shut") })
			blocks := slices.ContainsFunc(own, func(d door) bool {
				return !slices.ContainsFunc(rest.doors, func(e door) bool { return e.from == d.from })
			})
			if !blocks && check(t, fixture.Load(test, rest.text()), claim).Verdict == report.Holds {
				t.Fatalf("%v holds with only %v of\n%s", claim, rest.doors, m.text())
			}
		}
	})
}

func TestAnInvariantGetsTheMostPermissiveStrategy(test *testing.T) {
	rapid.Check(test, func(t *rapid.T) {
		m := drawMaze(t, false)
		safe := make([]bool, m.rooms)
		for room := range safe {
			safe[room] = room == 0 || m.p[room] || m.q[room]
		}
		m.p = slices.Clone(safe)
		for range m.rooms {
			for room := range safe {
				doors := slices.DeleteFunc(slices.Clone(m.doors), func(d door) bool { return d.from != room })
				forced := slices.ContainsFunc(doors, func(d door) bool { return d.label == "c" && !safe[d.to] })
				safe[room] = safe[room] && !forced && (len(doors) == 0 || slices.ContainsFunc(doors, func(d door) bool { return safe[d.to] }))
			}
		}
		found, allowed := m.synthesize(t, test, analysis.Claim{Initial: "r0", Formula: "[] p"}, "a", "b", "unlabeled")
		withheld := slices.ContainsFunc(m.doors, func(d door) bool {
			reached := d.from == 0 || slices.ContainsFunc(allowed, func(e door) bool { return e.to == d.from })
			return reached && safe[d.to] && !slices.Contains(allowed, d)
		})
		if found != safe[0] || found && withheld {
			t.Fatalf("found: %v, allowing %v, where the safe rooms are %v in\n%s", found, allowed, safe, m.text())
		}
	})
}

// With every rule controlled, a strategy can be restricted if one of its executions will do.
func TestARestrictionExistsIfSomeExecutionSatisfiesTheFormula(test *testing.T) {
	rapid.Check(test, func(t *rapid.T) {
		source, formula := fixture.Load(test, drawMaze(t, false).text()), drawLinear(t, 2)
		old := rapid.SampledFrom([]string{"all *", "(all ; try(a)) !", "(a | b | all ; all) *", "(a or-else all) !", "all * ; (b | c) !"}).Draw(t, "strategy")
		result := synthesize(t, source, analysis.Claim{Initial: "r0", Formula: formula, Strategy: old})
		some := check(t, source, analysis.Claim{Initial: "r0", Formula: "~ (" + formula + ")", Strategy: old}).Verdict == report.Violated
		if want := map[bool]report.Verdict{true: report.Found, false: report.Impossible}[some]; result.Verdict != want {
			t.Fatalf("%s under %s: want %s, got %+v", formula, old, want, result)
		}
	})
}
