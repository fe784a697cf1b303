// Package synthesis writes the solution of a game as a strategy that people can
// read. The moves to allow go in, and the text of a strategy module comes out.
//
// Each alternative is a guard, a rule, another guard and a tail call. The guards
// are learnt from the moves, and evaluated with the engine's own matcher. Whatever
// is learnt, the strategy allows only moves that the solution does, and all that
// it must. States are listed only where no guard was found.
package synthesis

import (
	"errors"
	"slices"

	"maudelens/engine/internal/check/game"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/rabin"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/term"
)

// A Step is a rewrite of a term.
type Step struct {
	Action Action
	To     term.Term
}

// A Model says what the states and labels of a game are in Maude.
type Model struct {
	Term   func(state int32) term.Term
	Action func(model.Label) Action // for a label from model.FirstNamed up
	// Steps is nil if the game has every rewrite of its terms, and otherwise returns those.
	Steps func(term.Term) []Step
	// Sparing lets a permissive solution withhold the moves that only a table could
	// allow. That is sound without fairness, where fewer moves mean fewer plays.
	Sparing bool
}

// ErrNoSuchStep says that a move is not among the rewrites of its term.
var ErrNoSuchStep = errors.New("the strategy takes a step that the rules cannot take by themselves, " +
	"as with a nonexec rule, so it cannot be written again as guarded rules")

// A plan has the situations that a strategy may meet, the initial one first, and
// what to do in each.
type plan struct {
	situations []situation
	examples   []example
	terms      digraph.Numbering[term.Term]
	actions    digraph.Numbering[Action]
	modes      int32
}

// A situation is a term in a mode, which is what the strategy remembers.
type situation struct {
	term, mode int32
	start, end int32 // its examples
	needy      bool  // some example that serves must be allowed
}

// An example is a step that is possible in a situation.
type example struct {
	from           int32 // a situation
	action, target int32
	next           int32 // a situation, or one of the outcomes below
	must, serves   bool
	wished         bool // it is to be allowed if a guard can say so
}

// Where an example leads, other than to a situation. They double as modes.
const (
	forbidden int32 = -1 - iota
	satisfied       // nothing can go wrong any more
	stopped
)

// A planner groups the positions of a game into situations.
type planner struct {
	Model
	solution *game.Solution
	poll     func()
	reached  []int32 // the positions
	size     int     // how many moves they have

	*plan
	situationOf []int32 // by position
	termOf      []int32 // by position, plus one
	actionOf    map[model.Label]int32
	moves       []game.Move
	slots       map[[2]int32]int // by action and target: the index among the examples of a position
}

// mostMerging bounds the examples that are looked at in trying to merge modes.
const mostMerging = 300_000

// newPlan returns a plan that remembers little: nothing, the state of the formula's
// automaton, or also which of the positions with the same term the play is at.
func newPlan(solution *game.Solution, m Model, poll func()) (*plan, error) {
	p := &planner{Model: m, solution: solution, poll: poll, slots: map[[2]int32]int{}}
	p.reach()
	namesakes := map[[2]int32]int32{}
	for _, remembered := range []func(game.Position) [2]int32{
		func(game.Position) [2]int32 { return [2]int32{} },
		func(at game.Position) [2]int32 { return [2]int32{at.Memory} },
		func(at game.Position) [2]int32 {
			key := [2]int32{at.Memory, int32(m.Term(at.State))}
			namesakes[key]++
			return [2]int32{at.Memory, namesakes[key]}
		},
	} {
		var numbers digraph.Numbering[[2]int32]
		modes := make([]int32, len(p.reached))
		for i, position := range p.reached {
			modes[i] = numbers.Number(remembered(solution.Positions()[position]))
		}
		if consistent, err := p.fill(p.group(modes)); err != nil {
			return nil, err
		} else if consistent {
			return p.merged(modes), nil
		}
	}
	panic("a situation with one position has contradicted itself")
}

// merged returns the present plan, which has the given modes, with each of them
// merged into the first that it does not contradict.
func (p *planner) merged(modes []int32) *plan {
	best, work := p.plan, 0
	for mode := range best.modes {
		for earlier := range mode {
			if !slices.Contains(modes, earlier) {
				continue
			}
			if work += len(best.examples) + len(modes); work > mostMerging {
				return best
			}
			fewer := slices.Clone(modes)
			for i := range fewer {
				if fewer[i] == mode {
					fewer[i] = earlier
				}
			}
			if consistent, _ := p.fill(p.group(fewer)); consistent {
				best, modes = p.plan, fewer
				break
			}
		}
	}
	return best
}

// isOver reports whether the strategy has nothing more to see to at a position.
func (p *planner) isOver(position int32) bool {
	return p.Steps == nil && p.solution.Positions()[position].Memory == rabin.Satisfied
}

func (p *planner) reach() {
	seen := make([]bool, len(p.solution.Positions()))
	p.reached, seen[0] = []int32{0}, true
	for i := 0; i < len(p.reached); i++ {
		p.moves, _ = p.solution.Moves(p.moves[:0], p.reached[i])
		p.size += len(p.moves)
		for _, m := range p.moves {
			if m.Allowed && m.Label >= model.FirstNamed && !seen[m.Position] && !p.isOver(m.Position) {
				seen[m.Position], p.reached = true, append(p.reached, m.Position)
			}
		}
	}
}

// group starts a plan in which the reached positions have the given modes, and
// returns the positions of each situation.
func (p *planner) group(modes []int32) (members [][]int32) {
	var numbers digraph.Numbering[int32]
	var situations digraph.Numbering[[2]int32]
	positions := p.solution.Positions()
	p.plan, p.termOf, p.actionOf = &plan{examples: make([]example, 0, p.size)}, make([]int32, len(positions)), map[model.Label]int32{}
	p.situationOf = make([]int32, len(positions))
	for i, position := range p.reached {
		s := situation{term: p.term(position), mode: numbers.Number(modes[i])}
		n := situations.Number([2]int32{s.term, s.mode})
		if p.situationOf[position] = n; int(n) == len(members) {
			members, p.situations = append(members, nil), append(p.situations, s)
		}
		members[n] = append(members[n], position)
	}
	p.modes = int32(len(numbers.Keys))
	return members
}

func (p *planner) term(position int32) int32 {
	if p.termOf[position] == 0 {
		p.termOf[position] = p.terms.Number(p.Term(p.solution.Positions()[position].State)) + 1
	}
	return p.termOf[position] - 1
}

func (p *planner) action(label model.Label) int32 {
	n, ok := p.actionOf[label]
	if !ok {
		action := stop
		if label != model.Solution {
			action = p.Action(label)
		}
		n = p.actions.Number(action)
		p.actionOf[label] = n
	}
	return n
}

// fill adds the examples, and reports whether the positions of each situation agree.
func (p *planner) fill(members [][]int32) (bool, error) {
	var own []example
	for n, positions := range members {
		p.poll()
		s := &p.situations[n]
		s.start = int32(len(p.examples))
		for i, position := range positions {
			var err error
			if own, err = p.examplesAt(own[:0], int32(n), position); err != nil {
				return false, err
			}
			if i == 0 {
				p.examples = append(p.examples, own...)
			} else if !p.agree(p.examples[s.start:], own) {
				return false, nil
			}
		}
		s.end = int32(len(p.examples))
		served := false
		for _, e := range p.examples[s.start:] {
			served = served || e.serves
		}
		if s.needy && !served {
			return false, nil
		}
	}
	return true, nil
}

// examplesAt appends the examples of one position, and makes its situation needy if it is.
func (p *planner) examplesAt(examples []example, from, position int32) ([]example, error) {
	clear(p.slots)
	slot := func(action, target int32) *example {
		i, ok := p.slots[[2]int32{action, target}]
		if !ok {
			i, examples = len(examples), append(examples, example{from: from, action: action, target: target, next: forbidden})
			p.slots[[2]int32{action, target}] = i
		}
		return &examples[i]
	}
	s := &p.situations[from]
	if p.Steps != nil {
		slot(p.action(model.Solution), s.term)
		for _, step := range p.Steps(p.terms.Keys[s.term]) {
			slot(p.actions.Number(step.Action), p.terms.Number(step.To))
		}
	}
	possible := len(examples)
	var needed bool
	p.moves, needed = p.solution.Moves(p.moves[:0], position)
	if p.solution.Permissive && p.Sparing && len(p.moves) > 0 {
		needed = !slices.ContainsFunc(p.moves, func(m game.Move) bool { return !m.Controlled })
	}
	for _, m := range p.moves {
		if m.Label == model.Deadlock {
			continue
		}
		e, over := slot(p.action(m.Label), p.term(m.Position)), p.isOver(m.Position)
		switch {
		case m.Label == model.Solution && m.Allowed:
			e.next = stopped
		case over:
			e.next = satisfied
		case m.Allowed:
			e.next = p.situationOf[m.Position]
		default:
			continue
		}
		e.must = e.must || over || !m.Controlled || p.solution.Permissive && !p.Sparing
		e.wished = p.solution.Permissive
		e.serves = e.serves || m.Allowed && m.Controlled
	}
	if s.needy = s.needy || needed; p.Steps != nil {
		for _, e := range examples[possible:] {
			if e.next != forbidden {
				return nil, ErrNoSuchStep
			}
		}
		examples = examples[:possible]
	}
	return examples, nil
}

// agree narrows the examples of a situation to what those of one more position
// allow. Both have the steps of one term, in the same order.
func (p *planner) agree(examples, others []example) bool {
	if len(examples) != len(others) {
		return false
	}
	for i, other := range others {
		e := &examples[i]
		switch {
		case e.action != other.action || e.target != other.target:
			return false
		case e.next == other.next:
			e.must, e.serves = e.must || other.must, e.serves && other.serves
		case e.must || other.must || e.wished || other.wished:
			return false
		default:
			e.next, e.serves = forbidden, false
		}
	}
	return true
}

// modeAfter returns the mode that an example leads to, or its outcome.
func (p *plan) modeAfter(e *example) int32 {
	if e.next < 0 {
		return e.next
	}
	return p.situations[e.next].mode
}
