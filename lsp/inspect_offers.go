package lsp

import (
	"context"
	"fmt"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/present"
	"maudelens/syntax"
)

// inspecting describes a question for a lens or a code action.
func (d *document) inspecting(title, id, input string) protocol.Command {
	params := inspectParams{Input: input}
	params.reference = reference{d.uri(), id}
	if d.workspace.client.implements(clientInspect) {
		return invocation(title, clientInspect, params)
	}
	return invocation(title, commandWhy, params)
}

// addPropertyTools adds the lenses that look into a property's model. Until it has
// a verdict there are none, so that one key runs the check.
func (l *lensList) addPropertyTools(s propertyState) {
	client := l.workspace.client
	// A test without a formula has no one model to walk through.
	if client.implements(clientInspect) && s.result() != nil && s.status() != statusUnknown && (s.kind != "test" || s.claim.Formula != "") {
		l.add(s.at, l.inspecting("step", s.id, "steps"))
	}
	if client.implements(clientDebug) && firstTrace(s.result()) != nil {
		l.add(s.at, invocation("debug", clientDebug, reference{l.uri(), s.id}))
	}
}

// addCommandTools adds the lenses that look into a command.
func (l *lensList) addCommandTools(r *runnable) {
	client := l.workspace.client
	switch {
	case !r.runsTerm():
		return
	case !client.implements(clientInspect):
	case r.verb == "reduce":
		l.add(r.at, l.inspecting("trace", r.id, "trace"))
	case r.verb != "match" && r.verb != "xmatch":
		l.add(r.at, l.inspecting("step", r.id, "steps"))
	}
	if client.implements(clientDebug) {
		l.add(r.at, invocation("debug", clientDebug, reference{l.uri(), r.id}))
	}
}

func (r *runnable) runsTerm() bool {
	return r.verb != "parse" && r.verb != "continue" && r.verb != "show"
}

// addInspections offers to look into the command or the property on the line.
func (l *actionList) addInspections() {
	if !l.workspace.client.implements(clientInspect) {
		return
	}
	for _, r := range l.commands() {
		if r.runsTerm() && l.isOnLines(l.selected.Start, r.at) {
			l.addCommand(l.inspecting("Why this result?", r.id, r.question()))
			l.addCommand(l.inspecting("Profile the command", r.id, "profile"))
		}
	}
	for _, s := range l.shownStates() {
		if !l.isOnLines(l.selected.Start, s.at) || s.written != nil && s.written.Broken {
			continue
		}
		if l.addCommand(l.inspecting("Step through the model", s.id, "steps")); s.result() != nil {
			l.addCommand(l.inspecting("Profile the check", s.id, "profile"))
		}
	}
}

// question returns the input that explains a command's term, or its strategy.
func (r *runnable) question() string {
	if r.verb == "srewrite" || r.verb == "dsrewrite" {
		return "never"
	}
	return "why"
}

// addWhys offers to explain the hints of checks on the line, whichever file has the property.
func (l *actionList) addWhys(ctx context.Context) {
	offered := map[string]bool{}
	for _, path := range l.workspace.server.results.paths() {
		owner, err := l.workspace.documentAt(ctx, path)
		if err != nil {
			continue
		}
		for _, s := range owner.shownStates() {
			offer := func(file string, at syntax.Range, title, input string) {
				if title += " in " + present.Brief(s.label, 60) + "?"; file == l.file.Path && l.isOnLines(l.selected.Start, at) && !offered[title] {
					offered[title] = true
					l.addQuickCommand(owner.inspecting(title, s.id, input))
				}
			}
			unused := func(list []engine.Unused, format string, subject func(engine.Unused, analysis.Location) string) {
				for _, u := range list {
					at, ok := owner.snapshot.Locate(s.outcome.span(u.Location))
					if !ok {
						at = analysis.Location{File: owner.file, Range: s.at}
					}
					offer(at.File.Path, at.Range, fmt.Sprintf(format, u.Name), "never "+subject(u, at))
				}
			}
			switch s.status() {
			case statusVacuous:
				offer(path, s.at, "Why is there no execution", "never")
			case statusHolds:
				unused(s.result().UnfiredRules, "Why does %s never fire", func(_ engine.Unused, at analysis.Location) string {
					line, _ := at.Position()
					return fmt.Sprintf("%s:%d", at.File.Path, line)
				})
				unused(s.result().NeverTrue, "Why is %s never true", func(u engine.Unused, _ analysis.Location) string { return u.Name })
			default:
			}
		}
	}
}

// addQuickCommand adds a command among the quick fixes, where users look for what to do about a hint.
func (l *actionList) addQuickCommand(command protocol.Command) {
	l.addCommand(command)
	if action, ok := l.actions[len(l.actions)-1].(*protocol.CodeAction); ok {
		action.Kind = new(kindFix)
	}
}
