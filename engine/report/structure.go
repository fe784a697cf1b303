package report

// A PartKind says what a part of a state is.
type PartKind string

// The kinds of part.
const (
	ValuePart   PartKind = "value"   // it has no parts
	RecordPart  PartKind = "record"  // its parts are its arguments
	ObjectPart  PartKind = "object"  // its parts are its attributes
	MessagePart PartKind = "message" // it is read as a whole
	SetPart     PartKind = "set"     // a configuration, set, multiset or map
	ListPart    PartKind = "list"    // its items are named [1], [2], ... by their position
	// RunPart is a stretch of the items of a long collection, and stands for them.
	// States that differ in a few items share their other runs.
	RunPart PartKind = "run"
)

// Parts is a table of the subtrees of some states, each there once. A part comes
// after its own parts.
type Parts []Part

// A Part is a node of the tree of a state.
//
// The place of a part is the names on the way to it, with a period before each
// that does not start with a bracket: n(0).votes, store['x] or queue[2]. An
// argument without a name adds nothing; an item of a set without one has no place.
type Part struct {
	Kind PartKind `json:"kind"`
	// Name is that of an object, an attribute or an argument, or the [key] of an entry.
	Name  string `json:"name,omitempty"`
	Class string `json:"class,omitempty"`
	// Text is the part as a term. A large part has … for its last items and deepest subterms.
	// An object of a class has only its name, and what holds such objects has a few of their names.
	Text string `json:"text,omitempty"`
	// Titled says that Text shows the name already.
	Titled bool  `json:"titled,omitzero"`
	Parts  []int `json:"parts,omitempty"` // indices into the table
}

// A Change is one difference between a state and the next. Before is empty for
// an item that was added at Place, and After for one that was removed.
type Change struct {
	Place  string `json:"place,omitempty"`
	Object string `json:"object,omitempty"` // the innermost that has the change, or is it
	Before string `json:"before,omitempty"`
	After  string `json:"after,omitempty"`
	// Message says that what was added or removed is a message.
	Message bool `json:"message,omitzero"`
}

// A Position is where a rule applied.
type Position struct {
	// Path holds indices of arguments, from 0, in the term as printed. All the
	// items of an associative operator count as its arguments.
	Path []int `json:"path"`
	// Items are the arguments there that the rule matched, if it left some out.
	Items []int `json:"items,omitempty"`
	// Place is that of the smallest part around the position.
	Place string `json:"place,omitempty"`
	// Ranges are the matched portion, in the term's text.
	Ranges []TextRange `json:"ranges,omitempty"`
}
