package worker

import (
	"context"
	"errors"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
)

// run executes a command as it would be executed in its place in the file.
func run(ctx context.Context, snapshot *analysis.Snapshot, j *Job, progress func(engine.Progress)) (Report, error) {
	command, err := j.Subject.FindCommand(snapshot)
	if err != nil {
		return Report{}, err
	}
	var output boundedText
	var notices []engine.RunNotice
	options := engine.RunOptions{Limits: j.Limits, Progress: progress, Notice: func(n engine.RunNotice) { notices = append(notices, n) }}
	if !Resumes(command) {
		options.MaxSolutions = j.Run.MaxSolutions
	}
	runner := engine.NewRunner(snapshot, &output, options)
	for _, earlier := range j.Subject.prerequisites(snapshot, command) {
		if _, err = runner.Execute(ctx, earlier); err != nil {
			return Report{}, err
		}
	}
	// Of the earlier commands, only one that was cut short bears on this one.
	output, notices = boundedText{}, slices.DeleteFunc(notices, func(n engine.RunNotice) bool { return n.Kind != engine.RunLimited })
	if _, err = runner.Execute(ctx, command); err != nil {
		return Report{}, err
	}
	report := Report{Output: output.String(), Cut: output.cut}
	if len(notices) == 0 {
		return report, nil
	}
	var messages []string
	for _, n := range notices {
		if messages = append(messages, n.Message); n.Limit != "" {
			report.Limit = n.Limit
		}
	}
	return report, errors.New(strings.Join(messages, "; "))
}

// Resumes reports whether a command continues or inspects the last one that took a term.
func Resumes(c *theory.Command) bool {
	return c.Verb == "continue" || c.Verb == "show" && len(c.Words) > 0 && (c.Words[0] == "path" || c.Words[0] == "search")
}

// Resumed returns, of the commands before one that Resumes, those whose work it takes up.
func Resumed(before []*theory.Command) []*theory.Command {
	var resumed []*theory.Command
	for _, c := range slices.Backward(before) {
		starts := c.Term != nil && c.Verb != "parse"
		if starts || c.Verb == "continue" {
			resumed = append(resumed, c)
		}
		if starts {
			break
		}
	}
	slices.Reverse(resumed)
	return resumed
}

// prerequisites returns the earlier commands that change what one prints: the
// settings, and those that it resumes.
func (s Subject) prerequisites(snapshot *analysis.Snapshot, command *theory.Command) []*theory.Command {
	var before []*theory.Command
	for _, c := range snapshot.Commands() {
		at, ok := snapshot.Locate(c.Span)
		here := ok && at.File.Path == s.Path
		if here && at.End > s.Offset {
			break
		}
		if here || !c.AfterEOF {
			before = append(before, c)
		}
	}
	var resumed []*theory.Command
	if Resumes(command) {
		resumed = Resumed(before)
	}
	return slices.DeleteFunc(before, func(c *theory.Command) bool {
		return c.Verb != "set" && c.Verb != "print" && c.Verb != "trace" && !slices.Contains(resumed, c)
	})
}
