package query

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/game"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/rabin"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/kripke"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/synthesis"
	"maudelens/engine/internal/term"
)

// An arena is the model of a property as a game. Under a strategy, a state is all
// that have the same history, so that no player depends on a hidden choice.
type arena struct {
	*kripke.Graph
	problem    *Problem
	controlled []string
}

func (p *Problem) newArena(controlled []string) (a *arena, err error) {
	a = &arena{problem: p, controlled: controlled}
	if w := p.model.NewWorker(p.Context); p.control.Strategy == nil {
		a.Graph, err = kripke.New(w, kripke.Apart)
	} else if a.Graph, _, err = kripke.Whole(p.Context, w, true, kripke.ByTermAndLabel, p.budget()); err == nil && len(a.Edges(0)) == 0 {
		err = machine.InputErrorf("the strategy allows no execution, so there is nothing to restrict")
	}
	if err != nil {
		return nil, err
	}
	return a, nil
}

func (a *arena) Steps(state int32) ([]game.Step, error) {
	err := a.Expand(state)
	return a.Edges(state), err
}

func (a *arena) Letter(state int32) (rabin.Letter, error) {
	letter := make([]byte, len(a.problem.propositions))
	for prop := range letter {
		holds, err := a.Worker.Valuation(a.Members(state)[0]).Value(prop)
		if err != nil {
			return "", err
		}
		if holds {
			letter[prop] = 1
		}
	}
	return rabin.Letter(letter), nil
}

// Controlled gives the controller the choice to stop, where a strategy may.
func (a *arena) Controlled(label model.Label) bool {
	return label == model.Solution || label >= model.FirstNamed && slices.Contains(a.controlled, a.Name(label))
}

func (a *arena) Conditions(label model.Label) (conditions []game.Condition) {
	for _, instance := range a.problem.model.Instances(label) {
		name := strconv.Itoa(instance.Assumption)
		for _, value := range instance.Values {
			name += " " + strconv.Itoa(int(value))
		}
		conditions = append(conditions, game.Condition{Name: name, Strong: a.problem.property.Assumptions[instance.Assumption].Strong})
	}
	return conditions
}

func (a *arena) term(state int32) term.Term {
	return term.Term(a.Worker.State(a.Members(state)[0]).Term)
}

// model describes the arena for writing a strategy. It and its functions must run
// inside the Try of the problem's worker.
func (a *arena) model() synthesis.Model {
	w := a.problem.worker
	actions := synthesis.ActionsOf(w.Program.Module)
	m := synthesis.Model{Term: a.term, Action: func(label model.Label) synthesis.Action { return actions[a.Worker.Explorer.Action(label).Rule] }}
	if a.problem.control.Strategy != nil {
		rules := w.Program.Rules(rewrite.RuleSpec{Reach: theory.Anywhere})
		m.Steps = func(t term.Term) (steps []synthesis.Step) {
			for _, successor := range w.Successors(nil, rules, t, nil) {
				steps = append(steps, synthesis.Step{Action: actions[successor.Rule.Statement], To: successor.Term})
			}
			return steps
		}
		return m
	}
	plain, ambiguous := m.Action, a.ambiguous()
	m.Action = func(label model.Label) synthesis.Action {
		name, fragments, rewrites := strings.Cut(string(plain(label)), "{")
		if bindings := a.bindings(label); bindings != "" && name == a.Name(label) && ambiguous[name] {
			if name += "[" + bindings + "]"; rewrites {
				name += "{" + fragments
			}
			return synthesis.Action(name)
		}
		return plain(label)
	}
	return m
}

// ambiguous returns the labels with steps that the property tells apart, but not their results.
func (a *arena) ambiguous() map[string]bool {
	found := map[string]bool{}
	if property := a.problem.property; len(property.Assumptions) == 0 && len(property.Events) == 0 {
		return found
	}
	type result struct {
		name string
		term term.Term
	}
	seen := map[result][]term.Term{}
	for state := range int32(a.Len()) {
		clear(seen)
		for _, step := range a.Edges(state) {
			if step.Label < model.FirstNamed {
				continue
			}
			if _, values := a.problem.model.Observed(step.Label); len(values) > 0 {
				key := result{a.Name(step.Label), a.term(step.To)}
				if others, ok := seen[key]; ok && !slices.Equal(others, values) {
					found[key.name] = true
				}
				seen[key] = values
			}
		}
	}
	return found
}

// bindings returns the substitution that selects the steps with a label.
func (a *arena) bindings(label model.Label) string {
	variables, values := a.problem.model.Observed(label)
	texts := a.problem.texts(values)
	for i, variable := range variables {
		texts[i] = variable.Name + ":" + variable.Sort.Name + " <- " + texts[i]
	}
	return strings.Join(texts, ", ")
}

// starved returns the controlled labels that every state of a loop has, although
// it has only steps of the environment.
func (a *arena) starved(loop []game.Hop) []string {
	if len(loop) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(a.controlled), func(label string) bool {
		return label == "unlabeled" || slices.ContainsFunc(loop, func(hop game.Hop) bool {
			return a.Controlled(hop.Step.Label) || !slices.ContainsFunc(a.Edges(hop.State), func(s game.Step) bool { return a.Name(s.Label) == label })
		})
	})
}

// path returns an execution of the model that looks like a play. A state of the
// arena may have several members, so its loop may take several turns of the play's.
func (a *arena) path(play digraph.Lasso[game.Hop]) (space.Path, error) {
	hops := slices.Concat(play.Prefix, play.Cycle)
	type place struct {
		hop   int
		state space.ID
	}
	var places digraph.Numbering[place]
	var graph digraph.Graph[int32] // with the index of each edge in the model
	places.Number(place{0, a.Members(0)[0]})
	for n := 0; n < len(places.Keys); n++ {
		from := places.Keys[n]
		step, next := hops[from.hop].Step, from.hop+1
		if next == len(hops) {
			next = len(play.Prefix)
		}
		var targets []space.ID
		var err error
		if step.To == digraph.NoEdge {
			graph.Add(int32(n), digraph.NoEdge)
		} else if targets, err = a.Worker.Successors(from.state); err != nil {
			return space.Path{}, err
		}
		for i, target := range targets {
			if a.Worker.Label(from.state, i) == step.Label && slices.Contains(a.Members(step.To), target) {
				graph.Add(places.Number(place{next, target}), int32(i))
			}
		}
		graph.Close(int32(n))
	}
	component, _ := graph.Components(nil)
	search := digraph.NewSearch(&graph)
	prefix := search.Run(0, nil, func(arc digraph.Arc) bool { return component[arc.From] == component[graph.Edge(arc).To] })
	if len(prefix) == 0 {
		return space.Path{}, cmp.Or(a.problem.Context.Err(), space.ErrUnstable)
	}
	entry := prefix[len(prefix)-1].From
	convert := func(arcs []digraph.Arc) (path []space.Hop) {
		for _, arc := range arcs {
			path = append(path, space.Hop{State: places.Keys[arc.From].state, Edge: graph.Edge(arc).Label})
		}
		return path
	}
	if len(play.Cycle) == 0 {
		return space.Path{Prefix: convert(prefix)}, nil
	}
	path := space.Path{Prefix: convert(prefix[:len(prefix)-1])}
	path.Cycle = convert(search.Run(entry, nil, func(arc digraph.Arc) bool { return graph.Edge(arc).To == entry }))
	return path, nil
}
