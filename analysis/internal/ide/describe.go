package ide

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// Declarations are printed from the signature and not copied from the source,
// so that they show the names after renaming and instantiation.

// spelled returns an operator's name as people write it: _is in_ for _is`in_.
func spelled(name string) string {
	var text strings.Builder
	for i := range len(name) {
		switch {
		case name[i] != '`' || i+1 == len(name):
			text.WriteByte(name[i])
		case !isSpecial(name[i+1]):
			text.WriteByte(' ')
		}
	}
	return text.String()
}

// sortNames returns the names of the domain and then of the result.
func sortNames(op *theory.Op, decl *theory.OpDecl) []string {
	var names []string
	for i, s := range append(slices.Clone(decl.Domain), decl.Range) {
		if names = append(names, s.Name); slices.Contains(op.Poly, (i+1)%(len(decl.Domain)+1)) {
			names[i] = "Universal"
		}
	}
	return names
}

func opArity(op *theory.Op, decl *theory.OpDecl) string {
	names := sortNames(op, decl)
	return strings.Join(slices.Insert(names, len(names)-1, "->"), " ")
}

func stratArity(decl *theory.StratDecl) string {
	var parts []string
	for _, s := range decl.Domain {
		parts = append(parts, s.Name)
	}
	return strings.Join(append(parts, "@", decl.Subject.Name), " ")
}

func stratDeclaration(strat *theory.Strat, decl *theory.StratDecl) string {
	colon := " : "
	if len(decl.Domain) == 0 {
		colon = " "
	}
	return "strat " + strat.Name + colon + stratArity(decl) + " ."
}

var flagNames = []struct {
	flag theory.Flags
	name string
}{
	{theory.Assoc, "assoc"}, {theory.Comm, "comm"}, {theory.Idem, "idem"}, {theory.Iter, "iter"}, {theory.Memo, "memo"},
	{theory.Config, "config"}, {theory.Object, "obj"}, {theory.Message, "msg"},
}

// opDeclaration prints a declaration with the attributes that matter to a reader.
func opDeclaration(op *theory.Op, decl *theory.OpDecl, printTerm func(*theory.Term) string) string {
	var attributes []string
	if decl.Ctor {
		attributes = append(attributes, "ctor")
	}
	for _, f := range flagNames {
		if op.Flags.Has(f.flag) {
			attributes = append(attributes, f.name)
		}
	}
	if op.Identity != nil {
		side := map[theory.Flags]string{theory.LeftID: "left ", theory.RightID: "right "}[op.Flags&(theory.LeftID|theory.RightID)]
		attributes = append(attributes, side+"id: "+printTerm(op.Identity))
	}
	if len(op.Frozen) > 0 {
		attributes = append(attributes, "frozen ("+strings.Trim(fmt.Sprint(op.Frozen), "[]")+")")
	}
	if op.HasPrec || op.Prec > 0 {
		attributes = append(attributes, fmt.Sprint("prec ", op.Prec))
	}
	if op.HasGather {
		attributes = append(attributes, "gather ("+strings.Join(strings.Split(string(op.Gather), ""), " ")+")")
	}
	text := "op " + spelled(op.Name) + " : " + opArity(op, decl)
	if len(attributes) > 0 {
		text += " [" + strings.Join(attributes, " ") + "]"
	}
	return text + " ."
}

// itemAt returns the declaration around a place, or nil.
func itemAt(place snapshot.Location) *syntax.Item {
	var found *syntax.Item
	for items := place.File.Syntax.Items; ; items = found.Body {
		i := sort.Search(len(items), func(i int) bool { return items[i].Start > place.Start }) - 1
		for ; i > 0 && !encloses(items[i].Range, place.Range); i-- { // past any echo inside it
			if _, isEcho := items[i].Decl.(*syntax.Echo); !isEcho {
				break
			}
		}
		if i < 0 || !encloses(items[i].Range, place.Range) {
			return found
		}
		found = &items[i]
	}
}

// comment returns the text of the comments just above the declaration at a span,
// or else of the one that ends its last line.
func (p *Program) comment(span theory.Span) string {
	place, ok := p.locate(span)
	if !ok {
		return ""
	}
	item, f := itemAt(place), place.File
	if item == nil {
		return ""
	}
	comments := f.Syntax.Comments
	next := sort.Search(len(comments), func(i int) bool { return comments[i].Start >= item.Start })
	first, start := next, item.Start
	for ; first > 0; first-- {
		c := comments[first-1]
		gap := f.Text[c.End:start]
		indent := f.Text[f.Lines.Range(f.Lines.Line(c.Start)).Start:c.Start]
		if f.Lines.Line(start)-f.Lines.Line(c.End) > 1 || strings.TrimSpace(gap) != "" || strings.TrimSpace(indent) != "" {
			break
		}
		start = c.Start
	}
	if text := commentText(f, comments[first:next]); text != "" {
		return text
	}
	end := item.Start + int32(len(item.Decl.Base().Text))
	after := sort.Search(len(comments), func(i int) bool { return comments[i].Start >= end })
	if after < len(comments) && strings.Trim(f.Text[end:comments[after].Start], " \t") == "" {
		return commentText(f, comments[after:after+1])
	}
	return ""
}

// commentText drops the markers, rules of stars and annotations.
func commentText(f *snapshot.File, comments []syntax.Comment) string {
	var lines []string
	for _, c := range comments {
		text := f.Slice(c.Range)
		text = strings.TrimPrefix(strings.TrimLeft(text, text[:1]), ">")
		if c.Bracketed {
			text = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(text), "("), ")")
		}
		for line := range strings.Lines(text) {
			line = strings.TrimSpace(line)
			line = strings.TrimSpace(strings.TrimRight(line, "*"))
			if word, _, _ := strings.Cut(line, " "); !slices.Contains([]string{"@check", "@refute", "@test", "@ignore"}, word) {
				lines = append(lines, line)
			}
		}
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

// attributeHelp says in a line what each attribute does.
var attributeHelp = map[string]string{
	"assoc":     "The operator is associative: matching ignores how its arguments are grouped.",
	"comm":      "The operator is commutative: matching ignores the order of its arguments.",
	"id":        "The term is an identity on both sides, so a pattern may match with it left out.",
	"left-id":   "The term is an identity on the left.",
	"right-id":  "The term is an identity on the right.",
	"idem":      "The operator is idempotent: `f(X, X)` equals `X`.",
	"iter":      "Stacks of this unary operator are kept as a count, and may be written `f^n(t)`.",
	"memo":      "Normal forms of terms with this operator at the top are remembered.",
	"ditto":     "Takes the attributes, apart from `ctor` and `metadata`, of an earlier declaration of the operator.",
	"ctor":      "The operator is a constructor: it may be part of a normal form.",
	"config":    "The operator builds configurations of objects and messages.",
	"obj":       "The operator builds objects, whose first argument is their name.",
	"msg":       "The operator builds messages, whose first argument is their addressee.",
	"portal":    "The operator lets a configuration talk to external objects.",
	"pconst":    "The constant of a theory is named after the parameter in a parameterised module.",
	"strat":     "The order in which arguments are reduced, with 0 for the top.",
	"frozen":    "Rules do not rewrite inside these arguments, or inside any if none is named.",
	"poly":      "These arguments, with 0 for the result, take any kind.",
	"prec":      "The precedence: the lower, the tighter the operator binds.",
	"gather":    "For each argument, its precedence must be lower (`e`), no higher (`E`) or anything (`&`).",
	"format":    "The white space and colours to print before each token and after the last.",
	"latex":     "How the operator is typeset in LaTeX output.",
	"special":   "Binds the operator to a built-in function.",
	"metadata":  "A string for tools, which has no effect on execution.",
	"owise":     "The equation applies only when no other equation for the operator does.",
	"nonexec":   "The statement is not used in reduction or rewriting, though a strategy may apply such a rule.",
	"variant":   "The equation is used in computing variants.",
	"narrowing": "The rule is used in narrowing.",
	"dnt":       "The objects in the statement are not completed with their other attributes.",
	"label":     "The name of the statement.",
	"print":     "What to print when the statement applies, under `set print attribute on`.",
}
