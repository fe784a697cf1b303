package debug

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A frame is a call, a match, a place in a strategy, or the run itself. Its terms
// are those of its worker, which leaves them in place while the frame lasts.
type frame struct {
	w               *rewrite.Worker // nil for a command
	title           string          // of the run itself
	span            theory.Span     // where it is
	subject, result term.Term
	isCall          bool
	used            *theory.Statement // the user's equation that the call applied
	inLibrary       bool              // its right side has since become a call of the library

	// Of a match, or of the equation that a call is at.
	event     rewrite.Event // the latest, for its bindings
	statement *theory.Statement
	phase     phase
	furthest  int // the fragment

	strategy *rewrite.StrategyCall // with kept values
}

type phase uint8

const (
	matching phase = iota
	solving
	failed
	satisfied
	applying
	returned
)

// A stack follows the events of a run.
type stack struct {
	frames []frame // the first is the run itself
	// strategies are the calls of the latest Reached event, outermost first. They
	// lie above the first base frames.
	strategies []frame
	base       int
}

func (s *stack) top() *frame { return &s.frames[len(s.frames)-1] }

func (s *stack) depth() int { return len(s.frames) + len(s.strategies) }

func (s *stack) pop() {
	if s.frames = s.frames[:max(len(s.frames)-1, 1)]; len(s.frames) < s.base {
		s.strategies, s.base = nil, 0
	}
}

// innermost returns up to so many frames that pass a test, innermost first, and then the run itself.
func (s *stack) innermost(most int, shown func(*frame) bool) (frames []*frame) {
	base := max(s.base, 1)
	for _, part := range [][]frame{s.frames[base:], s.strategies, s.frames[1:base]} {
		for i := len(part) - 1; i >= 0 && len(frames) < most; i-- {
			if shown(&part[i]) {
				frames = append(frames, &part[i])
			}
		}
	}
	return append(frames, &s.frames[0])
}

func (f *frame) bindings() []rewrite.Binding {
	if f.strategy != nil {
		return f.strategy.Bindings
	}
	return f.event.Bindings()
}

// observe follows an event, and visits each moment of the run that comes of it.
func (r *run) observe(w *rewrite.Worker, e rewrite.Event) {
	switch top := r.top(); e.Kind {
	case rewrite.Called, rewrite.TailCalled:
		switch called := (frame{w: w, isCall: true, subject: e.Subject}); {
		case e.Kind == rewrite.Called:
			r.frames = append(r.frames, called)
		case e.Within:
		case top.used != nil && !r.isUsers(w, e.Subject):
			// The user's function returns only when the library's does.
			called.used, called.inLibrary = top.used, true
			*top = called
		default:
			*top = called
		}
		r.visit(passing)
	case rewrite.Returned:
		if top.used != nil || top.phase != applying && r.isUsers(w, top.subject) {
			if top.phase, top.result = returned, e.Result; top.used != nil {
				top.span = top.used.Span
			} else {
				top.span, top.statement, top.event = w.Op(top.subject).Decls[0].Origin.Span, nil, rewrite.Event{}
			}
			r.visit(stopping)
		}
		r.pop()
	case rewrite.Matched:
		if e.Statement.Form != theory.Equation {
			r.frames = append(r.frames, frame{w: w, subject: e.Subject})
		}
		top = r.top()
		top.event, top.statement, top.span, top.phase, top.furthest = e, e.Statement, e.Statement.Span, matching, 0
	case rewrite.Ended:
		if e.Statement.Form != theory.Equation {
			r.pop()
		}
	case rewrite.Solving:
		top.event, top.span, top.phase, top.furthest = e, e.Statement.Condition[e.Fragment].Span, solving, e.Fragment
		r.visitIn(e.Statement, breaking)
	case rewrite.Failed:
		// The others fail only because there is no more to backtrack to.
		if top.phase == solving && top.furthest == e.Fragment {
			top.event, top.phase = e, failed
			r.visitIn(e.Statement, stopping)
		}
	case rewrite.Solved:
		top.phase = satisfied
	case rewrite.Applied, rewrite.Remembered:
		r.applied(w, e)
	case rewrite.Reached:
		r.reached(w, e)
	default:
	}
}

func (r *run) applied(w *rewrite.Worker, e rewrite.Event) {
	s := e.Statement
	if s == nil {
		r.top().phase = applying
		return
	}
	// A membership, and a rule that a strategy applies, has no match in progress.
	if s.Form != theory.Equation && r.top().statement != s {
		r.frames = append(r.frames, frame{w: w, subject: e.Subject})
		defer r.pop()
	}
	top := r.top()
	top.event, top.statement, top.span, top.phase, top.result = e, s, s.Span, applying, e.Result
	if s.Form == theory.Equation && !r.isLibrary(s) {
		top.used = s
	}
	r.visitIn(s, breaking)
}

func (r *run) reached(w *rewrite.Worker, e rewrite.Event) {
	r.strategies, r.base = r.strategies[:0], len(r.frames)
	for _, call := range slices.Backward(e.Calls()) {
		f := frame{w: w, strategy: &call, statement: call.Definition}
		for i, b := range call.Bindings {
			call.Bindings[i].Value = w.Keep(b.Value)
		}
		if call.Strategy != nil {
			f.span = call.Strategy.Span
		} else if call.Definition != nil {
			f.span = call.Definition.Span
		}
		r.strategies = append(r.strategies, f)
	}
	top := &r.strategies[len(r.strategies)-1]
	top.subject = w.Keep(e.Subject)
	expression := top.span
	if e.Statement != nil {
		top.span = e.Statement.Span
		r.visitIn(e.Statement, breaking)
	}
	if top.span = expression; isStep(top.strategy.Strategy) {
		r.visit(breaking)
	}
}

// isStep reports whether an expression does something itself, and does not just combine others.
func isStep(e *theory.Strategy) bool {
	return slices.Contains([]theory.StrategyForm{theory.Apply, theory.All, theory.Call, theory.Match, theory.Matchrew, theory.Fail}, e.Form)
}

// current returns the frame that the run is at.
func (s *stack) current() *frame {
	if len(s.strategies) > 0 && s.base == len(s.frames) {
		return &s.strategies[len(s.strategies)-1]
	}
	return s.top()
}
