// Package operator makes the checker available to Maude programs, as the
// built-in operators modelCheck and satSolve, whose results are the terms that
// Maude builds, and those of LTL-SIMPLIFIER.
// A limit fails the whole reduction, so that it never looks like a verdict.
package operator

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
)

// Hooks returns the binders of the operators, whose checks run within a budget.
func Hooks(budget space.Budget) rewrite.Hooks {
	bind := func(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
		return (&checker{op, problem.NewReader(p), budget}).modelCheck
	}
	return rewrite.Hooks{
		"ModelCheckerSymbol":         bind,
		"StrategyModelCheckerSymbol": bind,
		problem.SimplifierHook:       bindSimplifier,
		"SatSolverSymbol": func(p *rewrite.Program, op *theory.Op) rewrite.Builtin {
			return (&checker{op, problem.NewReader(p), budget}).satSolve
		},
	}
}

// A checker evaluates one operator.
type checker struct {
	op     *theory.Op
	reader problem.Reader
	budget space.Budget
}

func must(w *rewrite.Worker, err error) {
	if err != nil {
		w.Fail(err)
	}
}

// readLinear reads an argument as a formula of LTL. It returns nil if it is none.
func (c *checker) readLinear(w *rewrite.Worker, argument term.Term) *problem.Formulas {
	if w.Program.Module.Temporal.Formula == nil {
		w.Fail(&rewrite.UnsupportedError{Op: c.op}) // or the whole formula would pass for a proposition
	}
	read, err := c.reader.Read(w.Context(), w.Limits(), w.Export(argument))
	must(w, err)
	if family, err := logic.Classify(read.Formulas[0]); err != nil || family != logic.LTL {
		return nil
	}
	return read
}

func (c *checker) modelCheck(w *rewrite.Worker, args []term.Term) term.Term {
	control, ok := ReadControl(w, args[2:])
	if !ok {
		return term.None
	}
	initial, read := w.Keep(args[0]), c.readLinear(w, args[1])
	if read == nil {
		return term.None
	}
	p, err := problem.New(w, problem.Config{
		Initial: initial, Strategy: control.Strategy, Propositions: read.Propositions, Satisfies: c.satisfies(w),
		Options: strategy.Options{Opaque: control.Opaque, Biased: control.Biased, OmitFailed: true},
	})
	must(w, err)
	result, err := linear.Check(w.Context(), p.Space, read.Formulas[0], linear.Options{Budget: c.budget})
	must(w, err)
	if result.Holds {
		return w.MakeBool(true)
	}
	execution, err := p.Execution(w.Context(), result.Counterexample)
	must(w, err)
	replay, err := p.Replay(w.Context(), w.Keep(w.Reduce(initial)), execution)
	must(w, err)
	must(w, replay.Refutes(read.Formulas[0]))
	return c.counterexample(w, execution)
}

// satisfies returns the _|=_ on the operator's states and formulas.
func (c *checker) satisfies(w *rewrite.Worker) *theory.Op {
	m := w.Program.Module
	i := slices.IndexFunc(m.Temporal.Relations, func(op *theory.Op) bool { return slices.Equal(op.Domain, c.op.Domain[:2]) })
	if i < 0 || m.True == nil {
		w.Fail(&rewrite.UnsupportedError{Op: c.op})
	}
	return m.Temporal.Relations[i]
}

// Control is what the third to fifth arguments of modelCheck ask for.
type Control struct {
	Strategy *theory.Strategy // nil without those arguments
	Opaque   []string
	Biased   bool
}

// ReadControl reads the reduced arguments of modelCheck from the third on. It
// fails unless the first names a strategy without arguments, the second is a
// list of names, and the third is true or false.
func ReadControl(w *rewrite.Worker, args []term.Term) (control Control, ok bool) {
	if len(args) == 0 {
		return control, true
	}
	isName := func(t term.Term) bool { return w.Op(t) != nil && w.Op(t) == w.Op(t).Range.Qid }
	if !isName(args[0]) {
		return control, false
	}
	for _, strat := range w.Program.Module.StratsByName[w.Text(args[0])] {
		if len(strat.Domain) == 0 {
			control.Strategy = &theory.Strategy{Form: theory.Call, Name: theory.Name{Text: strat.Name}, Strat: strat}
		}
	}
	ok = control.Strategy != nil
	if len(args) > 1 {
		names := args[1:2]
		if op := w.Op(args[1]); op != nil && !isName(args[1]) && (op.Flags.Has(theory.Assoc) || len(op.Domain) == 0) {
			names = w.Args(args[1])
		}
		for _, name := range names {
			if ok = ok && isName(name); ok {
				control.Opaque = append(control.Opaque, w.Text(name))
			}
		}
	}
	if len(args) > 2 {
		control.Biased = w.IsTrue(args[2])
		ok = ok && (control.Biased || w.Op(args[2]) == w.Program.Module.False)
	}
	return control, ok
}

var checkerModules = []string{"MODEL-CHECKER-COMMON", "MODEL-CHECKER", "STRATEGY-MODEL-CHECKER"}

// constructor finds one of the library's constructors in a kind.
func (c *checker) constructor(w *rewrite.Worker, kind *theory.Kind, name string, modules ...string) *theory.Op {
	ops := problem.FindOps(w.Program.Module.Signature, kind, name, modules...)
	if len(ops) == 0 {
		w.Fail(&rewrite.UnsupportedError{Op: c.op})
	}
	// SAT-SOLVER has a counterexample too, of formulas.
	return ops[max(0, slices.IndexFunc(ops, func(op *theory.Op) bool { return len(op.Domain) > 0 && op.Domain[0] != c.formulas() }))]
}

// formulas returns the kind of the operator's formula.
func (c *checker) formulas() *theory.Kind {
	return c.op.Domain[min(1, len(c.op.Domain)-1)]
}

func (c *checker) counterexample(w *rewrite.Worker, e *problem.Execution) term.Term {
	find := func(kind *theory.Kind, name string) *theory.Op {
		return c.constructor(w, kind, name, checkerModules...)
	}
	result := find(c.op.Range, "counterexample")
	list, pair := find(result.Domain[0], "__"), find(result.Domain[0], "`{_`,_`}")
	names := pair.Domain[1]
	transitions := make([]term.Term, len(e.Steps))
	for i, step := range e.Steps {
		var label term.Term
		switch {
		case step.Rule != nil && step.Rule.Label.Text != "":
			label = w.MakeText(names.Qid, step.Name)
		case step.Label >= model.FirstNamed && step.Rule == nil:
			label = w.Make(find(names, "opaque"), w.MakeText(names.Qid, step.Opaque))
		default:
			label = w.Make(find(names, step.Name))
		}
		transitions[i] = w.Make(pair, step.Term(), label)
	}
	return w.Make(result, w.Make(list, transitions[:e.Loop]...), w.Make(list, transitions[e.Loop:]...))
}
