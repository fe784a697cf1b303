package query

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/markov"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/stochastic"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/weight"
)

// measured is what a formula asks.
type measured struct {
	top          *markov.Formula // a state formula; its Bound is nil if it asks for a value
	distribution string          // or else steady or transient
	span         float64         // of transient
	rewarded     bool            // the formula has a Reward
	reward       *stochastic.Expression
}

var truth = &markov.Formula{Op: markov.Atom, Prop: markov.Truth}

// readQuestion reduces the formula, and puts a path formula under an operator.
func (m *measurement) readQuestion(implied markov.Op) error {
	if len(m.property.Assumptions)+len(m.property.Events) > 0 || m.options.KleeneIteration {
		return machine.InputErrorf("a probabilistic check takes no assumptions, `fired`, `enabled`, `deadlock` or `solution`, and no Kleene iteration")
	}
	if err := errors.Join(m.worker.Try(m.reduceArguments), m.refuseUnknownOpaque()); err != nil {
		return err
	}
	written, name := m.property.Formula, ""
	if written != nil && written.Op != nil && m.property.Quantitative() {
		name = written.Op.Name
	}
	switch hasQuery := m.Sampling != nil && m.Sampling.Query != ""; {
	case hasQuery != (name == "@estimate" || written == nil):
		return machine.InputErrorf("`@estimate` and `--query` go together, as in `@estimate --query eval E[ s.rval(\"size(S)\") ] ;`")
	case hasQuery:
		return nil
	case name == "@steady":
		m.distribution = "steady"
		return nil
	case name == "@transient":
		span, err := m.number(written.Args[0])
		m.distribution, m.span = "transient", span.Float
		return err
	}
	r := &formulaReader{measurement: m, reader: problem.NewReader(m.worker.Program), atoms: map[string]*markov.Formula{}}
	m.top = r.read(written)
	if implied == markov.Probability && (!m.top.IsState() || !r.quantified) || !m.top.IsState() {
		m.top = &markov.Formula{Op: implied, Left: m.top}
	}
	if m.Reward != "" && m.top.Op == markov.Probability && m.top.Bound == nil {
		m.top.Op, m.rewarded = markov.Reward, true
	}
	switch {
	case r.err != nil:
		return r.err
	case slices.ContainsFunc(r.asking, func(f *markov.Formula) bool { return f != m.top }):
		return machine.InputErrorf("`=?` asks for a number, so it can stand only at the top of a formula")
	case m.Reward != "" && !m.rewarded:
		return machine.InputErrorf("the formula has no use for a reward; write `R=? <> GOAL`, or bound it as in `R <= 10 <> GOAL`")
	}
	return nil
}

// A formulaReader reads the connectives of LTL as every check does. The
// quantitative ones come out of that as propositions, which it then takes apart.
type formulaReader struct {
	*measurement
	reader     problem.Reader
	atoms      map[string]*markov.Formula
	asking     []*markov.Formula
	quantified bool
	err        error
}

func (r *formulaReader) fail(err error) *markov.Formula {
	r.err = cmp.Or(r.err, err)
	return truth
}

var markovOps = map[logic.Op]markov.Op{
	logic.Not: markov.Not, logic.And: markov.And, logic.Or: markov.Or, logic.Next: markov.Next,
	logic.Until: markov.Until, logic.Release: markov.Release, logic.All: markov.All, logic.Exists: markov.Exists,
}

func negation(f *markov.Formula) *markov.Formula { return &markov.Formula{Op: markov.Not, Left: f} }

func (r *formulaReader) read(t *theory.Term) *markov.Formula {
	read, err := r.reader.Read(r.Context, r.worker.Limits(), t)
	if err != nil {
		return r.fail(err)
	}
	converted := map[*logic.Formula]*markov.Formula{nil: nil}
	var convert func(*logic.Formula) *markov.Formula
	convert = func(f *logic.Formula) *markov.Formula {
		if known, ok := converted[f]; ok {
			return known
		}
		switch op, ok := markovOps[f.Op]; {
		case ok:
			r.quantified = r.quantified || f.IsQuantified()
			converted[f] = &markov.Formula{Op: op, Left: convert(f.Left), Right: convert(f.Right)}
		case f.Op == logic.True:
			converted[f] = truth
		case f.Op == logic.False:
			converted[f] = negation(truth)
		case f.Op == logic.Prop:
			converted[f] = r.leaf(read.Propositions[f.Prop])
		default:
			converted[f] = r.fail(machine.InputErrorf("a probabilistic check takes no formula of the mu-calculus"))
		}
		return converted[f]
	}
	return convert(read.Formulas[0])
}

func (r *formulaReader) leaf(t *theory.Term) *markov.Formula {
	at := slices.IndexFunc(t.Args, func(arg *theory.Term) bool { return arg.Sort.Kind.Sorts[1].Name == theory.BoundSort })
	if at < 0 {
		return r.proposition(t)
	}
	f := &markov.Formula{Op: markov.Until, Left: truth, Bound: r.bound(t.Args[at])}
	if at == 1 {
		f.Left = r.read(t.Args[0])
	}
	if f.Right = r.read(t.Args[at+1]); f.Bound == nil {
		r.asking = append(r.asking, f)
	}
	switch t.Op.Name {
	case "P__":
		f.Op, f.Left, f.Right, r.quantified = markov.Probability, f.Right, nil, true
		if f.Bound != nil && (f.Bound.Low.Float > 1 || f.Bound.High.Float > 1 && !f.Bound.High.IsInf()) {
			return r.fail(machine.InputErrorf("the bound of `P` is a probability, so it must be from 0 to 1"))
		}
	case "R__":
		f.Op, f.Left, f.Right, r.quantified, r.rewarded = markov.Reward, f.Right, nil, true, true
	case "`[`]__", "[]__":
		f.Op, f.Left = markov.Release, negation(truth)
	case "_R__":
		f.Op = markov.Release
	case "_W__":
		f.Op, f.Left, f.Right = markov.Release, f.Right, &markov.Formula{Op: markov.Or, Left: f.Left, Right: f.Right}
	}
	return f
}

func (r *formulaReader) proposition(t *theory.Term) *markov.Formula {
	text := r.printer.TermOfKnownKind(t)
	if t.Op != nil && slices.Contains([]string{"@steady", "@transient", "@estimate"}, t.Op.Name) {
		return r.fail(machine.InputErrorf("`%s` must be the whole formula", t.Op.Name))
	}
	if err := r.refuseNonProposition(t); err != nil {
		return r.fail(err)
	}
	if r.atoms[text] == nil {
		r.atoms[text] = &markov.Formula{Op: markov.Atom, Prop: len(r.propositions)}
		r.propositions, r.names = append(r.propositions, t), append(r.names, text)
	}
	return r.atoms[text]
}

// bound returns nil for =?.
func (r *formulaReader) bound(t *theory.Term) *markov.Bound {
	if len(t.Args) == 0 {
		return nil
	}
	first, err := r.number(t.Args[0])
	r.fail(err)
	sign := strings.TrimSuffix(t.Op.Name, "_")
	switch sign {
	case "<", "<=":
		return &markov.Bound{High: first, OpenHigh: sign == "<"}
	case ">", ">=":
		return &markov.Bound{Low: first, High: weight.Number{Float: math.Inf(1)}, OpenLow: sign == ">"}
	}
	last, err := r.number(t.Args[1])
	if r.fail(err); last.Compare(first) < 0 {
		r.fail(machine.InputErrorf("an interval must have its lower end first"))
	}
	return &markov.Bound{Low: first, High: last}
}

func (m *measurement) number(t *theory.Term) (weight.Number, error) {
	text := strings.TrimPrefix(m.printer.TermOfKnownKind(t), "@")
	n, ok := weight.Parse(text, true)
	if !ok || n.Float < 0 {
		return n, machine.InputErrorf("the bound `%s` must be a number that is not negative", text)
	}
	return n, nil
}
