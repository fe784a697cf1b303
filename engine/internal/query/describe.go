package query

import (
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
	"maudelens/internal/action"
)

// text prints a term within the limits of the worker, inside whose Try it must run.
func (p *Problem) text(t term.Term) string {
	p.worker.CheckPrintable(t, rewrite.TextBytes)
	return p.print(analysis.Printer.Term, p.worker.Export(t))
}

// print is text for a term that is exported, and any way to print it.
func (p *Problem) print(how func(analysis.Printer, *theory.Term) string, t *theory.Term) string {
	text := how(p.printer.WithContext(p.worker.Context()), t)
	p.worker.Interrupted(term.Printing)
	return text
}

func (p *Problem) texts(terms []term.Term) []string {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = p.text(t)
	}
	return texts
}

// written returns the source of a part of the property if that is one line,
// and otherwise prints it.
func written[T any](p *Problem, part *T, span theory.Span, print func(*T) string) string {
	if source, ok := p.snapshot.Locate(span); ok && !strings.ContainsAny(source.Text(), "\r\n") {
		return source.Text()
	}
	return print(part)
}

func (p *Problem) info() report.PropertyInfo {
	property := p.property
	info := report.PropertyInfo{
		Module: property.Module.Name, Initial: written(p, property.Initial, property.Initial.Span, p.printer.TermOfKnownKind),
		Opaque: p.control.Opaque, Refute: property.Refute, Location: p.locate(property.Span),
	}
	if property.Formula != nil {
		info.Formula = written(p, property.Formula, property.Formula.Span, p.printer.TermOfKnownKind)
	}
	info.Assumptions, info.Options = action.Texts(property.Assumptions), property.OptionTexts()
	if control := p.control.Strategy; control != nil {
		// The span of a call made for modelCheck is a quoted name.
		info.Strategy = strings.TrimPrefix(written(p, control, control.Span, p.printer.Strategy), "'")
	}
	return info
}

// locate remembers its answers, as a long trace names a few rules many times.
func (p *Problem) locate(span theory.Span) *report.Location {
	location, ok := p.locations[span]
	if !ok {
		location = machine.Locate(p.snapshot, span)
		p.locations[span] = location
	}
	return location
}
