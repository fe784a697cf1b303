package stochastic

import (
	"math/rand/v2"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/internal/assignment"
)

// A Walker takes random steps, and remembers the distribution of each state that it has left.
type Walker struct {
	*Generator
	sampler *strategy.Sampler // for the method step
	samples int
	rows    []row // by state
	to      []int32
	upTo    []float64 // the probabilities, added up
}

type row struct {
	start, end int32
	rate       float64
}

// NewWalker returns a walker for a generator's states.
func NewWalker(g *Generator) (*Walker, error) {
	if g.rules != nil && g.Method.Kind != assignment.Term {
		g.expand = g.expandLazily
	}
	if g.Method.Kind != assignment.Step || g.Strategy == nil {
		return &Walker{Generator: g}, nil
	}
	sampler, err := strategy.NewSampler(g.w, g.Strategy)
	return &Walker{Generator: g, sampler: &sampler}, err
}

// Size tells about how much the walker remembers.
func (w *Walker) Size() int {
	if w.sampler != nil {
		// Each sample may keep the terms on its way, whether or not it ends in a new state.
		return 8 * w.samples
	}
	if w.control != nil {
		return len(w.control.nodes) + len(w.to)/8
	}
	return int(w.Len()) + len(w.to)/8
}

// Next draws the state after one, and returns it with the rate at which that is
// left, or zero if the method has no rates. It must run inside the worker's Try.
func (w *Walker) Next(state int32, random *rand.Rand) (next int32, rate float64) {
	if w.w.Tick(); w.sampler != nil {
		w.samples++
		if result := w.sampler.Sample(w.Term(state), random); result != term.None {
			state = w.stateOf(result)
		}
		return state, 0
	}
	for int(state) >= len(w.rows) {
		w.rows = append(w.rows, row{})
	}
	r := &w.rows[state]
	isNew := r.end == 0
	if isNew {
		w.remember(state, r)
	}
	at, _ := slices.BinarySearch(w.upTo[r.start:r.end-1], random.Float64())
	// A state that is left twice may well be left often, so then all its targets are built.
	if targets := w.to[r.start:r.end]; targets[at] < 0 && isNew {
		w.resolve(state, targets[at:at+1])
	} else if targets[at] < 0 {
		w.resolve(state, targets)
	}
	return w.to[int(r.start)+at], r.rate
}

func (w *Walker) remember(state int32, r *row) {
	choices := w.Choices(state)
	if len(choices) > 1 {
		var span theory.Span
		if w.Strategy != nil {
			span = w.Strategy.Span
		}
		w.refuse(w.Term(state), span, "there is a choice without weights, which a simulation cannot make; give it weights, or use `pcheck`")
	}
	if r.start = int32(len(w.to)); w.Method.Continuous || !w.Method.ByStrategy() {
		r.rate = choices[0].Rate.Float
	}
	sum := 0.0
	for _, t := range choices[0].Transitions {
		sum += t.P.Float
		w.to, w.upTo = append(w.to, t.To), append(w.upTo, sum)
	}
	r.end = int32(len(w.to))
}
