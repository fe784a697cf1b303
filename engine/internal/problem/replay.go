package problem

import (
	"context"
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A ReplayError says that a counterexample did not stand a second look, which
// is a fault of the checker.
type ReplayError struct{ Fault string }

func (e *ReplayError) Error() string {
	return "internal error: a counterexample was found, but " + e.Fault + "; please report this model"
}

// A Replay is what a second look at an execution found.
type Replay struct {
	Word logic.Word // the propositions, evaluated afresh
	// InContext lists the steps that rewrite a part of the term as a matchrew saw
	// it, before equations rearranged the whole.
	InContext []int
	// Positions says, for each step, where its rule applies in the whole term. It is
	// nil for a step in context, and for one without a rule.
	Positions []*rewrite.Position
	Fairness  []Fairness // how the loop meets the assumptions
}

type replayer struct {
	*rewrite.Worker
	problem    *Problem
	controlled bool
	instances  map[*theory.Statement]*instance
}

// An instance is a rule taken apart, to be applied under a given substitution.
type instance struct {
	given       []theory.Variable
	pattern     *rewrite.Pattern
	left, right *rewrite.Template
}

// Replay follows an execution without the search, the strategy machine, the
// compiled rules or any remembered value: it looks for each rule's left side in
// the term, and puts the right side in its place. It takes on trust the inside
// of an opaque step, and the rewrites in a rule's condition. What is enabled
// along the way it works out afresh, and with that whether the loop is fair.
func (p *Problem) Replay(ctx context.Context, initial term.Term, e *Execution) (*Replay, error) {
	r := replayer{p.Rewriter(ctx), p, p.Controlled, map[*theory.Statement]*instance{}}
	// A finite path is judged as if it stayed in its last state.
	replay := &Replay{Word: logic.Word{Loop: min(e.Loop, len(e.Steps)-1)}}
	offers, err := p.offers(ctx, e)
	if err == nil && len(p.actions.assumptions) > 0 {
		replay.Fairness, err = p.actions.fairness(e, offers.Loop)
	}
	if err != nil {
		return nil, err
	}
	return replay, r.Try(func() {
		expected := initial
		for i := range e.Steps {
			step, mark := &e.Steps[i], r.Mark()
			follows, at := r.follows(step)
			if step.Term() != expected || !follows {
				r.Fail(&ReplayError{fmt.Sprintf("its step %d does not follow from the rules", i+1)})
			}
			if replay.Positions = append(replay.Positions, at); at == nil && step.Rule != nil {
				replay.InContext = append(replay.InContext, i)
			}
			letter := make([]bool, len(p.propositions))
			for prop := range letter {
				switch event := p.actions.events[prop]; {
				case event.Event == nil || event.Form == theory.Deadlock:
					letter[prop] = p.holds(r.Worker, step.Term(), prop)
				case event.Form == theory.Enabled:
					letter[prop] = slices.ContainsFunc(offers.First[i], func(o Offer) bool { return p.actions.has(event, o.Label) })
				default:
					letter[prop] = i > 0 && p.actions.has(event, e.Steps[i-1].Label)
				}
			}
			replay.Word.Letters, expected = append(replay.Word.Letters, letter), step.Next
			r.Release(mark)
		}
		if e.Loop < len(e.Steps) && expected != e.Steps[e.Loop].Term() {
			r.Fail(&ReplayError{"its loop does not close"})
		}
	})
}

// WithoutPropositions returns the problem with none for Replay to evaluate.
func (p *Problem) WithoutPropositions() *Problem {
	bare := *p
	bare.propositions, bare.actions = nil, newActionTable(nil, nil)
	return &bare
}

// Refutes returns an error unless a linear formula is false on the execution.
func (r *Replay) Refutes(formula *logic.Formula) error {
	if r.Word.Satisfies(formula) {
		return &ReplayError{"the formula holds on it"}
	}
	return nil
}

func (r replayer) follows(step *Step) (follows bool, at *rewrite.Position) {
	switch {
	case step.Next == term.None:
		return true, nil
	case step.Label == model.Solution:
		return r.controlled && step.Next == step.Term(), nil
	case step.Label == model.Deadlock:
		return r.problem.isDeadlock(r.Worker, step.Term()) && step.Next == step.Term(), nil
	case step.Rule == nil:
		return r.controlled, nil
	}
	in := r.instance(step)
	given := make([]term.Term, len(in.given))
	for i, binding := range step.Substitution {
		given[i] = r.Normalize(r.Import(binding.Value))
	}
	missed := r.Match(in.pattern, step.Term(), given, func(m *rewrite.Match) bool {
		position := m.Position()
		if r.Equal(m.Replace(r.Eval(in.right, m.Values())), step.Next) {
			at = &position
		}
		return at == nil
	})
	if !missed || !r.controlled {
		return !missed, at
	}
	// The rule must at least apply to the instance of its own left side.
	return r.Matches(in.pattern, r.Normalize(r.Build(in.left, given)), given), nil
}

func (r replayer) instance(step *Step) *instance {
	var given []theory.Variable
	for _, binding := range step.Substitution {
		given = append(given, binding.Variable.Variable())
	}
	rule := step.Rule
	if known := r.instances[rule]; known != nil && slices.Equal(known.given, given) {
		return known
	}
	condition := slices.DeleteFunc(slices.Clone(rule.Condition), func(f theory.Fragment) bool { return f.Form == theory.Rewrite })
	pattern, err := r.Program.Pattern(rewrite.PatternSpec{Pattern: rule.Left, Condition: condition, Reach: theory.Anywhere, Bound: given})
	if err != nil {
		r.Fail(&ReplayError{err.Error()})
	}
	r.instances[rule] = &instance{given, pattern, r.Program.Template(rule.Left, given), r.Program.Template(rule.Right, pattern.Variables)}
	return r.instances[rule]
}
