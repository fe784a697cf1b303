package lsp

import (
	"context"
	"slices"
	"strings"
	"sync"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/worker"
)

// The parts of a claim that a user may be asked for.
const (
	fieldInitial  = "initial"
	fieldFormula  = "formula"
	fieldStrategy = "strategy"
)

// fields has a text for each part of a claim.
type fields struct {
	Initial  string `json:"initial"`
	Formula  string `json:"formula"`
	Strategy string `json:"strategy"`
}

// A history has the answers given for each file, newest first, right or wrong.
type history struct {
	mu    sync.Mutex
	files map[string][]fields
}

const mostRemembered = 10

func (h *history) add(path string, claim analysis.Claim) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.files == nil {
		h.files = map[string][]fields{}
	}
	all := distinct(append([]fields{{claim.Initial, claim.Formula, claim.Strategy}}, h.files[path]...))
	h.files[path] = all[:min(len(all), mostRemembered)]
}

func (h *history) move(from, to string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if answers, ok := h.files[from]; ok {
		h.files[to] = answers
		delete(h.files, from)
	}
}

func (h *history) of(path string) []fields {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.files[path]
}

// distinct keeps the first of each value.
func distinct[T comparable](values []T) []T {
	seen := map[T]bool{}
	return slices.DeleteFunc(values, func(v T) bool {
		again := seen[v]
		seen[v] = true
		return again
	})
}

// faults returns the first error in each part of a claim, by field. One that
// lies in no part, such as an import that the module lacks, is the formula's.
func (d *document) faults(m *theory.Module, given fields) map[string]string {
	faults := map[string]string{}
	_, _, diagnostics := d.snapshot.ParseProperty(m, analysis.Claim{Initial: given.Initial, Formula: given.Formula, Strategy: given.Strategy})
	for _, diagnostic := range diagnostics {
		field := fieldFormula
		if at, ok := d.snapshot.Locate(diagnostic.Span); ok && (at.File.Path == "<initial>" || at.File.Path == "<strategy>") {
			field = strings.Trim(at.File.Path, "<>")
		}
		if err := worker.FirstError([]theory.Diagnostic{diagnostic}); err != nil && faults[field] == "" {
			faults[field] = err.Error()
		}
	}
	if strings.TrimSpace(given.Initial) == "" {
		faults[fieldInitial] = "the initial term is missing"
	}
	if strings.TrimSpace(given.Formula) == "" {
		faults[fieldFormula] = "the formula is missing"
	}
	return faults
}

// validate finds what is wrong in the fields that are given, while the user types them.
func validate(ctx context.Context, w *workspace, args *checkArguments) (map[string]string, error) {
	d, a, m, err := w.adhocFor(ctx, args)
	if err != nil {
		return nil, err
	}
	faults := d.faults(m, fields{a.claim.Initial, a.claim.Formula, a.claim.Strategy})
	for field, given := range map[string]*string{fieldInitial: args.Initial, fieldFormula: args.Formula, fieldStrategy: args.Strategy} {
		if given == nil {
			delete(faults, field)
		}
	}
	return faults, nil
}

type suggestionParams struct {
	URI      uri.URI            `json:"uri"`
	Module   string             `json:"module"`
	Position *protocol.Position `json:"position"`
}

type suggestions struct {
	URI      uri.URI  `json:"uri"`
	Module   string   `json:"module"`
	Modules  []string `json:"modules"`
	Initial  []string `json:"initial"`
	Formula  []string `json:"formula"`
	Strategy []string `json:"strategy"`
	Last     *fields  `json:"last,omitzero"`
}

func suggest(ctx context.Context, w *workspace, params *suggestionParams) (*suggestions, error) {
	d, err := w.document(ctx, params.URI)
	if err != nil {
		return nil, err
	}
	m, err := d.moduleToCheck(params.Module, d.offsetMeant(params.Position))
	if err != nil {
		return nil, err
	}
	if params.Module == "" {
		d, m = d.preparedByLoader(ctx, m)
	}
	all := d.suggestions(m)
	for _, definition := range slices.Backward(d.snapshot.Definitions()) {
		if analysis.CanCheck(definition.Module) && !slices.Contains(all.Modules, definition.Module.Name) {
			all.Modules = append(all.Modules, definition.Module.Name)
		}
	}
	return all, nil
}

// suggestions puts the earlier answers that are right in the module before what analysis finds.
func (d *document) suggestions(m *theory.Module) *suggestions {
	all, earlier := &suggestions{URI: d.uri(), Module: m.Name, Modules: []string{m.Name}}, d.workspace.server.history.of(d.file.Path)
	if len(earlier) > 0 {
		all.Last = &earlier[0]
	}
	for _, answers := range earlier {
		faults := d.faults(m, answers)
		offer := func(list *[]string, field, answer string) {
			if answer != "" && faults[field] == "" {
				*list = append(*list, answer)
			}
		}
		offer(&all.Initial, fieldInitial, answers.Initial)
		offer(&all.Formula, fieldFormula, answers.Formula)
		offer(&all.Strategy, fieldStrategy, answers.Strategy)
	}
	found := d.snapshot.Suggest(m)
	all.Initial = distinct(append(all.Initial, found.Initial...))
	all.Formula = distinct(append(all.Formula, found.Formula...))
	all.Strategy = distinct(append(all.Strategy, found.Strategy...))
	return all
}
