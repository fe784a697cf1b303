package synthesis

import "slices"

// A table lists the steps that a clause allows.
type table struct {
	form tableForm
	rows [][2]int32 // the terms before and after
}

// A tableForm says what of a row counts.
type tableForm uint8

const (
	byTarget     tableForm = iota
	exceptTarget           // the rows are the steps that are not allowed
	bySource
	byBoth
)

// A listing is what the tables of one lesson need.
type listing struct {
	actions    []int32           // those that need a guard
	badTargets map[int32]bool    // of the negative examples
	badRows    [][2]int32        // one for each of those
	badSources map[[2]int32]bool // by action and situation
	leadingTo  map[int32][]int32 // the positive examples, by target
	clauses    map[[2]int32]*clause
}

func (l *learner) newListing(n *lesson) *listing {
	t := &listing{badTargets: map[int32]bool{}, badSources: map[[2]int32]bool{}, leadingTo: map[int32][]int32{}, clauses: map[[2]int32]*clause{}}
	for action := range int32(len(n.positive)) {
		if len(n.negative[action]) == 0 || len(n.positive[action]) == 0 {
			continue
		}
		t.actions = append(t.actions, action)
		last := int32(-1)
		for _, i := range n.negative[action] {
			e := &l.examples[i]
			if e.from != last {
				t.badSources[[2]int32{action, e.from}], last = true, e.from
			}
			if !t.badTargets[e.target] {
				t.badTargets[e.target], t.badRows = true, append(t.badRows, [2]int32{1: e.target})
			}
		}
		for _, i := range n.positive[action] {
			target := l.examples[i].target
			t.leadingTo[target] = append(t.leadingTo[target], i)
		}
	}
	return t
}

// list allows an example by naming as few states as it can.
func (l *learner) list(seed int32) {
	e := &l.examples[seed]
	n := l.lessonOf(e)
	if n.listing == nil {
		n.listing = l.newListing(n)
	}
	t, s := n.listing, l.situations[e.from]
	clauseFor := func(form tableForm, actions ...int32) *clause {
		key := [2]int32{int32(form), actions[0]}
		if t.clauses[key] == nil {
			t.clauses[key] = &clause{lesson: n, actions: actions, table: &table{form: form}}
			l.clauses = append(l.clauses, t.clauses[key])
		}
		return t.clauses[key]
	}
	var c *clause
	covers := []int32{seed}
	switch {
	case !t.badTargets[e.target] && len(t.badRows) < len(t.leadingTo)/2:
		c = clauseFor(exceptTarget, t.actions...)
		c.table.rows = t.badRows
		for _, action := range t.actions {
			for _, i := range n.positive[action] {
				if !t.badTargets[l.examples[i].target] {
					l.cover(c, i)
				}
			}
		}
		return
	case !t.badTargets[e.target]:
		c, covers = clauseFor(byTarget, t.actions...), t.leadingTo[e.target]
	case !t.badSources[[2]int32{e.action, e.from}]:
		c = clauseFor(bySource, e.action)
		first, _ := slices.BinarySearch(n.positive[e.action], s.start)
		last, _ := slices.BinarySearch(n.positive[e.action], s.end)
		covers = n.positive[e.action][first:last]
	default:
		c = clauseFor(byBoth, e.action)
	}
	c.table.rows = append(c.table.rows, [2]int32{s.term, e.target})
	for _, i := range covers {
		l.cover(c, i)
	}
}
