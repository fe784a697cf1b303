package query

import (
	"errors"
	"fmt"

	"maudelens/analysis"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

const (
	// longestPath keeps a strategy that grows with each step from burying its message.
	longestPath = 1000
	// longestState is the number of characters of a state that a sentence may hold.
	longestState = 120
)

// brief is text for a term in a sentence.
func (p *Problem) brief(t term.Term) string {
	p.worker.CheckPrintable(t, rewrite.TextBytes)
	text := p.print(analysis.Printer.TermOfKnownKind, p.worker.Export(t))
	if runes := []rune(text); len(runes) > longestState {
		return string(runes[:longestState]) + "..."
	}
	return text
}

// unfinished tells where a limit was reached, if the work on one state is to blame:
// the end of a sentence, and the path to that state. It leaves out what it cannot work out quickly.
func (p *Problem) unfinished(err error) (where string, trace *report.Trace) {
	failed, ok := errors.AsType[*space.StateError](err)
	if limit, isLimit := errors.AsType[*rewrite.LimitError](err); !ok || isLimit && !limit.Local() {
		return "", nil
	}
	// Columns and propositions are left out, as they may be what does not end.
	late := *p
	late.Watcher, late.names, late.model = machine.Overtime(p.caller, p.limits), nil, p.model.WithoutPropositions()
	defer late.Stop()
	late.worker, late.view = machine.NewWorker(late.Context, p.worker.Program, report.Limits{}), &view{Problem: &late}
	late.options.StateLabel = ""

	var state string
	if late.worker.Try(func() { state = late.brief(term.Term(p.model.State(failed.State).Term)) }) != nil {
		return "", nil
	}
	where = fmt.Sprintf("; it was looking for the steps from the state `%s`", state)
	if failed.Proposition != space.NoProposition {
		where = fmt.Sprintf("; it was evaluating `%s` in the state `%s`", p.names[failed.Proposition], state)
	}
	path, err := p.model.NewWorker(late.Context).Nearest(func(state space.ID) bool { return state == failed.State }, failed.Through, longestPath)
	if err != nil || path.Len() == 0 {
		return where, nil
	}
	shown, err := late.trace(path, &report.CheckResult{})
	if err != nil {
		return where, nil
	}
	return where, shown.Trace
}
