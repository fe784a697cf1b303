package strategy

import (
	"slices"

	"maudelens/engine/internal/model"
	"maudelens/engine/internal/term"
)

// fork returns the config in which the branches of a matchrew are about to
// start. Each has a state of its own, as if its subterm were the whole term.
func (e *explorer) fork(c config) config {
	n, env := c.node, e.extend(c)
	// The guards around the matchrew are not the branches' to commit.
	guards := e.guards
	e.guards = nil
	for i, branch := range n.branches {
		state := e.state(e.settle(config{term: e.subterm(n.site, env, i), node: branch, env: c.env}))
		n.site.set(env, i, state)
	}
	e.guards = guards
	return config{c.term, c.stack, n.next, env}
}

func (s *site) get(env []term.Term, branch int) model.State {
	return model.State{Term: uint32(env[s.terms[branch]]), Control: uint32(env[s.controls[branch]])}
}

func (s *site) set(env []term.Term, branch int, state model.State) {
	env[s.terms[branch]], env[s.controls[branch]] = term.Term(state.Term), term.Term(state.Control)
}

// parallel emits the rewrites of each branch that may move, and goes on after
// the matchrew if all can stop. The term of the config is the reassembled one.
// A failed branch does not stop the others, which may still run for ever.
func (e *explorer) parallel(c config) {
	if e.nested > maxNested {
		e.w.Fail(tooDeep(c.node.site))
	}
	site, before := c.node.site, e.iterations
	all, stopped := true, before
	for i := range site.terms {
		first, state := len(e.edges), site.get(c.env, i)
		solved, iterations := e.expand(state)
		moves := len(e.edges) > first
		e.lift(c, i, first)
		all = all && solved
		stopped = e.inBranch(stopped, iterations, c, i)
		if !e.options.Biased {
			continue
		}
		if moves && site.laterSteps[i] || !solved && site.laterLoops[i] {
			e.biased = true
		}
		if !solved {
			break
		}
		// A later branch moves only once this one has stopped.
		c.env, e.iterations = e.extend(c), stopped
		site.set(c.env, i, model.State{Term: state.Term, Control: uint32(e.done)})
	}
	if all {
		e.iterations = stopped
		e.follow(c.at(c.node.next))
	}
	e.iterations = before
}

// lift turns the edges from first on, which are a branch's, into edges of the config.
func (e *explorer) lift(c config, branch, first int) {
	site, before := c.node.site, e.iterations
	edges := e.edges[first:]
	e.edges = e.edges[:first]
	var steps []model.Step
	if e.explains {
		steps, e.steps = e.steps[first:], e.steps[:first]
	}
	// Each edge gives at most one, so none is overwritten before it is read.
	for i, edge := range edges {
		next := config{stack: c.stack, node: c.node, env: e.extend(c)}
		site.set(next.env, branch, edge.To)
		next.term = e.fill(site, next.env, e.gather(next.env, site.terms))
		if !slices.ContainsFunc(site.controls, func(slot int) bool { return control(next.env[slot]) != e.done }) {
			next.node = c.node.next
		}
		if e.explains {
			e.step = steps[i]
		}
		e.iterations = e.inBranch(before, edge.Marks, c, branch)
		e.arrive(next, edge.Label)
	}
	e.iterations = before
}
