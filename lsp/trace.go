package lsp

import (
	"context"
	"errors"

	"go.lsp.dev/protocol"

	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/present"
	"maudelens/internal/worker"
)

func traceOf(result *engine.CheckResult) *engine.Trace { return present.TraceOf(result) }

// firstTrace is traceOf, or else the trace of a doubt.
func firstTrace(result *engine.CheckResult) *engine.Trace {
	if all := present.Traces(result); len(all) > 0 {
		return all[0].Trace
	}
	return nil
}

type trace struct {
	reference
	Label        string      `json:"label"`
	Module       string      `json:"module"`
	Kind         string      `json:"kind"`
	Verdict      string      `json:"verdict"`
	Stale        bool        `json:"stale"`
	Explanation  string      `json:"explanation"`
	Propositions []string    `json:"propositions"`
	LoopStart    int         `json:"loopStart"`
	Steps        []traceStep `json:"steps"`
}

type traceStep struct {
	Term     string             `json:"term"`
	Label    string             `json:"label"`
	Values   []bool             `json:"values"`
	Pieces   []present.Piece    `json:"pieces"`
	Redex    [][2]int           `json:"redex"`
	Changed  [][2]int           `json:"changed"`
	Rule     *protocol.Location `json:"rule,omitzero"`
	Strategy *protocol.Location `json:"strategy,omitzero"`
	Bindings []binding          `json:"bindings"`
}

type binding struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

func fetchTrace(ctx context.Context, w *workspace, ref *traceReference) (*trace, error) {
	d, s, shown, err := w.findTrace(ctx, *ref)
	found := shown.Trace
	if found == nil {
		return nil, err
	}
	t := &trace{
		reference: reference{d.uri(), s.id}, Label: s.label, Module: s.subject.Module, Kind: shown.Kind,
		Verdict: present.Verdict(s.outcome.check), Stale: s.result() == nil, Explanation: shown.Explanation,
		Propositions: found.Propositions, LoopStart: len(found.Prefix),
	}
	if len(found.Cycle) == 0 {
		t.LoopStart = -1
	}
	var produced []engine.TextRange
	for _, step := range present.Rows(found) {
		converted := traceStep{
			Term: step.Term, Label: step.Label, Values: step.Propositions, Pieces: step.Foldable(),
			Redex: w.termRanges(step.Term, present.Redex(&step.Step)), Changed: w.termRanges(step.Term, produced),
			Rule: d.optionalLocation(s.outcome.span(step.Rule)), Strategy: d.optionalLocation(s.outcome.span(step.Strategy)),
		}
		for _, b := range step.Substitution {
			converted.Bindings = append(converted.Bindings, binding{b.Variable, b.Value})
		}
		t.Steps, produced = append(t.Steps, converted), step.Replacement
	}
	return t, nil
}

func (w *workspace) termRanges(term string, ranges []engine.TextRange) [][2]int {
	var converted [][2]int
	for _, r := range ranges {
		converted = append(converted, w.client.encoding.codePointRange(term, r.Start, r.End))
	}
	return converted
}

func (d *document) optionalLocation(span theory.Span) *protocol.Location {
	if l, ok := d.locate(span); ok {
		return &l
	}
	return nil
}

type evaluateParams struct {
	traceReference
	Term  string `json:"term"`
	Place string `json:"place,omitzero"`
}

type column struct {
	Values []string `json:"values"`
	// Changing lists the steps that change a place.
	Changing []int `json:"changing,omitzero"`
}

func evaluate(ctx context.Context, w *workspace, params *evaluateParams) (*column, error) {
	d, s, shown, err := w.findTrace(ctx, params.traceReference)
	switch {
	case err != nil:
		return nil, err
	case shown.Trace != nil && params.Place != "":
		values, changing, known := present.Track(shown.Trace, params.Place)
		if !known {
			return nil, errors.New("no state of the trace has `" + params.Place + "`")
		}
		return &column{values, changing}, nil
	case shown.Trace == nil || s.result() == nil:
		return nil, errors.New("the trace is out of date; check the property again")
	}
	ctx, work := w.server.begin(ctx, nil, "Evaluating "+params.Term)
	defer work.end("")
	j := d.job(s.subject)
	j.Column = &worker.ColumnOptions{Trace: termsOf(shown.Trace), Term: params.Term}
	answer, err := w.server.perform(ctx, j, worker.Observer{})
	return &column{Values: answer.Column}, err
}

// termsOf returns what a column needs of a trace.
func termsOf(t *engine.Trace) *engine.Trace {
	var terms engine.Trace
	for _, step := range present.Steps(t) {
		terms.Prefix = append(terms.Prefix, engine.Step{Term: step.Term, Delta: step.Delta, Label: step.Label})
	}
	return &terms
}
