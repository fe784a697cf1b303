package problem

import (
	"context"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A Sampler takes single steps of a problem, for one goroutine, at a fraction of
// the cost of all the successors of a state.
type Sampler struct {
	w     *rewrite.Worker
	rules []*theory.Statement
	sets  []*rewrite.RuleSet // by rule, once it is needed
}

// NewSampler returns nil unless the states are bare terms, which rules rewrite freely.
func (p *Problem) NewSampler(ctx context.Context) *Sampler {
	if p.Controlled || p.History != nil {
		return nil
	}
	s := &Sampler{w: p.Rewriter(ctx)}
	for _, rule := range p.allRules().Rules {
		s.rules = append(s.rules, rule.Statement)
	}
	s.sets = make([]*rewrite.RuleSet, len(s.rules))
	return s
}

// Rules returns the rules that can run.
func (s *Sampler) Rules() []*theory.Statement { return s.rules }

// Sample applies one of Rules, and counts its matches. It asks about each match, by its
// number from 1, whether to prefer it to those before. The answer for the first must be yes.
func (s *Sampler) Sample(from model.State, rule int, prefers func(match int) bool) (to model.State, matches int, err error) {
	if s.sets[rule] == nil {
		s.sets[rule] = s.w.Program.Rules(rewrite.RuleSpec{Reach: theory.Anywhere, Only: s.rules[rule]})
	}
	s.w.ReuseArgs()
	defer s.w.Release(s.w.Mark())
	err = s.w.Try(func() {
		var result term.Term
		s.w.Steps(s.sets[rule], term.Term(from.Term), nil, nil, func(m *rewrite.Match) bool {
			if matches++; prefers(matches) {
				result = m.Result()
			}
			return true
		})
		if matches > 0 {
			to.Term = uint32(s.w.Keep(result))
		}
	})
	return to, matches, err
}

// Fired returns the rules that the sampler has applied, in conditions too.
func (s *Sampler) Fired() []*theory.Statement { return s.w.Fired() }
