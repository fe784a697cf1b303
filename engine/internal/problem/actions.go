package problem

import (
	"fmt"
	"slices"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/history"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/internal/action"
)

// An actionTable relates the labels of a system to the assumptions and events of a property.
type actionTable struct {
	system      *strategy.System
	observed    map[model.Action][]theory.Variable
	assumptions []theory.Assumption
	assumed     []coverage    // by assumption
	events      map[int]event // by proposition

	mu         sync.Mutex
	conditions map[string]accept.Condition // by the key of an instance
}

// A coverage has the ways to step that an action covers, and for each the
// positions of the action's variables among the observed ones.
type coverage map[model.Action][]int

type event struct {
	*theory.Event
	coverage
	values []term.Term
}

// An Instance is an assumption with a value for each of its variables.
type Instance struct {
	Assumption int
	Values     []term.Term
}

func (i Instance) key() string { return fmt.Sprint(i) }

// EventOf returns the event that a proposition of a property stands for, or nil.
func EventOf(property *theory.Property, proposition *theory.Term) *theory.Event {
	if i := slices.IndexFunc(property.Events, func(e theory.Event) bool { return e.Op == proposition.Op }); i >= 0 {
		return &property.Events[i]
	}
	return nil
}

// newActionTable works out which variables must be observed. The property may be nil.
func newActionTable(property *theory.Property, propositions []*theory.Term) *actionTable {
	a := &actionTable{observed: map[model.Action][]theory.Variable{}, events: map[int]event{}, conditions: map[string]accept.Condition{}}
	if property == nil {
		return a
	}
	a.assumptions = property.Assumptions
	for i := range a.assumptions {
		a.assumed = append(a.assumed, a.cover(property, &a.assumptions[i].Action))
	}
	for prop, proposition := range propositions {
		if e := EventOf(property, proposition); e != nil {
			a.events[prop] = event{Event: e, coverage: a.cover(property, &e.Action)}
		}
	}
	return a
}

func (a *actionTable) cover(property *theory.Property, covering *theory.Action) coverage {
	covered := coverage{}
	for _, step := range action.Steps(property) {
		positions, ok := action.Covers(property.Module, covering, step)
		if !ok {
			continue
		}
		key := model.Action(step)
		if covered[key] = positions; len(positions) == 0 {
			continue
		}
		variables := step.Variables(property.Module)
		if step.Rule == nil {
			a.observed[key] = variables
			continue
		}
		for i, position := range positions {
			if !slices.Contains(a.observed[key], variables[position]) {
				a.observed[key] = append(a.observed[key], variables[position])
			}
			positions[i] = slices.Index(a.observed[key], variables[position])
		}
	}
	return covered
}

// reduce evaluates the values that the events name.
func (a *actionTable) reduce(w *rewrite.Worker) {
	for prop, e := range a.events {
		for _, value := range e.Values {
			e.values = append(e.values, w.Keep(w.Reduce(w.Import(value))))
		}
		a.events[prop] = e
	}
}

// valuesIn returns the values that a step gives the variables of an action that covers it.
func (a *actionTable) valuesIn(covered coverage, label model.Label) (values []term.Term, ok bool) {
	if label < model.FirstNamed {
		return nil, false
	}
	positions, ok := covered[a.system.Action(label)]
	if len(positions) > 0 {
		all := a.system.Values(label)
		for _, position := range positions {
			values = append(values, all[position])
		}
	}
	return values, ok
}

// instances returns the instances of assumptions that a step takes.
func (a *actionTable) instances(label model.Label) []Instance {
	var found []Instance
	for i, covered := range a.assumed {
		if values, ok := a.valuesIn(covered, label); ok {
			found = append(found, Instance{i, values})
		}
	}
	return found
}

// conditionsOf gives each instance a condition as the search meets it.
func (a *actionTable) conditionsOf(label model.Label) []accept.Condition {
	a.mu.Lock()
	defer a.mu.Unlock()
	var conditions []accept.Condition
	for _, instance := range a.instances(label) {
		key := instance.key()
		if _, known := a.conditions[key]; !known {
			a.conditions[key] = accept.NewCondition(len(a.conditions), a.assumptions[instance.Assumption].Strong)
		}
		conditions = append(conditions, a.conditions[key])
	}
	return conditions
}

// has reports whether an event other than deadlock is about a step.
func (a *actionTable) has(e event, label model.Label) bool {
	if e.Form == theory.Stopped {
		return label == model.Solution
	}
	values, ok := a.valuesIn(e.coverage, label)
	return ok && slices.Equal(values, e.values)
}

// historical returns the events that a term does not decide.
func (a *actionTable) historical() map[int]history.Event {
	events := map[int]history.Event{}
	for prop, e := range a.events {
		if e.Form != theory.Deadlock {
			events[prop] = history.Event{Fired: e.Form != theory.Enabled, Has: func(label model.Label) bool { return a.has(e, label) }}
		}
	}
	return events
}
