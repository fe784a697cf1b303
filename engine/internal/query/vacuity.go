package query

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/problem"
	"maudelens/engine/report"
)

// mostVacuous bounds the vacuous parts that are reported for one formula.
const mostVacuous = 3

// A vacuitySearch finds the largest parts of a formula that do not affect its
// truth, as Beer, Ben-David, Eisner and Rodeh define it. The parts are those that
// the user wrote, since equations may have unfolded them into hundreds.
type vacuitySearch struct {
	*doubter
	reader problem.Reader
	found  int
}

func (d *doubter) vacuousParts() error {
	if d.property.Module.Temporal.Formula == nil {
		return nil
	}
	v := &vacuitySearch{doubter: d, reader: problem.NewReader(d.worker.Program)}
	if err := v.inside(d.property.Formula); err != nil || v.found > 0 {
		return err
	}
	return d.tautology()
}

// mostInTautology bounds the propositions of a formula whose validity is decided,
// which takes time exponential in them.
const mostInTautology = 6

// tautology catches a linear formula in which each part matters only because of
// another, as in <> p -> <> p.
func (d *doubter) tautology() error {
	if d.logic != logic.LTL || len(d.propositions) == 0 || len(d.propositions) > mostInTautology {
		return nil
	}
	_, refutable, err := accept.Satisfy(d.Context, logic.Unary(logic.Not, d.formula))
	if !refutable && err == nil {
		d.result.Doubts = append(d.result.Doubts, report.Doubt{
			Code: "vacuous-part", Location: d.locate(d.property.Formula.Span),
			Message: "the formula holds of every model, whatever its propositions mean",
		})
	}
	return err
}

// inside examines the operands of a part that matters.
func (v *vacuitySearch) inside(part *theory.Term) error {
	roles := &v.property.Module.Temporal
	if roles.Prop != nil && part.Sort.Leq(roles.Prop) {
		return nil
	}
	operands := slices.DeleteFunc(slices.Clone(part.Args), func(arg *theory.Term) bool { return arg.Sort.Kind != roles.Formula.Kind })
	if len(operands) == 0 {
		return v.unfolded(part)
	}
	for _, operand := range operands {
		// The only operand of a connective matters if the connective does.
		var vacuous bool
		var err error
		if len(operands) > 1 || roles.Connectives[part.Op] == theory.ConnectiveBox {
			vacuous, err = v.examine(operand)
		}
		if err == nil && !vacuous {
			err = v.inside(operand)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// examine puts a new proposition in the place of a part, to learn its polarity
// through whatever operators the user has defined, and then hardens that.
func (v *vacuitySearch) examine(part *theory.Term) (vacuous bool, err error) {
	roles := &v.property.Module.Temporal
	if role := roles.Connectives[part.Op]; role == theory.ConnectiveTrue || role == theory.ConnectiveFalse || role == theory.ConnectiveVariable {
		return false, nil
	}
	hole := &theory.Term{Text: "@part", Sort: roles.Formula}
	read, err := v.reader.Read(v.Context, v.worker.Limits(), v.property.Formula, replaced(v.property.Formula, part, hole))
	// The formula's own propositions keep their numbers, and the hole must be the only other.
	if err != nil || len(read.Propositions) != len(v.propositions)+1 || !read.Propositions[len(v.propositions)].IsVariable() {
		return false, err
	}
	hard, value, ok := logic.Harden(read.Formulas[1], len(v.propositions))
	if !ok {
		return false, nil
	}
	return v.report(hard, written(&v.Problem, part, part.Span, v.printer.TermOfKnownKind), value, part.Span)
}

// unfolded examines the implications that the equations make of a named formula:
// a temporal conclusion does not matter if its premise never holds.
func (v *vacuitySearch) unfolded(part *theory.Term) error {
	read, err := v.reader.Read(v.Context, v.worker.Limits(), v.property.Formula, part)
	if err != nil {
		return err
	}
	read.Formulas[1].Walk(func(f *logic.Formula) bool {
		if err != nil || f.Op != logic.Or || f.Left.IsPath() == f.Right.IsPath() {
			return err == nil
		}
		conclusion := f.Right
		if f.Left.IsPath() {
			conclusion = f.Left
		}
		hard := logic.Replace(read.Formulas[0], func(sub *logic.Formula, negated bool) *logic.Formula {
			if sub != f || negated {
				return nil
			}
			if conclusion == f.Left {
				return f.Right
			}
			return f.Left
		})
		var vacuous bool
		if hard != read.Formulas[0] {
			vacuous, err = v.report(hard, v.names.Text(conclusion), false, part.Span)
		}
		return !vacuous
	})
	return err
}

// report checks a harder formula, and adds a doubt if that holds too.
func (v *vacuitySearch) report(hard *logic.Formula, part string, value bool, span theory.Span) (vacuous bool, err error) {
	if v.found == mostVacuous || hard.Op == logic.False {
		return false, nil
	}
	if _, err := logic.Classify(hard); err != nil {
		return false, nil //nolint:nilerr // Without the part it is no formula, so the part matters.
	}
	if vacuous, err = v.recheck(v.Context, hard); !vacuous || err != nil {
		return false, err
	}
	v.found++
	constant := "False"
	if value {
		constant = "True"
	}
	v.result.Doubts = append(v.result.Doubts, report.Doubt{
		Code: "vacuous-part", Location: v.locate(span),
		Message: fmt.Sprintf("`%s` plays no part in the verdict: the formula also holds with %s in its place", part, constant),
	})
	return true, nil
}

// replaced returns a term with another in the place of one subterm.
func replaced(t, part, with *theory.Term) *theory.Term {
	if t == part {
		return with
	}
	changed := *t
	changed.Args = make([]*theory.Term, len(t.Args))
	for i, arg := range t.Args {
		changed.Args[i] = replaced(arg, part, with)
	}
	return &changed
}
