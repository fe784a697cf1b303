// Package structure reads terms as people do: as objects with attributes,
// messages, collections and records. Kept terms go in; out come their trees, and
// the changes from one term to the next.
//
// It goes by the attributes and the syntax of operators, so a model needs no
// classes. A tree is a function of its term alone, and of bounded depth.
package structure

import (
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A Reader reads the terms of one worker. Its methods run inside the worker's Try.
type Reader struct {
	w         *rewrite.Worker
	printer   analysis.Printer
	recalling analysis.Printer // for substitutions, which share nodes from step to step
	// Parts holds every tree that Tree has returned.
	Parts report.Parts

	known      map[node]int
	hasObjects map[int]bool // by part: it is an object of a class, or holds one
	runs       map[string]int
	keys       map[term.Term]string
	fields     map[*theory.Op][]string
	collectors map[*theory.Kind][]*theory.Op
}

// NewReader returns a reader. The printer should ignore format attributes.
func NewReader(w *rewrite.Worker, printer analysis.Printer) *Reader {
	r := &Reader{
		w: w, printer: printer.WithContext(w.Context()), known: map[node]int{}, hasObjects: map[int]bool{}, runs: map[string]int{},
		keys: map[term.Term]string{}, fields: map[*theory.Op][]string{}, collectors: map[*theory.Kind][]*theory.Op{},
	}
	r.recalling = r.printer.Remembering()
	for _, op := range w.Program.Module.Ops {
		if isCollector(op) {
			r.collectors[op.Range] = append(r.collectors[op.Range], op)
		}
	}
	return r
}

// A node is a term in the role that its surroundings give it.
type node struct {
	whole term.Term    // as it stands in its parent
	value term.Term    // without the name of an attribute or the key of an entry
	sort  *theory.Sort // what the declarations allow in its place; nil for an item
	name  string
	keyed bool // an item of a set, named after its own text
	depth int
}

// deepest bounds the depth of a tree. Whatever lies below is a value.
const deepest = 16

func (r *Reader) root(t term.Term) node {
	return node{whole: t, value: t, sort: r.w.Sort(t).Kind.Top()}
}

func isCollector(op *theory.Op) bool {
	return op != nil && op.Flags.Has(theory.Assoc) && op.Special == nil
}

func isObject(op *theory.Op) bool {
	return op != nil && op.Flags.Has(theory.Object) && len(op.Domain) == 3
}

// isAtom reports whether the terms of an operator are printed and read as a whole.
func isAtom(op *theory.Op) bool {
	return op == nil || len(op.Domain) == 0 || op.Flags.Has(theory.Iter) || op == op.Range.Minus || op == op.Range.Division
}

func (r *Reader) isMessage(t term.Term) bool {
	op, sort := r.w.Op(t), r.w.Sort(t)
	if op == nil || isCollector(op) {
		return false
	}
	return op.Flags.Has(theory.Message) || slices.ContainsFunc(sort.Kind.Sorts, func(s *theory.Sort) bool {
		return (s.Name == "Msg" || s.Name == "Message") && sort.Leq(s)
	})
}

// collector returns the operator of the collection that a node is, or nil. An
// object, a message or an entry is a collection of one where there is room for
// more, so that its place does not depend on its company.
func (r *Reader) collector(n node) *theory.Op {
	op, sort := r.w.Op(n.value), r.w.Sort(n.value)
	if isCollector(op) {
		return op
	}
	if n.sort == nil || isAtom(op) && !r.isMessage(n.value) {
		return nil
	}
	for _, candidate := range r.collectors[sort.Kind] {
		if slices.ContainsFunc(candidate.Decls, func(d theory.OpDecl) bool { return sort.Leq(d.Domain[0]) && d.Range.Leq(n.sort) }) {
			return candidate
		}
	}
	return nil
}

func (r *Reader) kind(n node) report.PartKind {
	op := r.w.Op(n.value)
	switch collector := r.collector(n); {
	case n.depth >= deepest:
		return report.ValuePart
	case collector != nil && collector.Flags.Has(theory.Comm):
		return report.SetPart
	case collector != nil:
		return report.ListPart
	case r.isMessage(n.value):
		return report.MessagePart
	case isAtom(op) || len(op.Domain) == 1 && r.w.Op(r.w.Args(n.value)[0]) == op:
		return report.ValuePart
	case isObject(op) || n.keyed && len(op.Domain) > 1:
		return report.ObjectPart
	}
	return report.RecordPart
}

func (r *Reader) children(n node) []node {
	switch r.kind(n) {
	case report.SetPart, report.ListPart:
		return r.items(n, r.collector(n))
	case report.ObjectPart, report.RecordPart:
		if isObject(r.w.Op(n.value)) {
			return r.attributes(n)
		}
		return r.arguments(n)
	default:
		return nil
	}
}

// elements returns what a term is made of under an associative operator.
func (r *Reader) elements(t term.Term, op *theory.Op) []term.Term {
	switch {
	case r.w.Op(t) == op:
		return slices.Clone(r.w.Args(t))
	case op.Identity != nil && r.w.IsIdentity(r.w.Store.Symbol(op), t):
		return nil
	}
	return []term.Term{t}
}

// items names those items of a set that no other would share a name with, and puts its objects first.
func (r *Reader) items(n node, op *theory.Op) []node {
	elements := r.elements(n.value, op)
	if op.Flags.Has(theory.Comm) {
		objects := slices.DeleteFunc(slices.Clone(elements), func(t term.Term) bool { return !isObject(r.w.Op(t)) })
		elements = append(objects, slices.DeleteFunc(elements, func(t term.Term) bool { return isObject(r.w.Op(t)) })...)
	}
	items, uses := make([]node, len(elements)), map[string]int{}
	for i, t := range elements {
		if items[i] = (node{whole: t, value: t, depth: n.depth + 1}); op.Flags.Has(theory.Comm) {
			items[i] = r.named(items[i])
			uses[items[i].name]++
		}
	}
	for i, item := range items {
		if uses[item.name] > 1 {
			items[i] = node{whole: item.whole, value: item.whole, depth: item.depth}
		}
	}
	return items
}

var entrySymbols = []string{"|->", "->", "-->", "↦", "→", ":", "=", ":="}

func (r *Reader) named(item node) node {
	op := r.w.Op(item.whole)
	if isAtom(op) || isCollector(op) || op.Flags.Has(theory.Comm) || r.isMessage(item.whole) {
		return item
	}
	args, syntax := r.w.Args(item.whole), op.Syntax
	switch {
	case isObject(op):
		item.name, item.keyed = r.key(args[0]), true
	case len(args) == 1 && keyword(syntax) != "" && syntax[len(syntax)-1] == "_":
		item.name, item.value, item.sort = keyword(syntax[:len(syntax)-1]), args[0], declared(op, 0)
	case len(args) == 2 && len(syntax) == 3 && syntax[0] == "_" && syntax[2] == "_" && slices.Contains(entrySymbols, syntax[1]):
		item.name, item.value, item.sort = "["+r.key(args[0])+"]", args[1], declared(op, 1)
	case len(args) == 1 && syntax == nil:
		item.name, item.keyed = op.Name, true
	case len(args) > 1 && r.w.TreeSize(args[0]) <= largestKey:
		title := op.Name
		if syntax != nil {
			title = op.Decls[0].Range.Name
		}
		item.name, item.keyed = title+"("+r.key(args[0])+")", true
	}
	return item
}

// largestKey is the most subterms that a first argument has if it is a name.
const largestKey = 5

func (r *Reader) key(t term.Term) string {
	text, ok := r.keys[t]
	if !ok {
		text = r.Text(t)
		r.keys[t] = text
	}
	return text
}

func (r *Reader) attributes(n node) []node {
	set := node{value: r.w.Args(n.value)[2], sort: declared(r.w.Op(n.value), 2), depth: n.depth}
	if op := r.collector(set); op != nil {
		return r.items(set, op)
	}
	if r.w.Op(set.value) != nil && r.w.Op(set.value).Name == "none" {
		return nil
	}
	return []node{{whole: set.value, value: set.value, sort: set.sort, depth: n.depth + 1}}
}

func (r *Reader) arguments(n node) []node {
	op := r.w.Op(n.value)
	names := r.fieldNames(op)
	var fields []node
	for i, t := range r.w.Args(n.value) {
		field := node{whole: t, value: t, sort: declared(op, i), name: names[i], depth: n.depth + 1}
		if n.keyed && len(names) == 2 && i == 1 {
			field.name = ""
		}
		fields = append(fields, field)
	}
	return fields
}

// declared returns the largest sort that an operator takes as an argument.
func declared(op *theory.Op, arg int) *theory.Sort {
	sort := op.Decls[0].Domain[arg]
	for _, decl := range op.Decls {
		if sort.Leq(decl.Domain[arg]) {
			sort = decl.Domain[arg]
		}
	}
	return sort
}

// keyword returns the last word that is followed by a colon, as in "role :" or "role:",
// if nothing but an argument comes after it.
func keyword(syntax []string) string {
	if n := len(syntax); n > 0 && syntax[n-1] == "_" {
		syntax = syntax[:n-1]
	}
	switch n := len(syntax); {
	case n >= 2 && (syntax[n-1] == ":" || syntax[n-1] == "=") && syntax[n-2] != "_":
		return syntax[n-2]
	case n >= 1 && strings.HasSuffix(syntax[n-1], ":"):
		return strings.TrimSuffix(syntax[n-1], ":")
	}
	return ""
}

// fieldNames names each argument by the keyword before it, or else by its sort. An
// only argument needs no name, and neither does an only configuration.
func (r *Reader) fieldNames(op *theory.Op) []string {
	if names, ok := r.fields[op]; ok {
		return names
	}
	var names []string
	for i, token := range op.Syntax {
		if token == "_" {
			names = append(names, keyword(op.Syntax[:i+1]))
		}
	}
	names = append(names, make([]string, len(op.Domain)-len(names))...)
	uses, configurations := map[string]int{}, 0
	for i := range names {
		if r.isConfiguration(declared(op, i)) {
			configurations++
		}
	}
	for i, name := range names {
		if sort := declared(op, i); name == "" && len(names) > 1 && (configurations > 1 || !r.isConfiguration(sort)) {
			names[i] = strings.Trim(sort.Name, "[]")
		}
		uses[names[i]]++
	}
	numbers := map[string]int{}
	for i, name := range names {
		if numbers[name]++; uses[name] > 1 {
			names[i] += "#" + strconv.Itoa(numbers[name])
		}
	}
	r.fields[op] = names
	return names
}

func (r *Reader) isConfiguration(sort *theory.Sort) bool {
	return slices.ContainsFunc(r.collectors[sort.Kind], func(op *theory.Op) bool {
		return op.Flags.Has(theory.Config) && op.Decls[0].Range.Leq(sort)
	})
}

// join returns the place of a part.
func join(place, name string) string {
	if place == "" || name == "" || name[0] == '[' {
		return place + name
	}
	return place + "." + name
}

func indexName(i int) string { return "[" + strconv.Itoa(i+1) + "]" }
