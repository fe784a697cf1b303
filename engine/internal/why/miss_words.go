package why

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// attributeName returns "role" for the operator role :_ or role:_, and else nothing.
func attributeName(op *theory.Op) string {
	if op == nil || len(op.Domain) != 1 || len(op.Syntax) < 2 || op.Syntax[len(op.Syntax)-1] != "_" {
		return ""
	}
	name, colon := strings.CutSuffix(strings.Join(op.Syntax[:len(op.Syntax)-1], " "), ":")
	if !colon {
		return ""
	}
	return strings.TrimSpace(name)
}

// where words the place of a miss, to follow its subject.
func (a *Asker) where(at place) string {
	switch {
	case at.attribute != term.None:
		return fmt.Sprintf(" in the `%s` of %s", attributeName(a.w.Op(at.attribute)), a.Quote(a.w.Args(at.object)[0]))
	case at.parent != term.None && a.w.Op(at.parent) != a.w.Program.Module.Temporal.Satisfies:
		return " in " + a.Quote(at.parent)
	}
	return ""
}

// word words a miss. Its place is that of the smallest part of the pattern that has one.
func (a *Asker) word(m miss, statement theory.Span) report.Reason {
	span, subject, wanted := m.pattern.Span, a.Quote(m.subject)+a.where(m.place), a.written(m.pattern)
	if !span.Known() {
		span = statement
	}
	var r report.Reason
	switch ofObject := m.object != term.None && m.attribute == term.None; {
	case m.kind == wrongSort:
		culprit := m.subject
		if op := a.w.Op(culprit); op != nil && op.Flags.Has(theory.Assoc) {
			if i := slices.IndexFunc(a.w.Args(culprit), func(t term.Term) bool { return !a.w.Sort(t).Leq(m.pattern.Sort) }); i >= 0 {
				culprit = a.w.Args(culprit)[i]
			}
		}
		r = a.reason("wrong-sort", span, "%s is not %s, which %s must be%s", a.Quote(culprit), article(m.pattern.Sort), wanted, a.where(m.place))
		r.Because = a.memberships(culprit, m.pattern.Sort)
	case m.kind == conflict:
		r = a.reason("conflict", span, "%s is %s already, and cannot also be %s", wanted, a.Quote(m.others[0]), subject)
	case m.kind == absent && ofObject && attributeName(m.pattern.Op) != "":
		r = a.reason("absent", span, "%s has no `%s`", a.Quote(a.w.Args(m.object)[0]), attributeName(m.pattern.Op))
	case m.kind == absent && m.attribute == term.None:
		r = a.reason("absent", span, "nothing matches %s in %s", wanted, a.Quote(m.subject))
	case m.kind == absent:
		r = a.reason("absent", span, "%s has no element for %s", subject, wanted)
	case m.kind == tooFew:
		r = a.reason("absent", span, "%s has nothing left for %s, which cannot be empty", subject, wanted)
	case m.kind == surplus:
		r = a.surplus(m, span)
	default:
		r = a.difference(m, span)
	}
	if m.kind != absent && m.kind != surplus {
		r.Because = append(r.Because, a.Stuck(m.subject)...)
	}
	return r
}

// difference words a pattern that has another operator on top than its subject.
func (a *Asker) difference(m miss, span theory.Span) report.Reason {
	r := a.reason("different", span, "%s%s does not match %s", a.Quote(m.subject), a.where(m.place), a.written(m.pattern))
	if a.IsDefined(m.pattern.Op) {
		r.Message += fmt.Sprintf(": `%s` is a defined function, and a pattern is matched against normal forms", m.pattern.Op.Name)
	}
	return r
}

var smallNumbers = []string{2: "two ", "three ", "four ", "five ", "six ", "seven ", "eight ", "nine "}

func (a *Asker) surplus(m miss, span theory.Span) report.Reason {
	noun, others := "element", m.others
	switch all := func(test func(*theory.Op) bool) bool {
		return !slices.ContainsFunc(others, func(t term.Term) bool { return !test(a.w.Op(t)) })
	}; {
	case all(isObject):
		noun = "object"
	case all(func(op *theory.Op) bool { return op != nil && op.Flags.Has(theory.Message) }):
		noun = "message"
	case m.object != term.None && m.attribute == term.None:
		noun = "attribute"
	}
	switch n := len(others); {
	case n >= len(smallNumbers):
		noun = fmt.Sprintf("%d %ss", n, noun)
	case n > 1:
		noun = smallNumbers[n] + noun + "s"
	}
	var names []string
	for _, t := range others[:min(len(others), 3)] {
		if isObject(a.w.Op(t)) {
			t = a.w.Args(t)[0]
		}
		names = append(names, a.Quote(t))
	}
	if len(others) > len(names) {
		names = append(names, "…")
	}
	if m.object != term.None && m.attribute == term.None {
		noun += " of " + a.Quote(a.w.Args(m.object)[0])
	} else if m.attribute != term.None {
		noun += a.where(m.place)
	}
	return a.reason("surplus", span, "the pattern has no variable for the other %s: %s", noun, strings.Join(names, ", "))
}
