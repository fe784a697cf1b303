package strategy

import "maudelens/engine/internal/rewrite"

// run takes one step of a task from a config.
func (s *scheduler) run(t *task, c config) {
	switch n := c.node; n.op {
	case opReturn:
		s.solved(t, c.term)
	case opTrace:
		s.runTraced(t, c)
	case opChoice:
		s.choose(t, c)
	case opDraw:
		s.draw(t, c)
	case opApply:
		s.current.calls = 0
		s.beginBatch(c, 2)
		s.apply(t, c)
		s.endBatch(true)
	case opTest:
		if s.test(c) {
			s.spawn(t, c.at(n.next), 1)
		}
	case opBind, opFocus, opRedex:
		s.beginBatch(c, n.rounds)
		s.match(c, s.onConfig)
		s.endBatch(n.rounds > 1 || n.op == opRedex)
	case opRewrite:
		s.current.calls = 0
		s.spawn(t, s.finishRule(c), 1)
	case opSucceeds:
		s.startSucceeds(t, c)
	case opIf, opOne, opSolve:
		s.startSubsearch(t, c)
	case opCall:
		s.await(s.ask(config{term: c.term, node: n.sub, env: s.arguments(c)}, false), nil, 0)
	case opFork:
		s.forkTasks(c)
	default:
	}
}

func (s *scheduler) choose(t *task, c config) {
	n := c.node
	if n.strat == nil || len(n.branches) == 1 && !n.branches[0].defines {
		for _, branch := range n.branches {
			if branch.op == opRedex {
				s.spawn(t, c.at(branch), 0)
			} else {
				s.spawn(t, c.at(branch), 1)
			}
		}
		return
	}
	s.beginBatch(c, 2)
	for _, definition := range n.branches {
		if definition.defines && !s.match(c.at(definition), s.onConfig) || !definition.defines && !s.onConfig(c.at(definition)) {
			break
		}
	}
	s.endBatch(false)
}

func (s *scheduler) startSubsearch(t *task, c config) {
	n, start := c.node, s.subsearchOf(c)
	if wants, ok := s.directGoal(n); ok {
		if solutions, decided := s.direct.attempt(start, wants); decided {
			if s.direct.rewrote {
				s.current.calls = 0
			}
			for _, solution := range solutions {
				s.spawn(t, s.afterSubsearch(c, solution), 1)
			}
			if len(solutions) == 0 && n.otherwise != nil {
				s.spawn(t, c.at(n.otherwise), 1)
			}
			return
		}
	}
	s.await(s.ask(start, n.op == opOne || n.op == opSucceeds), nil, 0)
}

// directGoal reports whether a direct search may stand for the task of a node, and what it must find.
func (s *scheduler) directGoal(n *node) (wants wanted, ok bool) {
	wants, ok = soleSolution, s.direct != nil && s.w.OnPrint == nil
	switch s.order {
	case Fair:
		// It takes no rounds, so no other process may be left for it to overtake.
		const mostEnded = 8
		ok = ok && s.queue.size <= mostEnded && !s.queue.any(func(p process) bool { return p.task.state == running })
	case mixed:
		// The order does not matter here. But tabled questions recur from state to state.
		wants, ok = allSolutions, ok && s.exhaustive && !n.sub.tabled
	default:
	}
	if n.op == opSucceeds {
		wants = anySolution
	}
	return wants, ok
}

func (s *scheduler) startSucceeds(t *task, c config) {
	n, rounds := c.node, 2
	if n.sub.op == opApply {
		rounds++
	}
	switch {
	case !n.sub.shallow || s.order == Fair && n.sub.op != opApply && n.sub.op != opTest:
		s.startSubsearch(t, c)
	case s.succeeds(c.at(n.sub)):
		s.spawn(t, c.at(n.next), rounds+1)
	default:
		s.spawn(t, c.at(n.otherwise), rounds)
	}
}

// A batch is the matches of the current process that one turn follows. They can
// be exponentially many, and the first may lead to all the solutions wanted.
// The matcher cannot pause, so each batch passes over those before it.
type batch struct {
	config
	count, first, end uint32
	rounds            int // until the first runs
}

func (s *scheduler) beginBatch(c config, rounds int) {
	first := s.current.matches
	s.batch = batch{config: c, first: first, end: 4*first + 16, rounds: rounds}
	if first > 0 {
		s.batch.rounds = 1
	} else if s.order == DepthFirst || s.order == Fair && s.current.task.first {
		s.batch.end = 2
	}
}

// take counts a match, and returns its rounds, or -1 if an earlier batch had it.
func (b *batch) take() int {
	if b.count++; b.count <= b.first {
		return -1
	}
	return b.rounds + int(b.count-b.first) - 1
}

// endBatch leaves a process for the next batch, if there may be one.
func (s *scheduler) endBatch(lingers bool) {
	b, next := &s.batch, s.current
	if b.count == 0 && lingers {
		// Maude takes a round to find that there is no match.
		s.spawn(next.task, config{node: s.nodes[0]}, 1)
	}
	if b.count == b.end {
		next.matches, next.wait = b.end, min(uint32(b.rounds)+b.end-b.first-1, maxWait)
		next.task.debts++
		s.spawned = append(s.spawned, next)
	}
}

func (s *scheduler) matchedInBatch(c config) bool {
	if rounds := s.batch.take(); rounds >= 0 {
		s.spawn(s.current.task, c, rounds)
	}
	return s.batch.count < s.batch.end
}

func (s *scheduler) apply(t *task, c config) {
	n, given := c.node, s.arguments(c)
	var key memoKey
	if s.batch.first == 0 {
		outcomes, k, known := s.recall(c, given)
		if key = k; known {
			s.batch.end = uint32(len(outcomes)) + 1
			for _, result := range outcomes {
				s.spawnOutcome(result, s.batch.take())
			}
			return
		}
	}
	// Where any result is a solution and only one is wanted, no more are sought.
	s.enough, s.outcomes = t.first && c.stack == 0 && n.next.op == opReturn, s.outcomes[:0]
	if s.w.Steps(n.rules.set, c.term, given, nil, s.onRule) {
		s.memo.remember(key, s.outcomes)
	}
}

func (s *scheduler) rewroteInBatch(match *rewrite.Match) bool {
	if rounds := s.batch.take(); rounds >= 0 {
		mark := s.w.Mark()
		result := outcome{term: s.w.Keep(match.Result()), rule: int32(match.Rule.Index)}
		s.outcomes = append(s.outcomes, result)
		s.spawnOutcome(result, rounds)
		s.w.Release(mark)
	}
	return s.batch.count < s.batch.end && !s.enough
}

func (s *scheduler) spawnOutcome(result outcome, rounds int) {
	b := &s.batch
	s.spawn(s.current.task, config{result.term, b.stack, b.node.next, b.env}, rounds+b.node.rules.assignments[result.rule])
}
