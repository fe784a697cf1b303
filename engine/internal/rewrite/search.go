package rewrite

import "maudelens/engine/internal/term"

// reachable yields a term and all that it rewrites to, breadth first, and
// reports whether yield let it finish.
func (w *Worker) reachable(start term.Term, yield func(term.Term) bool) (finished bool) {
	w.deeper(func() {
		states := []term.Term{w.Keep(start)}
		seen := map[term.Term]bool{states[0]: true}
		statement := w.running
		visit := func(next term.Term) bool {
			if seen[next] {
				return true
			}
			if w.limits.States > 0 && len(states) >= w.limits.States {
				w.running = statement
				w.exceed(States)
			}
			seen[next], states = true, append(states, next)
			return yield(next)
		}
		finished = yield(states[0])
		for i := 0; finished && i < len(states); i++ {
			finished = w.eachSuccessor(states[i], visit)
		}
	})
	return finished
}

// eachSuccessor computes successors one at a time, as there may be no end of
// them, and remembers a complete list. The rules of a structural semantics ask
// about one subterm once for every rule and every state that it is part of.
func (w *Worker) eachSuccessor(t term.Term, yield func(term.Term) bool) bool {
	successors, known := w.steps[t]
	if known && w.OnPrint == nil {
		for _, next := range successors {
			w.Tick()
			if w.Rewrites++; !yield(next) {
				return false
			}
		}
		return true
	}
	successors = nil
	m := w.begin(&w.Program.allRules().query, nil)
	m.keepsNothing = true
	m.yield = func(m *Match) bool {
		mark := w.Mark()
		next := w.Keep(m.Result())
		w.Release(mark)
		successors = append(successors, next)
		return yield(next)
	}
	finished := m.end(m.traverse(t))
	if most := w.Program.Mode.MaxKnownSteps; finished && most > 0 {
		if w.steps == nil || w.knownSteps > most {
			w.steps, w.knownSteps = map[term.Term][]term.Term{}, 0
		}
		w.steps[t] = successors
		w.knownSteps += 1 + len(successors)
	}
	return finished
}
