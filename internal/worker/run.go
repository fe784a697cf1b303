package worker

import (
	"context"
	"errors"
	"strings"

	"maudelens/analysis"
	"maudelens/engine"
)

func run(ctx context.Context, snapshot *analysis.Snapshot, j *Job, progress func(engine.Progress)) (Report, error) {
	command, err := j.Subject.FindCommand(snapshot)
	if err != nil {
		return Report{}, err
	}
	var output boundedText
	var notices []string
	runner := engine.NewRunner(snapshot, &output, engine.RunOptions{
		Limits:       j.Limits,
		Progress:     progress,
		MaxSolutions: j.Run.MaxSolutions,
		Notice:       func(n engine.RunNotice) { notices = append(notices, n.Message) },
	})
	if _, err = runner.Execute(ctx, command); err != nil {
		return Report{}, err
	}
	if len(notices) > 0 {
		err = errors.New(strings.Join(notices, "; "))
	}
	return Report{Output: output.String()}, err
}
