package strategy

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A definitionMemo remembers which definitions of a strategy match some arguments, and
// with what values. That does not depend on the term, and the same call comes in many
// states. A new entry evicts the old one.
type definitionMemo struct {
	entries *[1 << definitionBits]definitionEntry
	credit  []credit // by the strategy's entry
}

const (
	definitionBits  = 12
	mostMemoArgs    = 4
	mostDefinitions = 8 // matches in one entry
)

type definitionKey struct {
	entry uint32 // a node
	args  [mostMemoArgs]term.Term
}

type definitionEntry struct {
	key    definitionKey
	bodies []body // never changed; nil if there are too many
}

// A body is the start of a definition's right side, with the kept values of its variables.
type body struct {
	node *node
	env  []term.Term
}

// bodiesOf returns where the entry of a strategy with arguments leads, or nil if that is not remembered.
func (m *machine) bodiesOf(c config) []body {
	memo, n := &m.definitions, c.node
	if n.width == 0 || n.width > mostMemoArgs || m.program.Mode.MaxMemo == 0 || m.w.OnPrint != nil {
		return nil
	}
	if memo.entries == nil {
		memo.entries, memo.credit = new([1 << definitionBits]definitionEntry), make([]credit, len(m.nodes))
	}
	credit := &memo.credit[n.id]
	if credit.pauses() {
		return nil
	}
	key, hash := definitionKey{entry: n.id}, uint64(n.id)*hashMultiplier
	for i, arg := range c.env[:n.width] {
		// The arguments at a head have been kept already. Others may be garbage.
		if !arg.Kept() && !n.head {
			return nil
		}
		key.args[i] = m.w.Keep(arg)
		hash = (hash<<32 ^ hash>>32 ^ uint64(key.args[i])) * hashMultiplier
	}
	entry := &memo.entries[hash>>(64-definitionBits)&m.program.Mode.CacheMask]
	if entry.key == key {
		credit.hit()
	} else {
		credit.miss()
		*entry = definitionEntry{key, m.matchDefinitions(config{node: n, env: slices.Clone(key.args[:n.width])})}
	}
	return entry.bodies
}

func (m *machine) matchDefinitions(c config) []body {
	defer m.release(m.level())
	bodies := []body{}
	for _, definition := range c.node.branches {
		finished := m.match(c.at(definition), func(matched config) bool {
			env := make([]term.Term, len(matched.env))
			for _, slot := range matched.node.live {
				env[slot] = m.w.Keep(matched.env[slot])
			}
			bodies = append(bodies, body{matched.node, env})
			return len(bodies) <= mostDefinitions
		})
		if !finished {
			return nil
		}
	}
	return bodies
}
