package pushdown

import (
	"context"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// A machine is a recursive state machine: the reachable part of a pushdown system,
// without stacks. Node 0 is initial. An exit is a way in which a call returns.
type machine struct {
	nodes []node
}

type node struct {
	steps   []step
	calls   []call
	returns []int32 // exits
	// exits are all those that the running call can reach from here.
	exits []int32
}

// A step is a rewrite, or the loop of a solution.
type step struct {
	to int32
	rewrite
	marks *marks // nil in a machine that is no product
}

// A rewrite is an edge of the model.
type rewrite struct {
	space.Hop
	label  model.Label
	target space.ID
}

type call struct {
	entry   int32
	resumes []resume // one for each exit of the entry
}

type resume struct{ exit, at int32 }

// A builder explores a machine whose nodes have keys of type N, and whose exits
// have keys of type X. A caller goes on only with the exits that its callee is
// found to reach, so summaries and nodes grow together.
type builder[N, X comparable] struct {
	machine
	keys     digraph.Numbering[N]
	exitKeys digraph.Numbering[X]

	sources [][]int32          // by node: those that step to it, or resume at it
	callers [][]callSite[N, X] // by node
	known   map[fact]bool
	pending []fact
	current int32
	work    int64
}

// A fact says that from a node, the running call can reach an exit.
type fact struct{ node, exit int32 }

type callSite[N, X comparable] struct {
	node, call int32
	// after returns where the caller goes on, or reports that it does not.
	after func(X) (N, bool, error)
}

// factsPerState is how many facts count as one state against a limit.
const factsPerState = 8

// build explores from a node. The function expand describes one node through the
// methods step, call and exit.
func (b *builder[N, X]) build(ctx context.Context, maxStates int64, start N, expand func(N) error) error {
	b.known = map[fact]bool{}
	for next := b.number(start); int(next) < len(b.nodes) || len(b.pending) > 0; {
		if maxStates > 0 && max(int64(len(b.nodes)), b.work/factsPerState) > maxStates {
			return space.ErrTooManyStates
		}
		err := context.Cause(ctx)
		switch last := len(b.pending) - 1; {
		case err != nil:
		case last >= 0:
			f := b.pending[last]
			b.pending = b.pending[:last]
			err = b.propagate(f)
		default:
			b.current, next = next, next+1
			err = expand(b.keys.Keys[b.current])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *builder[N, X]) number(key N) int32 {
	number := b.keys.Number(key)
	if int(number) == len(b.nodes) {
		b.nodes, b.sources, b.callers = append(b.nodes, node{}), append(b.sources, nil), append(b.callers, nil)
	}
	return number
}

func (b *builder[N, X]) step(to N, r rewrite, m *marks) {
	target := b.number(to)
	b.nodes[b.current].steps = append(b.nodes[b.current].steps, step{target, r, m})
	b.link(b.current, target)
}

func (b *builder[N, X]) exit(key X) {
	exit := b.exitKeys.Number(key)
	b.nodes[b.current].returns = append(b.nodes[b.current].returns, exit)
	b.learn(fact{b.current, exit})
}

func (b *builder[N, X]) call(key N, after func(X) (N, bool, error)) error {
	entry := b.number(key)
	site := callSite[N, X]{b.current, int32(len(b.nodes[b.current].calls)), after}
	b.nodes[b.current].calls = append(b.nodes[b.current].calls, call{entry: entry})
	b.callers[entry] = append(b.callers[entry], site)
	for _, exit := range b.nodes[entry].exits {
		if err := b.resume(site, exit); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder[N, X]) resume(site callSite[N, X], exit int32) error {
	key, ok, err := site.after(b.exitKeys.Keys[exit])
	if ok && err == nil {
		at := b.number(key)
		c := &b.nodes[site.node].calls[site.call]
		c.resumes = append(c.resumes, resume{exit, at})
		b.link(site.node, at)
	}
	return err
}

// link notes that a node reaches all the exits that another does.
func (b *builder[N, X]) link(from, to int32) {
	b.sources[to] = append(b.sources[to], from)
	for _, exit := range b.nodes[to].exits {
		b.learn(fact{from, exit})
	}
}

func (b *builder[N, X]) learn(f fact) {
	if b.work++; !b.known[f] {
		b.known[f], b.pending = true, append(b.pending, f)
	}
}

// propagate is where a fact joins the exits of its node, so that each caller meets it once.
func (b *builder[N, X]) propagate(f fact) error {
	b.nodes[f.node].exits = append(b.nodes[f.node].exits, f.exit)
	for _, source := range b.sources[f.node] {
		b.learn(fact{source, f.exit})
	}
	for _, site := range b.callers[f.node] {
		if err := b.resume(site, f.exit); err != nil {
			return err
		}
	}
	return nil
}

// resumeAt returns the node at which a call goes on after an exit, if it does.
func (c *call) resumeAt(exit int32) (int32, bool) {
	for _, r := range c.resumes {
		if r.exit == exit {
			return r.at, true
		}
	}
	return 0, false
}
