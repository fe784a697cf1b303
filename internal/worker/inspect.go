package worker

import (
	"context"
	"errors"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
)

// InspectOptions ask for the answer to a line of input, at the end of a path.
type InspectOptions struct {
	Command bool // the subject is a command or a term, and not a property
	Path    []report.Move
	Input   string
}

// FindInspected returns the property of a job that inspects. For a command that has its term and strategy.
func (j *Job) FindInspected(snapshot *analysis.Snapshot) (*theory.Property, *theory.Command, error) {
	if !j.Inspect.Command {
		p, err := j.Subject.FindProperty(snapshot)
		return p, nil, err
	}
	c, err := j.Subject.FindCommand(snapshot)
	if err != nil {
		return nil, nil, err
	}
	return &theory.Property{Module: c.Module, Scope: c.Scope, Initial: c.Term, Strategy: c.Strategy, Broken: c.Broken, Span: c.Span}, c, nil
}

func answer(ctx context.Context, snapshot *analysis.Snapshot, j *Job, progress func(engine.Progress)) (r Report, err error) {
	s := inspect.Session{Snapshot: snapshot, Limits: j.Limits, Progress: progress, Path: j.Inspect.Path}
	if s.Property, s.Command, err = j.FindInspected(snapshot); err == nil {
		r.Outline, err = s.Do(ctx, j.Inspect.Input)
	}
	if limit, ok := errors.AsType[*engine.LimitError](err); ok {
		r.Limit = limit.Limit
	}
	return r, withCause(snapshot, err)
}
