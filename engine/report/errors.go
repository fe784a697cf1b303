package report

import "maudelens/analysis/theory"

// An InputError says that a property, or a module that it uses, is at fault.
type InputError struct {
	Message     string
	Diagnostics []theory.Diagnostic // the errors in the source that are the cause, if any
}

func (e *InputError) Error() string { return e.Message }
