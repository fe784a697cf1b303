package strategy

import (
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/term"
)

// settle takes the control steps that leave no choice, so that executions
// which differ only in how far they got with those meet in one state. It stops
// at a head, where they have met, and so it always ends.
func (e *explorer) settle(c config) config {
	for !c.node.head {
		switch n := c.node; n.op {
		case opCommit:
			e.commit(c)
			c.node = n.next
		case opChoice:
			if len(n.branches) != 1 {
				return c
			}
			c.node = n.branches[0]
		case opTest:
			if !e.test(c) {
				return e.failure(c)
			}
			c.node = n.next
		case opBind:
			e.settlings = 0
			if !e.match(c, e.onSettle) {
				return c
			}
			if e.settlings == 0 {
				return e.failure(c)
			}
			c = e.settled
		case opFail:
			return e.failure(c)
		default:
			if n.opaque || n.op == opLet || e.stopsAt(c) || !e.advance(&c) {
				return c
			}
		}
	}
	return c
}

// failure returns the one failed config that has the same whole term.
func (e *explorer) failure(c config) config { return config{term: e.whole(c), node: e.nodes[0]} }

// state interns a config.
func (e *explorer) state(c config) model.State {
	p := e.keep(c)
	if e.hasContext(c) {
		if whole := e.w.Keep(e.whole(config{p.term, c.stack, c.node, c.env})); whole != p.term {
			e.words = append(e.words[:0], focusRecord, uint32(p.control), 0, uint32(p.term))
			p = point{whole, e.intern(e.words)}
		}
	}
	return model.State{Term: uint32(p.term), Control: uint32(p.control)}
}

// hasContext reports whether the term of a config is only a part of the whole.
func (m *machine) hasContext(c config) bool { return c.node.inside != nil || m.depth(c.stack)&1 != 0 }

// focus is the inverse of state.
func (e *explorer) focus(state model.State) point {
	if record := e.controls.record(control(state.Control)); record[wordNode] == focusRecord {
		return point{term.Term(record[wordValues]), control(record[wordStack])}
	}
	return point{term.Term(state.Term), control(state.Control)}
}

// whole puts the term of a config back in all the contexts around it.
func (m *machine) whole(c config) term.Term {
	for contexts := 0; ; {
		for site := c.node.inside; site != nil; site = site.outer {
			if contexts++; contexts > maxNested {
				m.w.Fail(tooDeep(site))
			}
			c.term = m.plug(site, c.env, c.term)
		}
		if m.depth(c.stack)&1 == 0 {
			return c.term
		}
		c = m.pop(c.term, c.stack)
	}
}
