package builtin_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/builtin"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/internal/differential/groundterms"
)

func reduce(t *testing.T, p *rewrite.Program, subject *theory.Term) (result string) {
	t.Helper()
	w := p.NewWorker(t.Context(), rewrite.Limits{})
	if err := w.Try(func() { result = fixture.Show(p.Module, w.Export(w.Reduce(w.Import(subject)))) }); err != nil {
		t.Fatal(err)
	}
	return result
}

var withShortcuts = regexp.MustCompile(`LIST|SET|MAP|ARRAY|RAT`)

func TestShortcutsAgreeWithThePlainMode(t *testing.T) {
	var text strings.Builder
	// These seeds do not go through the metalevel.
	for _, round := range []int{0, 2, 4} {
		for seed := round * groundterms.Families(); seed < (round+1)*groundterms.Families(); seed++ {
			module, commands := groundterms.Generate(uint64(seed), fmt.Sprint("M", seed))
			if withShortcuts.MatchString(module) {
				fmt.Fprintf(&text, "%s%s\n", module, strings.Join(commands, "\n"))
			}
		}
	}
	programs := map[*theory.Module][]*rewrite.Program{}
	for _, command := range fixture.Load(t, text.String()).Commands() {
		if programs[command.Module] == nil {
			for _, m := range []mode.Mode{mode.Plain(), mode.Fast(), mode.Stressed()} {
				programs[command.Module] = append(programs[command.Module], rewrite.CompileIn(m, command.Module, builtin.Hooks()))
			}
		}
		want := reduce(t, programs[command.Module][0], command.Term)
		for _, p := range programs[command.Module][1:] {
			if got := reduce(t, p, command.Term); got != want {
				t.Errorf("%s\n got %s\nwant %s", fixture.Show(p.Module, command.Term), got, want)
			}
		}
	}
}

// A shortcut is silently dropped if its equations change in number or in shape.
func TestEveryShortcutIsTaken(t *testing.T) {
	const list, set = "(5 3 9 1 7 2)", "(1, 2, 3, 4, 5, 6)"
	flat := []string{
		"size" + list, "reverse" + list, "occurs(0, " + list + ")", "sort" + list, "merge(" + list + ", " + list + ")",
		"makeSet" + list, "makeList(" + set + ")", "filter(" + list + ", (1, 2))", "filterOut(" + list + ", (1, 2))",
		"| " + set + " |", set + ` \ (1, 9)`, "intersection(" + set + ", (1, 9))", set + " subset (1, 2, 3, 4, 5, 9)",
	}
	const nested = "{1, 2, 3, {4}}"
	for module, subjects := range map[string][]string{
		"SORTABLE-LIST-AND-SET{Nat<}": flat, "SORTABLE-LIST-AND-SET'{Nat<=}": flat,
		"MAP{Nat, Nat}":    {"insert(1, 2, (1 |-> 3, 1 |-> 4))", "(1 |-> 3, 2 |-> 4)[2]"},
		"ARRAY{Nat, Nat0}": {"insert(1, 2, 1 |-> 3 ; 1 |-> 4)", "(1 |-> 3 ; 2 |-> 4)[2]"},
		"SET*{Nat}":        {"| " + nested + " |", nested + ` \ {1}`, "intersection(" + nested + ", {1})", nested + " subset {1}"},
	} {
		source := fixture.Load(t, "fmod M is protecting "+module+" . endfm")
		p := rewrite.Compile(source.Module, builtin.Hooks())
		for _, subject := range subjects {
			w := p.NewWorker(t.Context(), rewrite.Limits{})
			err := w.Try(func() {
				call := w.Import(source.Term(subject))
				if shortcut := p.Hooks[rewrite.Shortcuts](p, w.Op(call)); shortcut == nil || shortcut(w, w.Args(w.MapArgs(call, w.Reduce))) == term.None {
					t.Errorf("%s: %s takes no shortcut", module, subject)
				}
			})
			if err != nil {
				t.Error(err)
			}
		}
	}
}
