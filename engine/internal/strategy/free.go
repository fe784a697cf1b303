package strategy

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A freeExplorer lets every rule apply anywhere.
type freeExplorer struct {
	*System
	w         *rewrite.Worker
	results   []rewrite.Successor
	instances instanceCache
}

func (e *freeExplorer) Initial() (state model.State, err error) {
	defer e.w.Release(e.w.Mark())
	err = e.w.Try(func() { state.Term = uint32(e.w.Keep(e.initialTerm(e.w))) })
	return state, err
}

func (e *freeExplorer) Successors(from model.State, edges []model.Edge) ([]model.Edge, error) {
	err := e.w.Try(func() { e.results = e.w.Successors(e.results[:0], e.free.set, term.Term(from.Term), nil) })
	if err != nil {
		return edges, err
	}
	if len(e.results) == 0 {
		return append(edges, model.Edge{To: from, Label: model.Deadlock}), nil
	}
	for _, result := range e.results {
		label := e.instanceLabel(e.free.labels[result.Rule.Index], result.Values, e.instances)
		edges = append(edges, model.Edge{To: model.State{Term: uint32(result.Term)}, Label: label})
	}
	return edges, nil
}

func (e *freeExplorer) Explain(from model.State, edge model.Edge) (step model.Step, err error) {
	if edge.Label < model.FirstNamed {
		return step, nil
	}
	defer e.w.Release(e.w.Mark())
	err = e.w.Try(func() {
		rule := e.Action(edge.Label).Rule
		e.w.Steps(e.explaining(e.free), term.Term(from.Term), nil, nil, func(match *rewrite.Match) bool {
			if e.labelOf(match) != edge.Label || !e.w.Equal(match.Result(), term.Term(edge.To.Term)) {
				return true
			}
			step.Substitution = substitution(e.w, rule, match.Rule.Variables, match.Values())
			return false
		})
	})
	return step, err
}

func (e *freeExplorer) labelOf(match *rewrite.Match) model.Label {
	return e.instanceLabel(e.free.labels[match.Rule.Index], match.Observe(nil), e.instances)
}

func (e *freeExplorer) Explained(from model.State) (edges []model.Edge, steps []model.Step, err error) {
	defer e.w.Release(e.w.Mark())
	err = e.w.Try(func() {
		e.w.Steps(e.explaining(e.free), term.Term(from.Term), nil, nil, func(match *rewrite.Match) bool {
			steps = append(steps, model.Step{Substitution: substitution(e.w, match.Rule.Statement, match.Rule.Variables, match.Values())})
			edges = append(edges, model.Edge{Label: e.labelOf(match), To: model.State{Term: uint32(e.w.Keep(match.Result()))}})
			return true
		})
	})
	if len(edges) == 0 {
		return []model.Edge{{To: from, Label: model.Deadlock}}, []model.Step{{}}, err
	}
	return edges, steps, err
}

func (e *freeExplorer) Pending(model.State) *theory.Strategy { return nil }

func (e *freeExplorer) Usage() model.Usage { return model.Usage{Fired: e.w.Fired()} }
