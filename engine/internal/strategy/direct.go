package strategy

import (
	"slices"

	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A directSearch runs a short subsearch by plain recursion, on transient terms and
// with no table. That is several times faster than a task, but it loses the order of
// the solutions and sees no cycle. So it gives up when it has taken too many steps, or at
// a second solution if the order matters. The scheduler then starts from the beginning.
//
// The steps of a deterministic semantics are like that, with all their premises.
type directSearch struct {
	*machine
	steps     int         // that are left; negative once it has given up
	solutions []term.Term // of the searches under way, the innermost last
	goal      searchGoal  // of the innermost
	applying  []config    // a stack of the rule applications under way
	rewrote   bool        // some rule has applied
	results   []rewrite.Successor
	pauses    []backoff // by the node that starts a search

	onConfig func(config) bool
	onRule   func(*rewrite.Match) bool
}

// A searchGoal says what a search is for.
type searchGoal struct {
	start int // of its solutions
	wants wanted
}

type wanted uint8

const (
	allSolutions wanted = iota
	anySolution
	soleSolution
)

// A backoff spares a search the attempts that would fail as the last one did.
type backoff struct{ left, length int32 }

const (
	longestBackoff = 1 << 12
	// directPolls bounds the reducing and matching of one attempt, since a branch
	// that the scheduler would not have come to may never end.
	directPolls = 1 << 10
)

func newDirectSearch(m *machine) *directSearch {
	d := &directSearch{machine: m, pauses: make([]backoff, len(m.nodes))}
	d.onConfig = d.follow
	d.onRule = func(match *rewrite.Match) bool {
		c := d.applying[len(d.applying)-1]
		d.rewrote = true
		return d.follow(config{match.Result(), c.stack, c.node.next, c.env})
	}
	return d
}

// attempt returns the solutions of a search, which last until the next. It reports false if it has given up.
func (d *directSearch) attempt(c config, wants wanted) (solutions []term.Term, decided bool) {
	pause := &d.pauses[c.node.id]
	if pause.left > 0 {
		pause.left--
		return nil, false
	}
	rewrites, open, running := d.w.Rewrites, len(d.open), len(d.running)
	d.steps, d.solutions, d.applying = d.program.Mode.MaxDirectSteps, d.solutions[:0], d.applying[:0]
	d.rewrote = false
	if !d.w.Within(directPolls, func() { d.search(c, wants) }) || d.steps < 0 {
		d.w.Rewrites, d.open, d.running = rewrites, d.open[:open], d.running[:running]
		pause.left, pause.length = pause.length, min(2*pause.length+1, longestBackoff)
		return nil, false
	}
	pause.length /= 2
	return d.solutions, true
}

// search pushes the solutions from a config, and returns where they start.
func (d *directSearch) search(c config, wants wanted) (start int) {
	outer := d.goal
	start, c.stack = len(d.solutions), 0
	d.goal = searchGoal{start, wants}
	d.follow(c)
	d.goal = outer
	return start
}

// subsearch is search with the solutions taken off the stack.
func (d *directSearch) subsearch(c config, wants wanted) []term.Term {
	start := d.search(c, wants)
	found := d.allocate(len(d.solutions) - start)
	copy(found, d.solutions[start:])
	d.solutions = d.solutions[:start]
	return found
}

// follow takes every path from a config, and reports whether the search goes on.
func (d *directSearch) follow(c config) bool {
	for d.steps--; d.steps >= 0; d.steps-- {
		if d.advance(&c) {
			continue
		}
		switch n := c.node; n.op {
		case opFail:
			return true
		case opReturn:
			return d.solved(c.term)
		case opChoice:
			return !slices.ContainsFunc(n.branches, func(branch *node) bool { return !d.follow(c.at(branch)) })
		case opApply:
			return d.apply(c)
		case opTest:
			if !d.test(c) {
				return true
			}
			c.node = n.next
		case opBind, opFocus, opRedex:
			return d.match(c, d.onConfig)
		case opRewrite:
			c, d.rewrote = d.finishRule(c), true
		case opIf, opOne, opSucceeds, opSolve:
			return d.branch(c)
		case opFork:
			return d.fork(c)
		default:
			d.steps = 0
		}
	}
	return false
}

func (d *directSearch) apply(c config) bool {
	n, given := c.node, d.arguments(c)
	if !n.rules.spec.AnyOrder || d.goal.wants != allSolutions {
		d.applying = append(d.applying, c)
		more := d.w.Steps(n.rules.set, c.term, given, nil, d.onRule)
		d.applying = d.applying[:len(d.applying)-1]
		return more
	}
	// In a transition system terms and their parts recur, so what is remembered of them pays.
	outcomes, key, known := d.recall(c, given)
	if !known {
		d.results, outcomes = d.w.Successors(d.results[:0], n.rules.set, c.term, given), d.outcomes[:0]
		for _, result := range d.results {
			outcomes = append(outcomes, outcome{term: result.Term, rule: int32(result.Rule.Index)})
		}
		d.outcomes = outcomes
		d.memo.remember(key, outcomes)
	}
	terms := d.allocate(len(outcomes))
	for i, result := range outcomes {
		terms[i], d.rewrote = result.term, true
	}
	return !slices.ContainsFunc(terms, func(t term.Term) bool { return !d.follow(config{t, c.stack, n.next, c.env}) })
}

func (d *directSearch) solved(solution term.Term) bool {
	known := d.solutions[d.goal.start:]
	if slices.ContainsFunc(known, func(t term.Term) bool { return d.w.Equal(t, solution) }) {
		return true
	}
	if len(known) > 0 && d.goal.wants == soleSolution {
		d.steps = -1
		return false
	}
	d.solutions = append(d.solutions, solution)
	return d.goal.wants != anySolution
}

// branch goes on with each solution of the node's subsearch.
func (d *directSearch) branch(c config) bool {
	wants := allSolutions
	switch c.node.op {
	case opOne:
		wants = soleSolution
	case opSucceeds:
		wants = anySolution
	default:
	}
	found := d.subsearch(d.subsearchOf(c), wants)
	if len(found) == 0 && c.node.otherwise != nil {
		return d.follow(c.at(c.node.otherwise))
	}
	return d.steps >= 0 && !slices.ContainsFunc(found, func(t term.Term) bool { return !d.follow(d.afterSubsearch(c, t)) })
}

// fork goes on from an opFork with each choice of solutions for its branches.
func (d *directSearch) fork(c config) bool {
	n := c.node
	var found [][]term.Term
	for i, branch := range n.branches {
		found = append(found, d.subsearch(config{term: d.subterm(n.site, c.env, i), node: branch, env: c.env}, allSolutions))
		if len(found[i]) == 0 {
			return d.steps >= 0
		}
	}
	return d.choose(c, d.allocate(len(found)), found)
}

func (d *directSearch) choose(c config, chosen []term.Term, found [][]term.Term) bool {
	last := len(found) - 1
	if last < 0 {
		return d.follow(config{d.fill(c.node.site, c.env, chosen), c.stack, c.node.next.next, c.env})
	}
	return !slices.ContainsFunc(found[last], func(t term.Term) bool {
		chosen[last] = t
		return !d.choose(c, chosen, found[:last])
	})
}
