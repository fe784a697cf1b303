package present

import (
	"reflect"
	"strings"
)

// Packed has the long lists of a view as a short text for each item, which a client
// decodes when it needs that item. That is a third of the JSON, and far quicker to read.
//
// An item is a series of numbers, each in digits of five bits from the lowest, which are
// the characters from "0" on, or from "]" on if more follow. A number is 4 × n + its tag.
type Packed struct {
	Strings []string   `json:"strings"`
	Shapes  [][]string `json:"shapes"` // the names of the fields that some objects have
	Steps   []string   `json:"steps"`
	Parts   []string   `json:"parts"`
	Arrows  []string   `json:"arrows"`
}

// The tags.
const (
	scalarTag = iota // false, true, and then the integers from -1
	stringTag        // Strings[n]
	arrayTag         // n values follow
	objectTag        // a value follows for each name of Shapes[n]
)

// Pack moves the steps, parts and arrows of a view to its Packed.
func (v *View) Pack() {
	p := &packer{Packed: &Packed{Strings: []string{}, Shapes: [][]string{}, Arrows: []string{}}, strings: map[string]int{}, shapes: map[shape]knownShape{}}
	p.Steps, p.Parts = packAll(p, v.Steps), packAll(p, v.Parts)
	if v.Chart != nil {
		p.Arrows, v.Chart.Arrows = packAll(p, v.Chart.Arrows), nil
	}
	v.Packed, v.Steps, v.Parts = p.Packed, nil, nil
}

type packer struct {
	*Packed
	strings map[string]int
	shapes  map[shape]knownShape
	item    []byte
}

// A shape is a struct type, with a bit for each of the fields that are not zero in a value.
type shape struct {
	reflect.Type
	fields uint64
}

type knownShape struct {
	index  int   // in Shapes
	fields []int // those that are written
}

func packAll[T any](p *packer, items []T) []string {
	texts := make([]string, len(items))
	for i := range items {
		p.item = p.item[:0]
		p.value(reflect.ValueOf(&items[i]).Elem())
		texts[i] = string(p.item)
	}
	return texts
}

func (p *packer) number(tag, n int) {
	for n = 4*n + tag; n >= 32; n /= 32 {
		p.item = append(p.item, byte(']'+n%32))
	}
	p.item = append(p.item, byte('0'+n))
}

func (p *packer) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.Bool:
		if v.Bool() {
			p.number(scalarTag, 1)
		} else {
			p.number(scalarTag, 0)
		}
	case reflect.Int:
		p.number(scalarTag, int(v.Int())+3)
	case reflect.String:
		index, ok := p.strings[v.String()]
		if !ok {
			index = len(p.Strings)
			p.strings[v.String()], p.Strings = index, append(p.Strings, v.String())
		}
		p.number(stringTag, index)
	case reflect.Slice:
		p.number(arrayTag, v.Len())
		for i := range v.Len() {
			p.value(v.Index(i))
		}
	default:
		p.object(v)
	}
}

// object leaves out the fields that JSON would.
func (p *packer) object(v reflect.Value) {
	nonzero := shape{Type: v.Type()}
	for i := range v.NumField() {
		if !v.Field(i).IsZero() {
			nonzero.fields |= 1 << i
		}
	}
	known, ok := p.shapes[nonzero]
	if !ok {
		var names []string
		for i := range v.NumField() {
			if name, omit, _ := strings.Cut(v.Type().Field(i).Tag.Get("json"), ","); omit == "" || nonzero.fields&(1<<i) != 0 {
				names, known.fields = append(names, name), append(known.fields, i)
			}
		}
		known.index, p.Shapes = len(p.Shapes), append(p.Shapes, names)
		p.shapes[nonzero] = known
	}
	p.number(objectTag, known.index)
	for _, i := range known.fields {
		p.value(v.Field(i))
	}
}
