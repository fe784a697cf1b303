package mixfix

import (
	"cmp"
	"fmt"
	"slices"

	"maudelens/analysis/theory"
)

// leniently parses with one rule broken, and returns the faults of the readings.
func (d *diagnosis) leniently(mode leniency) (*chart, []fault) {
	d.work = max(d.work, diagnosisWork/2)
	c, _ := d.trial(d.Tokens, d.root, mode)
	var faults []fault
	for _, root := range c.accepted {
		if index := c.items[root].fault; index != none {
			faults = append(faults, c.faults[index])
		}
	}
	return c, faults
}

func (d *diagnosis) wrongKind() []theory.Diagnostic {
	c, faults := d.leniently(anyKindOnce)
	defer c.release()
	if c.exhausted() {
		return d.misfit()
	}
	if len(faults) == 0 {
		return nil
	}
	// The smallest term is the likeliest slip, and the right side likelier than
	// the left, which says what a statement is about.
	f := slices.MinFunc(faults, func(a, b fault) int {
		x, y := &c.items[a.term], &c.items[b.term]
		return cmp.Or(int(x.end-x.origin)-int(y.end-y.origin), int(y.origin-x.origin), a.parent.rank-b.parent.rank)
	})
	return d.kindFailure(c.newBuilder(d.Anchor), f)
}

// misfit is the cheap guess for a run too long to parse leniently: the token at
// which the parser stopped is a term, of a kind that has no place there.
func (d *diagnosis) misfit() []theory.Diagnostic {
	at := d.stuck
	if d.work = diagnosisWork + workPerToken*len(d.Tokens); at == len(d.Tokens) || !d.mends(at, at+1, hole) {
		return nil
	}
	t := d.quietTerm(d.slice(at, at+1), nil)
	if t == nil {
		return nil
	}
	return failure(t.Span, "wrong-sort", fmt.Sprintf("`%s` has %s, which does not fit here", shortened(d.text(at)), sortPhrase(t.Sort)), "")
}

func (d *diagnosis) kindFailure(b *builder, f fault) []theory.Diagnostic {
	for b.items[f.term].prod.action == makeGroup {
		f.term = b.children(f.term)[0]
	}
	it := b.items[f.term]
	span, written := b.spanOf(f.term), quoted(d.Tokens[it.origin:it.end])
	if it.prod.cat != catTerm {
		subject := b.term(b.children(f.prev)[0])
		return failure(span, "wrong-sort", fmt.Sprintf("a term of %s can never have the sort `%s`", sortPhrase(subject.Sort), b.sortAt(f.term)),
			"no subsort declarations connect the two")
	}
	found, expected := b.term(f.term).Sort, d.sig.Kinds[f.expected].Top()
	if len(expected.Kind.Sorts) == 2 {
		expected = expected.Kind.Sorts[1]
	}
	subject, arg := fmt.Sprintf("`%s` has %s", written, sortPhrase(found)), f.parent.argumentAt(f.dot)
	var related []theory.Note
	var reason string
	switch p := f.parent; {
	case p.rhs[f.dot].goal.kind == sameKind:
		left := b.children(f.prev)[0]
		other := b.term(left)
		failed := failure(span, "different-kinds", fmt.Sprintf("%s, but the left side has %s", subject, sortPhrase(other.Sort)),
			fmt.Sprintf("both sides of `%s` must lie in one kind", p.rhs[f.dot-1].word.text))
		failed[0].Related = []theory.Note{{Span: b.spanOf(left), Message: "this has " + sortPhrase(other.Sort)}}
		return failed
	case p.op != nil && len(p.op.Poly) > 0 && slices.Contains(p.op.Poly, arg+1):
		reason = fmt.Sprintf("`%s` expects %s here", Spelling(p.op.Name), sortName(expected))
	case p.op != nil:
		reason = fmt.Sprintf("%s expects `%s`", argumentName(Spelling(p.op.Name), arg, len(p.op.Domain)), widest(p.op, arg))
		related = appendOrigin(nil, p.op.Decls[0].Origin)
	case p.strat != nil:
		reason = fmt.Sprintf("%s expects `%s`", argumentName(p.strat.Name, arg, len(p.strat.Domain)), p.strat.Decls[0].Domain[arg])
		related = appendOrigin(nil, p.strat.Decls[0].Origin)
	case p.action == makeTruth:
		return failure(span, "wrong-sort", subject+", but a condition expects `Bool`", "or compare it with `=`, `:=` or `:`")
	default:
		reason = sortName(expected) + " is expected"
	}
	failed := failure(span, "wrong-sort", subject+", but "+reason, "")
	if failed[0].Related = related; f.parent.op != nil && len(f.parent.op.Poly) == 0 {
		failed[0].Help = "it is declared as `" + declaration(f.parent.op) + "`"
	}
	if state := d.sig.Temporal.State; state != nil && state.Kind == expected.Kind && arg == 0 && d.takesState(f.parent.op) {
		d.suggestState(&failed[0], found, state)
	}
	return failed
}

func (d *diagnosis) takesState(op *theory.Op) bool {
	return op != nil && (op == d.sig.Temporal.Satisfies || op.Decls[0].Origin.Name == "modelCheck")
}

// suggestState explains the usual slip in preparing a module for model checking.
func (d *diagnosis) suggestState(failed *theory.Diagnostic, sort, state *theory.Sort) {
	subsort := "subsort " + maximal(sort).Name + " < " + state.Name + " ."
	failed.Code, failed.Help = "not-a-state", "declare `"+subsort+"`"
	if d.isStatement() {
		failed.Fixes = []theory.Fix{d.declare(subsort)}
	}
}

// argumentAt returns which argument a production has at a position.
func (p *production) argumentAt(dot int16) int {
	arg := 0
	for _, s := range p.rhs[:dot] {
		if s.goal != nil {
			arg++
		}
	}
	return arg
}

func argumentName(name string, arg, arity int) string {
	if arity == 1 {
		return "`" + name + "`"
	}
	return fmt.Sprintf("argument %d of `%s`", arg+1, name)
}

func sortName(sort *theory.Sort) string { return "`" + sort.Name + "`" }

func sortPhrase(sort *theory.Sort) string {
	if sort.IsKind() {
		return "kind " + sortName(sort)
	}
	return "sort " + sortName(sort)
}

// missingParentheses finds a phrase that binds too loosely for where it is.
func (d *diagnosis) missingParentheses() []theory.Diagnostic {
	const mostFixes = 2
	c, faults := d.leniently(anyPrecOnce)
	defer c.release()
	var found []theory.Diagnostic
	for _, f := range faults {
		it := &c.items[f.term]
		written := quoted(d.Tokens[it.origin:it.end])
		if found == nil {
			found = failure(d.span(int(it.origin), int(it.end)), "needs-parentheses", fmt.Sprintf("`%s` needs parentheses here", written),
				fmt.Sprintf("its precedence is %d, and this place allows at most %d", it.prod.prec, f.parent.rhs[f.dot].goal.bound))
		}
		fix := theory.Fix{Title: "Write `(" + written + ")`", Edits: wrap(d.Run, it.origin, it.end, "")}
		if fixes := found[0].Fixes; len(fixes) < mostFixes && (len(fixes) == 0 || fixes[0].Title != fix.Title) {
			found[0].Fixes = append(fixes, fix)
		}
	}
	return found
}
