package game

import (
	"fmt"
	"slices"

	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic/rabin"
	"maudelens/engine/internal/model"
)

// A board is a product whose steps have owners and fairness conditions. Games are
// made from it, in which a play that is unfair is the controller's.
type board struct {
	*product
	arena      Arena
	labels     []*role // by label
	conditions digraph.Numbering[Condition]
	sets       digraph.Numbering[string] // of conditions; the empty one is first
	members    [][]int32                 // by set
}

// A role is what a label means in the game.
type role struct {
	controlled bool
	taken      int32 // a set of conditions
}

// A move is an edge of the product.
type move struct {
	*role
	digraph.Arc
	to, colour int32
}

func newBoard(p *product, arena Arena) *board {
	b := &board{product: p, arena: arena}
	b.set(nil)
	return b
}

func (b *board) set(conditions []int32) int32 {
	slices.Sort(conditions)
	conditions = slices.Compact(conditions)
	n := b.sets.Number(fmt.Sprint(conditions))
	if int(n) == len(b.members) {
		b.members = append(b.members, conditions)
	}
	return n
}

func (b *board) roleOf(label model.Label) *role {
	known := at(&b.labels, int32(label))
	if *known == nil {
		var taken []int32
		for _, condition := range b.arena.Conditions(label) {
			taken = append(taken, b.conditions.Number(condition))
		}
		*known = &role{b.arena.Controlled(label), b.set(taken)}
	}
	return *known
}

// steps returns the steps of a position that has edges. Those are stored, so nothing can fail.
func (b *board) steps(position int32) []Step {
	if len(b.Edges(position)) == 0 {
		return nil
	}
	steps, _ := b.arena.Steps(b.positions[position].State)
	return steps
}

// moves appends the moves of a position that pass a test.
func (b *board) moves(moves []move, position int32, keep func(move) bool) []move {
	steps := b.steps(position)
	for arc := range b.ArcsFrom(position) {
		edge := b.Edge(arc)
		if m := (move{b.roleOf(steps[0].Label), arc, edge.To, edge.Label}); keep(m) {
			moves = append(moves, m)
		}
		steps = steps[1:]
	}
	return moves
}

func isOwn(m move) bool     { return m.controlled }
func isForeign(m move) bool { return !m.controlled }

// enabledBy returns the set of the conditions that some moves take.
func (b *board) enabledBy(moves ...move) int32 {
	var all []int32
	for _, m := range moves {
		all = append(all, b.members[m.taken]...)
	}
	if len(all) == 0 {
		return 0
	}
	return b.set(all)
}

// A mark is a colour of a game: what an edge says of its turn. A turn has one
// edge with a colour of the automaton, and one with the conditions that are enabled.
type mark struct{ colour, enabled, taken int32 }

const silent = -1

// A builder makes a game whose first nodes are the positions.
type builder struct {
	*board
	game  *game
	marks digraph.Numbering[mark]
	last  int32 // the mark of the edge before, which the next one usually has too
}

func (b *board) newBuilder() *builder {
	n := len(b.positions)
	g := &builder{board: b, game: &game{owner: make([]player, n), turns: int32(n)}}
	g.game.Grow(n)
	g.marks.Number(mark{silent, silent, 0})
	return g
}

func (g *builder) add(to int32, m mark) {
	if g.marks.Keys[g.last] != m {
		g.last = g.marks.Number(m)
	}
	g.game.Add(to, g.last)
}

// close gives a node some moves, after the edges that were added. A position
// where the play is decided loops.
func (g *builder) close(node int32, moves []move, enabled int32) {
	for _, m := range moves {
		g.add(m.to, mark{m.colour, enabled, m.taken})
	}
	if node < g.game.turns && len(g.Edges(node)) == 0 {
		g.add(node, mark{g.positions[node].Memory, 0, 0})
	}
	g.game.Close(node)
}

// inner adds a node of the environment's inside a turn.
func (g *builder) inner(moves []move) int32 {
	node := int32(len(g.game.owner))
	g.game.owner = append(g.game.owner, environment)
	g.close(node, moves, silent)
	return node
}

// finish adds the acceptance.
func (g *builder) finish() *game {
	add := func(classify func(mark) (finite, recurring bool)) {
		pair := rabin.Pair{Finite: make([]bool, len(g.marks.Keys)), Recurring: make([]bool, len(g.marks.Keys))}
		for i, m := range g.marks.Keys {
			pair.Finite[i], pair.Recurring[i] = classify(m)
		}
		g.game.pairs = append(g.game.pairs, pair)
	}
	for _, pair := range g.pairs {
		add(func(m mark) (bool, bool) {
			return m.colour != silent && pair.Finite[m.colour], m.colour != silent && pair.Recurring[m.colour]
		})
	}
	for number, condition := range g.conditions.Keys {
		has := func(set int32) bool { return set != silent && slices.Contains(g.members[set], int32(number)) }
		add(func(m mark) (bool, bool) {
			if condition.Strong {
				return has(m.taken), has(m.enabled)
			}
			return has(m.taken) || m.enabled != silent && !has(m.enabled), true
		})
	}
	return g.game
}

// choices returns the game in which the controller offers one of its moves, and
// the environment takes that or one of its own. The i-th edge of a controller's
// position offers its i-th move, and a last one, if the environment can move,
// offers none. Offering several at once gains nothing over offering them in turns.
func (b *board) choices() *game {
	g := b.newBuilder()
	var own, foreign []move
	for n := range g.game.turns {
		own, foreign = b.moves(own[:0], n, isOwn), b.moves(foreign[:0], n, isForeign)
		g.game.owner[n] = len(own) > 0
		switch {
		case len(own) == 0:
			g.close(n, foreign, b.enabledBy(foreign...))
		case len(foreign) == 0:
			for _, m := range own {
				g.add(m.to, mark{m.colour, m.taken, m.taken})
			}
			g.close(n, nil, silent)
		default:
			g.contest(n, own, foreign)
		}
	}
	return g.finish()
}

// contest adds a position at which both players have moves.
func (g *builder) contest(position int32, own, foreign []move) {
	declined, always := g.inner(foreign), g.enabledBy(foreign...)
	for i := range own {
		g.add(declined, mark{silent, silent, 0})
		g.inner(own[i : i+1])
	}
	for i, m := range own {
		enabled := always
		if m.taken != 0 {
			enabled = g.enabledBy(m, move{role: &role{taken: always}})
		}
		g.add(declined+1+int32(i), mark{silent, enabled, 0})
	}
	g.add(declined, mark{silent, always, 0})
	g.close(position, nil, silent)
}

// outcomes returns the game in which only the environment has choices, since the
// controller's offers are fixed. The edges of a position are the offered moves that
// pass the second test. Positions that those do not reach have none.
func (b *board) outcomes(offered, taken func(move) bool) *game {
	g := b.newBuilder()
	reached := make([]bool, len(b.positions))
	reached[0] = true
	var moves []move
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		moves = b.moves(moves[:0], queue[0], offered)
		enabled := b.enabledBy(moves...)
		moves = slices.DeleteFunc(moves, func(m move) bool { return !taken(m) })
		g.close(queue[0], moves, enabled)
		for _, m := range moves {
			if !reached[m.to] {
				reached[m.to], queue = true, append(queue, m.to)
			}
		}
	}
	return g.finish()
}
