package lsp

import (
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/present"
	"maudelens/syntax"
)

// Clients list source actions in a menu of their own and refactorings beside the
// quick fixes. What runs something has no kind, which also puts it there.
const (
	kindFix   = protocol.CodeActionKindQuickFix
	kindWrite = protocol.CodeActionKindRefactorRewrite
	kindRun   = protocol.CodeActionKindEmpty
)

// An actionList collects the code actions for a range of a document.
type actionList struct {
	*document
	selected syntax.Range
	only     []protocol.CodeActionKind
	actions  []protocol.CommandOrCodeAction
}

func (l *actionList) wants(kind protocol.CodeActionKind) bool {
	return len(l.only) == 0 || slices.ContainsFunc(l.only, func(only protocol.CodeActionKind) bool {
		return only == kind || only == "" || strings.HasPrefix(string(kind), string(only)+".")
	})
}

// onLine reports whether a range starts on the line where the selection does.
func (l *actionList) onLine(at syntax.Range) bool {
	return l.lines.Line(at.Start) == l.lines.Line(l.selected.Start)
}

func (l *actionList) addCommand(command protocol.Command) {
	// A client without lenses may, like Eglot, block until a command answers.
	if l.workspace.client.text.CodeLens == nil && command.Command != commandCancel {
		command = inBackground(command)
	}
	if l.workspace.client.actions {
		l.actions = append(l.actions, &protocol.CodeAction{Title: command.Title, Command: command})
	} else {
		l.actions = append(l.actions, &command)
	}
}

func (l *actionList) addEdit(title string, kind protocol.CodeActionKind, edit *protocol.WorkspaceEdit) *protocol.CodeAction {
	action := &protocol.CodeAction{Title: title, Kind: &kind, Edit: edit}
	if l.workspace.client.actions {
		l.actions = append(l.actions, action)
	} else {
		l.actions = append(l.actions, new(l.workspace.editCommand(title, edit)))
	}
	return action
}

func codeActions(ctx context.Context, w *workspace, params *protocol.CodeActionParams) ([]protocol.CommandOrCodeAction, error) {
	d, err := w.document(ctx, params.TextDocument.URI)
	if err != nil || d.file.IsLibrary() {
		return nil, ctx.Err() // the diagnostics say why
	}
	l := &actionList{document: d, selected: d.offsets(params.Range), only: params.Context.Only}
	if l.wants(kindFix) {
		l.addFixes(params.Context.Diagnostics)
		l.addAssumptions()
		l.addOptions()
		l.addWhys(ctx)
	}
	if l.wants(kindRun) {
		l.addSynthesis()
		l.addChecks()
		l.addReduction()
		l.addInspections()
	}
	if l.wants(kindWrite) {
		l.addScaffold()
		l.addNewProperty()
		l.addRecordings()
	}
	return l.actions, nil
}

// addFixes offers the cures of the diagnostics in the range, and of those that
// the client names, which may be all that are on the cursor's line.
func (l *actionList) addFixes(named []protocol.Diagnostic) {
	for _, finding := range l.diagnostics() {
		at, ok := l.bytesOf(finding.Span)
		if !ok || len(finding.Fixes) == 0 {
			continue
		}
		diagnostic := l.diagnostic(finding, l.rangeOf(at))
		if !overlaps(at, l.selected) && !slices.ContainsFunc(named, func(d protocol.Diagnostic) bool { return d.Range == diagnostic.Range }) {
			continue
		}
		for _, fix := range finding.Fixes {
			if edit := l.fixEdit(fix); edit != nil {
				action := l.addEdit(fix.Title, kindFix, edit)
				action.Diagnostics, action.IsPreferred = []protocol.Diagnostic{diagnostic}, new(fix.Certain)
			}
		}
	}
}

func (d *document) fixEdit(fix theory.Fix) *protocol.WorkspaceEdit {
	var replacements []replacement
	for _, edit := range fix.Edits {
		at, ok := d.snapshot.Locate(edit.Span)
		if !ok || at.File.Syntax == nil || at.File.IsLibrary() {
			return nil
		}
		replacements = append(replacements, replacement{at, indented(edit.Text, at)})
	}
	return d.workspace.edit(replacements)
}

// indented keeps the indentation of a declaration before which lines are inserted.
func indented(text string, at analysis.Location) string {
	lines := at.File.Lines
	before := at.File.Text[lines.Range(lines.Line(at.Start)).Start:at.Start]
	if !strings.HasSuffix(text, "\n") || strings.TrimSpace(before) != "" {
		return text
	}
	return strings.ReplaceAll(text, "\n", "\n"+before)
}

func (l *actionList) addChecks() {
	for _, s := range l.shownStates() {
		// Of a long selection, only the property at its start is meant.
		if !s.at.Contains(l.selected.Start) && !l.onLine(s.at) {
			continue
		}
		ref := reference{l.uri(), s.id}
		switch {
		case s.outcome.running:
			l.addCommand(invocation("Cancel the check", commandCancel, ref))
		case s.written == nil:
			l.addCommand(invocation("Check "+present.Brief(s.label, 60)+" again", commandCheck, ref))
			if insertion, ok := l.insertionFor(s); ok && l.wants(kindWrite) {
				l.addEdit("Keep "+present.Brief(s.label, 60)+" as an @check comment", kindWrite, l.workspace.insert(insertion))
			}
		case s.kind == "test":
			l.addCommand(invocation("Run test", commandCheck, ref))
		default:
			l.addCommand(invocation("Check property", commandCheck, ref))
		}
		if firstTrace(s.result()) != nil && l.workspace.client.implements(clientShowTrace) {
			l.addCommand(invocation("Show the trace", clientShowTrace, ref))
		}
		if s.written != nil && !s.written.Broken && s.kind != "test" && s.claim.Formula != "" {
			l.addOtherStrategies(s)
		}
		if s.written != nil && len(l.properties()) > 1 {
			l.addCommand(invocation("Check all properties of the file", commandCheckAll, reference{URI: l.uri()}))
		}
	}
	if definition, ok := l.snapshot.DefinitionAt(l.file, l.selected.Start); ok {
		add := func(at syntax.Range, command protocol.Command) {
			if l.onLine(at) {
				l.addCommand(command)
			}
		}
		l.formulaChecks(definition.Module, "Check ", add)
		l.deadlockCheck(definition, "Check ", add)
	}
	for _, r := range l.commands() {
		if r.at.Contains(l.selected.Start) || l.onLine(r.at) {
			l.addCommand(invocation("Run command", commandRun, reference{l.uri(), r.id}))
		}
	}
}

const mostStrategyActions = 5

func (l *actionList) addOtherStrategies(s propertyState) {
	ref := reference{l.uri(), s.id}
	if s.claim.Strategy != "" {
		l.addCommand(invocation("Check with no strategy", commandCheck, checkArguments{reference: ref, Strategy: new("")}))
	}
	others := slices.DeleteFunc(l.snapshot.Suggest(s.written.Module).Strategy, func(other string) bool { return other == s.claim.Strategy })
	for _, other := range others[:min(len(others), mostStrategyActions)] {
		l.addCommand(invocation("Check under "+present.Brief(other, 40), commandCheck, checkArguments{reference: ref, Strategy: &other}))
	}
	if len(others) > mostStrategyActions || l.workspace.client.implements(clientAskCheck) {
		args := checkArguments{reference: ref, Module: s.subject.Module, Strategy: &s.claim.Strategy}
		l.addCommand(l.workspace.asking("Check under another strategy…", args, fieldStrategy))
	}
}

// longestSelection bounds what is parsed to see whether it is a term.
const longestSelection = 20_000

func (l *actionList) addReduction() {
	s := l.selection(l.selected)
	if strings.TrimSpace(s.Term) == "" || len(s.Term) > longestSelection {
		return
	}
	if _, err := s.FindCommand(l.snapshot); err == nil {
		args := reduceArguments{URI: l.uri(), Range: new(l.rangeOf(l.selected))}
		l.addCommand(invocation("Reduce "+present.Brief(s.Term, 40), commandReduce, args))
	}
}

// addScaffold offers its action on a module's header only, or it would always be on offer.
func (l *actionList) addScaffold() {
	definition, ok := l.snapshot.DefinitionAt(l.file, l.selected.Start)
	if !ok || !l.onLine(definition.Item.Range) {
		return
	}
	if insertion, ok := l.snapshot.Scaffold(definition); ok {
		l.addEdit("Write the model-checking scaffold for "+definition.Module.Name, kindWrite, l.workspace.insert(insertion))
	}
}

func (l *actionList) addNewProperty() {
	use, ok := l.snapshot.StrategyAt(l.file, l.selected.Start)
	if !ok || use.Example == "" {
		return
	}
	if insertion, ok := l.snapshot.AddProperty(use.Module, analysis.Claim{Strategy: use.Example}); ok {
		l.addEdit("Add a property for "+present.Brief(use.Example, 40), kindWrite, l.workspace.insert(insertion))
	}
}
