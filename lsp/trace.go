package lsp

import (
	"context"
	"errors"
	"slices"

	"go.lsp.dev/protocol"

	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/present"
	"maudelens/internal/worker"
)

func traceOf(result *engine.CheckResult) *engine.Trace { return present.TraceOf(result) }

func stepsOf(t *engine.Trace) []engine.Step {
	if t == nil {
		return nil
	}
	return slices.Concat(t.Prefix, t.Cycle)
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

func fetchTrace(ctx context.Context, w *workspace, ref *reference) (*trace, error) {
	d, s, err := w.findProperty(ctx, *ref)
	found := traceOf(s.outcome.check)
	if found == nil {
		return nil, err
	}
	t := &trace{
		reference: reference{d.uri(), s.id}, Label: s.label, Module: s.subject.Module, Kind: "counterexample",
		Verdict: present.Verdict(s.outcome.check), Stale: s.result() == nil, Explanation: s.outcome.check.Explanation,
		Propositions: found.Propositions, LoopStart: len(found.Prefix),
	}
	switch found {
	case s.outcome.check.Witness:
		t.Kind = "witness"
	case s.outcome.check.Path:
		t.Kind, t.Explanation = "path", s.outcome.check.Reason
	}
	if len(found.Cycle) == 0 {
		t.LoopStart = -1
	}
	var produced []engine.TextRange
	for _, step := range present.Rows(found) {
		converted := traceStep{
			Term: step.Term, Label: step.Label, Values: step.Propositions, Pieces: step.Foldable(),
			Redex: w.termRanges(step.Term, step.Rewritten), Changed: w.termRanges(step.Term, produced),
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
	reference
	Term string `json:"term"`
}

type column struct {
	Values []string `json:"values"`
}

func evaluate(ctx context.Context, w *workspace, params *evaluateParams) (*column, error) {
	d, s, err := w.findProperty(ctx, params.reference)
	if err != nil {
		return nil, err
	}
	shown := traceOf(s.result())
	if shown == nil {
		return nil, errors.New("the trace is out of date; check the property again")
	}
	ctx, work := w.server.begin(ctx, nil, "Evaluating "+params.Term)
	defer work.end("")
	j := d.job(s.subject)
	j.Column = &worker.ColumnOptions{Trace: shown, Term: params.Term}
	answer, err := w.server.perform(ctx, j, worker.Observer{})
	return &column{answer.Column}, err
}
