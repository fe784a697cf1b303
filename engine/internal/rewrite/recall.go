package rewrite

import (
	"slices"

	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

const (
	maxRecallArgs = 6
	recallBits    = 12
)

// A callCache remembers calls whose arguments and result are kept terms. Most
// subterms of a state were in its predecessor, so guards and propositions ask
// the same questions again and again. A new entry evicts the old one.
type callCache [1 << recallBits]callEntry

type callEntry struct {
	call
	result term.Term
	cost   int64 // the rewrites that it took, which each use counts again
}

type call struct {
	callee uint32 // a symbol, or beyond those the right side of a rule
	args   [maxRecallArgs]term.Term
}

// entryFor returns the key of a call and its place in the cache.
func (w *Worker) entryFor(callee uint32, args []match.Reg, regs []term.Term) (call, *callEntry) {
	key, hash := call{callee: callee}, uint64(callee)*0x9e3779b97f4a7c15
	for i, r := range args {
		key.args[i] = regs[r]
		hash = (hash<<32 ^ hash>>32 ^ uint64(regs[r])) * 0x9e3779b97f4a7c15
	}
	if w.calls == nil {
		w.calls = new(callCache)
	}
	return key, &w.calls[hash>>(64-recallBits)&w.cacheMask]
}

// worthCaching reports whether a call, whose arguments are gathered, goes through the cache.
func (w *Worker) worthCaching(args []term.Term) bool {
	for _, arg := range args {
		if !arg.Kept() {
			return false
		}
	}
	return w.Rewrites > w.Program.Mode.CacheCallsAfter && w.OnPrint == nil
}

// recallCall is opCall through the cache, and reports whether that has the result.
// If not, it leaves the count of rewrites so far in the registers from a on, for opRemember.
func (w *Worker) recallCall(in *instruction, regs []term.Term) bool {
	if key, entry := w.entryFor(in.function.symbol.ID, in.args, regs); entry.call == key {
		w.recount(entry.cost)
		regs[in.to] = entry.result
		return true
	}
	regs[in.a], regs[in.a+1] = term.Term(w.Rewrites), term.Term(w.Rewrites>>32)
	return false
}

func (w *Worker) rememberCall(in *instruction, regs []term.Term) {
	cost := w.Rewrites - (int64(regs[in.a+1])<<32 | int64(regs[in.a]))
	if result := regs[in.to]; result.Kept() && cost >= w.Program.Mode.MinCachedCost {
		key, entry := w.entryFor(in.function.symbol.ID, in.args, regs)
		*entry = callEntry{key, result, cost}
	}
}

// addMissPath gives a call the path by which it returns after a miss.
func (in *instruction) addMissPath() {
	if len(in.args) > maxRecallArgs {
		return
	}
	remember := *in
	remember.op = opRemember
	in.targets[0] = &instruction{to: in.to, next: &remember, statement: in.statement}
}

// A recallSite presents the right side of a rule as a call on its variables.
type recallSite struct {
	callee uint32
	args   []match.Reg
}

func (c *compiler) recallSite(right *match.Pattern) *recallSite {
	c.program.rightSides++
	site := &recallSite{callee: uint32(len(c.program.functions)) + c.program.rightSides}
	right.EachVariable(func(v *match.Pattern) {
		if r := c.Known[v].Reg; !slices.Contains(site.args, r) {
			site.args = append(site.args, r)
		}
	})
	if len(site.args) > maxRecallArgs {
		return nil
	}
	return site
}

// recallRight evaluates the right side of a rule that rewrites a part of a
// state, whose result will be kept in any case.
func (w *Worker) recallRight(v *variant, regs []term.Term) term.Term {
	if !w.worthCaching(w.gather(v.recall.args, regs)) {
		return w.nest(v.right, regs)
	}
	key, entry := w.entryFor(v.recall.callee, v.recall.args, regs)
	if entry.call == key {
		w.recount(entry.cost)
		return entry.result
	}
	before := w.Rewrites
	result := w.Keep(w.nest(v.right, regs))
	*entry = callEntry{key, result, w.Rewrites - before}
	return result
}
