package logic

import (
	"fmt"
	"slices"
	"strings"
)

// mostClauses bounds the reasons that one sentence lists.
const mostClauses = 3

// WhyNot returns a sentence on why a linear formula fails on a word. Steps are
// numbered from 1.
func WhyNot(f *Formula, word *Word, names Names) string {
	e := explainer{word, names}
	return e.why(f, 0)
}

type explainer struct {
	*Word
	names Names
}

// why explains the failure of a formula at a position. It follows the one
// subformula that is to blame, for as long as there is one.
func (e explainer) why(f *Formula, at int) string {
	switch {
	case f.Op == And:
		operands := f.Operands()
		return e.why(operands[slices.IndexFunc(operands, func(sub *Formula) bool { return !e.truth(sub)[at] })], at)
	case f.Op == Or:
		return e.whyNone(f, at)
	case f.Op == Next:
		return e.why(f.Left, e.after(at))
	case f.IsEventually():
		return e.whyNever(f.Right, at)
	case f.IsAlways():
		if f.Right.IsEventually() {
			return e.never(f.Right.Right, "in the loop")
		}
		return e.why(f.Right, e.first(f.Right, false, at))
	case f.Op == Until:
		if e.first(f.Right, true, at) < 0 {
			return e.whyNever(f.Right, at)
		}
		return fmt.Sprintf("%s, before %s", e.why(f.Left, e.first(f.Left, false, at)), e.is(f.Right, true))
	case f.Op == Release:
		return fmt.Sprintf("%s, before %s has released it", e.why(f.Right, e.first(f.Right, false, at)), e.text(f.Left))
	case f.Op == False:
		return "the formula requires False " + e.step(at)
	}
	return e.is(f, false) + " " + e.step(at)
}

// whyNone explains a disjunction, which is how an implication arrives: what is
// true of the state comes first, as the premise.
func (e explainer) whyNone(f *Formula, at int) string {
	var facts, reasons []string
	for _, operand := range f.Operands() {
		if len(facts)+len(reasons) > mostClauses {
			return e.is(f, false) + " " + e.step(at)
		}
		if operand.IsPath() {
			reasons = append(reasons, e.why(operand, at))
		} else {
			facts = append(facts, e.facts(operand, at)...)
		}
	}
	if len(facts) == 0 {
		return strings.Join(reasons, ", and ")
	}
	premise := strings.Join(facts, " and ") + " " + e.step(at)
	if len(reasons) == 0 {
		return premise
	}
	return premise + ", but " + strings.Join(reasons, ", and ")
}

// facts says what makes a formula about one state false. Of a conjunction, which is how
// a premise with alternatives arrives, the first false part is enough.
func (e explainer) facts(f *Formula, at int) (facts []string) {
	switch operands := f.Operands(); {
	case f.Op == And:
		return e.facts(operands[slices.IndexFunc(operands, func(sub *Formula) bool { return !e.truth(sub)[at] })], at)
	case f.Op == Or && len(operands) <= mostClauses:
		for _, operand := range operands {
			facts = append(facts, e.facts(operand, at)...)
		}
		return facts
	}
	return []string{e.is(f, false)}
}

func (e explainer) whyNever(f *Formula, from int) string {
	switch {
	case f.IsAlways() && !f.Right.IsPath():
		return fmt.Sprintf("%s again and again, %s", e.is(f.Right, false), e.step(e.first(f.Right, false, e.Loop))+" of the loop")
	case f.IsAlways():
		return "each time round the loop, " + e.why(f, e.Loop)
	case from == 0:
		return e.never(f, "")
	case from >= e.Loop:
		return e.never(f, "in the loop")
	}
	return e.never(f, fmt.Sprintf("from step %d on", from+1))
}

// never says that a formula is false throughout a stretch of the word.
func (e explainer) never(f *Formula, stretch string) string {
	if f.Op == Not {
		return strings.TrimSpace(e.text(f.Left) + " stays true " + stretch)
	}
	if operands := f.Operands(); f.Op == Or && len(operands) > mostClauses {
		last := e.text(operands[len(operands)-1])
		return strings.TrimSpace(fmt.Sprintf("none of %s, %s, …, %s is ever true %s", e.text(operands[0]), e.text(operands[1]), last, stretch))
	}
	return strings.TrimSpace(e.text(f) + " is never true " + stretch)
}

func (e explainer) is(f *Formula, value bool) string {
	if f.Op == Not {
		return e.is(f.Left, !value)
	}
	return fmt.Sprintf("%s is %t", e.text(f), value)
}

func (e explainer) text(f *Formula) string { return e.names.Text(f) }

func (e explainer) step(at int) string { return fmt.Sprintf("at step %d", at+1) }

// Shows returns a sentence on a path of a branching-time formula, which has some
// steps before its loop or its end, and is there to establish a formula.
func Shows(f *Formula, steps int, loops bool, names Names) string {
	e := explainer{names: names}
	if loops {
		return "this execution shows that " + e.is(f, true)
	}
	return e.is(f, true) + " " + e.step(steps-1)
}
