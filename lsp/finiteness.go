package lsp

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// finitenessTitle words a verdict so that it is true with nothing after it, and
// says what it means for a user who wants to check a property.
func finitenessTitle(f theory.Finiteness) (title, meaning string) {
	const decidable, endless = "model checking is then decidable", "model checking under it may not end"
	switch {
	case f.Verdict == theory.Finite:
		return "finite", "model checking under it always ends"
	case len(f.Growing) > 0:
		return "not guaranteed to be finite, as an argument keeps growing", endless
	case f.BoundedDepth:
		return "finite if the reachable terms and arguments are, as its depth is bounded", decidable
	case f.Verdict == theory.NotGuaranteed && f.Decidable == theory.DecidableIfTermsFinite:
		finite := "terms"
		if len(f.Arguments) > 0 {
			finite = "terms and arguments"
		}
		return "not guaranteed to be finite, but LTL is decidable if the reachable " + finite + " are", "its calls are summarised"
	case f.Verdict != theory.FiniteIfTermsFinite:
		return "not guaranteed to be finite", endless
	case len(f.Arguments) > 0:
		return "finite if the reachable terms and arguments are", decidable
	}
	return "finite if the reachable terms are", decidable
}

const mostCallsInHover = 5

func hoverFiniteness(d *document, offset int32) (string, syntax.Range) {
	use, ok := d.snapshot.StrategyAt(d.file, offset)
	if !ok {
		return "", syntax.Range{}
	}
	var f theory.Finiteness
	subject := "This strategy"
	if use.Strat != nil {
		f, subject = analysis.StratFiniteness(use.Module, use.Strat), "`"+use.Strat.Name+"`"
	} else {
		f = analysis.Finiteness(use.Module, use.Expression)
	}
	title, meaning := finitenessTitle(f)
	paragraphs := []string{
		fmt.Sprintf("%s is **%s**: %s.", subject, title, meaning),
		strings.TrimSpace(f.Criterion + " " + f.MustStayFinite + f.DecidableBecause),
	}
	var calls []string
	for _, call := range f.Breaking {
		calls = append(calls, fmt.Sprintf("- `%s` calls `%s` outside tail position%s", call.Caller, call.Callee, d.link(call.Span)))
	}
	for _, call := range f.Growing {
		calls = append(calls, "- "+call.Reason+d.link(call.Span))
	}
	if len(calls) > 0 {
		paragraphs = append(paragraphs, strings.Join(calls[:min(len(calls), mostCallsInHover)], "\n"))
	}
	return strings.Join(append(paragraphs, f.Assumption), "\n\n"), use.Range
}

// link words where a span lies, to follow a phrase.
func (d *document) link(span theory.Span) string {
	at, ok := d.snapshot.Locate(span)
	if !ok {
		return ""
	}
	line, _ := at.Position()
	text := fmt.Sprint("line ", line)
	if at.File != d.file {
		text += " of " + filepath.Base(at.File.Path)
	}
	if d.workspace.client.markdown {
		return fmt.Sprintf(", on [%s](<%s#L%d>)", text, d.workspace.uri(at.File.Path), line)
	}
	return ", on " + text
}

type explainArguments struct {
	URI      uri.URI           `json:"uri"`
	Position protocol.Position `json:"position"`
}

func (l *lensList) addFiniteness(m *theory.Module) {
	// A theory's strategies have no definitions to judge yet.
	if m.Keyword != "smod" || len(m.Declared.Strats) == 0 {
		return
	}
	summaries := analysis.StratSummaries(m)
	perLine := map[int]int{}
	place := func(declared theory.DeclaredStrat) (syntax.Range, bool) {
		return l.bytesOf(declared.Strat.Decls[declared.Index].Origin.Span)
	}
	for _, declared := range m.Declared.Strats {
		if at, ok := place(declared); ok {
			perLine[l.lines.Line(at.Start)]++
		}
	}
	for _, declared := range m.Declared.Strats {
		if at, ok := place(declared); ok {
			title, _ := finitenessTitle(summaries[declared.Strat.ID])
			if perLine[l.lines.Line(at.Start)] > 1 {
				title = declared.Strat.Name + ": " + title
			}
			l.add(at, invocation(title, commandExplain, explainArguments{l.uri(), l.position(at.Start)}))
		}
	}
}

// explain shows the hover of a strategy as a message, for a click on its lens.
func explain(ctx context.Context, w *workspace, _ protocol.ProgressToken, args *explainArguments) (any, error) {
	d, err := w.document(ctx, args.URI)
	if err != nil {
		return nil, err
	}
	text, _ := hoverFiniteness(d, d.offset(args.Position))
	if text == "" {
		return nil, errors.New("there is no strategy at that place")
	}
	w.server.inform(strings.Join(strings.Fields(plainText(text)), " "))
	return nil, nil
}
