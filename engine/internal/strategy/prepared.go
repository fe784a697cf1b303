package strategy

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A Prepared is an expression that is compiled once, to be run from many
// subjects. It is safe for concurrent use.
type Prepared struct{ code *code }

// Prepare compiles an expression and the definitions that it reaches.
func Prepare(program *rewrite.Program, expression *theory.Strategy) (Prepared, error) {
	compiled, err := compile(program, expression, Options{}, false)
	return Prepared{compiled}, err
}

// Solutions is NewSolutions for a worker of the same program.
func (p Prepared) Solutions(w *rewrite.Worker, subject term.Term, order Order) *Solutions {
	s := &Solutions{scheduler: newScheduler(newMachine(p.code, w), order), subject: w.Keep(subject)}
	if p.code.draws {
		s.Seed(0, 0)
	}
	return s
}
