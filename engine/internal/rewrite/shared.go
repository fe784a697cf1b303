package rewrite

import (
	"slices"

	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// Equations often come in pairs, one with a condition and one with its opposite.
// A call in a condition therefore leaves its result in a slot of the frame if a
// later equation calls the same function, and that one uses the result if its
// arguments have the same handles. Nothing frees a term in between.

// The words of a slot.
const (
	slotCallee match.Reg = iota // the symbol's ID plus one, or None
	slotResult
	slotCost // the rewrites that the call took, which each use counts again
	slotArgs

	slotSize = int(slotArgs) + maxRecallArgs
)

// sharingWindow is how many equations ahead a call is sought.
const sharingWindow = 4

// sharing places the slots of one function.
type sharing struct {
	first match.Reg
	slots int // the most that a path through the tree uses
	limit int
}

func isShareable(in *instruction) bool {
	return (in.op == opCall || in.op == opMake && in.function.symbol.Theory == term.Free) && len(in.args) <= maxRecallArgs
}

// callsToShare extends the calls shared so far by those of a guard that the next rows repeat.
func (b *treeBuilder) callsToShare(guard []instruction, next []row, shared []*function) []*function {
	shared = slices.Clip(shared)
	for i := range guard {
		in := &guard[i]
		repeats := func(r row) bool {
			return slices.ContainsFunc(b.clauses[r.number].guard, func(other instruction) bool { return other.op == in.op && other.function == in.function })
		}
		if b.sharing.limit > 0 && isShareable(in) && slices.ContainsFunc(next[:min(len(next), sharingWindow)], repeats) {
			shared = append(shared, in.function)
		}
	}
	return shared
}

// wrap makes the calls of a linked guard use the slots, and returns its new entry.
// The calls shared before it are a prefix of those after it. They take the slots in turn.
func (s *sharing) wrap(guard []instruction, entry expression, before, after []*function) expression {
	filled, next := min(len(before), s.limit), len(before)
	for i := range guard {
		in := &guard[i]
		if !isShareable(in) {
			continue
		}
		shares := next < len(after) && after[next] == in.function
		if !shares && !slices.Contains(before[len(before)-filled:], in.function) {
			continue
		}
		call := *in
		in.op, in.next, in.fail, in.a, in.head, in.b = opRecall, &call, call.next, s.first, uint32(filled), noSlot
		if shares {
			in.b = s.first + match.Reg(next%s.limit*slotSize)
			share := *in
			share.op, share.next = opShare, call.next
			if call.next = &share; call.op == opCall {
				call.addMissPath()
			}
			// The guard may never make the call, unless it is the very first.
			if next < s.limit && (in != entry || filled > 0) {
				entry = &instruction{op: opForget, to: in.b + slotCallee, next: entry}
			}
			next++
		}
	}
	s.slots = max(s.slots, min(next, s.limit))
	return entry
}

const noSlot match.Reg = -1

// recallShared looks for a call in the head slots from a on, and goes to fail with
// its result. Otherwise it prepares the slot b for the call that follows.
func (w *Worker) recallShared(in *instruction, f frame) *instruction {
	for slot := in.a; slot < in.a+match.Reg(int(in.head)*slotSize) && w.OnPrint == nil; slot += match.Reg(slotSize) {
		same := *f.at(slot + slotCallee) == term.Term(in.function.symbol.ID+1)
		for i := 0; same && i < len(in.args); i++ {
			same = *f.at(slot + slotArgs + match.Reg(i)) == *f.at(in.args[i])
		}
		if same {
			w.recount(int64(*f.at(slot + slotCost)))
			*f.at(in.to) = *f.at(slot + slotResult)
			return in.fail
		}
	}
	if in.b != noSlot {
		*f.at(in.b + slotCallee), *f.at(in.b + slotCost) = term.None, term.Term(w.Rewrites)
	}
	return in.next
}

// share fills the slot b after a call.
func (w *Worker) share(in *instruction, f frame) *instruction {
	*f.at(in.b + slotCallee), *f.at(in.b + slotResult) = term.Term(in.function.symbol.ID+1), *f.at(in.to)
	*f.at(in.b + slotCost) = term.Term(w.Rewrites) - *f.at(in.b + slotCost)
	for i, r := range in.args {
		*f.at(in.b + slotArgs + match.Reg(i)) = *f.at(r)
	}
	return in.next
}
