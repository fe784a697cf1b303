package syntax

// A File is a parsed text.
type File struct {
	Text     string
	Items    []Item    // modules, views, commands, directives and top-level echoes and annotations
	Comments []Comment // all of them, in order
	Errors   []Error   // in order, with offsets in Text; none lies after eof
}

// An Item is a declaration at its place in a file.
type Item struct {
	Decl Decl
	// Range covers the declaration, and for a module or view its body and end
	// keyword too. Start is what the offsets inside Decl are relative to.
	Range
	// Body holds the declarations of a *Module or the mappings of a *View, with
	// the echoes and annotations among them.
	Body []Item
	// Closer is the end keyword of a module or view, with offsets in the file.
	Closer Token
	// AfterEOF says that Maude stops reading before the item.
	AfterEOF bool
	// Parens covers the parentheses around an item that is written for Full
	// Maude, with offsets in the file. It is empty for any other.
	Parens Range
}

// A Decl is one of:
//
//	at the top   *Module *View *Command *Directive *FullMaude
//	in a module  *Import *SortDecl *SubsortDecl *OpDecl *VarDecl *StratDecl *ClassDecl *Statement
//	in a view    *Mapping *VarDecl
//	anywhere     *Echo *Annotation *Invalid
type Decl interface{ Base() *Node }

// A Node is what every declaration has.
type Node struct {
	// Text runs from the first token to the period. For a module or a view it is
	// the header, up to "is".
	Text string
	// Hash is a hash of Text and of the type of the declaration. It is never
	// zero. Two equal declarations in a file have the same Hash, but are never
	// the same pointer.
	Hash    uint64
	Tokens  []Token // all of them, the period included, without comments
	Keyword Token   // the first of them
	// Broken says that File.Errors has an error that leaves some of the fields
	// unreliable or empty. Use what is there, and report nothing more about it.
	// A missing period does not break a declaration.
	Broken bool

	errors   []Error
	comments []Comment
	unit     *File // for a *FullMaude that holds Core Maude, the text between its parentheses
}

// Base returns the node itself.
func (n *Node) Base() *Node { return n }

// Invalid is text that is no declaration. It is always Broken.
type Invalid struct{ Node }

// A Comment is a line comment, without its line break, or a bracketed one.
type Comment struct {
	Range
	Bracketed bool
}

// Severity says how much an Error matters.
type Severity string

// The severities that syntax uses.
const (
	SeverityError   Severity = "error"
	SeverityWarning Severity = "warning"
	SeverityInfo    Severity = "info"
)

// An Error is one finding about the text.
type Error struct {
	Range
	Severity Severity
	Code     string // stable, and listed in docs/diagnostics.md
	Message  string // the thing and the cause
	Help     string // the way out, if one is known
	Fixes    []Fix
}

// A Fix is one cure for an error.
type Fix struct {
	Title string
	Edits []Edit
}

// An Edit replaces a range, which may be empty, by a text.
type Edit struct {
	Range
	Text string
}
