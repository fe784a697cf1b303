package simulate

import "maudelens/engine/internal/model/space"

// Runs get one part in so many of the work of an exhaustive search. Those that expand
// every state get less, as they meet dearer states than its average, with colder caches.
const (
	samplingShare  = 40
	expandingShare = 200
)

// A Share makes runs beside an exhaustive search, in proportion to its work.
type Share struct {
	*Runner
	Options
	runs   int64
	before Tally // of the earlier batches
}

// CatchUp makes runs until they have had their share of the work on some states.
// It returns a counterexample, or the empty path.
func (s *Share) CatchUp(states int64) (path space.Path, err error) {
	s.Thrifty = true
	allowed := states / samplingShare
	if s.sampler == nil {
		allowed = states / expandingShare
	}
	for s.Effort() < allowed && err == nil && path.Len() == 0 {
		if s.runs%batchRuns == 0 {
			s.before = s.Total()
			s.Begin(s.Seed, s.runs/batchRuns)
			s.patience = max(allowed/8, usualSteps)
		}
		// No one run may take much more than its share.
		path, err = s.Run(min(s.depth(s.runs), int(allowed/4)+1))
		if s.runs++; s.runs%batchRuns == 0 && err == nil && path.Len() == 0 {
			path, err = s.End()
		}
		s.effort += s.Undecided * s.patience * (s.expansionEffort + 1) / (s.expansions + 1)
		s.Undecided = 0
	}
	return path, err
}

// Total returns the counts of all the runs so far.
func (s *Share) Total() Tally {
	return Tally{Runs: s.runs, Steps: s.before.Steps + s.Steps, Longest: max(s.before.Longest, s.Longest)}
}
