package strategy

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A question identifies a task.
type question struct {
	point
	first bool // one solution is enough
}

// key packs a question into a word, which Go's maps hash much faster. An interned control has 31 bits.
func (q question) key() uint64 {
	key := uint64(q.term)<<32 | uint64(q.control)<<1
	if q.first {
		key |= 1
	}
	return key
}

type taskState uint8

const (
	running taskState = iota
	complete
	abandoned
)

// A task is a search or a subsearch. One that may be long is tabled, so that
// whoever asks the same question shares it, even the task itself. Its solutions
// are then the least fixed point.
type task struct {
	question
	state     taskState
	tabled    bool
	blocked   bool // only during resolve
	debts     int  // its processes and open waits
	users     int  // the open waits for it
	seen      pointSet
	solutions []term.Term
	waiters   []*wait // for its solutions
	waits     []*wait // its own
}

// A wait is a process of one task that has stopped for the solutions of another.
type wait struct {
	owner, source *task
	point
	closed  bool
	branch  int
	product *product
}

// A product joins the branches of a matchrew.
type product struct {
	waits     []*wait
	solutions [][]term.Term // by branch, as delivered so far
}

// maxTable is how many answers a scheduler remembers between queries.
const maxTable = 1 << 18

// ask returns the task that searches from a config, with an empty stack.
func (s *scheduler) ask(c config, first bool) *task {
	c.stack = 0
	t := &task{tabled: c.node.tabled}
	t.first = first
	if t.tabled {
		t.point = s.keep(c)
		if known := s.table[t.key()]; known != nil {
			return known
		}
		s.table[t.key()] = t
	}
	if len(s.running) == cap(s.running) {
		s.running = slices.DeleteFunc(s.running, func(t *task) bool { return t.state != running })
		s.running = slices.Grow(s.running, len(s.running))
	}
	s.running = append(s.running, t)
	t.debts++
	s.spawn(t, c, 1)
	s.settleDebt(t)
	return t
}

// await makes the current process wait for a task.
func (s *scheduler) await(source *task, p *product, branch int) {
	owner := s.current.task
	w := &wait{owner: owner, source: source, point: s.current.point, product: p, branch: branch}
	owner.debts++
	source.users++
	if p != nil {
		p.waits = append(p.waits, w)
	}
	for _, solution := range source.solutions {
		s.deliver(w, solution)
	}
	if source.state == complete {
		s.conclude(w)
		return
	}
	owner.waits, source.waiters = addWait(owner.waits, w), addWait(source.waiters, w)
}

func addWait(list []*wait, w *wait) []*wait {
	if len(list) == cap(list) && len(list) >= 8 {
		list = slices.DeleteFunc(list, func(w *wait) bool { return w.closed })
		list = slices.Grow(list, len(list))
	}
	return append(list, w)
}

func (s *scheduler) forkTasks(c config) {
	n := c.node
	p := &product{solutions: make([][]term.Term, len(n.branches))}
	for i, branch := range n.branches {
		s.await(s.ask(config{term: s.subterm(n.site, c.env, i), node: branch, env: c.env}, false), p, i)
		if w := p.waits[i]; w.closed && len(p.solutions[i]) == 0 {
			return
		}
	}
}

func (s *scheduler) solved(t *task, solution term.Term) {
	t.solutions = append(t.solutions, solution)
	for _, w := range t.waiters {
		if !w.closed {
			s.deliver(w, solution)
		}
	}
	if t.first {
		s.end(t, complete)
	}
}

// deliver continues a waiting process with one solution.
func (s *scheduler) deliver(w *wait, solution term.Term) {
	c := s.load(w.point)
	if n := c.node; n.op == opFork {
		w.product.solutions[w.branch] = append(w.product.solutions[w.branch], solution)
		s.combine(w, c, s.allocate(len(n.branches)), len(n.branches)-1)
		return
	}
	rounds := 1
	if c.node.op == opSolve || c.node.next == c.node {
		rounds = 0
	}
	s.spawn(w.owner, s.afterSubsearch(c, solution), rounds)
}

// combine continues with the newest solution of the wait's branch, and every
// choice of solutions for the other branches up to the given one.
func (s *scheduler) combine(w *wait, c config, chosen []term.Term, branch int) {
	if branch < 0 {
		s.w.Poll()
		s.spawn(w.owner, config{s.fill(c.node.site, c.env, chosen), c.stack, c.node.next.next, c.env}, 1)
		return
	}
	solutions := w.product.solutions[branch]
	if branch == w.branch {
		solutions = solutions[len(solutions)-1:]
	}
	for _, solution := range solutions {
		chosen[branch] = solution
		s.combine(w, c, chosen, branch-1)
	}
}

// conclude ends a wait whose task is complete.
func (s *scheduler) conclude(w *wait) {
	if len(w.source.solutions) == 0 && w.owner.state == running {
		l := s.level()
		if c := s.load(w.point); c.node.otherwise != nil {
			s.spawn(w.owner, c.at(c.node.otherwise), 1)
		}
		s.release(l)
		if w.product != nil {
			for _, sibling := range w.product.waits {
				s.close(sibling)
			}
		}
	}
	s.close(w)
}

// close ends a wait, and abandons its task if nobody else needs it.
func (s *scheduler) close(w *wait) {
	if w.closed {
		return
	}
	w.closed = true
	s.settleDebt(w.owner)
	if w.source.users--; w.source.users == 0 {
		s.end(w.source, abandoned)
	}
}

func (s *scheduler) settleDebt(t *task) {
	if t.debts--; t.debts == 0 {
		s.end(t, complete)
	}
}

// end stops a task. The consequences wait for finishTasks, since a chain of
// tasks that end one another may be as long as an execution.
func (s *scheduler) end(t *task, state taskState) {
	if t.state != running {
		return
	}
	t.state = state
	if state == abandoned && t.tabled {
		delete(s.table, t.key())
	}
	s.ending = append(s.ending, t)
}

func (s *scheduler) finishTasks() {
	for i := 0; i < len(s.ending); i++ {
		t := s.ending[i]
		for _, w := range t.waiters {
			if !w.closed {
				s.conclude(w)
			}
		}
		for _, w := range t.waits {
			s.close(w)
		}
		t.waiters, t.waits = nil, nil
		t.seen.clear()
	}
	clear(s.ending)
	s.ending = s.ending[:0]
}

// resolve runs when no process is left, so that every running task waits for
// another. They have all their solutions, except those that may yet take the
// other branch of a conditional, and those that wait for such a task.
func (s *scheduler) resolve() {
	s.running = slices.DeleteFunc(s.running, func(t *task) bool { return t.state != running })
	var blocked []*task
	var conditional *node
	block := func(t *task) {
		if !t.blocked {
			t.blocked, blocked = true, append(blocked, t)
		}
	}
	for _, t := range s.running {
		for _, w := range t.waits {
			n := s.nodes[s.controls.record(w.control)[wordNode]]
			if !w.closed && len(w.source.solutions) == 0 && n.otherwise != nil && n.otherwise.op != opFail {
				conditional = n
				block(t)
			}
		}
	}
	for i := 0; i < len(blocked); i++ {
		for _, w := range blocked[i].waiters {
			if !w.closed {
				block(w.owner)
			}
		}
	}
	if len(blocked) == len(s.running) {
		s.w.Fail(paradox(conditional))
	}
	for _, t := range s.running {
		if !t.blocked {
			s.end(t, complete)
		}
		t.blocked = false
	}
}

// reset forgets all but the complete tasks, at the end of a query.
func (s *scheduler) reset() {
	s.finishTasks()
	for _, t := range s.running {
		if t.state == running && t.tabled {
			delete(s.table, t.key())
		}
	}
	clear(s.running)
	s.running, s.spawned, s.queue.size, s.turns = s.running[:0], s.spawned[:0], 0, 0
	if len(s.table) > maxTable {
		clear(s.table)
	}
	if len(s.firstDepth) > maxTable {
		clear(s.firstDepth)
	}
}
