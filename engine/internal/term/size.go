package term

// countedOneByOne is the size up to which a walk is cheaper than a table of sizes.
const countedOneByOne = 1 << 22

// TreeSize returns the number of subterms, each counted as often as it occurs.
// That may be exponential in the number of nodes.
func (h *Heap) TreeSize(t Term) float64 {
	count, pending := 0, append(make([]Term, 0, 64), t)
	for len(pending) > 0 {
		if count++; count+len(pending) > countedOneByOne {
			return h.sharedTreeSize(t)
		}
		last := len(pending) - 1
		pending = append(pending[:last], h.subterms(pending[last])...)
	}
	return float64(count)
}

// subterms is Args, but a small number has none.
func (h *Heap) subterms(t Term) []Term {
	if t.IsSmall() {
		return nil
	}
	return h.Args(t)
}

func (h *Heap) sharedTreeSize(root Term) float64 {
	type visit struct {
		term Term
		rest []Term // the arguments still to be counted
		size float64
	}
	sizes := map[Term]float64{}
	for path := []visit{{root, h.subterms(root), 1}}; len(path) > 0; h.Step(Printing) {
		v := &path[len(path)-1]
		if len(v.rest) == 0 {
			sizes[v.term], path = v.size, path[:len(path)-1]
		} else if size, known := sizes[v.rest[0]]; known {
			v.size, v.rest = v.size+size, v.rest[1:]
		} else {
			path = append(path, visit{v.rest[0], h.subterms(v.rest[0]), 1})
		}
	}
	return sizes[root]
}
