package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

// The parts of a claim that a user may be asked for.
const (
	fieldInitial  = "initial"
	fieldFormula  = "formula"
	fieldStrategy = "strategy"
)

// propertyFor returns the property that the arguments describe. It is nil, with
// no error, if the user dismisses a question.
func (w *workspace) propertyFor(ctx context.Context, args *checkArguments) (*document, *property, error) {
	d, err := w.document(ctx, args.URI)
	if err != nil {
		return nil, nil, err
	}
	a := &adhoc{module: args.Module, offset: d.offsetOrEnd(args.Position)}
	if args.ID != "" {
		_, base, err := w.findProperty(ctx, args.reference)
		if err != nil || !args.overrides() {
			return d, base.property, err
		}
		a.claim, a.fullMatchrew, a.offset = base.claim, base.subject.FullMatchrew, base.at.Start
		if a.module == "" {
			a.module = base.subject.Module
		}
	}
	m, err := d.moduleToCheck(a.module, a.offset)
	if err != nil {
		return nil, nil, err
	}
	a.module, a.span = m.Name, d.placeFor(a.offset)
	args.applyTo(a)
	if answered, err := d.complete(ctx, m, &a.claim, args.Ask); !answered {
		return nil, nil, err
	}
	p := d.adhocProperty(a)
	if _, err := p.subject.FindProperty(d.snapshot); err != nil {
		return nil, nil, err
	}
	return d, p, nil
}

func (args *checkArguments) applyTo(a *adhoc) {
	for part, given := range map[*string]*string{&a.claim.Initial: args.Initial, &a.claim.Formula: args.Formula, &a.claim.Strategy: args.Strategy} {
		if given != nil {
			*part = strings.TrimSpace(*given)
		}
	}
	if args.Opaque != nil {
		a.claim.Opaque = args.Opaque
	} else if a.claim.Strategy == "" {
		a.claim.Opaque = nil
	}
	if args.FullMatchrew != nil {
		a.fullMatchrew = *args.FullMatchrew
	}
}

func (d *document) offsetOrEnd(position *protocol.Position) int32 {
	if position == nil {
		return int32(len(d.text))
	}
	return d.offset(*position)
}

// placeFor returns where to show the result of something asked at an offset:
// the first line of the declaration on that line, or else of the one before.
func (d *document) placeFor(offset int32) theory.Span {
	line := d.lines.Range(d.lines.Line(offset))
	indent := len(d.text[line.Start:line.End]) - len(strings.TrimLeft(d.text[line.Start:line.End], " \t"))
	item, _ := d.file.ItemAt(max(offset, line.Start+int32(indent)))
	if item == nil {
		return theory.Span{}
	}
	end := min(item.End, d.lines.Range(d.lines.Line(item.Start)).End)
	return d.file.SpanOf(syntax.Range{Start: item.Start, End: end})
}

func (d *document) moduleToCheck(name string, offset int32) (*theory.Module, error) {
	m, err := worker.Subject{Path: d.file.Path, Offset: offset, Module: name}.FindModule(d.snapshot)
	if err != nil || name != "" {
		return m, err
	}
	return d.snapshot.ModuleToCheck(m), nil
}

const (
	noStrategy  = "(no strategy)"
	writeItDown = "Write an @check comment"
	mostChoices = 8
)

// complete asks for what a claim lacks, with the buttons that any client has.
// It reports false if the user gives no answer, or chooses to write one.
func (d *document) complete(ctx context.Context, m *theory.Module, claim *analysis.Claim, ask []string) (bool, error) {
	suggested := d.snapshot.Suggest(m)
	for _, question := range []struct {
		field, text string
		part        *string
		choices     []string
	}{
		{fieldInitial, "From which initial term?", &claim.Initial, suggested.Initial},
		{fieldFormula, "Which formula?", &claim.Formula, suggested.Formula},
		{fieldStrategy, "Under which strategy?", &claim.Strategy, append([]string{noStrategy}, suggested.Strategy...)},
	} {
		if !slices.Contains(ask, question.field) && (*question.part != "" || question.field == fieldStrategy) {
			continue
		}
		switch answer := d.workspace.server.choose(ctx, question.text, question.choices); answer {
		case "":
			return false, ctx.Err()
		case writeItDown:
			return false, d.writeProperty(ctx, m, *claim)
		case noStrategy:
			claim.Strategy, claim.Opaque = "", nil
		default:
			*question.part = answer
		}
	}
	return true, nil
}

func (s *server) choose(ctx context.Context, question string, choices []string) string {
	switch {
	case len(choices) == 0:
		return writeItDown
	case choices[0] == noStrategy && len(choices) == 1:
		return noStrategy
	}
	params := &protocol.ShowMessageRequestParams{Type: protocol.MessageTypeInfo, Message: question}
	for _, choice := range slices.Concat(choices[:min(len(choices), mostChoices)], []string{writeItDown}) {
		params.Actions = append(params.Actions, protocol.MessageActionItem{Title: choice})
	}
	var answer protocol.MessageActionItem
	s.call(ctx, protocol.MethodWindowShowMessageRequest, params, &answer)
	return answer.Title
}

func (d *document) writeProperty(ctx context.Context, m *theory.Module, claim analysis.Claim) error {
	w := d.workspace
	insertion, ok := d.snapshot.AddProperty(m, claim)
	if !ok {
		return fmt.Errorf("%s cannot be checked: it must import SATISFACTION, as the code action on its header arranges", m.Name)
	}
	// The user may have typed while the question was open, and the offset would then be wrong.
	path := insertion.File.Path
	if !yes(w.client.workspace.ApplyEdit) || w.server.workspace().content(path) != w.content(path) {
		return errors.New("complete this comment in the module, and use its lens: " + strings.TrimSpace(insertion.Text))
	}
	params := &protocol.ApplyWorkspaceEditParams{Label: new("Add a property"), Edit: *w.insert(insertion)}
	w.server.call(ctx, protocol.MethodWorkspaceApplyEdit, params, nil)
	return nil
}

func (w *workspace) insert(i analysis.Insertion) *protocol.WorkspaceEdit {
	return w.edit([]replacement{{analysis.Location{File: i.File, Range: syntax.Range{Start: i.Offset, End: i.Offset}}, i.Text}})
}

// asking describes a check that lacks some parts, for the client to prompt if it can.
func (w *workspace) asking(title string, args checkArguments, fields ...string) protocol.Command {
	args.Ask = fields
	if w.client.implements(clientAskCheck) {
		return invocation(title, clientAskCheck, args)
	}
	return invocation(title, commandCheck, args)
}

type suggestionParams struct {
	URI      uri.URI            `json:"uri"`
	Module   string             `json:"module"`
	Position *protocol.Position `json:"position"`
}

type suggestions struct {
	Module   string   `json:"module"`
	Modules  []string `json:"modules"`
	Initial  []string `json:"initial"`
	Formula  []string `json:"formula"`
	Strategy []string `json:"strategy"`
}

func suggest(ctx context.Context, w *workspace, params *suggestionParams) (*suggestions, error) {
	d, err := w.document(ctx, params.URI)
	if err != nil {
		return nil, err
	}
	m, err := d.moduleToCheck(params.Module, d.offsetOrEnd(params.Position))
	if err != nil {
		return nil, err
	}
	modules := []string{m.Name}
	for _, definition := range slices.Backward(d.snapshot.Definitions()) {
		if analysis.CanCheck(definition.Module) && !slices.Contains(modules, definition.Module.Name) {
			modules = append(modules, definition.Module.Name)
		}
	}
	found := d.snapshot.Suggest(m)
	return &suggestions{m.Name, modules, found.Initial, found.Formula, found.Strategy}, nil
}

// fieldsToAsk adds the strategy to the fields if there is one to choose.
func (d *document) fieldsToAsk(m *theory.Module, fields ...string) []string {
	if len(d.snapshot.ModuleToCheck(m).Strats) > 0 {
		return append(fields, fieldStrategy)
	}
	return fields
}
