package trace

import (
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/why"
	"maudelens/engine/report"
)

// Places says where a span is, and prints what has no source.
type Places struct {
	Locate  func(theory.Span) *report.Location
	Printer analysis.Printer
	Asker   *why.Asker // whose context has not ended
}

// Calls returns the recorded calls, and how many there are in all. It reports
// false if the reduction has no call with the wanted ID. It runs inside Try.
func (t *Tree) Calls(places Places) (calls []report.Call, count int64, ok bool) {
	if t.root == nil {
		return nil, 0, false
	}
	t.asker = places.Asker
	// What a limit left open has not been counted.
	for _, o := range t.stack[1:] {
		if parent := t.stack[o.parent].call; o.shown && parent != nil && o.call != t.root {
			parent.count++
		}
	}
	return t.words(t.root.calls, places), t.root.count, true
}

func (t *Tree) words(calls []*call, places Places) (out []report.Call) {
	for _, c := range calls {
		worded := report.Call{ID: c.id, Term: t.asker.Text(c.subject), By: c.by, Calls: t.words(c.calls, places), Count: c.count}
		if c.result != term.None {
			worded.Result = t.asker.Text(c.result)
		}
		if s := c.equation; s != nil {
			worded.Equation = t.asker.Source(s.Span, func() string { return places.Printer.Statement(s) })
			worded.Location, worded.Bindings = places.Locate(s.Span), t.asker.Bindings(s, c.bindings)
		}
		for _, a := range c.tried {
			switch {
			case a.equation == c.equation:
				for i := range a.values {
					worded.Conditions = append(worded.Conditions, t.condition(a, i, places))
				}
			case len(worded.Failed) == mostFailures:
			case !a.matched:
				worded.Failed = append(worded.Failed, t.asker.Mismatch(a.equation, c.subject))
			case a.failed >= 0:
				failed := t.condition(a, a.failed, places)
				message := "the condition `" + failed.Text + "` fails"
				if len(failed.Values) > 0 {
					message += ", with `" + strings.Join(failed.Values, "` and `") + "`"
				}
				worded.Failed = append(worded.Failed, report.Reason{
					Code: "condition", About: t.asker.Name(a.equation), Message: message, Location: failed.Location, Bindings: t.asker.Bindings(a.equation, a.bindings),
				})
			}
		}
		out = append(out, worded)
	}
	return out
}

func (t *Tree) condition(a *attempt, i int, places Places) report.Condition {
	f := a.equation.Condition[i]
	c := report.Condition{Location: places.Locate(f.Span), Text: t.asker.Source(f.Span, func() string { return places.Printer.Condition(theory.Condition{f}) })}
	if values := a.values[i]; values[0] != term.None {
		if c.Values = []string{t.asker.Text(values[0])}; f.Form == theory.Equality && f.Right.Op != t.w.Program.Module.True {
			c.Values = append(c.Values, t.asker.Text(values[1]))
		}
	}
	return c
}
