// Package model is all that the checker knows of a system: states, the edges
// between them and, on demand, the reason for an edge.
//
// Two things always hold. The edges of a state, and their order, depend only on
// what the state means: never on the numbers in it, which vary with the order
// in which goroutines intern terms, nor on the explorer that is asked. And the
// executions of a system are its infinite paths, so a state without edges is a
// failed state, and a finished execution loops.
package model

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic/accept"
)

// A State is a term in normal form, and what remains to be done with it.
type State struct {
	Term    uint32 // the interned term
	Control uint32 // the interned continuation; constant when rules run freely
}

// A Label names what happens on an edge. A label from FirstNamed up is given
// meaning by Explorer.Action, and is the same for all explorers of one system.
// Where variables are observed, one action has a label for each of their values,
// whose number depends on the timing of goroutines.
type Label uint32

// The labels that every system has.
const (
	// Solution leads from a state where the strategy may stop to a copy of it,
	// whose only edge is a Solution loop.
	Solution Label = iota
	// Deadlock is the loop on a state that no rule rewrites, when rules run freely.
	Deadlock
	// FirstNamed is the first label that stands for a rule or an opaque strategy.
	FirstNamed
)

// An Action is the meaning of a label from FirstNamed up.
type Action struct {
	Rule   *theory.Statement // the rule that fires, or nil
	Opaque string            // otherwise the name of the opaque strategy
}

// An Edge is one step of a system.
type Edge struct {
	To    State
	Label Label
	// Marks lists the Streett pairs that the edge requests and grants: an infinite
	// path is an execution only if it is fair to them. The checker keeps the slice.
	Marks []accept.Mark
}

// A Step tells how an edge came about. What does not apply is zero.
type Step struct {
	Substitution []theory.Binding // the values of all the rule's variables
	Strategy     *theory.Strategy // the rule application, all, or opaque call
	Calls        int              // that wait to return while the step is taken
}

// An Explorer computes the edges of one system for one goroutine. After an
// error it is not used again.
type Explorer interface {
	// Initial returns the state in which all executions start.
	Initial() (State, error)
	// Successors appends the edges that leave a state. It may repeat an edge.
	Successors(from State, edges []Edge) ([]Edge, error)
	// Action returns the meaning of a label from FirstNamed up.
	Action(label Label) Action
	// Explain tells how an edge that Successors gave came about. It may be slow.
	Explain(from State, edge Edge) (Step, error)
	// Explained returns the edges that leave a state, each with a way in which it
	// comes about. An edge is there once for each way. It may be slow.
	Explained(from State) ([]Edge, []Step, error)
	// Pending returns the strategy expression that runs next in a state, or nil.
	Pending(state State) *theory.Strategy
	// Usage tells what this explorer has met so far.
	Usage() Usage
}

// Usage is what an explorer met while it computed successors.
type Usage struct {
	// Fired holds the rules that were applied, also inside conditions, tests and
	// opaque strategies.
	Fired []*theory.Statement
	// Biased is set if a matchrew of several subterms ran them in a fixed order.
	Biased bool
}

// Name returns the text of a label: a rule's label, unlabeled, opaque(name),
// solution or deadlock.
func Name(e Explorer, label Label) string {
	switch label {
	case Solution:
		return "solution"
	case Deadlock:
		return "deadlock"
	}
	switch action := e.Action(label); {
	case action.Rule == nil:
		return "opaque(" + action.Opaque + ")"
	case action.Rule.Label.Text == "":
		return "unlabeled"
	default:
		return action.Rule.Label.Text
	}
}
