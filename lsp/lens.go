package lsp

import (
	"context"
	"fmt"
	"slices"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/present"
	"maudelens/syntax"
)

// A lensList collects the lenses of a document. Those of a line show in the order added.
type lensList struct {
	*document
	lenses []protocol.CodeLens
}

func (l *lensList) add(at syntax.Range, command protocol.Command) {
	l.lenses = append(l.lenses, protocol.CodeLens{Range: l.firstLine(at), Command: command})
}

func codeLens(ctx context.Context, w *workspace, params *protocol.CodeLensParams) ([]protocol.CodeLens, error) {
	d, err := w.document(ctx, params.TextDocument.URI)
	if err != nil || d.file.IsLibrary() {
		return nil, ctx.Err() // the diagnostics say why
	}
	l := &lensList{document: d}
	states := d.shownStates()
	for _, s := range states {
		l.addProperty(s)
	}
	l.addCheckAll(states)
	if on(w.settings.Lenses.Run) {
		l.addCommands()
	}
	for _, definition := range d.modules() {
		if on(w.settings.Lenses.Finiteness) {
			l.addFiniteness(definition.Module)
		}
		if on(w.settings.Lenses.Formulas) {
			d.formulaChecks(definition.Module, "check ", l.add)
			d.deadlockCheck(definition, "check ", l.add)
		}
	}
	return l.lenses, nil
}

func (l *lensList) addProperty(s propertyState) {
	ref, client := reference{l.uri(), s.id}, l.workspace.client
	l.add(s.at, invocation(s.title(), commandCheck, ref))
	if s.outcome.running {
		l.add(s.at, invocation("cancel", commandCancel, ref))
		return
	}
	if t := firstTrace(s.result()); t != nil && client.implements(clientShowTrace) {
		steps := len(t.Prefix) + len(t.Cycle)
		if t.Violation != nil {
			steps = *t.Violation + 1 // the views fold away what follows
		}
		l.add(s.at, invocation("show trace ("+present.Count(steps, "step")+")", clientShowTrace, ref))
	}
	l.addNextSteps(s)
	l.addQuantity(s)
	l.addRecording(s)
	if client.implements(clientShowGraph) && s.kind != "test" && (s.written == nil || !s.written.Broken) {
		l.add(s.at, invocation("state graph", clientShowGraph, ref))
	}
	l.addPropertyTools(s)
	if s.adhoc != nil {
		if yes(client.workspace.ApplyEdit) {
			l.add(s.at, invocation("keep in the file", commandKeep, ref))
		}
		l.add(s.at, invocation("dismiss", commandClear, ref))
	}
}

// addCheckAll puts one lens at the top of a file with several properties.
func (l *lensList) addCheckAll(states []propertyState) {
	written, passed, decided := len(l.properties()), 0, 0
	if written < 2 {
		return
	}
	for _, s := range states[:written] {
		if result := s.result(); result != nil {
			decided++
			if present.OutcomeOf(result) == present.Passed {
				passed++
			}
		}
	}
	title := fmt.Sprintf("check all %d properties", written)
	if decided == written {
		title += fmt.Sprintf(" (%d passed)", passed)
	}
	l.add(l.lines.Range(0), invocation(title, commandCheckAll, reference{URI: l.uri()}))
}

func (l *lensList) addCommands() {
	outcomes := l.workspace.server.results.of(l.file.Path)
	for _, r := range l.commands() {
		ref, o := reference{l.uri(), r.id}, outcomes[r.id]
		switch {
		case o.running:
			title := "◌ running… " + effort(o.progress)
			if o.queued {
				title = queuedTitle
			}
			l.add(r.at, invocation(title, commandRun, ref))
			l.add(r.at, invocation("cancel", commandCancel, ref))
		case r.finished(o):
			l.add(r.at, invocation("⇒ "+o.summary(), commandRun, ref))
			if l.workspace.client.implements(clientShowOutput) {
				output := map[string]string{"title": present.Brief(l.text[r.at.Start:r.at.End], 60), "text": present.Shorten(o.text(), 200_000)}
				l.add(r.at, invocation("show output", clientShowOutput, output))
			}
		default:
			l.add(r.at, invocation("run", commandRun, ref))
		}
		if !o.running {
			l.addCommandTools(r)
		}
	}
}

// modules returns the modules written in the document, once each.
func (d *document) modules() []analysis.Definition {
	seen := map[*syntax.Item]bool{}
	return slices.DeleteFunc(slices.Clone(d.snapshot.Definitions()), func(definition analysis.Definition) bool {
		again := seen[definition.Item]
		seen[definition.Item] = true
		return again || definition.File != d.file || definition.Module == nil
	})
}

// formulaChecks gives the command that checks each Formula constant of a module.
func (d *document) formulaChecks(m *theory.Module, verb string, add func(syntax.Range, protocol.Command)) {
	for _, formula := range analysis.FormulaConstants(m) {
		if at, ok := d.bytesOf(formula.Span); ok {
			args := checkArguments{reference: reference{URI: d.uri()}, Position: new(d.position(at.Start)), Formula: &formula.Text}
			add(at, d.workspace.asking(verb+formula.Text+"…", args, d.fieldsToAsk(m, fieldInitial)...))
		}
	}
}
