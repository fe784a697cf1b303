package export

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"maudelens/engine/report"
)

func TestIdentifiers(t *testing.T) {
	got := identifiers([]string{"eats(1)", "eats(-1)", "φ", "ψ₂(Ω)", "do", "café", "<=", "锁", "⊤"})
	want := []string{"p_eats_1", "p_eats_1__2", "p_phi", "p_psi_2_Omega", "p_do", "p_cafe", "p_lt_eq", "p_u9501", "p_u22A4"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestNoTextEndsAComment(t *testing.T) {
	texts := []string{""}
	for i := 0; len(texts[i]) < 6; i++ {
		texts = append(texts, texts[i]+"*", texts[i]+"/", texts[i]+"\xff")
	}
	for _, text := range texts {
		if comment := promelaComment(text); strings.Index(comment, "*/") != len(comment)-2 || strings.LastIndex(comment, "/*") != 0 {
			t.Errorf("%q gives %s", text, comment)
		}
	}
}

// star is a hub with spokes, each of which leads back to it but the last, which
// is a deadlock. Proposition i holds only in state i.
func star(spokes int) *report.StateGraph {
	g := &report.StateGraph{Complete: true}
	for n := range spokes + 1 {
		state := report.GraphState{ID: n, Term: `"src/*/main" ??/ \`, Propositions: make([]bool, spokes+1)}
		state.Propositions[n] = true
		g.States, g.Propositions = append(g.States, state), append(g.Propositions, fmt.Sprintf("at(%d)", n))
		if n > 0 {
			g.Edges = append(g.Edges, report.GraphEdge{To: n})
		}
		if n > 0 && n < spokes {
			g.Edges = append(g.Edges, report.GraphEdge{From: n})
		}
	}
	return g
}

// chain is a path whose last state is the only bad one.
func chain(length int) *report.StateGraph {
	g := &report.StateGraph{Complete: true, Propositions: []string{"bad"}}
	for n := range length {
		g.States = append(g.States, report.GraphState{ID: n, Propositions: []bool{n == length-1}})
		if n > 0 {
			g.Edges = append(g.Edges, report.GraphEdge{From: n - 1, To: n})
		}
	}
	return g
}

// verifier builds Spin's verifier for a model, and returns the way to run it.
func verifier(t *testing.T, model string) func(args ...string) string {
	for _, tool := range []string{"spin", "gcc"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(tool, "is not installed")
		}
	}
	t.Chdir(t.TempDir())
	if err := os.WriteFile("model.pml", []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(name string, args ...string) string {
		out, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", name, err, out)
		}
		return string(out)
	}
	run("spin", "-a", "model.pml")
	run("gcc", "-o", "pan", "pan.c")
	return func(args ...string) string { return run("./pan", append(args, "-w16")...) }
}

func TestBothFormsOfPromelaAgreeInSpin(t *testing.T) {
	claims := []struct{ formula, want string }{
		{"[] (p_at_0 || !p_at_0)", " 35 states, stored"},
		{"[] !p_at_1", "errors: 1"},
		{"[] !p_at_31", "errors: 1"},
		{"[] <> p_at_0", "errors: 1"},
		{"[] (p_at_34 -> [] p_at_34)", "errors: 0"},
		{"[] (p_at_33 -> (p_at_33 U p_at_0))", "errors: 0"},
		{"[] <> (p_at_0 || p_at_34)", "errors: 0"},
	}
	for name, layout := range map[string]promelaLayout{"options": {mostOptions: 1000}, "tables": {widestChoice: 3, longestPart: 8}} {
		t.Run(name, func(t *testing.T) {
			var model strings.Builder
			if err := layout.write(&model, star(34)); err != nil {
				t.Fatal(err)
			}
			for i, claim := range claims {
				fmt.Fprintf(&model, "ltl c%d { %s }\n", i, claim.formula)
			}
			pan := verifier(t, model.String())
			for i, claim := range claims {
				if out := pan("-a", "-N", fmt.Sprint("c", i)); !strings.Contains(out, claim.want) {
					t.Errorf("%s should give %q:\n%s", claim.formula, claim.want, out)
				}
			}
		})
	}
}

func TestSpinFindsAViolationBeyondItsUsualDepth(t *testing.T) {
	var model strings.Builder
	if err := Promela(&model, chain(100_000)); err != nil {
		t.Fatal(err)
	}
	pan := verifier(t, model.String()+"ltl safe { [] !p_bad }\n")
	if out := pan("-a"); !strings.Contains(out, "assertion violated") || !strings.Contains(out, "100000 states, stored") {
		t.Errorf("Spin misses the violation:\n%s", out)
	}
	if out := pan("-a", "-m100"); strings.Contains(out, "errors: 0") {
		t.Errorf("a search that was cut short passes:\n%s", out)
	}
}

// decide follows a decision tree of SMV for a state, and returns its leaf.
func decide(tree string, state int) string {
	var bit int
	if _, err := fmt.Sscanf(tree, "(!b%d ?", &bit); err != nil {
		return tree
	}
	arms, depth := tree[strings.Index(tree, "?")+1:len(tree)-1], 0
	colon := strings.IndexFunc(arms, func(r rune) bool {
		depth += map[rune]int{'(': 1, ')': -1}[r]
		return r == ':' && depth == 0
	})
	return decide(strings.TrimSpace([]string{arms[:colon], arms[colon+1:]}[state>>bit&1]), state)
}

func TestTheTreesOfSMVGiveTheGraph(t *testing.T) {
	for _, spokes := range []int{0, 1, 4, 7, 8, 11} {
		g := star(spokes)
		var out strings.Builder
		states, err := kripke(g)
		if err = cmp.Or(err, writeSMV(&out, g, 0)); err != nil {
			t.Fatal(err)
		}
		text := regexp.MustCompile(`\s*--.*`).ReplaceAllString(out.String(), "")
		_, relation, _ := strings.Cut(text, "TRANS")
		definitions := regexp.MustCompile(`p_at_\d+ := (.*);`).FindAllStringSubmatch(text, -1)
		for n, state := range states {
			var successors []string
			for _, match := range regexp.MustCompile(`_(\d+)`).FindAllStringSubmatch(decide(strings.TrimSpace(relation), n), -1) {
				successors = append(successors, match[1])
			}
			if fmt.Sprint(successors) != fmt.Sprint(state.successors) {
				t.Errorf("state %d goes to %v in\n%s", n, successors, text)
			}
			for i, holds := range state.holds {
				if got := decide(definitions[i][1], n); got != strings.ToUpper(fmt.Sprint(holds)) {
					t.Errorf("proposition %d is %s in state %d of\n%s", i, got, n, text)
				}
			}
		}
	}
}

func TestAnIncompleteModelSaysSo(t *testing.T) {
	g := chain(2)
	g.Complete, g.States[1].Frontier = false, true
	var out strings.Builder
	if err := cmp.Or(Promela(&out, g), SMV(&out, g)); err != nil || strings.Count(out.String(), incomplete) != 2 {
		t.Errorf("%v, with\n%s", err, out.String())
	}
}
