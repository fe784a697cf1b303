package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/logic"
	"maudelens/engine/internal/check/operator"
	"maudelens/engine/internal/check/problem"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
)

// A study is one call's work on one property.
type study struct {
	*machine.Watcher
	snapshot *analysis.Snapshot
	property *theory.Property
	limits   Limits
	options  ModelOptions
	printer  analysis.Printer
	worker   *rewrite.Worker

	locations map[theory.Span]*Location

	// What prepare works out.
	control      operator.Control
	initial      term.Term
	formula      *logic.Formula // nil for a graph without one
	logic        logic.Logic
	propositions []*theory.Term
	names        logic.Names
	model        *problem.Problem
}

// newStudy refuses a faulty property. The caller must stop the study.
func newStudy(ctx context.Context, snapshot *analysis.Snapshot, p *theory.Property, limits Limits, options ModelOptions, progress func(Progress)) (*study, error) {
	if err := errors.Join(refuseFaults(snapshot, p), validate(options)); err != nil {
		return nil, err
	}
	s := &study{snapshot: snapshot, property: p, limits: machine.WithDefaults(limits), options: options, locations: map[theory.Span]*Location{}}
	s.Watcher = machine.Watch(ctx, s.limits, progress)
	s.printer = analysis.NewPrinter(p.Module, theory.PrintOptions{NoFormat: true})
	s.worker = machine.NewWorker(s.Context, machine.Compile(p.Module, p.Scope, s.limits, nil), s.limits)
	s.control = operator.Control{Strategy: p.Strategy, Opaque: p.Opaque, Biased: !p.FullMatchrew}
	return s, nil
}

func refuseModule(snapshot *analysis.Snapshot, module *theory.Module) error {
	faults := module.Errors()
	if len(faults) == 0 {
		return nil
	}
	message := fmt.Sprintf("the module %s has errors, so no verdict on it could be trusted; the first is%s: %s",
		module.Name, machine.At(snapshot, faults[0].Span), faults[0].Message)
	return &InputError{Message: message, Diagnostics: faults}
}

func refuseFaults(snapshot *analysis.Snapshot, p *theory.Property) error {
	if p.Module != nil {
		if err := refuseModule(snapshot, p.Module); err != nil {
			return err
		}
	}
	if !p.Broken && p.Module != nil && p.Initial != nil {
		return nil
	}
	err := machine.InputErrorf("the property has errors, so it cannot be checked")
	whole, located := snapshot.Locate(p.Span)
	for _, d := range snapshot.Diagnostics() {
		place, ok := snapshot.Locate(d.Span)
		// After eof, faults are only warnings.
		if located && ok && (d.Severity == theory.Error || d.Severity == theory.Warning) && place.File == whole.File && whole.Start <= place.Start && place.Start <= whole.End {
			err.Diagnostics = append(err.Diagnostics, d)
		}
	}
	if len(err.Diagnostics) > 0 {
		err.Message += ": " + err.Diagnostics[0].Message
	}
	return err
}

func validate(o ModelOptions) error {
	if !slices.Contains([]string{"", "default", "yes", "no"}, o.PurgeFails) {
		return machine.InputErrorf("purging failed states takes yes or no, not %q", o.PurgeFails)
	}
	if !slices.Contains([]string{"", "default", "state", "edge", "no"}, o.MergeStates) {
		return machine.InputErrorf("merging states takes state, edge or no, not %q", o.MergeStates)
	}
	return nil
}

// prepare reduces the parts of the property, and builds its model. Further
// propositions come after the formula's. Pictures need failed states and labels.
func (s *study) prepare(further []*theory.Term, picture bool) error {
	if err := s.worker.Try(s.reduceArguments); err != nil {
		return err
	}
	if err := s.readFormula(further); err != nil {
		return err
	}
	if err := s.refuseUnknownOpaque(); err != nil {
		return err
	}
	branching := s.formula != nil && s.logic != logic.LTL
	if branching && s.options.KleeneIteration {
		return machine.InputErrorf("finite iteration applies only to LTL, and this formula is in %s", s.logic)
	}
	var err error
	s.model, err = problem.New(s.worker, problem.Config{
		Initial: s.initial, Strategy: s.control.Strategy, Propositions: s.propositions, Labelled: picture || branching,
		Options: strategy.Options{
			Opaque: s.control.Opaque, Biased: s.control.Biased, Kleene: s.options.KleeneIteration,
			OmitFailed: !picture && (!branching || s.options.PurgeFails != "no"),
		},
	})
	return err
}

func (s *study) reduce(t *theory.Term) term.Term {
	return s.worker.Keep(s.worker.Reduce(s.worker.Import(t)))
}

func (s *study) reduceArguments() {
	s.initial = s.reduce(s.property.Initial)
	command := s.property.Command
	if s.property.Strategy != nil || command == nil || command.Term == nil || len(command.Term.Args) <= 2 {
		return
	}
	var args []term.Term
	for _, arg := range command.Term.Args[2:] {
		args = append(args, s.reduce(arg))
	}
	var ok bool
	if s.control, ok = operator.ReadControl(s.worker, args); !ok {
		s.worker.Fail(machine.InputErrorf("modelCheck needs the quoted name of a strategy without arguments, then a list of "+
			"quoted names, then true or false, but it has %s", strings.Join(s.texts(args), ", ")))
	}
}

// refuseUnknownOpaque catches a misspelt name, which would silently change the
// model. A modelCheck command is let off, as Maude ignores such names.
func (s *study) refuseUnknownOpaque() error {
	for _, name := range s.control.Opaque {
		if s.property.Command == nil && len(s.property.Module.StratsByName[name]) == 0 {
			return machine.InputErrorf("`%s` cannot be opaque: the module %s has no strategy of that name", name, s.property.Module.Name)
		}
	}
	return nil
}

func (s *study) text(t term.Term) string { return s.printer.Term(s.worker.Export(t)) }

func (s *study) texts(terms []term.Term) []string {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = s.text(t)
	}
	return texts
}

// written returns the source of a part of the property if that is one line,
// and otherwise prints it.
func written[T any](s *study, part *T, span theory.Span, print func(*T) string) string {
	if source, ok := s.snapshot.Locate(span); ok && !strings.ContainsAny(source.Text(), "\r\n") {
		return source.Text()
	}
	return print(part)
}

func (s *study) info() PropertyInfo {
	p := s.property
	info := PropertyInfo{
		Module: p.Module.Name, Initial: written(s, p.Initial, p.Initial.Span, s.printer.TermOfKnownKind),
		Opaque: s.control.Opaque, Refute: p.Refute, Location: s.locate(p.Span),
	}
	if p.Formula != nil {
		info.Formula = written(s, p.Formula, p.Formula.Span, s.printer.TermOfKnownKind)
	}
	if control := s.control.Strategy; control != nil {
		// The span of a call made for modelCheck is a quoted name.
		info.Strategy = strings.TrimPrefix(written(s, control, control.Span, s.printer.Strategy), "'")
	}
	return info
}

// locate remembers its answers, as a long trace names a few rules many times.
func (s *study) locate(span theory.Span) *Location {
	location, ok := s.locations[span]
	if !ok {
		location = machine.Locate(s.snapshot, span)
		s.locations[span] = location
	}
	return location
}
