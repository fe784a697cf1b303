package mixfix

import (
	"fmt"
	"slices"
	"strconv"

	"maudelens/analysis/theory"
)

// wrongArguments finds a call with too few or too many arguments, or a term of
// the wrong kind. A count that no declaration has is the surer sign, unless a
// comma operator could account for it.
func (d *diagnosis) wrongArguments() []theory.Diagnostic {
	if call, short := d.shortCall(); short {
		return d.countFailure(call)
	}
	calls := d.miscountedCalls()
	for _, call := range calls {
		if call.given < slices.Min(call.arities) || !d.wordOf(",").user {
			return d.countFailure(call)
		}
	}
	if found := d.wrongKind(); found != nil {
		return found
	}
	if len(calls) > 0 {
		return d.countFailure(calls[0])
	}
	return nil
}

// missingComma finds two arguments that have run together.
func (d *diagnosis) missingComma() []theory.Diagnostic {
	at := d.stuck
	if at == 0 || at >= len(d.Tokens) || !d.mends(at, at, ",") {
		return nil
	}
	return failure(d.span(at, at+1), "no-parse", fmt.Sprintf("a `,` is missing before `%s`", shortened(d.text(at))), "",
		replacement(d.span(at, at), "Insert `,`", ","))
}

// shortCall finds a call that closes just where the parser expects a comma. That
// counts its arguments rightly even when they have commas of their own.
func (d *diagnosis) shortCall() (call, bool) {
	if d.text(d.stuck) != ")" {
		return call{}, false
	}
	short, _ := d.callAt(d.opener(d.stuck) - 1)
	c := d.chartUpTo(d.stuck)
	defer c.release()
	short.given = 0
	for _, it := range c.items {
		if it.end == c.at && int(it.origin) == short.at && it.prod.rhs[0] == (symbol{}) && !it.finished() && it.prod.rhs[it.dot].word == d.comma {
			short.given = max(short.given, it.prod.argumentAt(it.dot))
		}
	}
	return short, short.given > 0 && !slices.Contains(short.arities, short.given)
}

// A call is a name with its arguments in prefix form, or alone.
type call struct {
	at, end int
	given   int
	arities []int
}

// miscountedCalls returns the calls that match no declaration, and without which
// the parser gets further. The shortest come first.
func (d *diagnosis) miscountedCalls() []call {
	var calls []call
	for at := min(d.stuck, len(d.Tokens)-1); at >= 0 && d.work >= 0; at-- {
		c, miscounted := d.callAt(at)
		if !miscounted {
			continue
		}
		trial, parsed := d.trial(d.edited(c.at, c.end, hole), d.root, strict)
		further := int(trial.furthest)+c.end-c.at-1 > max(d.stuck, c.end-1)
		trial.release()
		certain := c.given < slices.Min(c.arities) && d.wordOf(d.text(at)) == nil && d.variables[d.text(at)] == nil
		if parsed || certain && (further || c.end >= d.stuck) {
			calls = append(calls, c)
		}
	}
	slices.SortStableFunc(calls, func(a, b call) int { return (a.end - a.at) - (b.end - b.at) })
	return calls
}

func (d *diagnosis) callAt(at int) (c call, miscounted bool) {
	name := d.text(at)
	c = call{at: at, end: at + 1}
	variadic := false
	for _, op := range d.sig.OpsByName[name] {
		c.arities = append(c.arities, len(op.Domain))
		variadic = variadic || op.Flags.Has(theory.Assoc)
	}
	if d.root.isStrategic() {
		for _, strat := range d.sig.StratsByName[name] {
			c.arities = append(c.arities, len(strat.Domain))
		}
	}
	if len(c.arities) == 0 {
		return c, false
	}
	if d.text(at+1) == "(" {
		if c.end = d.closer(at+1) + 1; c.end == 0 {
			return c, false
		}
		c.given = len(d.arguments(at+2, c.end-1))
	} else if d.wordOf(name) != nil || d.variables[name] != nil || d.root.isStrategic() && d.hasLabel(name) {
		return c, false
	}
	slices.Sort(c.arities)
	c.arities = slices.Compact(c.arities)
	return c, !slices.Contains(c.arities, c.given) && (!variadic || c.given < 2)
}

// arguments splits tokens at the commas outside all brackets.
func (d *diagnosis) arguments(from, to int) []Run {
	var args []Run
	depth, start := 0, from
	for at := from; at < to; at++ {
		switch text := d.text(at); {
		case bracketIn(openers, text) != none:
			depth++
		case bracketIn(closers, text) != none:
			depth--
		case text == "," && depth == 0:
			args, start = append(args, d.slice(start, at)), at+1
		}
	}
	if from < to {
		args = append(args, d.slice(start, to))
	}
	return args
}

func (d *diagnosis) countFailure(c call) []theory.Diagnostic {
	name := d.text(c.at)
	counts := make([]string, len(c.arities))
	for i, arity := range c.arities {
		counts[i] = strconv.Itoa(arity)
	}
	takes, given := joined(counts, "or")+" arguments", "has "+strconv.Itoa(c.given)
	switch takes {
	case "0 arguments":
		takes = "no arguments"
	case "1 arguments":
		takes = "1 argument"
	}
	if c.given == 0 {
		given = "has none"
	}
	found := failure(d.span(c.at, c.at+1), "argument-count", fmt.Sprintf("`%s` takes %s, and here it %s", name, takes, given), "")
	var declarations []string
	for _, op := range d.sig.OpsByName[name] {
		declarations = append(declarations, declaration(op))
		found[0].Related = appendOrigin(found[0].Related, op.Decls[0].Origin)
	}
	for _, strat := range d.sig.StratsByName[name] {
		declarations = append(declarations, strategyDeclaration(strat))
		found[0].Related = appendOrigin(found[0].Related, strat.Decls[0].Origin)
	}
	found[0].Help = "it is declared as " + listed(declarations[:min(len(declarations), 3)], "and")
	return found
}

func appendOrigin(notes []theory.Note, origin theory.Origin) []theory.Note {
	if !origin.Span.Known() || len(notes) > 0 && notes[len(notes)-1].Span == origin.Span {
		return notes
	}
	return append(notes, theory.Note{Span: origin.Span, Message: "`" + Spelling(origin.Name) + "` is declared here"})
}

func strategyDeclaration(strat *theory.Strat) string {
	text, decl := strat.Name, strat.Decls[0]
	if len(decl.Domain) > 0 {
		text += " :"
	}
	for _, sort := range decl.Domain {
		text += " " + sort.Name
	}
	return text + " @ " + decl.Subject.Name
}
