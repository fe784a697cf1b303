package term

import "maudelens/analysis/theory"

// An identity element may have an equation, as in eq empty = item(0). Maude
// rewrites the constant where it is written, but not where a match has bound a
// variable to it. Being reduced is a fact about a term, so the two are different
// terms here: the identity is a reduced twin of the constant, told apart by an
// empty payload. Both have the same symbol, and export alike.

// keepIdentities interns each identity after those of the operators inside it.
func (s *Store) keepIdentities(h *Heap, traits Traits) {
	started := make([]bool, len(s.Signature.Ops))
	var keep func(op *theory.Op)
	keep = func(op *theory.Op) {
		left, right := IdentitySides(op)
		if started[op.ID] || !left && !right {
			return
		}
		started[op.ID] = true
		op.Identity.Walk(func(t *theory.Term) bool {
			if t.Op != nil {
				keep(t.Op)
			}
			return true
		})
		identity := h.Keep(h.Import(op.Identity))
		inner := h.SymbolOf(identity)
		if inner.Theory == Free && identity == inner.constant && !identity.IsSmall() && traits.Defined != nil && traits.Defined[inner.ID] {
			identity, inner.HasTwin = h.Keep(h.makePayload(h.Header(identity)|ArgsReduced|Reduced, None, nil)), true
		}
		symbol := s.Symbol(op)
		symbol.Identity, symbol.LeftID, symbol.RightID = identity, left, right
		if left && right {
			symbol.vanishing, symbol.transientIdentity = identity, !inner.Inert || inner.constant != identity
		}
	}
	for _, op := range s.Signature.Ops {
		keep(op)
	}
}

// MakeWritten is Construct for the arguments of a written term, among which a
// written identity vanishes too. It may change args.
func (h *Heap) MakeWritten(s *Symbol, args []Term) Term {
	if s.Identity == None || !h.SymbolOf(s.Identity).HasTwin {
		return h.Construct(s, args)
	}
	written, survivors := h.SymbolOf(s.Identity).constant, len(args)
	for i, arg := range args {
		if arg == written && survivors > 1 && (s.LeftID && i < len(args)-1 || s.RightID && i > 0) {
			args[i], survivors = s.Identity, survivors-1
		}
	}
	return h.Construct(s, args)
}
