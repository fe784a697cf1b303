package query

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/game"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/synthesis"
	"maudelens/engine/report"
)

// A synthesizer is a synthesis on its way to the caller.
type synthesizer struct {
	*Problem
	arena *arena
	out   *report.SynthesisResult
}

// An unwritableError says that a strategy exists, but that there is no text to show for it.
type unwritableError struct{ cause string }

func (e *unwritableError) Error() string { return "a strategy exists, but " + e.cause }

// Synthesize looks for a strategy under which a property holds.
func Synthesize(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.SynthesisOptions) (*report.SynthesisResult, error) {
	p, err := open(ctx, mode.Fast(), snapshot, property, options.Limits, report.ModelOptions{}, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	s := &synthesizer{Problem: p, out: &report.SynthesisResult{}}
	out := s.out
	err = s.run(options)
	if s.arena != nil {
		out.States = int64(s.arena.Len())
	}
	if unwritable, ok := errors.AsType[*unwritableError](err); ok {
		out.Verdict, out.Reason, err = report.Unknown, unwritable.Error(), nil
	}
	ended, err := p.conclude(&report.CheckResult{}, err)
	if err != nil {
		return nil, err
	}
	if ended.Verdict == report.Unknown {
		out.Verdict, out.Limit, out.Reason, out.Notes = report.Unknown, ended.Limit, ended.Reason, ended.Notes
		out.States = max(out.States, p.States.Load())
	}
	if out.Verdict != report.Found {
		out.Strategy, out.Module, out.Text, out.Permissive, out.Listed = "", "", "", false, 0
	}
	out.Property, out.Seconds = ended.Property, ended.Seconds
	return out, nil
}

func (s *synthesizer) run(options report.SynthesisOptions) (err error) {
	if err = errors.Join(s.divideRules(options.Control), s.chooseNames(options.Name)); err != nil {
		return err
	}
	if s.view, err = s.newView(nil); err != nil {
		return err
	}
	if err = s.prepare(nil, needs{columns: space.Labels}); err != nil {
		return err
	}
	if err = s.refuseUnsuitable(); err != nil {
		return err
	}
	solution, err := s.solve()
	switch {
	case err != nil:
		return err
	case !solution.Wins:
		return s.showPlay(solution.Play)
	}
	if err = s.write(solution); err == nil {
		err = s.checkAgain()
	}
	s.out.Verdict = report.Found
	return err
}

func (s *synthesizer) solve() (_ *game.Solution, err error) {
	if s.arena, err = s.newArena(s.out.Control); err != nil {
		return nil, err
	}
	restricts := s.control.Strategy != nil
	if !restricts {
		defer s.arena.WorkAhead(s.Context, s.budget())()
	}
	return game.Solve(s.Context, s.arena, s.formula, game.Options{Budget: s.budget(), PlayOn: restricts})
}

// claim returns the property under the new strategy.
func (s *synthesizer) claim() analysis.Claim {
	info := s.info()
	return analysis.Claim{Initial: info.Initial, Formula: info.Formula, Strategy: s.out.Strategy, Assumptions: strings.Join(info.Assumptions, ", ")}
}

func (s *synthesizer) write(solution *game.Solution) error {
	request := synthesis.Request{
		Solution: solution, Module: s.out.Module, Name: s.out.Strategy, Comment: s.claim().Annotation(),
		Propositions: slices.DeleteFunc(slices.Clone(s.propositions), func(prop *theory.Term) bool { return problem.EventOf(s.property, prop) != nil }),
	}
	return s.worker.Try(func() {
		request.Model = s.arena.model()
		// Who asks for safety alone wants as little restriction as possible.
		request.Sparing = len(s.property.Assumptions) == 0 && buchi.Simplify(s.formula).Contains(func(f *logic.Formula) bool { return f.Op == logic.Until })
		written, err := synthesis.Write(s.worker, request)
		if err != nil {
			s.worker.Fail(&unwritableError{err.Error()})
		}
		s.out.Text, s.out.Listed, s.out.Permissive = written.Text, written.Listed, written.Permissive
	})
}

// showPlay replays the environment's play, and puts it in the result.
func (s *synthesizer) showPlay(play digraph.Lasso[game.Hop]) error {
	path, err := s.arena.path(play)
	if err != nil {
		return err
	}
	s.model.ForgetAssumptions()
	replayed := &report.CheckResult{}
	trace, err := s.trace(path, replayed)
	if err == nil {
		err = trace.replay.Refutes(s.formula)
	}
	if err != nil {
		return err
	}
	out := s.out
	out.Verdict, out.Play, out.Notes = report.Impossible, trace.Trace, replayed.Notes
	out.Explanation = logic.WhyNot(s.formula, &trace.replay.Word, s.names)
	if len(trace.Cycle) == 0 {
		trace.Violation = new(len(trace.Prefix) - 1)
	}
	if labels := s.arena.starved(play.Cycle); len(labels) > 0 && len(s.property.Assumptions) == 0 {
		out.Notes = append(out.Notes, fmt.Sprintf("In the loop the environment always has a step of its own, so nothing makes `%s` happen. "+
			"Assuming `weak %[1]s` may help.", labels[0]))
	}
	return nil
}
