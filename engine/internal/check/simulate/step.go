package simulate

import (
	"context"
	"errors"
	"math"
	"slices"

	"maudelens/engine/internal/check/partial"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// A run is the path so far, and the tastes that were drawn for it.
type run struct {
	frames []frame
	// weights has a weight for each action that the run has met. Their logarithms lie within spread of 0.
	weights map[model.Action]float64
	spread  float64
	// A run that looks for a loop may stake all on one goal at a step, and may prefer
	// known states from a step on. Either step may lie beyond its end.
	commitsAt, returnsAt int
	stale                int // the steps since it reached a state that is new to the batch
}

type frame struct {
	state space.ID
	goals partial.Goals // after the state
	bad   bool
	guide space.ID
	free  bool // the guide has ended
}

func (r *run) top() *frame { return &r.frames[len(r.frames)-1] }

// An option is an edge that a step may take.
type option struct {
	frame
	action model.Action
	weight float64
}

// failed stands for the visits of a state through which no execution passes.
const failed = -1

// A run ends after this many steps among the known states of its batch, and as many again as it has taken to new ones.
const mostStale = 32

func (r *Runner) start(depth int) error {
	r.run = run{
		frames: r.run.frames[:0], weights: map[model.Action]float64{}, spread: []float64{0, 2, 4, 6}[r.random.IntN(4)],
		commitsAt: depth, returnsAt: depth,
	}
	if !r.Safety {
		early := func() int { return int(math.Pow(2*float64(depth), r.random.Float64())) - 1 }
		r.run.commitsAt, r.run.returnsAt = early(), early()
	}
	first := frame{free: r.guide == nil}
	var err error
	if first.state, err = r.Initial(); err == nil && r.guide != nil {
		first.guide, err = r.guide.Initial()
	}
	if err == nil {
		first.goals, first.bad, err = r.Advance(r.Start(), first.state)
	}
	r.enter(first)
	return err
}

func (r *Runner) enter(f frame) {
	if r.run.stale++; r.visits[f.state] == 0 {
		r.run.stale = 0
	}
	if r.visits[f.state] != failed {
		r.visits[f.state]++
	}
	r.run.frames = append(r.run.frames, f)
}

// weight favours an action that the batch has seldom taken.
func (r *Runner) weight(action model.Action) float64 {
	weight, drawn := r.run.weights[action]
	if !drawn {
		weight = math.Exp2(float64(int(r.run.spread * (2*r.random.Float64() - 1))))
		r.run.weights[action] = weight
	}
	if r.uses[action] == 0 {
		return 8 * weight
	}
	return weight
}

// step extends the run, or goes back from a failed state. It reports whether it did either.
func (r *Runner) step() (bool, error) {
	top := r.run.top()
	if err := context.Cause(r.ctx); err != nil || len(top.goals) == 0 || r.run.stale > mostStale+len(r.visits) {
		return false, err
	}
	if r.effort++; len(r.run.frames) > r.run.commitsAt && len(top.goals) > 1 {
		top.goals = partial.Goals{top.goals[r.random.IntN(len(top.goals))]}
	}
	var (
		next option
		ok   bool
		err  error
	)
	// The first step of each run is expanded, which tells what that costs.
	if r.sampler != nil && top.free && !r.expanded[top.state] && len(r.run.frames) > 1 {
		next, ok, err = r.sample(top)
	}
	if !ok && err == nil {
		next, ok, err = r.choose(top)
	}
	switch {
	case err != nil:
		return false, err
	case ok:
		r.uses[next.action]++
		r.enter(next.frame)
		return true, nil
	case r.visits[top.state] == failed && len(r.run.frames) > 1:
		r.run.frames = r.run.frames[:len(r.run.frames)-1]
		return true, nil
	}
	return false, nil
}

// sample draws a rule by weight, and then one of its matches. It gives up on a
// step to a known state, or to one from which the formula cannot fail.
func (r *Runner) sample(from *frame) (next option, ok bool, err error) {
	rules := r.sampler.Rules()
	r.options = r.options[:0]
	for _, rule := range rules {
		action := model.Action{Rule: rule}
		r.options = append(r.options, option{action: action, weight: r.weight(action)})
	}
	for range rules {
		rule := r.draw()
		next, r.options[rule].weight = r.options[rule], 0
		to, matches, err := r.sampler.Sample(r.State(from.state), rule, func(match int) bool { return r.random.IntN(match) == 0 })
		if r.effort += int64(1 + matches/4); err != nil {
			return next, false, &space.StateError{Err: err, State: from.state, Proposition: space.NoProposition}
		} else if matches == 0 {
			continue
		}
		r.effort += 2
		if next.state, next.free = r.Number(to), true; r.visits[next.state] != 0 {
			continue
		}
		next.goals, next.bad, err = r.Advance(from.goals, next.state)
		return next, len(next.goals) > 0, err
	}
	return next, false, nil
}

// draw returns the index of an option, by weight, or -1 if none has any.
func (r *Runner) draw() int {
	total, last := 0.0, -1
	for i := range r.options {
		if total += r.options[i].weight; r.options[i].weight > 0 {
			last = i
		}
	}
	rest := total * r.random.Float64()
	for i := range last {
		if rest -= r.options[i].weight; rest < 0 {
			return i
		}
	}
	return last
}

// choose draws among all the edges of a state, but never one after which the formula cannot fail.
func (r *Runner) choose(from *frame) (option, bool, error) {
	if r.visits[from.state] == failed {
		return option{}, false, nil
	}
	if err := r.list(from); err != nil {
		return option{}, false, err
	}
	if len(r.options) == 0 {
		r.visits[from.state] = failed
	}
	// A run that can only stay where it is has ended, once the formula has seen all of that.
	if len(r.options) == 1 && r.options[0].state == from.state && r.run.stale > 0 {
		if goals, _, err := r.Advance(from.goals, from.state); err != nil || slices.Equal(goals, from.goals) {
			return option{}, false, err
		}
	}
	if err := r.follow(from); err != nil {
		return option{}, false, err
	}
	for i := r.draw(); i >= 0; i = r.draw() {
		next := r.options[i]
		var err error
		if next.goals, next.bad, err = r.Advance(from.goals, next.state); err != nil || len(next.goals) > 0 {
			return next, true, err
		}
		r.options[i].weight = 0
	}
	return option{}, false, nil
}

// list makes an option of each edge. The edges of an action share its weight, and those to new states weigh more.
func (r *Runner) list(from *frame) error {
	targets, err := r.Successors(from.state)
	if err != nil {
		return err
	}
	if cost := int64(len(targets) + 2); !r.expanded[from.state] {
		r.expanded[from.state] = true
		r.effort, r.expansions, r.expansionEffort = r.effort+cost, r.expansions+1, r.expansionEffort+cost
	}
	r.options = r.options[:0]
	shares := map[model.Action]float64{}
	for i, target := range targets {
		if r.visits[target] != failed {
			action := r.action(r.Label(from.state, i))
			shares[action]++
			r.options = append(r.options, option{frame: frame{state: target, free: true}, action: action})
		}
	}
	for i := range r.options {
		o := &r.options[i]
		visits := float64(r.visits[o.state])
		switch o.weight = r.weight(o.action) / shares[o.action]; {
		case visits == 0:
		case len(r.run.frames) > r.run.returnsAt:
			o.weight *= 16
		default:
			o.weight /= 256 * visits * visits
		}
	}
	return nil
}

func (r *Runner) action(label model.Label) model.Action {
	action, known := r.actions[label]
	if !known && label >= model.FirstNamed {
		action = r.Explorer.Action(label)
		r.actions[label] = action
	}
	return action
}

// follow keeps the options that the guide allows, unless it allows none.
func (r *Runner) follow(from *frame) error {
	if from.free {
		return nil
	}
	guided, err := r.guide.Successors(from.guide)
	if failure, ok := errors.AsType[*space.StateError](err); ok {
		return failure.Err // its number is not one of the model
	}
	// Of several states of the guide with one term, any may be the one that goes on.
	allowed, ways := map[uint32]space.ID{}, map[uint32]int{}
	for _, next := range guided {
		term := r.guide.State(next).Term
		if ways[term]++; r.random.IntN(ways[term]) == 0 {
			allowed[term] = next
		}
	}
	strays := func(o option) bool { return ways[r.State(o.state).Term] == 0 }
	if slices.ContainsFunc(r.options, func(o option) bool { return !strays(o) }) {
		r.options = slices.DeleteFunc(r.options, strays)
		for i := range r.options {
			r.options[i].guide, r.options[i].free = allowed[r.State(r.options[i].state).Term], false
		}
	}
	return err
}
