package machine

import (
	"context"
	"errors"
	"fmt"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic/buchi"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/weight"
	"maudelens/engine/report"
)

// InputErrorf returns an error without diagnostics.
func InputErrorf(format string, args ...any) *report.InputError {
	return &report.InputError{Message: fmt.Sprintf(format, args...)}
}

// Explain turns an error from inside the engine into a *report.LimitError or an
// *report.InputError where it is one of those, and leaves any other as it is.
func Explain(err error, snapshot *analysis.Snapshot, limits report.Limits) error {
	var (
		reached     *report.LimitError
		reduction   *rewrite.LimitError
		control     *strategy.LimitError
		unsupported *rewrite.UnsupportedError
		unfit       *weight.Error
	)
	switch {
	case errors.As(err, &unfit):
		return unfitWeight(unfit, snapshot)
	case errors.As(err, &reduction):
		return reductionLimit(reduction, snapshot, limits)
	case errors.As(err, &reached):
		return reached
	case errors.As(err, &control):
		return &report.LimitError{Limit: report.DepthLimit, Reason: control.Reason + At(snapshot, control.Span)}
	case errors.Is(err, space.ErrTooManyStates):
		return &report.LimitError{Limit: report.StateLimit, Reason: fmt.Sprintf("the limit of %d states was reached", limits.MaxStates)}
	case errors.Is(err, buchi.ErrTooLarge), errors.Is(err, space.ErrFull):
		return &report.LimitError{Limit: report.CapacityLimit, Reason: err.Error()}
	case errors.Is(err, context.DeadlineExceeded):
		return &report.LimitError{Limit: report.TimeLimit, Reason: "the time limit was reached"}
	case errors.Is(err, context.Canceled):
		return &report.LimitError{Limit: report.Cancelled, Reason: "the work was cancelled"}
	case errors.As(err, &unsupported), errors.Is(err, problem.ErrTooManyEvents):
		return &report.InputError{Message: err.Error()}
	}
	return err
}

func unfitWeight(err *weight.Error, snapshot *analysis.Snapshot) error {
	message := err.Describe(analysis.NewPrinter(err.Module, theory.PrintOptions{NoFormat: true}).TermOfKnownKind)
	input := &report.InputError{Message: message + At(snapshot, err.Span)}
	if _, located := snapshot.Locate(err.Span); located {
		input.Diagnostics = []theory.Diagnostic{{Span: err.Span, Severity: theory.Error, Code: "probabilistic-strategy", Message: message}}
	}
	return input
}

func reductionLimit(err *rewrite.LimitError, snapshot *analysis.Snapshot, limits report.Limits) error {
	var place string
	if err.Statement != nil {
		place = At(snapshot, err.Statement.Span)
	}
	reached := &report.LimitError{Limit: report.DepthLimit, Reason: err.Error() + place}
	switch err.Limit {
	case rewrite.Canceled, rewrite.Timeout:
		if !errors.As(Explain(err.Cause, snapshot, limits), &reached) {
			return &report.LimitError{Limit: report.Cancelled, Reason: "the work was cancelled"}
		}
	case rewrite.Memory:
		reached = memoryLimit(limits)
	case rewrite.States:
		return &report.LimitError{Limit: report.StateLimit, Reason: reached.Reason}
	case rewrite.StoreFull, rewrite.HeapFull, rewrite.ControlsFull, rewrite.TermSize:
		return &report.LimitError{Limit: report.CapacityLimit, Reason: reached.Reason}
	default:
		return reached
	}
	if err.Activity != "" && reached.Limit != report.Cancelled {
		return &report.LimitError{Limit: reached.Limit, Reason: fmt.Sprintf("%s while %s%s", reached.Reason, err.Activity, place)}
	}
	if err.Statement == nil || err.Statement.Left == nil || err.Statement.Left.Op == nil || reached.Limit == report.Cancelled {
		return reached
	}
	return &report.LimitError{Limit: reached.Limit, Reason: fmt.Sprintf("%s while reducing `%s`%s", reached.Reason, err.Statement.Left.Op.Name, place)}
}
