package game

import (
	"context"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/rabin"
	"maudelens/engine/internal/model/space"
)

// A Position is a state of the arena, with the state of the formula's automaton
// after reading it.
type Position struct{ State, Memory int32 }

// A product has the positions that plays can reach, the initial one first. The
// edges of a position are the steps of its state, in order, with their colours.
// A position where the play is decided has none.
type product struct {
	digraph.Graph[int32]
	positions []Position
	pairs     []rabin.Pair
}

// An explorer builds products.
type explorer struct {
	Arena
	options   Options
	automaton *rabin.Automaton
	letters   digraph.Numbering[rabin.Letter]
	letterOf  []int32 // by state, plus one

	*product
	first       []int32 // by state: its first position, plus one
	further     map[Position]int32
	transitions [][]transition // by memory and letter
}

type transition struct {
	to, colour int32
	known      bool
}

func explore(ctx context.Context, arena Arena, automaton *rabin.Automaton, options Options) (*product, error) {
	e := &explorer{Arena: arena, options: options, automaton: automaton}
	if err := e.run(ctx); err != nil {
		return nil, err
	}
	again, err := automaton.Settle()
	if again {
		err = e.run(ctx)
	}
	if err != nil {
		return nil, err
	}
	e.pairs = automaton.Pairs()
	return e.product, nil
}

func (e *explorer) run(ctx context.Context) error {
	e.product, e.first, e.further, e.transitions = &product{}, nil, map[Position]int32{}, nil
	if _, _, err := e.enter(ctx, e.automaton.Initial(), 0); err != nil {
		return err
	}
	for n := int32(0); int(n) < len(e.positions); n++ {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if limit := e.options.Budget.MaxStates; limit > 0 && int64(len(e.positions)) > limit {
			return space.ErrTooManyStates
		}
		if reached := e.options.Budget.Reached; reached != nil {
			reached.Store(int64(len(e.letterOf)))
		}
		if err := e.expand(ctx, e.positions[n]); err != nil {
			return err
		}
		e.Close(n)
	}
	return nil
}

func (e *explorer) expand(ctx context.Context, from Position) error {
	if from.Memory == rabin.Violated || from.Memory == rabin.Satisfied && !e.options.PlayOn {
		return nil
	}
	steps, err := e.Steps(from.State)
	if err != nil {
		return err
	}
	for _, step := range steps {
		to, colour, err := e.enter(ctx, from.Memory, step.To)
		if err != nil {
			return err
		}
		e.Add(to, colour)
	}
	return nil
}

// enter returns the position after a step to a state, and the colour of that step.
func (e *explorer) enter(ctx context.Context, memory, state int32) (position, colour int32, err error) {
	letter := at(&e.letterOf, state)
	if *letter == 0 {
		read, err := e.Letter(state)
		if err != nil {
			return 0, 0, err
		}
		*letter = e.letters.Number(read) + 1
	}
	t := at(at(&e.transitions, memory), *letter)
	if !t.known {
		if t.to, t.colour, err = e.automaton.Step(ctx, memory, e.letters.Keys[*letter-1]); err != nil {
			return 0, 0, err
		}
		t.known = true
	}
	return e.number(Position{state, t.to}), t.colour, nil
}

// number spares the map for the first position of each state, which is often its only one.
func (e *explorer) number(p Position) int32 {
	fresh := int32(len(e.positions))
	switch first := at(&e.first, p.State); {
	case *first == 0:
		*first = fresh + 1
	case e.positions[*first-1] == p:
		return *first - 1
	default:
		if known, ok := e.further[p]; ok {
			return known
		}
		e.further[p] = fresh
	}
	e.positions = append(e.positions, p)
	return fresh
}

// at returns the address of an element of a list that grows as needed.
func at[T any](list *[]T, index int32) *T {
	if missing := int(index) + 1 - len(*list); missing > 0 {
		*list = append(*list, make([]T, missing)...)
	}
	return &(*list)[index]
}
