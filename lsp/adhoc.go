package lsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// propertyFor returns the property that the arguments describe. It is nil, with
// no error, if the user dismisses a question.
func (w *workspace) propertyFor(ctx context.Context, args *checkArguments) (*document, *property, error) {
	if args.ID != "" && !args.overrides() {
		d, s, err := w.findProperty(ctx, args.reference)
		if err != nil || args.Options == nil {
			return d, s.property, err
		}
		p, err := d.withOptions(s.property, *args.Options)
		return d, p, err
	}
	d, a, m, err := w.adhocFor(ctx, args)
	if err != nil {
		return nil, nil, err
	}
	if answered, err := d.complete(ctx, m, &a.claim, args.Ask); !answered {
		return nil, nil, err
	}
	w.server.history.add(d.file.Path, a.claim)
	p := d.adhocProperty(a)
	if _, err := p.subject.FindProperty(d.snapshot); err != nil {
		return nil, nil, err
	}
	if written := d.stating(p); written != nil {
		return d, written, nil
	}
	return d, p, nil
}

// stating returns the comment that makes the same claim about the same text as an ad-hoc property, or nil.
func (d *document) stating(p *property) *property {
	for _, written := range d.properties() {
		if written.kind != "command" && written.basis == p.basis && written.adhocID() == p.id {
			return written
		}
	}
	return nil
}

// adhocFor returns the claim that the arguments give, which may lack parts, and its module.
func (w *workspace) adhocFor(ctx context.Context, args *checkArguments) (*document, *adhoc, *theory.Module, error) {
	d, err := w.document(ctx, args.URI)
	if err != nil {
		return nil, nil, nil, err
	}
	a := &adhoc{module: args.Module, offset: d.offsetMeant(args.Position)}
	if args.ID != "" {
		_, base, err := w.findProperty(ctx, args.reference)
		if err != nil {
			return nil, nil, nil, err
		}
		a.claim, a.fullMatchrew, a.offset = base.claim, base.subject.FullMatchrew, base.subject.Offset
		a.module = cmp.Or(a.module, base.subject.Module)
	}
	m, err := d.moduleToCheck(a.module, a.offset)
	if err != nil {
		return nil, nil, nil, err
	}
	a.module, a.span = m.Name, d.anchorAt(a.offset)
	args.applyTo(a)
	return d, a, m, nil
}

func (args *checkArguments) applyTo(a *adhoc) {
	for part, given := range map[*string]*string{&a.claim.Initial: args.Initial, &a.claim.Formula: args.Formula, &a.claim.Strategy: args.Strategy, &a.claim.Assumptions: args.Assumptions, &a.claim.Options: args.Options} {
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

// argumentsFor is the inverse of applyTo.
func (d *document) argumentsFor(p *property) *checkArguments {
	claim := &p.claim
	return &checkArguments{
		reference: reference{URI: d.uri()}, Module: p.subject.Module, Position: new(d.position(p.subject.Offset)),
		Initial: &claim.Initial, Formula: &claim.Formula, Strategy: &claim.Strategy, Assumptions: &claim.Assumptions,
		Options: &claim.Options, Opaque: claim.Opaque, FullMatchrew: &p.subject.FullMatchrew,
	}
}

const (
	noStrategy  = "(no strategy)"
	writeItDown = "Write an @check comment"
	mostChoices = 8
)

// complete asks for what a claim lacks, with the buttons that any client has.
// It reports false if the user gives no answer, or chooses to write one.
func (d *document) complete(ctx context.Context, m *theory.Module, claim *analysis.Claim, ask []string) (bool, error) {
	suggested := d.suggestions(m)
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
	return w.server.apply(ctx, "Add a property", w.insert(insertion))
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

// fieldsToAsk adds the strategy to the fields if there is one to choose.
func (d *document) fieldsToAsk(m *theory.Module, fields ...string) []string {
	if len(d.snapshot.ModuleToCheck(m).Strats) > 0 {
		return append(fields, fieldStrategy)
	}
	return fields
}
