package strategy

import (
	"math/rand/v2"
	"slices"

	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// An Order is the way in which a search takes turns among its paths.
type Order uint8

// The orders.
const (
	// Fair gives every path its turn, as srewrite does.
	Fair Order = iota
	// DepthFirst follows one path to its end before the next, as dsrewrite does.
	DepthFirst
	// mixed goes depth first, which finds a distant solution soonest, but now
	// and then takes the oldest path, so that an endless one hides no solution.
	mixed
)

// A process is one path of a task.
type process struct {
	task *task
	point
	// wait is the rounds to pass first. Maude spends a round on each combinator
	// and each match, and passing as many gives a fair search its order.
	wait    uint32
	calls   uint32 // since the last rewrite
	matches uint32 // that earlier turns have followed
}

// A scheduler runs searches to their solutions.
type scheduler struct {
	*machine
	order      Order
	random     *rand.Rand    // nil to take every outcome of a draw
	direct     *directSearch // nil where every subsearch is a task
	exhaustive bool          // the present query asks for all solutions
	queue      deque
	current    process
	spawned    []process // by the current process, in order
	turns      int
	visited    int // points, in all tasks
	onProgress func(visited int)

	table   map[uint64]*task // by question.key
	running []*task          // every task that is running, and some that have ended
	ending  []*task

	recurring  map[*node]bool   // the entries of the strategies whose calls are tabled
	firstDepth map[point]uint32 // by call: the least depth at which it came

	batch    batch
	enough   bool
	onRule   func(*rewrite.Match) bool
	onConfig func(config) bool
}

const (
	fairnessPeriod = 256 // turns of mixed between two of the oldest path
	progressPeriod = 1024
	maxWait        = 1024
)

func newScheduler(m *machine, order Order) *scheduler {
	s := &scheduler{machine: m, order: order, table: map[uint64]*task{}, recurring: map[*node]bool{}, firstDepth: map[point]uint32{}}
	s.onConfig, s.onRule = s.matchedInBatch, s.rewroteInBatch
	if m.program.Mode.MaxDirectSteps > 0 && !m.draws {
		s.direct = newDirectSearch(m)
	}
	return s
}

// query returns the solutions of a config, or only the first.
func (s *scheduler) query(c config, first bool) []term.Term {
	s.current, s.visited, s.exhaustive = process{}, 0, !first
	root := s.ask(c, first)
	root.users++
	for s.flush(); root.state == running; {
		s.turn()
	}
	s.reset()
	return root.solutions
}

// turn runs one process, or else ends tasks that wait only for one another.
func (s *scheduler) turn() {
	if s.queue.size == 0 {
		s.resolve()
	} else if s.current = s.next(); s.current.task.state == running {
		if s.current.wait > 0 {
			s.current.wait--
			s.queue.push(s.current)
			return
		}
		s.w.Poll()
		t, l := s.current.task, s.level()
		if s.current.matches > 0 || t.seen.add(s.current.point) {
			s.count()
			s.run(t, s.load(s.current.point))
		}
		s.release(l)
		s.settleDebt(t)
	}
	s.finishTasks()
	s.flush()
}

func (s *scheduler) next() process {
	if s.turns++; s.order == Fair || s.order == mixed && s.turns%fairnessPeriod == 0 {
		return s.queue.popOldest()
	}
	return s.queue.popNewest()
}

func (s *scheduler) count() {
	s.visited++
	if limit := s.w.Limits().States; limit > 0 && s.visited > limit {
		s.w.Fail(&rewrite.LimitError{Limit: rewrite.States})
	}
	if s.onProgress != nil && s.visited%progressPeriod == 0 {
		s.onProgress(s.visited)
	}
}

// flush queues the new processes so that the first runs first.
func (s *scheduler) flush() {
	if s.order == Fair {
		for _, p := range s.spawned {
			if p.wait > 0 {
				p.wait--
				s.queue.push(p)
			}
		}
	}
	for _, p := range slices.Backward(s.spawned) {
		switch {
		case s.order != Fair:
			p.wait = 0
			s.queue.push(p)
		case p.wait == 0:
			s.queue.pushOldest(p)
		}
	}
	s.spawned = s.spawned[:0]
}

// spawn adds a process to a task, to run so many rounds from now. It takes the
// steps that leave no choice at once, and adds the rounds that they stand for.
func (s *scheduler) spawn(t *task, c config, rounds int) {
	for n := c.node; !n.head && n.strat == nil; n = c.node {
		stack := c.stack
		if n.op == opMark {
			c.node = n.next
		} else if s.tables(c) || !s.advance(&c) {
			break
		}
		rounds += roundsOf(n, c.stack != stack)
	}
	calls := s.current.calls
	if c.node.strat != nil {
		if calls++; calls > s.growth {
			s.w.Fail(s.growing(c))
		}
	}
	fails := c.node.op == opFail
	if c.node.op == opRedex && !s.w.MayMatch(c.node.matcher.pattern, c.term) {
		// Of the rules with one label, most are for other terms. Each takes a round to fail.
		fails, rounds = true, rounds+1
	}
	next := process{task: t, point: point{control: s.failed}, wait: uint32(min(rounds, maxWait)), calls: calls}
	if !fails {
		next.point = s.keep(c)
	} else if s.order != Fair || len(t.waiters) == 0 && t.users > 0 || len(s.spawned) > 0 && s.spawned[len(s.spawned)-1] == next {
		return // nobody can tell when it fails, or another fails at the same time
	}
	t.debts++
	s.spawned = append(s.spawned, next)
}

// roundsOf returns the rounds that Maude spends on a node that leaves no choice.
func roundsOf(n *node, pushes bool) int {
	switch n.op {
	case opSkip, opPlug, opReturn:
		return 1
	case opCall:
		if !pushes && !n.last {
			return 1 // for returning
		}
	default:
	}
	return 0
}
