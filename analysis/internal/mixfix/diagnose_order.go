package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// This file explains terms that are right in themselves and lie in the wrong places.

// An extent is the tokens in [from, to).
type extent struct{ from, to int }

func (d *diagnosis) written(e extent) string { return quoted(d.Tokens[e.from:e.to]) }

// swappedArguments finds arguments that fit in another order.
func (d *diagnosis) swappedArguments() []theory.Diagnostic {
	const mostCalls = 8
	calls := 0
	for at := min(d.stuck, len(d.Tokens)-1) - 1; at >= 0 && calls < mostCalls && d.work >= 0; at-- {
		if d.text(at+1) != "(" || d.closer(at+1) < d.stuck {
			continue
		}
		calls++
		if found := d.swappedInCall(at); found != nil {
			return found
		}
	}
	return d.swappedOperands()
}

func (d *diagnosis) swappedInCall(at int) []theory.Diagnostic {
	name, end := d.text(at), d.closer(at+1)
	var args []extent
	for from, runs := at+2, d.arguments(at+2, end); len(runs) > 0; runs = runs[1:] {
		args = append(args, extent{from, from + len(runs[0].Tokens)})
		from += len(runs[0].Tokens) + 1
	}
	try := func(domain []*theory.Kind, declared string, origin theory.Origin) []theory.Diagnostic {
		order := d.orderFor(args, domain)
		if order == nil || !d.advances(at+2, end, d.reordered(args, order)...) {
			return nil
		}
		found := d.orderFailure(args, order, "the arguments of `"+name+"` are in the wrong order")
		found[0].Help, found[0].Related = "it is declared as `"+declared+"`", appendOrigin(nil, origin)
		return found
	}
	for _, op := range d.sig.OpsByName[name] {
		if found := try(op.Domain, declaration(op), op.Decls[0].Origin); found != nil {
			return found
		}
	}
	for _, strat := range d.sig.StratsByName[name] {
		if found := try(strat.Domain, strategyDeclaration(strat), strat.Decls[0].Origin); found != nil {
			return found
		}
	}
	return nil
}

// orderFor returns the argument for each place of a domain, moving only those
// that do not fit. It is nil if there is no such order, or if none moves.
func (d *diagnosis) orderFor(args []extent, domain []*theory.Kind) []extent {
	const most = 16
	if len(args) != len(domain) || len(args) > most {
		return nil
	}
	fits := func(e extent, place int) bool { return d.quietTerm(d.slice(e.from, e.to), domain[place]) != nil }
	var places []int
	var misfits []extent
	for place, arg := range args {
		if !fits(arg, place) {
			places, misfits = append(places, place), append(misfits, arg)
		}
	}
	if len(places) == 0 {
		return nil
	}
	order := slices.Clone(args)
	for _, place := range places {
		i := slices.IndexFunc(misfits, func(e extent) bool { return fits(e, place) })
		if i < 0 {
			return nil
		}
		order[place] = misfits[i]
		misfits = slices.Delete(misfits, i, i+1)
	}
	return order
}

// swappedOperands tries the simple terms near the failure two by two, for mixfix syntax.
func (d *diagnosis) swappedOperands() []theory.Diagnostic {
	const reach = 6
	var operands []extent
	for at := max(d.stuck-reach, 0); at < min(d.stuck+reach, len(d.Tokens)); at++ {
		if e := d.operandAt(at); d.quietTerm(d.slice(e.from, e.to), nil) != nil {
			operands = append(operands, e)
		}
	}
	for gap := 1; gap <= 2; gap++ {
		for i := gap; i < len(operands); i++ {
			a, b := operands[i-gap], operands[i]
			if b.from < a.to || !d.areOperatorWords(a.to, b.from) {
				continue
			}
			if places, order := []extent{a, b}, []extent{b, a}; d.mends(a.from, b.to, d.reordered(places, order)...) {
				return d.orderFailure(places, order, fmt.Sprintf("`%s` and `%s` are in the wrong order", d.written(a), d.written(b)))
			}
		}
	}
	return nil
}

// areOperatorWords reports whether some tokens have no parenthesis and no sign of a statement.
func (d *diagnosis) areOperatorWords(from, to int) bool {
	return !slices.ContainsFunc(texts(d.Tokens[from:to]), func(text string) bool {
		return slices.Contains([]string{"(", ")", "=", "=>", ":=", "if"}, text) || strings.HasPrefix(text, "=>")
	})
}

// operandAt returns the token, the call or the group that begins at a position.
func (d *diagnosis) operandAt(at int) extent {
	switch {
	case d.isCall(at):
		return extent{at, max(at, d.closer(at+1)) + 1}
	case bracketIn(openers, d.text(at)) != none:
		return extent{at, max(at, d.closer(at)) + 1}
	}
	return extent{at, at + 1}
}

// isCall reports whether a parenthesis follows a token directly.
func (d *diagnosis) isCall(at int) bool {
	return d.text(at+1) == "(" && !isSpecial(d.text(at)) && d.Tokens[at].End == d.Tokens[at+1].Start
}

// reordered returns the words from the first place to the last, with other terms in the places.
func (d *diagnosis) reordered(places, order []extent) []string {
	var words []string
	for i, e := range order {
		if i > 0 {
			words = append(words, texts(d.Tokens[places[i-1].to:places[i].from])...)
		}
		words = append(words, texts(d.Tokens[e.from:e.to])...)
	}
	return words
}

func (d *diagnosis) orderFailure(places, order []extent, message string) []theory.Diagnostic {
	fix := theory.Fix{Title: "Put them in order"}
	for i, place := range places {
		if order[i] != place {
			fix.Edits = append(fix.Edits, theory.Edit{Span: d.span(place.from, place.to), Text: spaced(d.Tokens[order[i].from:order[i].to])})
		}
	}
	span := fix.Edits[0].Span
	span.End = fix.Edits[len(fix.Edits)-1].Span.End
	return failure(span, "wrong-sort", message, "", fix)
}

// misplacedTerm finds that the parser stopped at a term of a kind that it cannot
// take there. It needs no repair to succeed, so it serves with several slips.
func (d *diagnosis) misplacedTerm() []theory.Diagnostic {
	if d.stuck >= len(d.Tokens) {
		return nil
	}
	e := d.operandAt(d.stuck)
	t := d.quietTerm(d.slice(e.from, e.to), nil)
	if t == nil {
		return nil
	}
	wanted := d.sortsWantedAt(d.stuck)
	if len(wanted) == 0 || slices.ContainsFunc(wanted, func(s *theory.Sort) bool { return s.Kind == t.Sort.Kind }) {
		return nil
	}
	return failure(t.Span, "wrong-sort", fmt.Sprintf("`%s` has %s, but %s is expected here", d.written(e), sortPhrase(t.Sort), sortList(wanted)), "")
}

// sortsWantedAt returns a sort for each kind of argument that may begin at a
// position, or nil if any kind may.
func (d *diagnosis) sortsWantedAt(at int) []*theory.Sort {
	c := d.chartUpTo(at)
	defer c.release()
	var sorts []*theory.Sort
	for _, index := range c.waitersAt(c.at) {
		w := &c.items[index]
		switch {
		case w.goal.cat != catTerm || w.dot == 1 && w.prod.rhs[0].goal != nil:
			continue
		case w.goal.kind < 0:
			return nil
		}
		sort := d.sig.Kinds[w.goal.kind].Sorts[1]
		if op := w.prod.op; op != nil && len(op.Poly) == 0 && w.prod.blanks == nil {
			sort = widest(op, min(w.prod.argumentAt(w.dot), len(op.Domain)-1))
		}
		if !slices.ContainsFunc(sorts, func(s *theory.Sort) bool { return s.Kind == sort.Kind }) {
			sorts = append(sorts, sort)
		}
	}
	return sorts
}

func sortList(sorts []*theory.Sort) string {
	const most = 3
	var names []string
	for _, sort := range sorts[:min(len(sorts), most)] {
		names = append(names, sortName(sort))
	}
	if len(sorts) > most {
		names = append(names, "another sort")
	}
	return joined(names, "or")
}
