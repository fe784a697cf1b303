package structure

import (
	"math"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A Quantity is something in a state that can grow.
type Quantity struct {
	Place string
	Kind  QuantityKind
	Item  string // the operator of the items that are counted
}

// A QuantityKind says what is measured.
type QuantityKind uint8

// The kinds of quantity.
const (
	Magnitude QuantityKind = iota // of a number
	Messages                      // how many there are with one operator
	Items                         // likewise, for anything else in a set or a list
	Size                          // of any other term
)

// mostMeasured is the size of a collection beyond which the parts of its items are not measured.
const mostMeasured = 256

// Measure returns the quantities of a state. Of several with one place, the largest counts.
func (r *Reader) Measure(state term.Term) map[Quantity]float64 {
	measures := map[Quantity]float64{}
	r.measure(r.root(state), "", measures)
	return measures
}

func (r *Reader) measure(n node, place string, measures map[Quantity]float64) {
	r.w.Step(term.Printing)
	record := func(q Quantity, value float64) { measures[q] = max(measures[q], value) }
	kind, children := r.kind(n), r.children(n)
	if kind == report.MessagePart {
		for _, arg := range r.w.Args(n.value) {
			children = append(children, node{whole: arg, value: arg, depth: n.depth + 1})
		}
		if op := r.w.Op(n.value); op != nil && len(children) > 0 {
			place = join(place, op.Name+"(...)")
		}
	}
	// A term that nests its own operator is a list or a tree, whose size says more than its parts.
	nests := false
	for _, child := range children {
		nests = nests || kind == report.RecordPart && r.w.Op(child.value) == r.w.Op(n.value)
	}
	switch op := r.w.Op(n.value); {
	case kind == report.SetPart || kind == report.ListPart:
		counts := map[Quantity]float64{}
		for _, child := range children {
			counts[r.itemQuantity(child, place)]++
		}
		for q, count := range counts {
			record(q, count)
		}
	case op != nil && r.w.SymbolOf(n.value).Theory == term.Float:
		record(Quantity{Place: place}, math.Abs(r.w.Float(n.value)))
	case op != nil && op == op.Range.Minus:
		children = []node{{whole: r.w.Args(n.value)[0], value: r.w.Args(n.value)[0], depth: n.depth}}
	case op != nil && r.w.SymbolOf(n.value).Theory == term.Iter:
		count, _ := r.w.Count(n.value).Float64()
		record(Quantity{Place: place}, count)
	case op != nil && r.w.SymbolOf(n.value).Theory == term.Text:
		record(Quantity{Place: place, Kind: Size}, float64(len(r.w.ExportTop(n.value).Text)))
	case nests || len(children) == 0:
		record(Quantity{Place: place, Kind: Size}, float64(r.w.TreeSize(n.value)))
		return
	}
	for i := 0; i < len(children) && len(children) <= mostMeasured; i++ {
		r.measure(children[i], join(place, children[i].name), measures)
	}
}

func (r *Reader) itemQuantity(item node, place string) Quantity {
	q := Quantity{Place: place, Kind: Items}
	switch op := r.w.Op(item.whole); {
	case op == nil:
	case r.isMessage(item.whole):
		q.Kind, q.Item = Messages, op.Name
	case isObject(op):
		q.Item = r.key(r.w.Args(item.whole)[1])
	case place == "" && !op.Flags.Has(theory.Iter):
		q.Item = op.Name
	}
	return q
}

// String describes the quantity, for a sentence.
func (q Quantity) String() string {
	place := "`" + q.Place + "`"
	if q.Place == "" {
		place = "the state"
	}
	switch {
	case q.Kind == Magnitude && q.Place == "":
		return "the number in the state"
	case q.Kind == Magnitude:
		return "the value of " + place
	case q.Kind == Size:
		return "the size of " + place
	case q.Kind == Messages:
		return "the number of `" + q.Item + "` messages in " + place
	case q.Item != "":
		return "the number of `" + q.Item + "` items in " + place
	}
	return "the number of items in " + place
}
