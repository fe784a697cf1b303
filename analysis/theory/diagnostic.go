package theory

// Severity says how much a diagnostic matters.
type Severity string

// The severities, gravest first.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
	Hint    Severity = "hint"
)

// A Diagnostic is one finding about the source.
type Diagnostic struct {
	Span     Span
	Severity Severity
	Code     string // stable, and listed in docs/diagnostics.md
	Message  string // the thing and the cause
	Help     string // the way out, if one is known
	Related  []Note
	Fixes    []Fix
}

// A Note points at a second place that explains a diagnostic.
type Note struct {
	Span    Span
	Message string
}

// A Fix is one cure for a diagnostic.
type Fix struct {
	Title string
	Edits []Edit
	// Certain says that the text can have meant nothing else, so that an editor
	// may prefer the fix and apply it unseen. A guess, such as a near name, is not.
	Certain bool
}

// An Edit replaces a span, which may be empty, by a text.
type Edit struct {
	Span Span
	Text string
}
