package term

import (
	"math/bits"

	"maudelens/analysis/theory"
)

// Make applies an operator, modulo its axioms but without equations. An
// associative operator takes any number of arguments; none gives its identity.
func (h *Heap) Make(op *theory.Op, args ...Term) Term { return h.Construct(h.Store.Symbol(op), args) }

// Construct is Make for a symbol. An associative symbol skips arguments that are None.
func (h *Heap) Construct(s *Symbol, args []Term) Term {
	switch s.Theory {
	case Pair:
		return h.makePair(s, args[0], args[1])
	case List:
		return h.makeList(s, args)
	case Bag:
		return h.makeBag(s, args)
	case Iter:
		return h.Iterate(s, 1, args[0])
	default:
		return h.MakeFree(s, args)
	}
}

// MakeFree applies a symbol to arguments that no axiom rearranges.
func (h *Heap) MakeFree(s *Symbol, args []Term) Term {
	if len(args) == 0 {
		return s.constant
	}
	t, body := h.allocate(0, uint32(len(args))<<shapeBits, len(args))
	decls, common, below := ^uint64(0), Reduced, uint32(isRuleless)
	accepts := s.accepts[:len(args)]
	body = body[:len(args)]
	for i, arg := range args {
		n := h.Node(arg)
		header := n.Header()
		below &= n.shape
		decls &= accepts[i][header.Sort()]
		common &= header
		body[i] = arg
	}
	sort := int(s.ranges[bits.TrailingZeros64(decls)])
	if s.overloaded {
		sort = h.sortByDeclarations(s, args)
	}
	h.words[t] = Term(s.headers[common&Reduced] | Header(sort)<<flagBits)
	h.words[t+1] |= Term(s.hints[below&isRuleless])
	return t
}

func (h *Heap) sortByDeclarations(s *Symbol, args []Term) int {
	sorts := make([]*theory.Sort, len(args))
	for i, arg := range args {
		sorts[i] = h.Sort(arg)
	}
	return s.Op.LeastSort(sorts...).Index
}

func (h *Heap) makePair(s *Symbol, left, right Term) Term {
	switch {
	case s.LeftID && h.Equal(left, s.Identity):
		return right
	case s.RightID && h.Equal(right, s.Identity):
		return left
	case s.Op.Flags.Has(theory.Idem) && h.Equal(left, right):
		return left
	case s.Op.Flags.Has(theory.Comm) && h.Compare(left, right) > 0:
		left, right = right, left
	}
	return h.MakeFree(s, []Term{left, right})
}

// MakeBool returns true or false.
func (h *Heap) MakeBool(value bool) Term {
	if value {
		return h.Store.True
	}
	return h.Store.False
}

// Rebuild returns a term with other arguments. An iteration keeps its count.
func (h *Heap) Rebuild(t Term, args []Term) Term {
	switch s := h.SymbolOf(t); {
	case len(args) == 0:
		return t
	case s.Theory == Iter:
		return h.IterateLike(t, args[0])
	default:
		return h.Construct(s, args)
	}
}

// MapArgs returns a term with each argument replaced by its image, which may
// use the heap freely. It makes a new node even if no handle changes, as an
// argument may have been stamped with a lower sort.
func (h *Heap) MapArgs(t Term, image func(Term) Term) Term {
	start := len(h.scratch)
	for _, arg := range h.Args(t) {
		mapped := image(arg)
		h.scratch = append(h.scratch, mapped)
	}
	t = h.Rebuild(t, h.scratch[start:])
	h.scratch = h.scratch[:start]
	return t
}

// ReplaceArg returns a term with another argument at one index.
func (h *Heap) ReplaceArg(t Term, index int, arg Term) Term {
	switch s := h.SymbolOf(t); s.Theory {
	case List:
		return h.Splice(t, index, index+1, arg)
	case Bag:
		return h.makeBag(s, []Term{h.Without(t, []int{index}), arg})
	default:
		start := len(h.scratch)
		h.scratch = append(h.scratch, h.Args(t)...)
		h.scratch[start+index] = arg
		t = h.Rebuild(t, h.scratch[start:])
		h.scratch = h.scratch[:start]
		return t
	}
}
