package strategy

import (
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// Rename returns a state with each of its terms, those of its continuation too,
// replaced by its kept image. It runs inside the worker's Try.
func (s *System) Rename(w *rewrite.Worker, state model.State, image func(term.Term) term.Term) model.State {
	if state.Term = uint32(image(term.Term(state.Term))); s.free == nil {
		state.Control = uint32(s.renameControl(w, control(state.Control), image))
	}
	return state
}

func (s *System) renameControl(w *rewrite.Worker, c control, image func(term.Term) term.Term) control {
	if c == 0 || c == s.done || c == s.failed {
		return c
	}
	record := s.controls.record(c)
	words := append(make([]uint32, 0, 8), record[wordNode], uint32(s.renameControl(w, control(record[wordStack]), image)), record[wordDepth])
	if record[wordNode] == focusRecord {
		words = append(words, uint32(image(term.Term(record[wordValues]))))
	} else {
		n := s.nodes[record[wordNode]]
		for i, slot := range n.live {
			value := record[wordValues+i]
			if n.op == opParallel && slot >= n.site.controls[0] {
				value = uint32(s.renameControl(w, control(value), image))
			} else if term.Term(value) != term.None {
				value = uint32(image(term.Term(value)))
			}
			words = append(words, value)
		}
	}
	if c = s.controls.intern(words); c == 0 {
		w.Fail(&rewrite.LimitError{Limit: rewrite.ControlsFull})
	}
	return c
}
