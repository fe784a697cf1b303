package query

import (
	"context"
	"errors"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/operator"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A Problem is a property, prepared for the questions of one call.
type Problem struct {
	*machine.Watcher
	caller   context.Context // which no limit ends
	snapshot *analysis.Snapshot
	property *theory.Property
	limits   report.Limits
	options  report.ModelOptions
	printer  analysis.Printer
	worker   *rewrite.Worker
	view     *view // for the question to set, if it shows states

	// sparse says that nobody will read the states of a trace from its steps.
	sparse bool

	// Only a check has a plan. It notes how it searched, and which rules its random runs never fired.
	plan       *plan
	searched   report.Search
	neverFired []report.Unused

	locations map[theory.Span]*report.Location

	// What prepare works out.
	control      operator.Control
	initial      term.Term
	formula      *logic.Formula // nil for a graph without one
	logic        logic.Logic
	query        query // of that logic
	propositions []*theory.Term
	names        logic.Names
	model        *problem.Problem

	// recheck, which a query sets, decides another formula over the same propositions.
	recheck func(context.Context, *logic.Formula) (holds bool, err error)
	// vacuityUnknown says that the query found no violation, and no execution either.
	vacuityUnknown bool
	// summarised is the problem that gave the verdict, if summaries of calls did.
	summarised *Problem
}

// open refuses a faulty property. The caller must stop the problem.
func open(ctx context.Context, m mode.Mode, snapshot *analysis.Snapshot, property *theory.Property, limits report.Limits, options report.ModelOptions, progress func(report.Progress)) (*Problem, error) {
	if err := errors.Join(refuseFaults(snapshot, property), validate(options)); err != nil {
		return nil, err
	}
	applyClaim(property, &limits, &options)
	p := &Problem{caller: ctx, snapshot: snapshot, property: property, limits: machine.WithDefaults(limits), options: options, locations: map[theory.Span]*report.Location{}}
	p.Watcher = machine.Watch(ctx, p.limits, progress)
	p.printer = analysis.NewPrinter(property.Module, theory.PrintOptions{NoFormat: true})
	p.worker = machine.NewWorker(p.Context, machine.CompileIn(m, property.Module, property.Scope, p.limits, nil), p.limits)
	_, full := property.Option("full-matchrew")
	p.control = operator.Control{Strategy: property.Strategy, Opaque: property.Opaque, Biased: !property.FullMatchrew && !full}
	return p, nil
}

// prepare reduces the parts of the property, and builds its model. Further
// propositions come after the formula's. The model keeps what the
// formula's query needs, and what the caller needs besides.
func (p *Problem) prepare(further []*theory.Term, need needs) error {
	if err := p.worker.Try(p.reduceArguments); err != nil {
		return err
	}
	if err := p.readFormula(further); err != nil {
		return err
	}
	if err := p.refuseUnknownOpaque(); err != nil {
		return err
	}
	if p.formula != nil {
		p.query = queries[p.logic]
		own, err := p.query.needs(p)
		if err != nil {
			return err
		}
		need = need.and(own)
	}
	var err error
	p.model, err = problem.New(p.worker, p.config(need))
	return err
}

func (p *Problem) config(need needs) problem.Config {
	return problem.Config{
		Initial: p.initial, Strategy: p.control.Strategy, Propositions: p.propositions, Columns: need.columns,
		Property: p.property, MaxStates: p.limits.MaxStates,
		Options: strategy.Options{
			Opaque: p.control.Opaque, Biased: p.control.Biased, Kleene: p.options.KleeneIteration,
			OmitFailed: !need.failedStates,
		},
	}
}

// budget returns what a search may use. Its count of states is the progress shown.
func (p *Problem) budget() space.Budget {
	budget := machine.Budget(p.limits, &p.States)
	budget.Frontier = &p.Frontier
	return budget
}

func (p *Problem) reduce(t *theory.Term) term.Term {
	return p.worker.Keep(p.worker.Reduce(p.worker.ImportReducing(t)))
}

func (p *Problem) reduceArguments() {
	p.initial = p.reduce(p.property.Initial)
	command := p.property.Command
	if p.property.Strategy != nil || command == nil || command.Term == nil || len(command.Term.Args) <= 2 {
		return
	}
	var args []term.Term
	for _, arg := range command.Term.Args[2:] {
		args = append(args, p.reduce(arg))
	}
	var ok bool
	if p.control, ok = operator.ReadControl(p.worker, args); !ok {
		p.worker.Fail(machine.InputErrorf("modelCheck needs the quoted name of a strategy without arguments, then a list of "+
			"quoted names, then true or false, but it has %s", strings.Join(p.texts(args), ", ")))
	}
}
