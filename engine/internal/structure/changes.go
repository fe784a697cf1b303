package structure

import (
	"slices"
	"unicode/utf8"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Changes returns what differs between two terms: first the values and the objects that
// changed, then what else was removed, then what else was added. There are none only if the terms are equal.
func (r *Reader) Changes(before, after term.Term) []report.Change {
	d := diff{Reader: r}
	d.compare(r.root(before), r.root(after), owner{})
	return slices.Concat(d.changed, d.removed, d.added)
}

type diff struct {
	*Reader
	changed, removed, added []report.Change
}

// An owner is what a change belongs to.
type owner struct{ place, object string }

func (d *diff) enter(o owner, n node) owner {
	o.place = join(o.place, n.name)
	if n.name != "" && d.kind(n) == report.ObjectPart && (o.object == "" || isObject(d.w.Op(n.value))) {
		o.object = n.name
	}
	return o
}

func (d *diff) compare(before, after node, o owner) {
	if before.value == after.value {
		return
	}
	d.w.Step(term.Printing)
	op := d.w.Op(before.value)
	switch collector := d.commonCollector(before, after); {
	case before.depth >= deepest || d.isBrief(before) && d.isBrief(after):
	case collector != nil && collector.Flags.Has(theory.Comm):
		d.sets(d.items(before, collector), d.items(after, collector), o)
		return
	case collector != nil:
		d.lists(d.items(before, collector), d.items(after, collector), o)
		return
	case op != d.w.Op(after.value):
	case isObject(op):
		if a, b := d.w.Args(before.value), d.w.Args(after.value); a[0] == b[0] {
			if a[1] != b[1] {
				d.replace(a[1], b[1], owner{join(o.place, "class"), o.object})
			}
			d.sets(d.attributes(before), d.attributes(after), o)
			return
		}
	default:
		if a, b := d.children(before), d.children(after); a != nil && len(a) == len(b) {
			for i := range a {
				d.compare(a[i], b[i], d.enter(o, a[i]))
			}
			return
		}
	}
	d.replace(before.value, after.value, o)
}

func (d *diff) replace(before, after term.Term, o owner) {
	d.changed = append(d.changed, report.Change{Place: o.place, Object: o.object, Before: d.Text(before), After: d.Text(after)})
}

func (d *diff) commonCollector(before, after node) *theory.Op {
	for _, n := range []node{before, after} {
		if op := d.w.Op(n.value); isCollector(op) {
			return op
		}
	}
	if op := d.collector(before); op != nil {
		return op
	}
	return d.collector(after)
}

// longestBrief is the length up to which a value is easier to read whole than in parts.
const longestBrief = 24

// isBrief reports whether a value is short, and has no part with a name of its own and no message.
func (d *diff) isBrief(n node) bool {
	if n.keyed || d.w.TreeSize(n.value) > longestBrief || d.hasLandmark(n) {
		return false
	}
	return utf8.RuneCountInString(d.Text(n.value)) <= longestBrief
}

func (d *diff) hasLandmark(n node) bool {
	kind := d.kind(n)
	return kind == report.MessagePart && n.sort == nil || kind == report.ObjectPart ||
		slices.ContainsFunc(d.children(n), func(child node) bool {
			return kind == report.SetPart && child.name != "" || d.hasLandmark(child)
		})
}

func wholeOf(n node) term.Term { return n.whole }

// sets compares the items of one name. The others are removed or added.
func (d *diff) sets(before, after []node, o owner) {
	lost, found := WithoutCommon(before, after, wholeOf)
	byName := map[string]int{}
	for i, item := range found {
		byName[item.name] = i
	}
	paired := make([]bool, len(found))
	for _, item := range lost {
		if i, ok := byName[item.name]; ok && item.name != "" && item.value != found[i].value {
			paired[i] = true
			d.compare(item, found[i], d.enter(o, item))
		} else {
			d.remove(item, o)
		}
	}
	for i, item := range found {
		if !paired[i] {
			d.add(item, o)
		}
	}
}

// lists compares items that keep their position. The others are removed or added.
func (d *diff) lists(before, after []node, o owner) {
	for _, items := range [][]node{before, after} {
		for i := range items {
			items[i].name = indexName(i)
		}
	}
	lost, found := WithoutSubsequence(before, after, wholeOf)
	inPlace := slices.EqualFunc(lost, found, func(a, b node) bool {
		return a.name == b.name && !d.isMessage(a.whole) && !d.isMessage(b.whole)
	})
	for i, item := range lost {
		if inPlace {
			d.compare(item, found[i], owner{o.place + item.name, o.object})
		} else {
			item.name = ""
			d.remove(item, o)
		}
	}
	for _, item := range found {
		if item.name = ""; !inPlace {
			d.add(item, o)
		}
	}
}

func (d *diff) remove(item node, o owner) {
	d.note(&d.removed, report.Change{Before: d.Text(item.whole)}, item, o)
}

func (d *diff) add(item node, o owner) {
	d.note(&d.added, report.Change{After: d.Text(item.whole)}, item, o)
}

// note puts an item that came or went in a list, or with the other changes of its object.
func (d *diff) note(list *[]report.Change, c report.Change, item node, o owner) {
	if c.Place, c.Object, c.Message = o.place, d.enter(o, item).object, d.isMessage(item.whole); o.object != "" {
		list = &d.changed
	}
	*list = append(*list, c)
}
