package term

import "sort"

// Each level of a deep recursion has a region of its own, so the garbage that a
// region may hold shrinks to tightSlack words when the heap gets large.
const (
	tightSlack = 1 << 6
	tightAbove = 1 << 21
)

// A survivor records that the words from start to end were live after a
// compaction. Waiting until a region is well over its known live size makes
// the copying linear in the allocation.
type survivor struct {
	start, end Mark
	before     Mark // the total size of the earlier records
}

func (h *Heap) adjustSlack() {
	h.slack = Mark(h.Store.Mode.HeapSlack)
	if h.top > tightAbove && !h.Store.Mode.Plain {
		h.slack = min(h.slack, tightSlack)
	}
}

// WorthCompacting reports whether the terms since the mark may be worth compacting.
func (h *Heap) WorthCompacting(m Mark) bool { return h.top-m > h.slack }

// Due returns the level from which WorthCompacting is true.
func (h *Heap) Due(m Mark) Mark { return m + h.slack }

// Older reports whether a term is unaffected by what happens above the mark.
func (m Mark) Older(t Term) bool { return t-Term(m) >= keptBase-Term(m) }

// Compact frees the terms made since the mark that the roots do not reach, if
// that is likely to pay, and updates the roots. Other handles above the mark
// become invalid. It returns the level up to which another call would not pay.
func (h *Heap) Compact(m Mark, roots []Term) Mark {
	h.adjustSlack()
	for len(h.survivors) > 0 && h.survivors[len(h.survivors)-1].end > h.top {
		h.survivors = h.survivors[:len(h.survivors)-1]
	}
	first := sort.Search(len(h.survivors), func(i int) bool { return h.survivors[i].start >= m })
	before := h.survivingBefore(first)
	live := h.survivingBefore(len(h.survivors)) - before
	if due := h.dueWith(m, live); h.top <= due {
		return due
	}
	h.evacuate(m, roots)
	h.survivors = append(h.survivors[:first], survivor{m, h.top, before})
	return h.dueWith(m, h.top-m)
}

// CompactTurn is Compact between two turns of a loop, whose roots are often all that is left of much.
func (h *Heap) CompactTurn(m Mark, roots []Term) Mark {
	if h.WorthCompacting(m) && h.fewReached(m, roots) {
		for len(h.survivors) > 0 && h.survivors[len(h.survivors)-1].start >= m {
			h.survivors = h.survivors[:len(h.survivors)-1]
		}
	}
	return h.Compact(m, roots)
}

// fewReached reports whether a short walk from the roots finds all that they reach above the
// mark. What survived an inner compaction may have died since, as when a loop builds a
// large term in each turn. The heap's growth since the last walk pays for this one.
func (h *Heap) fewReached(m Mark, roots []Term) bool {
	const wordsPerStep = 32
	steps := int((h.top - max(min(h.probed, h.top), m)) / wordsPerStep)
	h.probed = h.top
	start := len(h.scratch)
	for h.scratch = append(h.scratch, roots...); len(h.scratch) > start && steps >= 0; {
		t := h.scratch[len(h.scratch)-1]
		if h.scratch = h.scratch[:len(h.scratch)-1]; !m.Older(t) {
			if args := h.Args(t); len(args) > steps {
				steps = -1
			} else {
				h.scratch, steps = append(h.scratch, args...), steps-len(args)
			}
		}
	}
	h.scratch = h.scratch[:start]
	return steps >= 0
}

func (h *Heap) dueWith(m, live Mark) Mark {
	return Mark(min(uint64(h.Due(m))+2*uint64(live)+12*uint64(min(live, h.slack)), keptBase))
}

func (h *Heap) survivingBefore(i int) Mark {
	if i == 0 {
		return 0
	}
	last := h.survivors[i-1]
	return last.before + last.end - last.start
}

// evacuate is Cheney's algorithm. The copies get their final handles at once,
// and move down to the mark when all are made.
func (h *Heap) evacuate(m Mark, roots []Term) {
	h.moved = h.moved[:0]
	for i, root := range roots {
		if !m.Older(root) {
			roots[i] = h.forward(m, root)
		}
	}
	for scan := 0; scan < len(h.moved); {
		// append would grow a long slice by only a quarter each time.
		if size := len(h.moved); size > copyStep && cap(h.moved)-size < copyStep/4 {
			longer := make([]Term, size, 2*size)
			copyInSteps(longer, h.moved)
			h.moved = longer
		}
		n := nodeAt(h.moved, scan+1)
		children, size := n.Len(), n.bodyWords()
		if n.shape&isView != 0 {
			children = 1
		}
		scan += 1 + nodeWords
		for i, child := range h.moved[scan : scan+children] {
			if !m.Older(child) {
				moved := h.forward(m, child)
				h.moved[scan+i] = moved
			}
		}
		scan += size
	}
	h.Release(m)
	h.probed = min(h.probed, m)
	h.top += Mark(copy(h.words[m:], h.moved))
}

// forward copies a node once. The twin's word then holds the new handle, which
// unlike a twin is transient.
func (h *Heap) forward(m Mark, t Term) Term {
	if twin := h.words[t-1]; twin != None && !twin.Kept() {
		return twin
	}
	moved := Term(m) + Term(len(h.moved)) + 1
	if n := h.Node(t); n.shape&isView != 0 && Mark(n.Arg(viewLevel)) > m {
		// Its buffer may lie below the mark, or name terms that are dead.
		h.moved = append(append(h.moved, h.words[t-1], h.words[t], Term(n.shape&^isView)), h.ArgsOf(n)...)
	} else if words := h.words[t-1 : int(t)+nodeWords+n.bodyWords()]; len(words) == 1+nodeWords+1 {
		h.moved = append(h.moved, words[0], words[1], words[2], words[3]) // which needs no call of memmove
	} else {
		h.moved = append(h.moved, words...)
	}
	h.words[t-1] = moved
	return moved
}
