package strategy

import (
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A failer is the part of testing.T and rapid.T that fixtures need.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A fixture is the last module of a text, compiled.
type fixture struct {
	snapshot *analysis.Snapshot
	program  *rewrite.Program
	w        *rewrite.Worker
}

func load(t *testing.T, source string) *fixture {
	t.Helper()
	return loadIn(t, mode.Fast(), source)
}

func loadIn(t *testing.T, m mode.Mode, source string) *fixture {
	t.Helper()
	session := analysis.NewSession()
	t.Cleanup(session.Close)
	snapshot, err := session.Analyze(t.Context(), analysis.Overlay{Buffers: map[string]string{"test.maude": source}}, "test.maude")
	if err != nil {
		t.Fatal(err)
	}
	module, err := snapshot.Module("")
	if err != nil {
		t.Fatal(err)
	}
	if errors := module.Errors(); len(errors) > 0 {
		t.Fatal(errors[0].Message)
	}
	program := rewrite.CompileIn(m, module, nil)
	return &fixture{snapshot, program, program.NewWorker(t.Context(), rewrite.Limits{})}
}

func (f *fixture) term(t failer, source string) *theory.Term {
	t.Helper()
	parsed, diagnostics := f.snapshot.ParseTerm(f.program.Module, source)
	if parsed == nil {
		t.Fatalf("%s: %v", source, diagnostics)
	}
	return parsed
}

// expression gives nil for the empty text.
func (f *fixture) expression(t failer, source string) *theory.Strategy {
	t.Helper()
	if source == "" {
		return nil
	}
	parsed, diagnostics := f.snapshot.ParseStrategy(f.program.Module, source)
	if parsed == nil {
		t.Fatalf("%s: %v", source, diagnostics)
	}
	return parsed
}

func (f *fixture) system(t failer, initial, expression string, options Options) *System {
	t.Helper()
	system, err := NewSystem(f.program, f.term(t, initial), f.expression(t, expression), options)
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	return system
}

func labelText(explorer model.Explorer, label model.Label) string {
	if label < model.FirstNamed {
		return []string{"solution", "deadlock"}[label]
	}
	if action := explorer.Action(label); action.Rule == nil {
		return "opaque " + action.Opaque
	}
	return explorer.Action(label).Rule.Label.Text
}

// unfold explores a whole system, or as far as an error.
func unfold(explorer model.Explorer, show func(model.State) string) (graph, error) {
	initial, err := explorer.Initial()
	if err != nil {
		return nil, err
	}
	g := explore(initial, func(s model.State) model.State { return s }, show, func(from model.State, edge func(string, model.State)) {
		if err != nil {
			return
		}
		var edges []model.Edge
		edges, err = explorer.Successors(from, nil)
		for _, e := range edges {
			edge(labelText(explorer, e.Label), e.To)
		}
	})
	return g, err
}

func (f *fixture) graph(t failer, initial, expression string, options Options) graph {
	t.Helper()
	g, err := unfold(f.system(t, initial, expression, options).Explorer(f.w), f.stateText)
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	return g
}

func (f *fixture) stateText(s model.State) string { return text(f.w.Export(term.Term(s.Term))) }

// solutions returns the first solutions, or all of them if limit is negative.
func (f *fixture) solutions(t failer, initial, expression string, order Order, limit int) (found []*theory.Term, err error) {
	t.Helper()
	solutions, err := NewSolutions(f.w, f.w.Import(f.term(t, initial)), f.expression(t, expression), order)
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	err = f.w.Try(func() {
		for len(found) != limit {
			solution := solutions.Next()
			if solution == term.None {
				return
			}
			found = append(found, f.w.Export(solution))
		}
	})
	return found, err
}
