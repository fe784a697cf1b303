package strategy

import (
	"math/bits"
	"slices"

	"maudelens/engine/internal/logic/accept"
)

// iterate follows an opMark. A finite iteration is a Streett pair, which another
// round requests and leaving grants. It is known by the continuation at its
// head, which stays the same from one round to the next.
func (e *explorer) iterate(c config) {
	before := e.iterations
	e.iterations = addIteration(before, accept.Mark{Pair: uint64(e.continuation(c.at(c.node.sub))), Granted: c.node.left})
	e.follow(c.at(c.node.next))
	e.iterations = before
}

// addIteration leaves the list as it is, since edges may hold it.
func addIteration(list []accept.Mark, iteration accept.Mark) []accept.Mark {
	if slices.Contains(list, iteration) {
		return list
	}
	return append(slices.Clip(list), iteration)
}

// inBranch adds the iterations of a matchrew's branch to a list. Two branches
// may run the same code, so each gets pairs of its own.
func (e *explorer) inBranch(list, iterations []accept.Mark, c config, branch int) []accept.Mark {
	for _, iteration := range iterations {
		iteration.Pair = mix(mix(iteration.Pair, uint64(c.node.id)), uint64(branch))
		list = addIteration(list, iteration)
	}
	return list
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a^hashMultiplier, (b+1)*hashMultiplier|1)
	return high ^ low
}

// iterationRecord stands for the node in the record of a continuation together
// with the iterations on the path to it.
const iterationRecord = focusRecord - 1

// withIterations tells apart paths that meet but did different things with
// iterations, since either may be the one that makes a cycle fair.
func (e *explorer) withIterations(p point) point {
	if len(e.iterations) == 0 {
		return p
	}
	var sum uint64
	for _, iteration := range e.iterations {
		if iteration.Granted {
			sum += mix(iteration.Pair, 1)
		} else {
			sum += mix(iteration.Pair, 0)
		}
	}
	e.words = append(e.words[:0], iterationRecord, uint32(p.control), uint32(sum), uint32(sum>>32))
	return point{p.term, e.intern(e.words)}
}
