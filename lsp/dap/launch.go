package dap

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/inspect"
	"maudelens/internal/memory"
	"maudelens/internal/present"
	"maudelens/internal/worker"
)

// launchArguments say what to debug. A launch file has the first group, and the
// language server writes the second.
type launchArguments struct {
	Program     string `json:"program"`
	Line        int    `json:"line"` // of a command or a property
	Term        string `json:"term"`
	Strategy    string `json:"strategy"`
	Module      string `json:"module"`
	StopOnEntry *bool  `json:"stopOnEntry"`

	Job []byte `json:"job"` // the JSON of a worker.Job
}

// target reads the files, and finds what to debug in them.
func (a *launchArguments) target(ctx context.Context, limits engine.Limits) (*analysis.Snapshot, report.DebugOptions, error) {
	session := analysis.NewSession()
	session.Partial, session.Unedited = true, true
	defer session.Close()
	options := report.DebugOptions{Limits: limits}
	if a.Job != nil {
		var j worker.Job
		if json.Unmarshal(a.Job, &j) != nil || j.Sources == nil || j.Inspect == nil {
			return nil, options, errors.New("`job` is not one that this version of maudelens has written")
		}
		snapshot, err := session.Analyze(ctx, j.Sources, j.Sources.Root)
		if err != nil {
			return nil, options, err
		}
		options.Limits, options.Path = memory.WithDefault(j.Limits), j.Inspect.Path
		options.Property, options.Command, err = j.FindInspected(snapshot)
		return snapshot, options, err
	}
	if a.Program == "" {
		return nil, options, errors.New("the launch configuration needs `program`, the path of a Maude file")
	}
	path, err := filepath.Abs(a.Program)
	if err != nil {
		return nil, options, err
	}
	snapshot, err := session.Analyze(ctx, analysis.Disk{}, path)
	if err == nil {
		err = a.find(ctx, snapshot, &options)
	}
	return snapshot, options, err
}

// find takes the term, or what is on the line, or else the first command of the file.
func (a *launchArguments) find(ctx context.Context, snapshot *analysis.Snapshot, options *report.DebugOptions) (err error) {
	if a.Term != "" {
		if options.Command, err = (worker.Subject{Module: a.Module, Term: a.Term}).FindCommand(snapshot); err != nil || a.Strategy == "" {
			return err
		}
		var faults []theory.Diagnostic
		options.Command.Verb = "srewrite"
		options.Command.Strategy, faults = snapshot.ParseStrategy(options.Command.Module, a.Strategy)
		return worker.FirstError(faults)
	}
	wanted := func(span theory.Span) bool {
		at, ok := snapshot.Locate(span)
		if !ok || at.File.Path != snapshot.Root().Path {
			return false
		}
		first, _ := at.Position()
		last, _ := at.EndPosition()
		return a.Line == 0 || first <= a.Line && a.Line <= last
	}
	commands, properties := snapshot.Commands(), snapshot.Properties()
	command := slices.IndexFunc(commands, func(c *theory.Command) bool { return c.Term != nil && wanted(c.Span) })
	property := slices.IndexFunc(properties, func(p *theory.Property) bool { return wanted(p.Span) })
	switch {
	case property >= 0 && (a.Line != 0 || command < 0):
		options.Property = properties[property]
		result, err := engine.Check(ctx, snapshot, options.Property, engine.CheckOptions{Limits: options.Limits})
		if err != nil {
			return err
		}
		trace := present.TraceOf(result)
		if trace == nil {
			return fmt.Errorf("the property has no trace to debug: %s", present.Verdict(result))
		}
		options.Path = inspect.PathTo(trace, math.MaxInt)
	case command >= 0:
		options.Command = commands[command]
	case a.Line != 0:
		return fmt.Errorf("line %d has no command and no property; give the `line` of one, or a `term`", a.Line)
	default:
		return errors.New("the file has no command and no property; give a `term` to reduce")
	}
	return nil
}
