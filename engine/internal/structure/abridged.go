package structure

import "maudelens/engine/internal/term"

// Abridged prints the start of a term, in a time that does not depend on its size.
func (r *Reader) Abridged(t term.Term) string { return r.print(r.abridge(t, mostSubterms)) }
