// Package simulate looks for a counterexample to a linear formula along random
// runs. A way to build the model, a formula and a seed go in; out comes a
// counterexample, or an account of what was tried.
//
// Runs come in numbered batches. A batch remembers its own states and rules, so as
// to prefer new ones, and depends on nothing but the seed and its number. So neither
// the goroutine nor the process that makes it changes a result.
package simulate

import (
	"context"
	"errors"
	"math/rand/v2"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/partial"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A Model is what runs go through. Its space keeps labels.
type Model struct {
	*problem.Problem
	// Guide, if set, has the same store of terms. A run follows it for as far as it goes.
	Guide *space.Space
}

// A Tally is an account of some runs.
type Tally struct {
	Runs, Steps int64
	Longest     int // the steps of the longest run
	// Undecided counts the runs on which the formula failed, but after which no execution was found.
	Undecided int64
	Fired     map[*theory.Statement]bool
}

func (t *Tally) add(other Tally) {
	t.Runs, t.Steps, t.Longest = t.Runs+other.Runs, t.Steps+other.Steps, max(t.Longest, other.Longest)
	t.Undecided += other.Undecided
	for rule := range other.Fired {
		t.Fired[rule] = true
	}
}

// A Runner makes runs through one model, on one goroutine.
type Runner struct {
	*partial.Judge
	// Thrifty ends a long run whose states have grown large, as its cost is the square of its length.
	Thrifty bool

	ctx     context.Context
	sizer   *rewrite.Worker
	model   Model
	sampler *problem.Sampler // or nil
	guide   *space.Worker    // or nil
	actions map[model.Label]model.Action

	// The batch.
	Tally
	random   *rand.Rand
	visits   map[space.ID]int32
	expanded map[space.ID]bool
	uses     map[model.Action]int
	patience int64

	// effort counts work in units of about one edge. The states that were expanded tell what one costs.
	effort, expansions, expansionEffort int64

	run     run
	options []option // scratch
}

// NewRunner returns a runner that fails once ctx ends.
func NewRunner(ctx context.Context, m Model, formula *logic.Formula) *Runner {
	r := &Runner{
		Judge: partial.NewJudge(ctx, m.Space, formula), ctx: ctx, model: m,
		actions: map[model.Label]model.Action{},
		visits:  map[space.ID]int32{}, expanded: map[space.ID]bool{}, uses: map[model.Action]int{},
	}
	// Loops are sought among expanded states, so only a search for bad prefixes can do without.
	if r.Safety {
		r.sampler = m.NewSampler(ctx)
	}
	if m.Guide != nil {
		r.guide = m.Guide.NewWorker(ctx)
	}
	return r
}

// The states that the search for an execution after a bad prefix may reach. Where
// there is no loop at all each search fails, so only a few batches get the larger number.
const (
	shortPatience = 1_000
	longPatience  = 100_000
)

// Begin starts a batch.
func (r *Runner) Begin(seed uint64, batch int64) {
	r.random = rand.New(rand.NewPCG(seed, uint64(batch)*0x9E3779B97F4A7C15+1)) //nolint:gosec // Runs must be repeatable.
	r.Tally, r.patience = Tally{Fired: map[*theory.Statement]bool{}}, shortPatience
	if batch%1024 == 0 {
		r.patience = longPatience
	}
	clear(r.visits)
	clear(r.expanded)
	clear(r.uses)
	r.Forget()
}

// Run makes a run of at most some steps. It returns a counterexample if the
// formula fails on it whatever comes next, and otherwise the empty path.
func (r *Runner) Run(depth int) (space.Path, error) {
	r.Runs++
	err := r.start(depth)
	var path space.Path
	for steps := 0; err == nil; steps++ {
		if r.run.top().bad {
			if path, err = r.complete(); err != nil || path.Len() > 0 {
				break
			}
		}
		var more bool
		if steps < depth && !r.isDear(steps) {
			more, err = r.step()
		}
		if r.Longest = max(r.Longest, len(r.run.frames)-1); !more {
			break
		}
		r.Steps++
	}
	if errors.Is(err, partial.ErrUndecided) {
		r.Undecided, r.patience, err = r.Undecided+1, shortPatience, nil
	}
	return path, err
}

// A thrifty runner looks at a run now and then, and ends it once its steps times the size of its state pass a bound.
const (
	lookEvery  = 256
	mostVolume = 1 << 21
)

func (r *Runner) isDear(steps int) bool {
	if !r.Thrifty || steps%lookEvery != lookEvery-1 {
		return false
	}
	if r.sizer == nil {
		r.sizer = r.model.Rewriter(r.ctx)
	}
	// A state that cannot even be measured is too large.
	dear := true
	_ = r.sizer.Try(func() {
		dear = float64(r.sizer.TreeSize(term.Term(r.State(r.run.top().state).Term)))*float64(steps) > mostVolume
	})
	return dear
}

// complete continues a run that is a bad prefix. If no execution does, its last state has failed.
func (r *Runner) complete() (space.Path, error) {
	states := r.States()
	if !r.Controlled {
		return r.Complete(states, 0)
	}
	r.visits[states[len(states)-1]] = failed
	return r.Complete(states, r.patience)
}

// States returns those of the last run.
func (r *Runner) States() []space.ID {
	states := make([]space.ID, len(r.run.frames))
	for i, f := range r.run.frames {
		states[i] = f.state
	}
	return states
}

// End ends a batch. It returns a counterexample that loops among the states of
// its runs, or the empty path.
func (r *Runner) End() (space.Path, error) {
	fired := r.Explorer.Usage().Fired
	if r.sampler != nil {
		fired = append(fired, r.sampler.Fired()...)
	}
	for _, rule := range fired {
		r.Fired[rule] = true
	}
	if r.Safety {
		return space.Path{}, nil
	}
	r.effort += int64(len(r.visits)) + 100
	return r.Among(func(state space.ID) bool { return r.visits[state] > 0 })
}

// Effort returns the work so far, as the number of states that an exhaustive search expands for as much.
func (r *Runner) Effort() int64 { return r.effort * (r.expansions + 1) / (r.expansionEffort + 1) }
