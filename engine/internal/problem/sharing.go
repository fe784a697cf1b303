package problem

import (
	"hash/maphash"
	"math"
	"slices"

	"maudelens/analysis/theory"
)

// A sharer lets the substitutions of successive steps share their equal subterms, so
// that a variable for the rest of the state does not cost a state at each step.
// It forgets what no recent step had.
type sharer struct {
	recent, older map[uint64]*theory.Term // by a hash of the top, whose arguments are shared
	limit         int
}

// deepestShared bounds the recursion. What lies below is kept as it is.
const deepestShared = 10_000

var sharingSeed = maphash.MakeSeed()

func (s *sharer) share(substitution []theory.Binding) {
	if len(s.recent) >= s.limit {
		s.recent, s.older, s.limit = map[uint64]*theory.Term{}, s.recent, 0
	}
	seen := map[*theory.Term]*theory.Term{}
	for i := range substitution {
		b := &substitution[i]
		b.Variable, b.Value = s.term(b.Variable, seen, 0), s.term(b.Value, seen, 0)
	}
	s.limit = max(s.limit, 4096+4*len(seen))
}

// term changes no term that it is given, since a variable may be the module's own.
func (s *sharer) term(t *theory.Term, seen map[*theory.Term]*theory.Term, depth int) *theory.Term {
	if shared := seen[t]; shared != nil {
		return shared
	} else if depth > deepestShared {
		return t
	}
	top := *t
	top.Args = slices.Clone(t.Args)
	hash := maphash.Comparable(sharingSeed, t.Op) ^ maphash.String(sharingSeed, t.Text) ^ math.Float64bits(t.Float)
	if t.Count != nil {
		hash += t.Count.Uint64()
	}
	for i, arg := range t.Args {
		top.Args[i] = s.term(arg, seen, depth+1)
		hash = hash*31 + maphash.Comparable(sharingSeed, top.Args[i])
	}
	shared := s.recent[hash]
	if !sameTop(shared, &top) {
		if shared = s.older[hash]; !sameTop(shared, &top) {
			shared = new(top)
		}
		s.recent[hash] = shared
	}
	seen[t] = shared
	return shared
}

func sameTop(a, b *theory.Term) bool {
	return a != nil && a.Op == b.Op && a.Sort == b.Sort && a.Text == b.Text && math.Float64bits(a.Float) == math.Float64bits(b.Float) &&
		(a.Count == b.Count || a.Count != nil && b.Count != nil && a.Count.Cmp(b.Count) == 0) && slices.Equal(a.Args, b.Args)
}
