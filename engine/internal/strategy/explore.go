package strategy

import (
	"slices"

	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// An explorer computes the edges of a state by following every path of control
// steps from it, depth first, up to a rewrite.
type explorer struct {
	*machine
	system   *System
	searches *scheduler

	// closure is the expansion under way. Those of a matchrew's branches nest.
	*closure
	closures []*closure
	nested   int

	edges []model.Edge
	moves model.Moves // the calls and returns, with Options.Pushdown
	// The terms of some edges wait to be kept together.
	waiting   []int
	terms     []term.Term
	results   []rewrite.Successor
	biased    bool
	drawn     []Outcome // by silent label
	instances instanceCache

	// When explains is set, steps[i] is the reason for edges[i].
	explains bool
	step     model.Step
	steps    []model.Step

	onConfig, onSettle func(config) bool
	settled            config
	settlings          int
}

// A closure is the state of the search for the edges of one state.
type closure struct {
	seen     pointSet
	joins    int
	nesting  int        // of the Go calls of follow
	deferred []deferral // paths that were too deep to follow at once
	guards   []guard
	// escapes counts the paths that were not followed to their end: those that
	// rewrote, were deferred, or met an earlier path.
	escapes int

	solved                 bool
	iterations, solvedWith []accept.Mark
}

type deferral struct {
	point
	iterations []accept.Mark
}

// A guard is a conditional whose first part is being followed.
type guard struct {
	commit *node
	depth  uint32
	solved bool
}

func newExplorer(s *System, w *rewrite.Worker) *explorer {
	e := &explorer{machine: newMachine(s.code, w), system: s, instances: instanceCache{}}
	e.searches = newScheduler(e.machine, mixed)
	e.onConfig = func(c config) bool {
		e.follow(c)
		return true
	}
	e.onSettle = func(c config) bool {
		e.settled = c
		e.settlings++
		return e.settlings == 1
	}
	return e
}

func (e *explorer) Initial() (state model.State, err error) {
	defer e.release(e.level())
	err = e.w.Try(func() {
		e.closure = &closure{}
		state = e.state(e.settle(config{term: e.system.initialTerm(e.w), node: e.start}))
	})
	return state, err
}

func (e *explorer) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	l := e.level()
	e.edges, e.steps, e.drawn = edges, e.steps[:0], e.drawn[:0]
	e.moves.Calls, e.moves.Returns = e.moves.Calls[:0], e.moves.Returns[:0]
	err := e.w.Try(func() {
		if solved, _ := e.expand(from); solved {
			e.step = model.Step{}
			e.emit(model.Edge{To: model.State{Term: from.Term, Control: uint32(e.done)}, Label: model.Solution})
		}
	})
	e.release(l)
	edges, e.edges = e.edges, nil
	return edges, err
}

// expand emits the rewrites of a state. It reports whether the state can reach
// a solution without any, and what it does with iterations on the way.
func (e *explorer) expand(from model.State) (bool, []accept.Mark) {
	if e.nested == len(e.closures) {
		e.closures = append(e.closures, &closure{})
	}
	outer, cl := e.closure, e.closures[e.nested]
	cl.seen.clear()
	cl.joins, cl.solved, cl.deferred, cl.iterations = 0, false, cl.deferred[:0], nil
	e.closure = cl
	e.nested++

	start := e.focus(from)
	cl.seen.add(start)
	e.resume(e.load(start))
	e.keepWaiting()
	for i := 0; i < len(cl.deferred); i++ {
		l := e.level()
		cl.iterations = cl.deferred[i].iterations
		e.resume(e.load(cl.deferred[i].point))
		e.keepWaiting()
		e.release(l)
	}
	e.nested--
	e.closure = outer
	return cl.solved, cl.solvedWith
}

// follow emits the rewrites that control steps lead to from a config.
func (e *explorer) follow(c config) {
	if !c.node.join || e.enter(c) {
		e.nesting++
		e.resume(c)
		e.nesting--
	}
}

// enter reports whether the path that has come to a join should go on now.
//
// The first joins are not remembered: that means interning, and a path that is
// followed twice only repeats edges. Heads always are, so every closure ends.
func (e *explorer) enter(c config) bool {
	if e.joins++; !c.node.head && e.joins < e.program.Mode.FreeJoins {
		return true
	}
	e.w.Poll()
	p := e.keep(c)
	if !e.seen.add(e.withIterations(p)) {
		e.escapes++
		return false
	}
	if e.seen.count > int(e.growth) && c.node.strat != nil {
		e.w.Fail(e.growing(c))
	}
	if e.nesting > e.program.Mode.MaxNesting {
		e.deferred = append(e.deferred, deferral{p, e.iterations})
		e.escapes++
		return false
	}
	return true
}

// resume is follow for a config that has entered its node.
func (e *explorer) resume(c config) {
	for {
		switch n := c.node; {
		case n.op == opCall && n.opaque:
			e.opaque(c)
			return
		case e.nested == 1 && e.stopsAt(c):
			e.suspend(c)
			return
		case e.advance(&c):
		case !e.decide(&c):
			return
		}
		if c.node.join && !e.enter(c) {
			return
		}
	}
}

// decide follows all the paths from a node but the last, and reports whether
// there is a last, at whose start it leaves the config.
func (e *explorer) decide(c *config) bool {
	switch n := c.node; n.op {
	case opChoice:
		if len(n.branches) == 1 {
			c.node = n.branches[0]
			return true
		}
		e.choose(*c)
	case opDraw:
		e.draw(*c)
	case opApply:
		e.apply(*c)
	case opTest:
		passed := e.test(*c)
		c.node = n.next
		return passed
	case opBind, opFocus, opRedex:
		e.match(*c, e.onConfig)
	case opIf:
		failed := e.conditional(*c)
		c.node = n.otherwise
		return failed
	case opCommit:
		e.commit(*c)
		c.node = n.next
		return true
	case opSucceeds:
		if e.hasSolution(c.at(n.sub)) {
			c.node = n.next
		} else {
			c.node = n.otherwise
		}
		return true
	case opReturn:
		if !e.solved {
			e.solved, e.solvedWith = true, e.iterations
		}
	case opBoundary:
		e.moves.Returns = append(e.moves.Returns, uint32(e.w.Keep(c.term)))
	case opMark:
		e.iterate(*c)
	case opFork:
		e.parallel(e.fork(*c))
	case opParallel:
		e.parallel(*c)
	case opSolve:
		e.solve(*c)
	case opRewrite:
		if e.explains {
			e.step = model.Step{Strategy: n.source, Substitution: substitution(e.w, e.Action(n.label).Rule, n.scope, c.env)}
		}
		e.arrive(e.finishRule(*c), e.rewriteLabel(*c))
	default:
	}
	return false
}

func (e *explorer) choose(c config) {
	if c.node.strat != nil {
		if bodies := e.bodiesOf(c); bodies != nil {
			for _, b := range bodies {
				e.follow(config{c.term, c.stack, b.node, b.env})
			}
			return
		}
	}
	for _, branch := range c.node.branches {
		e.follow(c.at(branch))
	}
}

func (e *explorer) apply(c config) {
	if e.explains {
		e.explainApply(c)
		return
	}
	n, given := c.node, e.arguments(c)
	outcomes, key, known := e.recall(c, given)
	if !known || len(outcomes) > 0 && outcomes[0].label == 0 {
		if outcomes = e.outcomes[:0]; key == (memoKey{}) {
			// Nothing is remembered, so the terms can wait to be kept with those of the other edges.
			e.results = e.w.TransientSuccessors(e.results[:0], n.rules.set, c.term, given)
		} else {
			e.results = e.w.Successors(e.results[:0], n.rules.set, c.term, given)
		}
		for _, result := range e.results {
			label := e.instanceLabel(n.rules.labels[result.Rule.Index], result.Values, e.instances)
			outcomes = append(outcomes, outcome{result.Term, int32(result.Rule.Index), label})
		}
		e.outcomes = outcomes
		e.memo.remember(key, outcomes)
	}
	// Arriving applies no rule, so the outcomes stay as they are.
	for _, result := range outcomes {
		e.arrive(config{result.term, c.stack, n.next, c.env}, result.label)
	}
}

// conditional follows the guard of an opIf, and reports whether it has no
// solution. Usually that shows on the way, and no subsearch is needed.
func (e *explorer) conditional(c config) bool {
	n, escapes := c.node, e.escapes
	e.guards = append(e.guards, guard{commit: n.commit, depth: e.depth(c.stack)})
	e.follow(c.at(n.guard))
	solved := e.guards[len(e.guards)-1].solved
	e.guards = e.guards[:len(e.guards)-1]
	if solved || n.otherwise.op == opFail {
		return false
	}
	return e.escapes == escapes && !e.program.Mode.Plain || !e.hasSolution(c.at(n.sub))
}

// commit notes that a guard has a solution. A path cannot come to the same
// conditional at the same depth again without passing here first.
func (e *explorer) commit(c config) {
	depth := e.depth(c.stack)
	for i := len(e.guards) - 1; i >= 0; i-- {
		if g := &e.guards[i]; g.commit == c.node && g.depth == depth {
			g.solved = true
			return
		}
	}
}

func (e *explorer) hasSolution(c config) bool {
	c.stack = 0
	if c.node.shallow {
		return e.succeeds(c)
	}
	return len(e.searches.query(c, true)) > 0
}

// solutions runs a subsearch. The order in which it finds terms depends on
// what is in its tables, so they are sorted.
func (e *explorer) solutions(c config) []term.Term {
	c.stack = 0
	return slices.SortedFunc(slices.Values(e.searches.query(c, false)), e.w.Compare)
}

func (e *explorer) solve(c config) {
	for _, solution := range e.solutions(e.subsearchOf(c)) {
		e.follow(e.afterSubsearch(c, solution))
	}
}

func (e *explorer) opaque(c config) {
	n := c.node
	e.step = model.Step{Strategy: n.source}
	args := e.arguments(c)
	label := e.opaqueLabel(n, args)
	for _, solution := range e.solutions(config{term: c.term, node: n.sub, env: args}) {
		e.arrive(config{solution, c.stack, n.next, c.env}, label)
	}
}

// arrive emits the edge of a rewrite that has led to a config.
func (e *explorer) arrive(c config, label model.Label) {
	if e.escapes++; e.explains {
		e.step.Calls = int(e.depth(c.stack) / 2)
	}
	switch c = e.settle(c); {
	case c.node.op == opFail && e.options.OmitFailed && e.nested == 1:
	case e.nested > 1 || c.term.Kept() || e.hasContext(c) || len(e.waiting) >= e.program.Mode.MaxBatch:
		e.emit(model.Edge{To: e.state(c), Label: label, Marks: e.iterations})
	default:
		e.waiting, e.terms = append(e.waiting, len(e.edges)), append(e.terms, c.term)
		e.emit(model.Edge{To: model.State{Control: uint32(e.continuation(c))}, Label: label, Marks: e.iterations})
		e.w.Pin()
	}
}

func (e *explorer) keepWaiting() {
	e.w.KeepAll(e.terms)
	for i, edge := range e.waiting {
		e.edges[edge].To.Term = uint32(e.terms[i])
	}
	e.waiting, e.terms = e.waiting[:0], e.terms[:0]
}

func (e *explorer) emit(edge model.Edge) {
	e.edges = append(e.edges, edge)
	if e.explains {
		e.steps = append(e.steps, e.step)
	}
}
