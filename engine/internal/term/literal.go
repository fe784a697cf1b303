package term

import (
	"encoding/binary"
	"math"
	"unsafe"

	"maudelens/analysis/theory"
)

// holeMark begins the name of a hole. No variable of the source can have it.
const holeMark = 0

// makePayload returns a node with a payload and, unless it is None, an argument.
func (h *Heap) makePayload(header Header, arg Term, payload []byte) Term {
	args, below := 0, uint32(isRuleless)
	if arg != None {
		args, below = 1, h.Node(arg).shape&isRuleless
	}
	t, body := h.allocate(header, uint32(args)<<shapeBits|hasPayload|h.Store.Symbols[header.Symbol()].hints[below], args+1+wordsFor(len(payload)))
	body[len(body)-1] = 0 // the padding takes part in hashing
	body[0] = arg
	body[args] = Term(len(payload))
	copy(bytesOf(body[args+1:]), payload)
	return t
}

func (h *Heap) makeLiteral(s *Symbol, sort int, text string) Term {
	return h.makePayload(s.headers[1].WithSort(sort), None, unsafe.Slice(unsafe.StringData(text), len(text)))
}

// Text returns the content of a string or quoted identifier, or a variable's name.
func (h *Heap) Text(t Term) string {
	payload := h.Node(t).payload()
	if t.Kept() {
		return unsafe.String(unsafe.SliceData(payload), len(payload)) // these bytes never change
	}
	return string(payload)
}

// MakeText returns a literal of op, which is Kind.String or Kind.Qid.
func (h *Heap) MakeText(op *theory.Op, text string) Term {
	return h.makeLiteral(h.Store.Symbol(op), op.TextSort(text).Index, text)
}

// Float returns the value of a floating-point literal.
func (h *Heap) Float(t Term) float64 {
	if payload := h.Node(t).payload(); len(payload) > 0 {
		return math.Float64frombits(binary.LittleEndian.Uint64(payload))
	}
	return 0
}

// MakeFloat returns a literal of op, which is Kind.Float.
func (h *Heap) MakeFloat(op *theory.Op, value float64) Term {
	if value == 0 {
		value = 0 // minus zero is the same term
	}
	var payload [8]byte
	binary.LittleEndian.PutUint64(payload[:], math.Float64bits(value))
	return h.makePayload(h.Store.Symbol(op).headers[1].WithSort(op.FloatSort(value).Index), None, payload[:])
}

// MakeVariable returns a variable, to be used as a subject.
func (h *Heap) MakeVariable(v theory.Variable) Term {
	return h.makeLiteral(h.Store.VariableSymbol(v.Sort), v.Sort.Index, v.Name)
}

// Hole returns the numbered placeholder of a kind. A hole is never reduced,
// nor therefore is any term around it, which is how Fill finds it.
func (h *Heap) Hole(kind *theory.Kind, number int) Term {
	payload := [5]byte{holeMark}
	binary.BigEndian.PutUint32(payload[1:], uint32(number))
	return h.makePayload(h.Store.VariableSymbol(kind.Top()).headers[0], None, payload[:])
}

// Fill replaces each hole i by values[i], without reducing.
func (h *Heap) Fill(context Term, values ...Term) Term {
	n := h.Node(context)
	if n.Header()&Reduced != 0 {
		return context
	}
	if h.SymbolOf(context).Theory == Variable {
		if name := n.payload(); len(name) == 5 && name[0] == holeMark {
			if number := int(binary.BigEndian.Uint32(name[1:])); number < len(values) {
				return values[number]
			}
		}
		return context
	}
	h.Step(building)
	return h.MapArgs(context, func(arg Term) Term { return h.Fill(arg, values...) })
}
