// Package query answers questions about a property. A snapshot, a property and
// options go in; a value of package report comes out.
//
// Every question opens a Problem, which refuses faulty input, reduces the parts
// of the property and builds its model under the limits. Each kind of question
// then has a file of its own. A limit or a cancellation never becomes a verdict,
// and no trace is shown before it has been replayed.
package query

import (
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/report"
)

// A query decides the formulas of one logic.
type query interface {
	// needs says what the model must keep, or refuses options that the logic lacks.
	needs(p *Problem) (needs, error)
	// decide fills in the verdict, the count of states and what explains the
	// verdict, and returns the path that it shows, if any.
	decide(p *Problem, result *report.CheckResult) (space.Path, error)
}

var queries = map[logic.Logic]query{
	logic.LTL:        linearQuery{},
	logic.CTL:        branchingQuery{},
	logic.CTLStar:    branchingQuery{},
	logic.MuCalculus: branchingQuery{},
}

// needs is what a question asks of the model, beyond states and their successors.
type needs struct {
	columns      space.Columns
	failedStates bool // even those that are plain to see at once
}

func (n needs) and(other needs) needs {
	return needs{n.columns | other.columns, n.failedStates || other.failedStates}
}
