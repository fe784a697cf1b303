package query

import (
	"context"
	"math/rand/v2"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// Steps lists the steps that are enabled at the end of a path.
func Steps(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.StepOptions) (*report.Fork, error) {
	p, err := open(ctx, mode.Fast(), snapshot, property, options.Limits, report.ModelOptions{}, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	var goal []string
	if options.Until != "" {
		goal = append(goal, options.Until)
	}
	if p.view, err = p.newView(goal); err != nil {
		return nil, err
	}
	fork := &report.Fork{Path: append([]report.Move{}, options.Path...), Choices: []report.Choice{}}
	err = p.worker.Try(func() {
		w := p.walkTo(options.Path)
		fork.Path = append(fork.Path, w.wander(options.Random, options.Seed)...)
		if goal != nil {
			fork.Path = append(fork.Path, w.until(options.Until)...)
		}
		w.describe(fork)
	})
	if err != nil {
		return nil, machine.Explain(err, snapshot, p.limits)
	}
	return fork, nil
}

// wander takes up to so many steps at random.
func (w *walk) wander(steps int, seed uint64) (moves []report.Move) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range steps {
		edges := slices.DeleteFunc(w.edges(w.states...), func(e model.Edge) bool { return e.Label < model.FirstNamed })
		if len(edges) == 0 {
			break
		}
		move := w.move(edges[random.IntN(len(edges))])
		moves = append(moves, move)
		w.take(move)
	}
	return moves
}

// until takes a shortest way to a state where the view's one column is true.
func (w *walk) until(goal string) (moves []report.Move) {
	found := false
	visited, all := w.search(w.mostStates(), func(state model.State, way func() []report.Move) bool {
		if found = w.view.cells(term.Term(state.Term))[0] == "true"; found {
			moves = way()
		}
		return !found
	})
	switch {
	case all:
		w.must(machine.InputErrorf("`%s` is true in none of the %d states that can be reached from here", goal, visited))
	case !found:
		w.must(space.ErrTooManyStates)
	}
	for _, move := range moves {
		w.take(move)
	}
	return moves
}

// describe fills in the present state and its steps. Those with one label and result are one choice.
func (w *walk) describe(fork *report.Fork) {
	reader := structure.NewReader(w.worker, w.printer)
	fork.Term, fork.Tree, fork.Pending = w.text(w.term()), reader.Tree(w.term()), w.strategyText(w.explorer.Pending(w.states[0]))
	fork.Parts = reader.Parts
	seen := map[report.Move]bool{}
	for _, state := range w.states {
		edges, steps, err := w.explorer.Explained(state)
		w.must(err)
		for i, edge := range edges {
			fork.Solution = fork.Solution || edge.Label == model.Solution
			choice := report.Choice{Move: w.move(edge)}
			if edge.Label < model.FirstNamed || seen[choice.Move] {
				continue
			}
			seen[choice.Move], choice.Changes = true, reader.Changes(w.term(), term.Term(edge.To.Term))
			if rule := w.explorer.Action(edge.Label).Rule; rule != nil {
				choice.Rule, choice.Substitution = w.locate(rule.Span), reader.Bindings(rule, steps[i].Substitution)
			}
			fork.Choices = append(fork.Choices, choice)
		}
	}
}
