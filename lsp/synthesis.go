package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/action"
	"maudelens/internal/present"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

const (
	commandSynthesize = "maudelens.synthesize"
	findStrategy      = "Find a strategy that makes this hold"
)

type synthesisArguments struct {
	reference
	Control []string `json:"control,omitzero"` // without it, the server asks
	Labels  []string `json:"labels,omitzero"`  // for a client that asks
}

// A synthesis is the JSON of the synthesize verb.
type synthesis report.SynthesisResult

// MarshalJSON uses the encoder of the command line, as that of a verdict does.
func (s *synthesis) MarshalJSON() ([]byte, error) { return json.Marshal((*report.SynthesisResult)(s)) }

// addSynthesis offers to look for a strategy, on a linear property that is violated.
func (l *actionList) addSynthesis() {
	for _, s := range l.shownStates() {
		if s.status() != statusViolated || s.result().Logic != "LTL" || len(s.claim.Opaque) > 0 || !overlaps(s.at, l.selected) && !l.onLine(s.at) {
			continue
		}
		m, err := s.subject.FindModule(l.snapshot)
		if err != nil {
			continue
		}
		args := synthesisArguments{reference: reference{l.uri(), s.id}}
		if labels := action.RuleLabels(m); len(labels) > 0 && l.workspace.client.implements(clientAskControl) {
			args.Labels = labels
			l.addCommand(invocation(findStrategy, clientAskControl, args))
		} else if len(labels) > 0 {
			l.addCommand(invocation(findStrategy, commandSynthesize, args))
		}
	}
}

// synthesize looks for a strategy in a child process. It writes one that is found
// into the file, and makes the environment's play the trace of the property.
func synthesize(ctx context.Context, w *workspace, token protocol.ProgressToken, args *synthesisArguments) (*synthesis, error) {
	d, s, err := w.reread(ctx, args.URI).findProperty(ctx, args.reference)
	if err != nil {
		return nil, err
	}
	if args.Control == nil {
		m, err := s.subject.FindModule(d.snapshot)
		if err != nil {
			return nil, err
		}
		if args.Control = w.server.chooseControl(ctx, action.RuleLabels(m)); args.Control == nil {
			return nil, ctx.Err()
		}
	}
	ctx, work := w.server.begin(ctx, token, "Finding a strategy for "+s.label)
	summary := ""
	defer func() { work.end(summary) }()
	j := d.job(s.subject)
	j.Synthesis = &report.SynthesisOptions{Control: args.Control}
	answer, err := w.server.perform(ctx, j, work.observer())
	if err != nil {
		return nil, err
	}
	result := answer.Synthesis
	sentences := slices.DeleteFunc(present.Synthesis(result), func(sentence string) bool { return sentence == "" })
	switch summary = string(result.Verdict); result.Verdict {
	case report.Found:
		if err := w.server.workspace().insertStrategy(ctx, args.reference, s.basis, result); err != nil {
			return nil, err
		}
	case report.Impossible:
		d.showPlay(ctx, s.property, result, sentences)
	default:
		sentences[0] = "It is unknown whether there is a strategy: " + sentences[0]
	}
	w.server.inform(strings.Join(sentences, " "))
	return (*synthesis)(result), nil
}

// chooseControl asks for labels one by one, with the buttons that any client has.
// It returns nil if the user dismisses a question.
func (s *server) chooseControl(ctx context.Context, labels []string) []string {
	const everyRule, noMore = "(all rules)", "(no more)"
	var chosen []string
	for rest := slices.Clone(labels); len(rest) > 0; {
		question, first := "Which rules may the strategy withhold?", everyRule
		if chosen != nil {
			question, first = "Which rules besides "+strings.Join(chosen, ", ")+"?", noMore
		}
		params := &protocol.ShowMessageRequestParams{Type: protocol.MessageTypeInfo, Message: question}
		for _, choice := range append([]string{first}, rest...) {
			params.Actions = append(params.Actions, protocol.MessageActionItem{Title: choice})
		}
		var answer protocol.MessageActionItem
		switch s.call(ctx, protocol.MethodWindowShowMessageRequest, params, &answer); {
		case answer.Title == everyRule:
			return labels
		case answer.Title == noMore:
			return chosen
		case !slices.Contains(rest, answer.Title):
			return nil
		}
		chosen, rest = append(chosen, answer.Title), slices.DeleteFunc(rest, func(label string) bool { return label == answer.Title })
	}
	return chosen
}

// showPlay records the environment's play as the counterexample of a property.
func (d *document) showPlay(ctx context.Context, p *property, result *report.SynthesisResult, sentences []string) {
	check := &engine.CheckResult{
		Verdict: engine.Violated, States: result.States, Seconds: result.Seconds, Property: result.Property, Logic: "LTL",
		Counterexample: result.Play, Explanation: result.Explanation + ". " + sentences[0], Notes: result.Notes,
	}
	silent := worker.Observer{Queued: func(bool) {}, Progress: func(engine.Progress) {}}
	d.workspace.server.results.record(ctx, d.file.Path, p.id, outcome{basis: p.basis, adhoc: p.adhoc}, silent, func(context.Context, worker.Observer) outcome {
		return outcome{check: check, spans: d.spansOf(check)}
	})
}

// insertStrategy adds the module to the text as it is now, unless the property has changed its meaning.
func (w *workspace) insertStrategy(ctx context.Context, ref reference, basis analysis.Basis, result *report.SynthesisResult) error {
	d, s, err := w.findProperty(ctx, ref)
	if err != nil || s.basis != basis {
		return errors.New("a strategy was found, but the specification has changed meanwhile; ask for it again")
	}
	m, err := s.subject.FindModule(d.snapshot)
	if err != nil {
		return err
	}
	if !yes(w.client.workspace.ApplyEdit) {
		return fmt.Errorf("the editor does not let the server edit files, so add this yourself:\n%s", result.Text)
	}
	offset := d.lines.Range(d.lines.Line(d.placeForImporter(m, s.at))).End
	return w.server.apply(ctx, "Add a strategy", w.insert(analysis.Insertion{File: d.file, Offset: offset, Text: "\n\n" + strings.TrimSuffix(result.Text, "\n")}))
}

// placeForImporter returns an offset on the line after which a module that imports m
// should go. That is the last one before any eof, so that every command and claim
// keeps its module, unless the name of m means another module by then.
func (d *document) placeForImporter(m *theory.Module, property syntax.Range) int32 {
	definition, here := d.definitionOf(m)
	if last, _ := d.snapshot.Module(m.Name); last != m {
		if here {
			return definition.Item.End
		}
		return property.End
	}
	end := int32(len(d.text))
	for _, item := range d.file.Syntax.Items {
		if directive, ok := item.Decl.(*syntax.Directive); ok && (directive.Verb == "eof" || directive.Verb == "quit") {
			end = item.Start
			break
		}
	}
	end = int32(len(strings.TrimRight(d.text[:end], " \t\r\n")))
	if here {
		return max(end, definition.Item.End)
	}
	return end
}
