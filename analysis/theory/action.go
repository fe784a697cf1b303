package theory

// An Action is a set of steps: those by some rules or opaque strategies.
type Action struct {
	// Labels name rules and opaque strategies, and opaque(name) only the latter.
	// There are none for `all`.
	Labels []Name
	// Variables tell the action's steps apart by their values. Each rule that is
	// named has them all, and `all` covers only the rules that do.
	Variables []Name
	Span      Span
}

// An Assumption restricts the executions to those that are fair to an action,
// separately for each value of its variables.
type Assumption struct {
	Action
	Strong bool
}

// EventForm tells apart the propositions that are about steps.
type EventForm uint8

// The forms of an event.
const (
	Fired    EventForm = iota // the step that led here was one of the action
	Enabled                   // some execution goes on with a step of the action
	Deadlock                  // no rule applies to the term
	Stopped                   // the strategy has stopped; it is written `solution`
)

// An Event is a proposition that the checker itself evaluates. It stands in a
// formula as a constant of the property's module.
type Event struct {
	Form EventForm
	Action
	Values []*Term // one for each of the action's variables
	Op     *Op
	Text   string
}
