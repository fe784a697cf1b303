package rewrite

// Inherit makes a new run go on with the counter, and with the turns of the
// rules, of an earlier run in the same module, which may have had another store.
func (r *Run) Inherit(earlier *Run) {
	r.counter = earlier.counter
	for symbol, t := range earlier.turns {
		if t != nil {
			r.turnOf(uint32(symbol)).next = t.next
		}
	}
	for d, t := range earlier.deliveries {
		r.turnFor(delivery{&r.w.Store.Symbols[d.symbol.ID], d.message}).next = t.next
	}
}
