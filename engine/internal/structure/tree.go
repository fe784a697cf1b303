package structure

import (
	"encoding/binary"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Tree adds the tree of a term to Parts, and returns its index there. It adds
// only what the trees before it lack.
func (r *Reader) Tree(t term.Term) int { return r.part(r.root(t)) }

func (r *Reader) part(n node) int {
	if index, ok := r.known[n]; ok {
		return index
	}
	r.w.Step(term.Printing)
	part := report.Part{Kind: r.kind(n), Name: n.name, Titled: n.keyed}
	classed := part.Kind == report.ObjectPart && isObject(r.w.Op(n.value))
	hasObjects := classed
	for _, child := range r.children(n) {
		index := r.part(child)
		part.Parts, hasObjects = append(part.Parts, index), hasObjects || r.hasObjects[index]
	}
	switch {
	case classed:
		part.Text, part.Class = r.key(r.w.Args(n.value)[0]), r.key(r.w.Args(n.value)[1])
	case hasObjects:
		part.Text = r.outline(part.Parts)
	case part.Parts == nil: // also a message, which a chart knows by its whole text
		part.Text = r.Text(n.value)
	default:
		part.Text = r.print(r.abridge(n.value, mostSubterms))
	}
	part.Parts = r.inRuns(part.Parts)
	if hasObjects {
		r.hasObjects[len(r.Parts)] = true
	}
	r.known[n], r.Parts = len(r.Parts), append(r.Parts, part)
	return r.known[n]
}

// outline lists the first few of some parts, as the text of what holds objects.
func (r *Reader) outline(parts []int) string {
	const most = 3
	var texts []string
	for _, index := range parts[:min(len(parts), most)] {
		texts = append(texts, r.Parts[index].Text)
	}
	if len(parts) > most {
		texts = append(texts, "…")
	}
	return strings.Join(texts, ", ")
}

// usualRun is the mean length of a run.
const usualRun = 16

// inRuns groups the items of a long collection. Where a run ends depends on its
// last item alone, so an insertion or a removal leaves the other runs as they were.
func (r *Reader) inRuns(items []int) []int {
	for len(items) > 2*usualRun {
		var runs []int
		start := 0
		for i, item := range items {
			length := i + 1 - start
			if ends := uint32(item)*0x9e3779b1>>24%usualRun == 0; ends && length > 1 || length == 4*usualRun || i == len(items)-1 {
				runs, start = append(runs, r.run(items[start:i+1])), i+1
			}
		}
		items = runs
	}
	return items
}

func (r *Reader) run(items []int) int {
	var key []byte
	for _, item := range items {
		key = binary.AppendUvarint(key, uint64(item))
	}
	index, ok := r.runs[string(key)]
	if !ok {
		index = len(r.Parts)
		r.runs[string(key)], r.Parts = index, append(r.Parts, report.Part{Kind: report.RunPart, Parts: slices.Clone(items)})
	}
	return index
}

// Text prints a whole term.
func (r *Reader) Text(t term.Term) string {
	r.w.CheckPrintable(t, rewrite.TextBytes)
	return r.print(r.w.Export(t))
}

func (r *Reader) print(t *theory.Term) string {
	text := r.printer.TermOfKnownKind(t)
	r.w.Interrupted(term.Printing)
	return text
}

// mostSubterms is about how many subterms the text of a part shows.
const mostSubterms = 40

// abridge exports a term with an ellipsis for what exceeds a number of subterms.
// A collection keeps its first items, and anything else its first arguments, which
// are where names stand.
func (r *Reader) abridge(t term.Term, room int) *theory.Term {
	return r.abridged(t, &room)
}

func (r *Reader) abridged(t term.Term, room *int) *theory.Term {
	op := r.w.Op(t)
	if *room--; isAtom(op) {
		return r.w.Export(t)
	}
	ellipsis := &theory.Term{Op: &theory.Op{Name: "…", Range: op.Range}}
	if *room < -mostSubterms/4 {
		return ellipsis
	}
	out := &theory.Term{Op: op, Sort: r.w.Sort(t)}
	for i, arg := range r.w.Args(t) {
		if i > 0 && *room <= 0 && isCollector(op) {
			out.Args = append(out.Args, ellipsis)
			break
		}
		out.Args = append(out.Args, r.abridged(arg, room))
	}
	return out
}

// Place returns the place of the smallest part that holds the subterm at a path of arguments.
func (r *Reader) Place(t term.Term, path []int) string {
	n, place := r.root(t), ""
	for _, arg := range path {
		parent := t
		t = r.w.Args(t)[arg]
		kind, children := r.kind(n), r.children(n)
		if len(children) == 1 && children[0].whole == n.value { // a collection of one
			if kind == report.ListPart {
				children[0].name = indexName(0)
			}
			n, place = children[0], join(place, children[0].name)
			kind, children = r.kind(n), r.children(n)
		}
		if parent != n.value || kind == report.SetPart || isObject(r.w.Op(parent)) {
			arg = slices.IndexFunc(children, func(child node) bool { return child.whole == t })
		}
		switch {
		case arg < 0 || children == nil:
		case kind == report.ListPart:
			n, place = children[arg], place+indexName(arg)
		case kind == report.SetPart && children[arg].name == "":
			return place
		default:
			n, place = children[arg], join(place, children[arg].name)
		}
	}
	return place
}

// Values returns "place: value" for what a term has at a place, in which * stands for any name.
func (r *Reader) Values(t term.Term, place string) []string { return r.values(r.root(t), "", place) }

func (r *Reader) values(n node, here, rest string) []string {
	if rest == "" {
		return []string{here + ": " + r.key(n.value)}
	}
	var found []string
	kind := r.kind(n)
	for i, child := range r.children(n) {
		if kind == report.ListPart {
			child.name = indexName(i)
		}
		below, ok := strings.CutPrefix(rest, child.name)
		if !ok {
			below, ok = strings.CutPrefix(rest, "*")
		}
		if child.name == "" && kind != report.SetPart || child.name != "" && ok && (below == "" || below[0] == '.' || below[0] == '[') {
			found = append(found, r.values(child, join(here, child.name), strings.TrimPrefix(below, "."))...)
		}
	}
	return found
}
