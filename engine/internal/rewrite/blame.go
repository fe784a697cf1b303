package rewrite

import "maudelens/analysis/theory"

// A profile samples a worker at each poll, which comes after about the same
// amount of work each time. When time or memory runs out, some equation is nearly
// always running, and the profile tells whether it has anything to do with that.
type profile struct {
	samples        int64
	reductionStart int64 // the samples before the present outermost reduction
	tryStart       int64 // before the present outermost Try
	lastRewrite    int64 // and before the latest rewrite
	rewrites       int64
}

const (
	// leastSamples is the work below which nothing is blamed.
	leastSamples = 32
	// Work that has taken one part in blameShare of all is blamed.
	blameShare = 8
)

func (p *profile) sample(rewrites int64) {
	if rewrites != p.rewrites {
		p.rewrites, p.lastRewrite = rewrites, p.samples
	}
	p.samples++
}

func (p *profile) longSince(start int64) bool {
	return p.samples-start >= max(leastSamples, p.samples/blameShare)
}

// stalled reports whether much of the work so far has passed without a rewrite.
func (p *profile) stalled() bool { return p.longSince(p.lastRewrite) }

// suspect returns the culprit if the present reduction has taken much of the
// worker's time or of the memory, and else nil.
func (w *Worker) suspect() *theory.Statement {
	if w.profile.longSince(w.profile.reductionStart) || w.limits.Memory > 0 && 4*w.ownBytes() > w.limits.Memory {
		return w.culprit()
	}
	return nil
}

// culprit returns the statement that keeps the present reduction going: the one
// with the most calls in progress and turns of a loop. The one that was applied
// last is often a helper of that.
func (w *Worker) culprit() *theory.Statement {
	if len(w.activations) == 0 {
		return nil
	}
	// Each activation is at the statement that called the next.
	best, weights, at := w.running, map[*theory.Statement]int{}, w.running
	for i := len(w.activations) - 1; i >= 0; i-- {
		a := &w.activations[i]
		if weights[at] += 1 + int(a.turns); at != nil && weights[at] > weights[best] {
			best = at
		}
		if a.caller.statement != nil {
			at = a.caller.statement
		}
	}
	return best
}

// activity tells what a worker is doing that makes no rewrite, if that is known.
func (w *Worker) activity(operation string) (*theory.Statement, string) {
	switch {
	case operation != "":
		return nil, operation
	case w.matching != nil:
		return w.matching, "matching " + describe(w.matching)
	case w.evaluating != nil:
		return nil, "evaluating `" + w.evaluating.symbol.Op.Name + "`"
	}
	return nil, ""
}
