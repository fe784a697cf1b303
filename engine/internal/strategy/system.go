package strategy

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// Options adjust the transition system of a strategy.
type Options struct {
	// Opaque names the strategies whose calls are one step each.
	Opaque []string
	// Biased makes a matchrew finish each subterm before it starts the next.
	Biased bool
	// Kleene makes edges report the iterations that they repeat and leave.
	Kleene bool
	// OmitFailed drops an edge whose target is seen at once to be a failed state.
	OmitFailed bool
	// Pushdown makes each explorer a model.Pushdown. Calls inside a matchrew of
	// several subterms still push frames.
	Pushdown bool
	// Draws makes each outcome of a random choice a silent edge, for OutcomeOf. Without
	// it, a choice is the union of its outcomes. Exact gives their weights as fractions.
	Draws, Exact bool
	// Observed lists variables of some actions. Steps that differ in the value of one
	// get different labels. For an opaque strategy they are its first arguments.
	Observed map[model.Action][]theory.Variable
}

// A System is a transition system. It is safe for concurrent use.
type System struct {
	*code
	written *theory.Term // the initial term, or nil if kept has it
	kept    term.Term
	free    *rules // when there is no strategy
}

// NewSystem returns the executions from a term that an expression allows, or
// all of them if it is nil.
func NewSystem(program *rewrite.Program, initial *theory.Term, expression *theory.Strategy, options Options) (*System, error) {
	s, err := NewSystemAt(program, term.None, expression, options)
	if err == nil {
		s.written = initial
	}
	return s, err
}

// NewSystemAt is NewSystem for a kept term.
func NewSystemAt(program *rewrite.Program, initial term.Term, expression *theory.Strategy, options Options) (*System, error) {
	if expression == nil {
		c := newCompiler(program, options, true)
		free := c.rules(rewrite.RuleSpec{Reach: theory.Anywhere})
		return &System{code: c.code, kept: initial, free: free}, nil
	}
	compiled, err := compile(program, expression, options, true)
	if err != nil {
		return nil, err
	}
	return &System{code: compiled, kept: initial}, nil
}

// Explorer returns an explorer that works with a worker of the system's program.
func (s *System) Explorer(w *rewrite.Worker) model.Explorer {
	if s.free != nil {
		return &freeExplorer{System: s, w: w, instances: instanceCache{}}
	}
	return newExplorer(s, w)
}

func (s *System) initialTerm(w *rewrite.Worker) term.Term {
	if s.written != nil {
		return w.Reduce(w.ImportReducing(s.written))
	}
	return w.Reduce(s.kept)
}
