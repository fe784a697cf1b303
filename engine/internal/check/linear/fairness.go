package linear

import (
	"slices"

	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model/space"
)

// fairness joins the conditions of the model with the premises of the formula.
// The premises have the first numbers.
type fairness struct {
	worker   *space.Worker
	model    *space.Fairness // nil if the model has no conditions
	premises []logic.Premise
	list     []accept.Condition
	// granted holds the premises that the steps from one state take.
	granted   []accept.Condition
	grantedAt space.ID
	known     bool
	// err is the first failure to evaluate a premise. No answer counts after it.
	err error
}

// newFairness returns nil if there is nothing to be fair to.
func newFairness(w *space.Worker, premises []logic.Premise) *fairness {
	if w.Conditions == nil && len(premises) == 0 {
		return nil
	}
	f := &fairness{worker: w, premises: premises}
	if w.Conditions != nil {
		f.model = w.NewFairness()
	}
	return f
}

// failure returns the error that makes the search's answer void.
func (f *fairness) failure() error {
	if f == nil {
		return nil
	}
	return f.err
}

// holding appends the premises of which a part holds in a state.
func (f *fairness) holding(list []accept.Condition, state space.ID, part func(logic.Premise) *logic.Formula) []accept.Condition {
	valuation := f.worker.Valuation(state)
	for i := 0; i < len(f.premises) && f.err == nil; i++ {
		var holds bool
		if holds, f.err = part(f.premises[i]).Evaluate(valuation.Value); holds {
			list = append(list, accept.NewCondition(i, f.premises[i].Strong))
		}
	}
	return list
}

func (f *fairness) with(own []accept.Condition) []accept.Condition {
	for _, condition := range own {
		f.list = append(f.list, condition.After(len(f.premises)))
	}
	return f.list
}

func (f *fairness) Enabled(state space.ID) []accept.Condition {
	f.list = f.holding(f.list[:0], state, func(p logic.Premise) *logic.Formula { return p.Enabled })
	if f.model == nil || !f.worker.Expanded(state) {
		return f.list
	}
	return f.with(f.model.Enabled(state))
}

func (f *fairness) Taken(state space.ID, edge int32) []accept.Condition {
	if len(f.premises) == 0 {
		return f.model.Taken(state, edge)
	}
	if !f.known || f.grantedAt != state {
		f.granted = f.holding(f.granted[:0], state, func(p logic.Premise) *logic.Formula { return p.Taken })
		f.grantedAt, f.known = state, true
	}
	if f.model == nil {
		return f.granted
	}
	f.list = append(f.list[:0], f.granted...)
	return f.with(f.model.Taken(state, edge))
}

// summaries keeps what the unfinished components of a search do with the
// conditions. Only a component that has a cycle has a summary.
type summaries struct {
	*fairness
	entries []space.Hop // by root: the edge that led to it
	stack   []summary   // beyond its length are summaries to use again
}

type summary struct {
	*accept.Summary
	place uint32 // of the root
}

// merge joins the components of the roots from one on, as an edge closes a cycle
// through them, and reports whether a cycle through all that is fair.
func (s *summaries) merge(roots []root, first int, live []pair, closing space.Hop) bool {
	own := len(s.stack)
	for own > 0 && s.stack[own-1].place >= roots[first].place {
		own--
	}
	known := s.stack[own:]
	joined := s.joined(own)
	for i := first; i < len(roots); i++ {
		if len(known) == 0 || known[0].place != roots[i].place {
			joined.Visit(s.Enabled(live[roots[i].place-1].State))
		} else {
			if known[0].Summary != joined {
				joined.Join(known[0].Summary)
			}
			known = known[1:]
		}
		if i > first {
			joined.Take(s.Taken(s.entries[i].State, s.entries[i].Edge))
		}
	}
	joined.Take(s.Taken(closing.State, closing.Edge))
	s.stack, s.entries = s.stack[:own+1], s.entries[:first+1]
	s.stack[own].place = roots[first].place
	weak, strong := joined.Neglects()
	return !weak && !strong
}

// joined returns the summary at an index of the stack, which is empty if it is new.
func (s *summaries) joined(index int) *accept.Summary {
	if index == len(s.stack) {
		if s.stack = slices.Grow(s.stack, 1)[:index+1]; s.stack[index].Summary == nil {
			s.stack[index].Summary = &accept.Summary{}
		}
		s.stack[index].Reset()
	}
	return s.stack[index].Summary
}

// mayBeFair reports whether the top component, whose root is at a place, has a
// cycle and neglects no weak condition.
func (s *summaries) mayBeFair(place uint32) bool {
	if last := len(s.stack) - 1; last >= 0 && s.stack[last].place == place {
		weak, _ := s.stack[last].Neglects()
		return !weak
	}
	return false
}

// retire forgets the top component, whose root is at a place.
func (s *summaries) retire(place uint32) {
	if last := len(s.stack) - 1; last >= 0 && s.stack[last].place == place {
		s.stack = s.stack[:last]
	}
	s.entries = s.entries[:len(s.entries)-1]
}
