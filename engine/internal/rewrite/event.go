package rewrite

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// An EventKind says what a program in a traced mode is doing.
type EventKind uint8

// The events. Called and Returned nest like brackets, and so do Matched and Ended.
const (
	Called     EventKind = iota // the equations are about to be tried at the top of Subject
	TailCalled                  // likewise for what the present call has become
	Returned                    // the present call has the normal form Result

	Trying    // the left side of Statement is about to be matched
	Matched   // it matches, and the condition begins
	Solving   // Fragment begins
	Resolving // what came after Fragment is done, so it is asked for another solution
	Evaluated // its terms have the normal forms Subject and, for an equality, Result
	Solved    // it has a solution
	Failed    // it has no more
	Satisfied // the whole condition holds
	Exhausted // the condition has no more solutions under this match
	Ended     // the match is done with

	// Applied says that Statement rewrites Subject to Result, which is not reduced
	// yet. Statement is nil for a built-in operator. A membership has no Result.
	Applied
	Remembered // the memo table gives Result for Subject

	Reached // a strategy is about to run Calls()[0].Strategy on Subject; Statement is the definition that it is the body of

	// Entered and Passed are for coverage, and only a mode that is not stepped has them.
	Entered // Strategy is about to run
	Passed  // Strategy, a rule or a match, has a result; a rule with strategies for its condition passes as it is entered
)

// An Event is one step of a traced program. Its terms, and the values of its
// variables, are valid until the call or the match that it belongs to moves on.
type Event struct {
	Kind            EventKind
	Statement       *theory.Statement
	Fragment        int // an index into the statement's condition
	Subject, Result term.Term
	Strategy        *theory.Strategy
	// Within says of a tail call that it is to a built-in, and that the call before has not moved on.
	Within bool
	// Calls returns the strategies in progress, innermost first. It is there only
	// while a Reached event is being observed.
	Calls func() []StrategyCall

	regs      []term.Term
	registers map[theory.Variable]match.Reg
}

// A StrategyCall is a place in a strategy, with the variables that have values there.
type StrategyCall struct {
	Strategy   *theory.Strategy  // what runs next; nil if that is not written anywhere
	Definition *theory.Statement // nil outside all definitions
	Bindings   []Binding
}

// A Binding is a variable with its value, which is None while it is unbound.
type Binding struct {
	Variable theory.Variable
	Value    term.Term
}

// Bindings returns all the variables of the event's statement, in order of occurrence.
func (e *Event) Bindings() []Binding {
	if e.Statement == nil {
		return nil
	}
	var bindings []Binding
	for _, v := range variablesOf(variablesOf(nil, nil, e.Statement.Left), e.Statement.Condition) {
		b := Binding{Variable: v}
		if r, ok := e.registers[v]; ok {
			b.Value = e.regs[r]
		}
		bindings = append(bindings, b)
	}
	return bindings
}

// An Observer hears of the events of every worker of a program. It may read
// terms, block, or end the work with w.Fail, but must not reduce with that worker.
type Observer func(w *Worker, e Event)

// Observe reports an event to the program's observer, if it has one.
func (w *Worker) Observe(e Event) {
	if observer := w.Program.Observer; observer != nil {
		observer(w, e)
	}
}

// IsBuiltIn reports whether the engine itself evaluates an operator.
func (p *Program) IsBuiltIn(op *theory.Op) bool { return p.functions[op.ID].builtin != nil }

// EvaluatesFirst reports whether an operator's argument, from 0, is reduced before any equation is tried.
func (p *Program) EvaluatesFirst(op *theory.Op, arg int) bool {
	return p.functions[op.ID].evaluatesFirst(arg)
}

// IsFrozen reports whether rules leave an operator's argument, from 0, alone.
func (p *Program) IsFrozen(op *theory.Op, arg int) bool { return p.functions[op.ID].isFrozen(arg) }

// ExportBindings converts the bindings that have values.
func (w *Worker) ExportBindings(bindings []Binding) (exported []theory.Binding) {
	for _, b := range bindings {
		if b.Value != term.None {
			exported = append(exported, theory.Binding{Variable: &theory.Term{Text: b.Variable.Name, Sort: b.Variable.Sort}, Value: w.Export(b.Value)})
		}
	}
	return exported
}
