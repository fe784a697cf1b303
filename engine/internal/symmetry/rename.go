package symmetry

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A Renamer applies and chooses renamings, for one goroutine. Its methods take
// kept terms, and run inside the worker's Try.
type Renamer struct {
	w         *rewrite.Worker
	constants []term.Term
	bySymbol  []uint8 // the index of a constant, plus one
	classes   []int   // by constant: the first of its sort
	// A colour stands for a constant in hashes. Those that are not told apart have the same.
	plain, colours []uint64

	cache   []summary // a new entry evicts the old one
	places  []uint64  // for each entry, one for each constant
	images  []image   // likewise
	mask    uint64
	several []uint64 // a stack of the hashes of arguments with several constants
	stack   []uint64 // the places of the terms being summarised
	order   []int
	choice  Renaming
}

// A summary describes a term without the names of the group's constants. Its
// places, which lie apart, have a hash for each constant of where that occurs.
type summary struct {
	term      term.Term
	hash, has uint64
	// tangled says that two arguments of a commutative operator look alike and have several
	// constants each. Only then may constants in the same places fail to be interchangeable.
	tangled bool
}

// An image is what a renaming made of a subterm. The key has four bits for the image of each constant in it.
type image struct {
	from, to term.Term
	key      uint64
}

const keyedConstants = 16

const cacheBits = 13

// NewRenamer returns a renamer that works with a worker.
func (g *Group) NewRenamer(w *rewrite.Worker) *Renamer {
	n := len(g.Constants)
	r := &Renamer{
		w: w, bySymbol: make([]uint8, len(w.Store.Symbols)), mask: (1<<cacheBits - 1) & w.Program.Mode.CacheMask,
		colours: make([]uint64, n), order: make([]int, n), choice: g.Identity(),
	}
	r.cache, r.places = make([]summary, r.mask+1), make([]uint64, int(r.mask+1)*n)
	r.images = make([]image, r.mask+1)
	for i, op := range g.Constants {
		class := i
		if i > 0 && op.LeastSort() == g.Constants[i-1].LeastSort() {
			class = r.classes[i-1]
		}
		r.constants, r.bySymbol[op.ID] = append(r.constants, w.Make(op)), uint8(i+1)
		r.classes, r.plain = append(r.classes, class), append(r.plain, mix(uint64(class), 1))
	}
	return r
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xc2b2ae3d27d4eb4f)
	return high ^ low
}

func (r *Renamer) slot(t term.Term) int {
	return int(uint64(t) * 0x9e3779b97f4a7c15 >> (64 - cacheBits) & r.mask)
}

// summarise pushes the places of a term on the stack. With colours, which the cache
// knows nothing of, it can use only the entries of terms without a constant.
func (r *Renamer) summarise(t term.Term, colours []uint64) summary {
	n, base := len(r.constants), len(r.stack)
	slot := r.slot(t)
	if known := r.cache[slot]; known.term == t && (colours == nil || known.has == 0) {
		r.stack = append(r.stack, r.places[slot*n:][:n]...)
		return known
	}
	r.w.Tick()
	r.stack = append(r.stack, make([]uint64, n)...)
	symbol := r.w.SymbolOf(t)
	s := summary{term: t, hash: r.hashOfTop(t, symbol)}
	if i := int(r.bySymbol[symbol.ID]) - 1; i >= 0 {
		if s.hash, s.has, r.stack[base+i] = r.plain[i], 1<<i, 1; colours != nil {
			s.hash = colours[i]
		}
	} else if !t.IsSmall() {
		r.summariseArgs(&s, symbol, colours)
	}
	if colours == nil || s.has == 0 {
		r.cache[slot] = s
		copy(r.places[slot*n:][:n], r.stack[base:])
	}
	return s
}

// summariseArgs adds up what the arguments give, so that the order of commutative ones plays no part.
func (r *Renamer) summariseArgs(s *summary, symbol *term.Symbol, colours []uint64) {
	n := len(r.constants)
	base, position := len(r.stack)-n, uint64(0)
	ordered := symbol.Op != nil && !symbol.Op.Flags.Has(theory.Comm)
	first := len(r.several)
	for _, arg := range r.w.Args(s.term) {
		if ordered {
			position++
		}
		sub := r.summarise(arg, colours)
		s.hash, s.has = s.hash+mix(sub.hash, position), s.has|sub.has
		if s.tangled = s.tangled || sub.tangled; !s.tangled && !ordered && bits.OnesCount64(sub.has) > 1 {
			s.tangled, r.several = slices.Contains(r.several[first:], sub.hash), append(r.several, sub.hash)
		}
		for has := sub.has; has != 0; has &= has - 1 {
			i := bits.TrailingZeros64(has)
			r.stack[base+i] += mix(r.stack[base+n+i]+sub.hash, position)
		}
		r.stack = r.stack[:base+n]
	}
	s.hash, r.several = mix(s.hash, uint64(symbol.ID)), r.several[:first]
}

// hashOfTop never looks at the handle of a node, which depends on the timing of goroutines.
func (r *Renamer) hashOfTop(t term.Term, symbol *term.Symbol) uint64 {
	hash := uint64(symbol.ID)
	switch {
	case t.IsSmall():
		return mix(t.Small(), 2)
	case symbol.Theory == term.Iter:
		hash += r.w.Count(t).Uint64() << 20
	case symbol.Theory == term.Float:
		hash += math.Float64bits(r.w.Float(t))
	case symbol.Theory == term.Text:
		for _, c := range r.w.ExportTop(t).Text {
			hash = mix(hash, uint64(c))
		}
	}
	return mix(hash, 3)
}

// has returns the set of the constants in a term.
func (r *Renamer) has(t term.Term) uint64 {
	if known := &r.cache[r.slot(t)]; known.term == t {
		return known.has
	}
	has := r.summarise(t, nil).has
	r.stack = r.stack[:len(r.stack)-len(r.constants)]
	return has
}

// Rename returns the kept image of a term. A nil renaming changes nothing.
func (r *Renamer) Rename(t term.Term, renaming Renaming) term.Term {
	defer r.w.Release(r.w.Mark())
	if moved := renaming.Moves(); moved != 0 && r.has(t)&moved != 0 {
		return r.w.Keep(r.rename(t, renaming, moved))
	}
	return t
}

// rename returns the image of a term that has one of the constants. It may be transient.
func (r *Renamer) rename(t term.Term, renaming Renaming, moved uint64) term.Term {
	header := r.w.Header(t)
	if i := r.bySymbol[header.Symbol()]; i > 0 {
		return r.constants[renaming[i-1]]
	}
	// The image of a normal form is one, and has the same sort.
	return r.w.Stamp(r.w.MapArgs(t, func(arg term.Term) term.Term { return r.renameArg(arg, renaming, moved) }), header)
}

// renameArg remembers its results, as most subterms of a state are in many others.
func (r *Renamer) renameArg(t term.Term, renaming Renaming, moved uint64) term.Term {
	has := r.has(t)
	if has&moved == 0 {
		return t
	} else if len(r.constants) > keyedConstants {
		return r.rename(t, renaming, moved)
	}
	var key uint64
	for ; has != 0; has &= has - 1 {
		key = key<<4 | uint64(renaming[bits.TrailingZeros64(has)])
	}
	entry := &r.images[mix(uint64(t), key)&r.mask]
	if entry.from != t || entry.key != key {
		*entry = image{t, r.w.Keep(r.rename(t, renaming, moved)), key}
	}
	return entry.to
}

// Choose returns the renaming that takes a term to its representative, valid until
// the next call. Any renaming would be sound. This one orders the constants by where
// they occur, so that nearly all the images of a term have one representative.
func (r *Renamer) Choose(t term.Term) Renaming {
	r.stack, r.several = r.stack[:0], r.several[:0]
	tangled := r.summarise(t, nil).tangled
	for i := range r.order {
		r.order[i], r.colours[i] = i, r.plain[i]
	}
	for round, distinct := 0, 0; ; round++ {
		for i := range r.colours {
			r.colours[i] = mix(r.colours[i], r.stack[i])
		}
		slices.SortFunc(r.order, func(a, b int) int {
			return cmp.Or(r.classes[a]-r.classes[b], cmp.Compare(r.colours[a], r.colours[b]), a-b)
		})
		if !tangled {
			break
		}
		tied, count := r.firstTie(t)
		if tied < 0 || round > 2*len(r.order) {
			break
		}
		// Colours tell the constants apart by their neighbours. When that has stalled, one is singled out.
		if count == distinct {
			r.colours[tied]++
		}
		distinct, r.stack = count, r.stack[:0]
		r.summarise(t, r.colours)
	}
	for image, constant := range r.order {
		r.choice[constant] = uint8(image)
	}
	return r.choice
}

// firstTie counts the colours. It returns a constant that has the colour of the next
// although exchanging the two changes the term, or -1.
func (r *Renamer) firstTie(t term.Term) (tied, colours int) {
	tied, colours = -1, 1
	for k, b := range r.order[1:] {
		if a := r.order[k]; r.colours[a] != r.colours[b] || r.classes[a] != r.classes[b] {
			colours++
		} else if tied < 0 && !r.areAlike(t, a, b) {
			tied = a
		}
	}
	return tied, colours
}

func (r *Renamer) areAlike(t term.Term, a, b int) bool {
	if r.has(t)&(1<<a|1<<b) == 0 {
		return true
	}
	defer r.w.Release(r.w.Mark())
	for i := range r.choice {
		r.choice[i] = uint8(i)
	}
	r.choice[a], r.choice[b] = uint8(b), uint8(a)
	return r.w.Equal(r.rename(t, r.choice, 1<<a|1<<b), t)
}
