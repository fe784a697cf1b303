package query

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/why"
	"maudelens/engine/report"
)

// mostCandidates bounds the states among which the nearest miss is sought.
const mostCandidates = 20_000

// Why says why a rule, a proposition or a strategy does or does not apply in a
// state of a property's model, or what keeps the state as it is.
func Why(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.WhyOptions) (*report.Answer, error) {
	p, err := open(ctx, mode.Fast(), snapshot, property, options.Limits, report.ModelOptions{}, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	options.Subject = strings.TrimSpace(options.Subject)
	var about subject
	if err = p.worker.Try(p.reduceArguments); err == nil {
		about, err = p.readSubject(options.Subject)
	}
	if err != nil {
		return nil, machine.Explain(err, snapshot, p.limits)
	}
	if about.strategy != nil || p.control.Strategy != nil && about.proposition == nil {
		p.worker = p.tracedWorker(p.Context, mode.Stepped())
	}
	q := &question{WhyOptions: options, answer: &report.Answer{Subject: options.Subject}}
	err = p.worker.Try(func() {
		q.walk, q.asker = p.walkTo(options.Path), why.New(p.worker, snapshot, p.printer)
		q.ask(about)
	})
	if err != nil {
		return nil, machine.Explain(err, snapshot, p.limits)
	}
	q.answer.Reasons = append([]report.Reason{}, q.answer.Reasons...)
	return q.answer, nil
}

type question struct {
	*walk
	report.WhyOptions
	asker  *why.Asker
	answer *report.Answer
}

func (q *question) ask(about subject) {
	q.answer.Term = q.text(q.term())
	name := "`" + q.Subject + "`"
	switch {
	case about.rules != nil:
		q.answer.Question = "rule"
		q.nearest(name+" applies", name+" does not apply", func(states []model.State) why.Attempt {
			return why.Nearest(q.rules(about.rules, states), len(about.rules))
		})
	case about.proposition != nil:
		prop := q.reduce(about.proposition)
		q.answer.Question = "proposition"
		q.nearest(name+" is true", name+" is not true", func(states []model.State) why.Attempt {
			return q.asker.Proposition(term.Term(states[0].Term), prop)
		})
	case about.strategy != nil:
		q.control.Strategy, q.control.Opaque = about.strategy, nil
		q.begin(q.term())
		q.execution(name)
	case q.Reachable && q.control.Strategy != nil:
		q.execution("the strategy")
	default:
		q.state()
	}
}

// nearest answers for the present state, or for the nearest miss from here on.
func (q *question) nearest(yes, no string, try func([]model.State) why.Attempt) {
	best, a := try(q.states), q.answer
	if q.Reachable && !best.Applies() {
		way, at, most := func() []report.Move { return nil }, q.term(), mostCandidates
		if limit := q.mostStates(); limit >= 0 {
			most = min(most, limit)
		}
		var all bool
		a.States, all = q.search(most, func(state model.State, wayHere func() []report.Move) bool {
			if attempt := try([]model.State{state}); attempt.Distance < best.Distance {
				best, way, at = attempt, wayHere, term.Term(state.Term)
			}
			return !best.Applies()
		})
		a.Path, a.Term = way(), q.text(at)
		yes += " " + afterSteps(len(a.Path))
		if all {
			no += " in any reachable state"
		} else {
			no += fmt.Sprintf(" in the nearest %d states, and there are more", a.States)
		}
		no += "; the nearest miss is " + afterSteps(len(a.Path))
	}
	if a.Applies, a.Summary, a.Reasons = best.Applies(), no, best.Reasons(); a.Applies {
		a.Summary = yes
	}
}

func afterSteps(n int) string {
	switch n {
	case 0:
		return "at the start"
	case 1:
		return "after 1 step"
	}
	return fmt.Sprintf("after %d steps", n)
}

// rules tries each of some rules in states that have one term.
func (q *question) rules(rules []*theory.Statement, states []model.State) (attempts []why.Attempt) {
	t := term.Term(states[0].Term)
	if q.control.Strategy == nil {
		for _, rule := range rules {
			attempts = append(attempts, q.asker.Rule(rule, t))
		}
		return attempts
	}
	edges, reached := q.expand(states)
	for _, rule := range rules {
		if !slices.ContainsFunc(edges, func(e model.Edge) bool { return e.Label >= model.FirstNamed && q.explorer.Action(e.Label).Rule == rule }) {
			attempts = append(attempts, q.asker.Offered(rule, t, reached))
			continue
		}
		attempts = append(attempts, why.Attempt{Reasons: func() []report.Reason {
			return []report.Reason{{Code: "applies", About: q.asker.Name(rule), Message: "it applies", Location: q.locate(rule.Span)}}
		}})
	}
	return attempts
}

// expand returns the edges of some states, and the expressions reached on the way.
func (q *question) expand(states []model.State) (edges []model.Edge, reached []why.Reach) {
	// An explorer that has met a subsearch before would not run it again.
	q.explorer = q.system.Explorer(q.worker)
	reached = q.asker.Reached(func() { edges = q.edges(states...) })
	return edges, reached
}

// state says what keeps the present term as it is: from reducing, and from each rule.
func (q *question) state() {
	a, t := q.answer, q.term()
	a.Question, a.Reasons = "term", q.asker.Stuck(t)
	stuck, rules := a.Reasons != nil, q.asker.Rules(t)
	if len(rules) == 0 && q.control.Strategy == nil {
		if a.Applies, a.Summary = !stuck, "the term is stuck"; !stuck {
			a.Summary = "the term reduces to " + q.asker.Quote(t)
		}
		q.value()
		return
	}
	// A rule may be of the kind of numbers or truth values, and the question still about a function.
	if len(q.Path) == 0 && q.asker.IsDefined(q.property.Initial.Op) && q.worker.TreeSize(t) <= 2 {
		q.value()
	}
	edges, reached := q.expand(q.states)
	var enabled []string
	for _, edge := range edges {
		if name := "`" + model.Name(q.explorer, edge.Label) + "`"; edge.Label >= model.FirstNamed && !slices.Contains(enabled, name) {
			enabled = append(enabled, name)
		}
	}
	switch a.Applies = len(enabled) > 0; {
	case a.Applies:
		a.Summary = "the term can be rewritten, by " + strings.Join(enabled, ", ")
	case q.control.Strategy == nil:
		a.Summary = "the term is a deadlock: no rule applies"
	case len(edges) > 0:
		a.Applies, a.Summary = true, "the strategy has ended here"
	default:
		a.Summary, a.Reasons = "the strategy fails here", append(a.Reasons, q.asker.Failures(reached)...)
		return
	}
	if len(rules) > 0 {
		a.Reasons = append(a.Reasons, why.Nearest(q.rules(rules, q.states), len(rules)).Reasons()...)
	}
}

// value adds how the initial term gets its normal form.
func (q *question) value() {
	for _, r := range q.asker.Value(q.property.Initial) {
		if !slices.ContainsFunc(q.answer.Reasons, func(other report.Reason) bool { return other.Message == r.Message }) {
			q.answer.Reasons = append(q.answer.Reasons, r)
		}
	}
}

// execution looks for an execution of the strategy, depth first. If there is none
// the states form no cycle, and the longest path leads to the furthest point.
func (q *question) execution(name string) {
	type visit struct {
		state model.State
		edges []model.Edge
	}
	type finished struct {
		height int
		onward model.Edge
	}
	a := q.answer
	a.Question = "strategy"
	done, open := map[model.State]finished{}, map[model.State]bool{}
	root := model.State{Control: ^uint32(0)}
	stack := []visit{{state: root}}
	for _, state := range q.states {
		stack[0].edges = append(stack[0].edges, model.Edge{To: state, Label: model.FirstNamed})
	}
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if len(top.edges) == 0 {
			delete(open, top.state)
			if _, ok := done[top.state]; !ok {
				done[top.state] = finished{}
			}
			stack = stack[:len(stack)-1]
			continue
		}
		edge := top.edges[0]
		if next, ok := done[edge.To]; ok && !open[edge.To] {
			if top.edges = top.edges[1:]; next.height >= done[top.state].height {
				done[top.state] = finished{next.height + 1, edge}
			}
			continue
		}
		if open[edge.To] {
			a.Applies, a.Summary = true, name+" has an execution, which goes on for ever"
			return
		}
		if a.States++; a.States-1 == q.mostStates() {
			q.must(space.ErrTooManyStates)
		}
		q.States.Store(int64(a.States))
		edges := q.edges(edge.To)
		if slices.ContainsFunc(edges, func(e model.Edge) bool { return e.Label == model.Solution }) {
			a.Applies, a.Summary = true, name+" has the solution "+q.asker.Quote(term.Term(edge.To.Term))+", "+afterSteps(len(stack)-1)
			return
		}
		open[edge.To], stack = true, append(stack, visit{edge.To, edges})
	}
	furthest := done[root].onward.To
	for ; done[furthest].height > 0; furthest = done[furthest].onward.To {
		a.Path = append(a.Path, q.move(done[furthest].onward))
	}
	_, reached := q.expand([]model.State{furthest})
	a.Term, a.Reasons = q.text(term.Term(furthest.Term)), q.asker.Failures(reached)
	a.Summary = name + " has no execution; the furthest that it gets is " + afterSteps(len(a.Path))
	if len(a.Path) == 0 {
		a.Summary = name + " has no execution: it fails before its first step"
	}
}
