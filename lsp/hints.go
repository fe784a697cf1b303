package lsp

import (
	"context"
	"fmt"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/engine"
	"maudelens/internal/present"
	"maudelens/syntax"
)

// A rule's hint lists no more steps than these in its label and in its tooltip.
const (
	mostStepsInLabel   = 8
	mostStepsInTooltip = 20
)

func inlayHints(ctx context.Context, w *workspace, params *protocol.InlayHintParams) ([]protocol.InlayHint, error) {
	hints := []protocol.InlayHint{}
	d, err := w.document(ctx, params.TextDocument.URI)
	if err != nil {
		return hints, ctx.Err() // the diagnostics say why
	}
	visible := d.offsets(params.Range)
	add := func(at syntax.Range, label, tooltip string) {
		if visible.Contains(at.End) {
			hints = append(hints, protocol.InlayHint{
				Position: d.position(at.End), Label: protocol.String(label), Tooltip: protocol.String(tooltip), PaddingLeft: new(true),
			})
		}
	}
	if owner, s := w.latestCounterexample(ctx); owner != nil && on(w.settings.InlayHints.Steps) {
		owner.stepHints(s, d.file.Path, add)
	}
	if outcomes := w.server.results.of(d.file.Path); len(outcomes) > 0 && on(w.settings.InlayHints.Results) {
		for _, r := range d.commands() {
			if o := outcomes[r.id]; r.finished(o) {
				add(r.at, "⇒ "+o.summary(), present.Shorten(o.text(), 4000))
			}
		}
	}
	return hints, nil
}

// latestCounterexample returns the newest current one, whose rules may lie in any file.
func (w *workspace) latestCounterexample(ctx context.Context) (owner *document, latest propertyState) {
	for _, path := range w.server.results.paths() {
		d, err := w.documentAt(ctx, path)
		if err != nil {
			continue
		}
		for _, s := range d.propertyStates() {
			if result := s.result(); result != nil && result.Counterexample != nil && s.outcome.number > latest.outcome.number {
				owner, latest = d, s
			}
		}
	}
	return owner, latest
}

// stepHints labels each rule of a file with the steps at which it fired.
func (d *document) stepHints(s propertyState, path string, add func(at syntax.Range, label, tooltip string)) {
	t := s.result().Counterexample
	steps := present.Steps(t)
	if t.Violation != nil {
		steps = steps[:*t.Violation]
	}
	var rules []engine.Location
	fired := map[engine.Location][]int{}
	for i, step := range steps {
		if rule := step.Rule; rule != nil {
			if fired[*rule] == nil {
				rules = append(rules, *rule)
			}
			fired[*rule] = append(fired[*rule], i)
		}
	}
	for _, rule := range rules {
		at, ok := d.snapshot.Locate(s.outcome.span(&rule))
		if !ok || at.File.Path != path {
			continue
		}
		indices := fired[rule]
		var numbers []string
		tooltip := []string{"Counterexample to " + present.Brief(s.label, 120)}
		for n, i := range indices[:min(len(indices), mostStepsInTooltip)] {
			step, _ := present.StepAt(t, i)
			tooltip = append(tooltip, describeStep(t, i, step))
			if n < mostStepsInLabel && i >= len(t.Prefix) {
				numbers = append(numbers, fmt.Sprintf("%d↺", i+1))
			} else if n < mostStepsInLabel {
				numbers = append(numbers, fmt.Sprint(i+1))
			}
		}
		label := "step " + numbers[0]
		if len(numbers) > 1 {
			label = "steps " + strings.Join(numbers, ", ")
		}
		if len(indices) > len(numbers) {
			label += fmt.Sprintf(" and %d more", len(indices)-len(numbers))
		}
		add(at.Range, label, strings.Join(tooltip, "\n"))
	}
}
