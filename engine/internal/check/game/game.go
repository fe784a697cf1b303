// Package game decides whether a controller can make a linear formula hold. An
// arena, whose steps are the controller's or the environment's, and a formula go
// in. Out come the steps to allow, or a play that the environment wins.
//
// The controller never prevents a step of the environment, and never prevents
// all steps. Only fair plays count, and a step is enabled if it is allowed. The
// answer is exact for all of LTL, and depends only on the order of the steps.
package game

import (
	"context"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/rabin"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
)

// A Step leads to a state of an arena.
type Step = digraph.Edge[model.Label]

// An Arena is a transition system whose initial state is 0.
type Arena interface {
	// Steps returns at least one step. It fails only the first time for a state.
	Steps(state int32) ([]Step, error)
	Letter(state int32) (rabin.Letter, error)
	Controlled(model.Label) bool
	// Conditions returns the fairness conditions that a step takes.
	Conditions(model.Label) []Condition
}

// A Condition is a fairness condition.
type Condition struct {
	Name   string
	Strong bool
}

// Options adjust Solve.
type Options struct {
	Budget space.Budget // its states are positions
	// PlayOn asks for moves also where the formula holds whatever comes next.
	PlayOn bool
}

// A Solution is the outcome of a game.
type Solution struct {
	Wins bool // the controller does

	// Permissive says that the controller wins by allowing every move after which it
	// can still win. It must then allow all the moves that are marked Allowed.
	Permissive bool
	// Play is one that the controller loses, although it holds out as long as it can.
	// It has no cycle if the formula fails however it goes on.
	Play digraph.Lasso[Hop]

	board   *board
	allowed []bool // by arc of the product
	idle    []bool // by position: the controller need not allow a move of its own
}

// A Hop is a state of a play, and the step that leaves it. At the end of a finite
// play, that leads to digraph.NoEdge.
type Hop struct {
	State int32
	Step  Step
}

// A Move is a step between positions, which are numbered from 0, the initial one.
type Move struct {
	Step
	Position   int32
	Controlled bool
	Allowed    bool
}

// Solve solves the game.
func Solve(ctx context.Context, arena Arena, formula *logic.Formula, options Options) (*Solution, error) {
	p, err := explore(ctx, arena, rabin.New(formula), options)
	if err != nil {
		return nil, err
	}
	b := newBoard(p, arena)
	s, err := solve(ctx, b.choices())
	if err != nil {
		return nil, err
	}
	solution := &Solution{Wins: s.won[0], board: b}
	if !solution.Wins {
		solution.Play = b.play(s)
		return solution, nil
	}
	safe := func(m move) bool { return s.won[m.to] }
	generous, err := solve(ctx, b.outcomes(safe, safe))
	if err != nil {
		return nil, err
	}
	solution.Permissive = generous.won[0]
	solution.allow(s)
	return solution, nil
}

// allow reads the controller's strategy off a solver of the board's choices.
func (s *Solution) allow(solved *solver) {
	b := s.board
	s.allowed, s.idle = make([]bool, b.Size()), make([]bool, len(b.positions))
	if s.Permissive {
		for arc := range b.Arcs() {
			s.allowed[arc.Index] = solved.won[b.Edge(arc).To]
		}
		return
	}
	var own []move
	for n := range solved.turns {
		if s.idle[n] = solved.owner[n] == environment; s.idle[n] || !solved.won[n] {
			continue
		}
		own = b.moves(own[:0], n, isOwn)
		i := 0
		for arc := range solved.ArcsFrom(n) {
			if i < len(own) {
				s.allowed[own[i].Index] = solved.good[arc.Index]
			} else {
				s.idle[n] = solved.good[arc.Index]
			}
			i++
		}
	}
}

// Positions returns the positions that some play reaches.
func (s *Solution) Positions() []Position { return s.board.positions }

// Moves appends the moves of a position that the allowed moves reach, of which
// there are none once the formula is satisfied, unless Options.PlayOn is set.
//
// The controller wins if it allows only moves that are marked so: all of the
// environment's and, if needed is set, at least one of its own.
func (s *Solution) Moves(moves []Move, position int32) (_ []Move, needed bool) {
	b := s.board
	steps := b.steps(position)
	for arc := range b.ArcsFrom(position) {
		controlled := b.roleOf(steps[0].Label).controlled
		moves = append(moves, Move{steps[0], b.Edge(arc).To, controlled, !controlled || s.allowed[arc.Index]})
		steps = steps[1:]
	}
	return moves, !s.Permissive && !s.idle[position]
}
