package problem

import (
	"context"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/history"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/symmetry"
	"maudelens/engine/internal/term"
)

// A quotient relates a problem whose states are representatives to the problem itself.
type quotient struct {
	whole *Problem
	group *symmetry.Group
	base  *space.Space // of representatives, without histories
}

// Quotient returns the problem with each state replaced by its representative. The
// executions that it works out from its paths are those of the problem itself. What
// is enabled must not depend on the history.
func (p *Problem) Quotient(group *symmetry.Group) *Problem {
	config := p.base.Config
	config.Open = func(ctx context.Context) space.Explorer { return p.newRepresenter(ctx, group) }
	reduced := *p
	reduced.quotient = &quotient{whole: p, group: group, base: space.New(config)}
	if reduced.Space = reduced.quotient.base; p.History != nil {
		reduced.Space = history.New(reduced.Space, &history.Viability{}, p.actions.historical())
	}
	return &reduced
}

// Whole returns the problem of which this is a quotient, or else this one.
func (p *Problem) Whole() *Problem {
	if p.quotient != nil {
		return p.quotient.whole
	}
	return p
}

// A representer has the edges of another explorer, in the same order, with representatives for targets.
type representer struct {
	space.Explorer
	system  *strategy.System
	w       *rewrite.Worker
	renamer *symmetry.Renamer
	known   []struct{ from, to model.State } // a new entry evicts the old one
}

const knownBits = 16

func (p *Problem) newRepresenter(ctx context.Context, group *symmetry.Group) *representer {
	r := &representer{Explorer: p.base.Open(ctx), system: p.actions.system, w: p.Rewriter(ctx)}
	r.renamer, r.known = group.NewRenamer(r.w), make([]struct{ from, to model.State }, (1<<knownBits-1)&p.Mode.CacheMask+1)
	return r
}

func (r *representer) rename(state model.State, renaming symmetry.Renaming) model.State {
	if renaming.Moves() == 0 {
		return state
	}
	return r.system.Rename(r.w, state, func(t term.Term) term.Term { return r.renamer.Rename(t, renaming) })
}

func (r *representer) representative(state model.State) model.State {
	hash := (uint64(state.Term)<<32 | uint64(state.Control)) * 0x9e3779b97f4a7c15 >> (64 - knownBits)
	entry := &r.known[hash&uint64(len(r.known)-1)]
	if entry.from != state {
		entry.to = r.rename(state, r.renamer.Choose(term.Term(state.Term)))
		entry.from = state
	}
	return entry.to
}

func (r *representer) Initial() (model.State, error) {
	state, err := r.Explorer.Initial()
	if err == nil {
		err = r.w.Try(func() { state = r.representative(state) })
	}
	return state, err
}

func (r *representer) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	first := len(edges)
	edges, err := r.Explorer.Successors(from, edges)
	if err != nil {
		return edges, err
	}
	return edges, r.represent(edges[first:])
}

func (r *representer) Explained(from model.State) ([]model.Edge, []model.Step, error) {
	edges, steps, err := r.Explorer.Explained(from)
	if err != nil {
		return nil, nil, err
	}
	return edges, steps, r.represent(edges)
}

func (r *representer) represent(edges []model.Edge) error {
	r.w.ReuseArgs()
	return r.w.Try(func() {
		for i := range edges {
			edges[i].To = r.representative(edges[i].To)
		}
	})
}

// A follower walks through the whole problem beside a path of representatives.
type follower struct {
	*representer
	whole   *space.Worker
	problem *Problem
	state   space.ID
	// renaming takes the state to the one of the path.
	renaming symmetry.Renaming
	hops     []space.Hop
}

// concrete returns a path of the whole problem that renamings turn, state by state, into
// a path of the quotient. One turn of the cycle may only permute the constants, so it may take several.
func (p *Problem) concrete(ctx context.Context, path space.Path) (concrete space.Path, err error) {
	whole := p.quotient.whole
	f := &follower{representer: whole.newRepresenter(ctx, p.quotient.group), whole: whole.NewWorker(ctx), problem: whole}
	if f.state, err = f.whole.Initial(); err != nil {
		return concrete, err
	}
	follow := func(hops []space.Hop) {
		for _, hop := range hops {
			f.step(p.withoutHistory(p.State(hop.State)), hop.Edge)
		}
	}
	err = f.w.Try(func() {
		f.renaming = slices.Clone(f.renamer.Choose(term.Term(f.whole.State(f.state).Term)))
		follow(path.Prefix)
		loop, turns := len(f.hops), map[space.ID]int{}
		for closed := len(path.Cycle) == 0; !closed; loop, closed = turns[f.state] {
			turns[f.state] = len(f.hops)
			follow(path.Cycle)
		}
		concrete = space.Path{Prefix: f.hops[:loop:loop], Cycle: f.hops[loop:]}
	})
	return concrete, err
}

func (p *Problem) withoutHistory(state model.State) model.State {
	switch {
	case p.History == nil:
		return state
	case p.quotient != nil:
		return p.quotient.base.State(p.History.Base(state))
	}
	return p.base.State(p.History.Base(state))
}

// step takes the edge that corresponds to one of a representative.
func (f *follower) step(from model.State, index int32) {
	if index == digraph.NoEdge {
		f.hops = append(f.hops, space.Hop{State: f.state, Edge: index})
		return
	}
	taken := f.edges(f.Explorer, from)[index]
	back := f.renaming.Inverse()
	target, name := f.rename(taken.To, back), model.Name(f.Explorer, taken.Label)
	edges := f.edges(f.whole.Explorer, f.whole.State(f.state))
	at := slices.IndexFunc(edges, func(edge model.Edge) bool {
		return f.problem.withoutHistory(edge.To) == target && model.Name(f.Explorer, edge.Label) == name &&
			slices.EqualFunc(f.system.Values(edge.Label), f.system.Values(taken.Label), func(value, other term.Term) bool {
				return value == f.renamer.Rename(other, back)
			})
	})
	if at < 0 {
		f.w.Fail(&ReplayError{"one of its steps is none after a renaming, so the constants are not interchangeable"})
	}
	f.hops = append(f.hops, space.Hop{State: f.state, Edge: int32(at)})
	f.state, f.renaming = f.whole.Number(edges[at].To), f.renaming.Then(f.renamer.Choose(term.Term(taken.To.Term)))
}

func (f *follower) edges(e model.Explorer, from model.State) []model.Edge {
	edges, err := e.Successors(from, nil)
	if err != nil {
		f.w.Fail(err)
	}
	return edges
}
