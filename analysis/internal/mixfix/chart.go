package mixfix

import (
	"slices"
	"sync"

	"maudelens/syntax"
)

// The work that one parse may take, in steps of the chart parser. Unambiguous
// text needs some tens of steps for each token.
const (
	baseWork     = 20_000_000
	workPerToken = 400
	// itemCost weighs a new item, which also takes memory, against a step.
	itemCost = 10
	// maxItems bounds the memory of a chart, whatever the number of tokens.
	maxItems = 8 << 20
)

// itemsPerToken is a guess that saves growing the chart of a long list.
const itemsPerToken = 6

const none = -1

// A derivation is the last step that made an item: the item before that step,
// and the finished item that it took in. A word has no child, and the first
// symbol has no previous item.
type derivation struct {
	prev, child int32
	via         *link // the chain of items that a shortcut left out
}

// An item is a production whose first dot symbols cover tokens origin to end.
type item struct {
	prod        *production
	goal        *goal // what it waits for, if anything
	origin, end int32
	kind        int32 // that of its first term until it is finished, then its own
	dot         int16
	cascade     int16 // how many items finished in turn at end, up to this one
	leaf        int32 // index in chart.leaves
	fault       int32 // index in chart.faults
	sibling     int32 // the previous item with the same origin and end
	first       derivation
	second      *derivation // set when the item is ambiguous
}

func (it *item) finished() bool { return int(it.dot) >= len(it.prod.rhs) }

// A leniency lets each reading break one rule once, for diagnosis.
type leniency uint8

const (
	strict leniency = iota
	anyKindOnce
	anyPrecOnce
)

// A fault is a term that was taken in although its kind or precedence is wrong.
type fault struct {
	term     int32 // the item
	expected int32
	parent   *production
	dot      int16
	prev     int32
}

// A position is the gap before a token.
type position struct {
	word    *word // the symbol of the token, if a production mentions it
	uses    *word // what this grammar has of it
	waiters int32 // where its part of chart.waiters begins
	newest  int32 // the last item that starts here
}

// A chart is one parse of one run of tokens.
type chart struct {
	*Scope
	tokens  []syntax.Token
	lenient leniency
	// unpruned keeps the items that the end of the tokens would rule out.
	unpruned bool
	// strategic says that the run may hold a strategy, and defining that it
	// begins with a call.
	strategic, defining bool
	// shortcutAfter is the length of cascade from which to try a shortcut.
	shortcutAfter int16

	at        int32 // the position whose items are being made
	positions []position
	items     []item
	waiters   []int32
	scanners  []int32   // the items at this position that take its token
	openings  []opening // what may begin with its token
	arrivals  map[int32][]arrival
	leaves    []leaf
	faults    []fault
	links     map[linkKey]*link
	accepting map[linkKey][]*production

	work     int
	accepted []int32 // the finished roots that cover all the tokens
	furthest int32   // the first token that no reading takes
}

// An arrival is an opening that ends further on than its first token.
type arrival struct {
	opening
	origin int32
}

var charts = sync.Pool{New: func() any { return new(chart) }}

func (s *Scope) newChart(tokens []syntax.Token) *chart {
	s.prepare()
	c, _ := charts.Get().(*chart)
	c.items = slices.Grow(c.items[:0], min(itemsPerToken*len(tokens), maxItems/8))
	*c = chart{
		Scope: s, tokens: tokens, shortcutAfter: 12, work: baseWork + workPerToken*len(tokens),
		positions: c.positions[:0], items: c.items[:0], waiters: c.waiters[:0],
		scanners: c.scanners[:0], openings: c.openings[:0], leaves: c.leaves[:0],
	}
	return c
}

// release recycles the chart, unless that would keep much memory alive.
func (c *chart) release() {
	if cap(c.items) < 1<<14 {
		charts.Put(c)
	}
}

func (c *chart) exhausted() bool { return c.work < 0 || len(c.items) > maxItems }

func (c *chart) setRoot(root *production) {
	c.strategic, c.defining = root.isStrategic(), root.isDefining()
}

// recognise fills the chart, and reports whether the tokens derive the root.
func (c *chart) recognise(root *production) bool {
	c.setRoot(root)
	for c.at = 0; ; c.at++ {
		agenda := len(c.items)
		c.enter()
		if c.at == 0 {
			c.add(item{prod: root, kind: anyKind, fault: none, first: derivation{prev: none, child: none}})
		}
		for ; agenda < len(c.items) && !c.exhausted(); agenda++ {
			c.process(int32(agenda))
		}
		c.keepWantedOpenings()
		stuck := len(c.scanners)+len(c.openings)+len(c.arrivals) == 0
		if stuck || c.exhausted() {
			c.furthest = c.at
			return len(c.accepted) > 0 && !c.exhausted()
		}
	}
}

// enter moves over one token, and seeds the new position with what took it.
func (c *chart) enter() {
	here := position{waiters: int32(len(c.waiters)), newest: none}
	if int(c.at) < len(c.tokens) {
		if here.uses = c.wordOf(c.tokens[c.at].Text); here.uses != nil {
			here.word = here.uses.symbol
		}
	}
	c.positions = append(c.positions, here)
	for _, index := range c.scanners {
		c.scan(index)
	}
	for _, o := range c.openings {
		if o.end == c.at {
			c.begin(o, c.at-1)
			continue
		}
		if c.arrivals == nil {
			c.arrivals = map[int32][]arrival{}
		}
		c.arrivals[o.end] = append(c.arrivals[o.end], arrival{o, c.at - 1})
	}
	if len(c.arrivals) > 0 {
		for _, a := range c.arrivals[c.at] {
			c.begin(a.opening, a.origin)
		}
		delete(c.arrivals, c.at)
	}
	c.scanners, c.openings = c.scanners[:0], c.openings[:0]
	if int(c.at) < len(c.tokens) {
		// No production has a sort after any other word.
		before := c.textAt(c.at - 1)
		c.findOpenings(c.at, here.uses, before == ":" || before == "::")
	}
}

func (c *chart) scan(index int32) {
	from := &c.items[index]
	next := item{
		prod: from.prod, origin: from.origin, kind: from.kind, dot: from.dot + 1, fault: from.fault,
		leaf: from.leaf, first: derivation{prev: index, child: none},
	}
	if from.prod.rhs[from.dot].word != c.positions[c.at-1].word {
		next.dot = from.dot - 1 // a comma that repeats the last argument
	}
	c.add(next)
}

func (c *chart) begin(o opening, origin int32) {
	c.add(item{
		prod: o.prod, origin: origin, kind: o.kind, dot: 1, leaf: o.leaf, fault: none,
		first: derivation{prev: none, child: none},
	})
}

func (c *chart) keepWantedOpenings() {
	kept := c.openings[:0]
	for _, o := range c.openings {
		if c.wanted(c.at, o.prod.cat, o.resultKind(), o.prod.prec) {
			kept = append(kept, o)
		}
	}
	c.openings = kept
	if len(c.bubbles) > 0 {
		c.openBubbles()
	}
}

// add records an item at this position, or a further way to derive a known one.
func (c *chart) add(it item) {
	if it.finished() {
		if it.prod.kind != sameKind {
			it.kind = it.prod.kind
		}
	} else if w, next := it.prod.rhs[it.dot].word, c.positions[c.at].word; w != nil && w != next && (!c.unpruned || int(c.at) < len(c.tokens)) {
		if !it.prod.repeats || w != c.closing || next != c.comma {
			return
		}
	}
	it.end, it.sibling = c.at, none
	start := &c.positions[it.origin]
	if start.newest != none && c.items[start.newest].end == c.at {
		it.sibling = start.newest
	}
	for i := it.sibling; i != none; i = c.items[i].sibling {
		c.work--
		old := &c.items[i]
		if old.prod == it.prod && old.dot == it.dot && old.kind == it.kind && old.fault == it.fault && old.leaf == it.leaf {
			c.merge(old, it.first)
			return
		}
	}
	c.work -= itemCost
	start.newest = int32(len(c.items))
	c.items = append(c.items, it)
}

// merge keeps the two derivations that come first in Maude's order.
func (c *chart) merge(it *item, d derivation) {
	if c.precedes(d, it.first) {
		d, it.first = it.first, d
	}
	switch {
	case it.second == nil:
		kept := d
		it.second = &kept
	case c.precedes(d, *it.second):
		*it.second = d
	}
}

// precedes prefers the reading whose last part is shorter, so that a + b * c
// groups to the left, and then the operator that was declared first.
func (c *chart) precedes(a, b derivation) bool {
	if splitA, splitB := c.split(a), c.split(b); splitA != splitB {
		return splitA > splitB
	}
	if a.child == none || b.child == none || a.via != nil || b.via != nil {
		return false
	}
	x, y := &c.items[a.child], &c.items[b.child]
	if splitX, splitY := c.split(x.first), c.split(y.first); splitX != splitY {
		return splitX > splitY
	}
	return x.prod.rank < y.prod.rank
}

func (c *chart) split(d derivation) int32 {
	if d.prev == none {
		return none
	}
	return c.items[d.prev].end
}

func (c *chart) process(index int32) {
	it := &c.items[index]
	switch {
	case it.finished() && it.prod.cat == catRoot:
		if int(c.at) == len(c.tokens) {
			c.accepted = append(c.accepted, index)
		}
	case it.finished():
		c.complete(index)
	case it.prod.rhs[it.dot].word != nil:
		if int(c.at) < len(c.tokens) {
			c.scanners = append(c.scanners, index)
		}
	default:
		it.goal = it.prod.rhs[it.dot].goal
		if it.goal.cat == catTerm && it.goal.kind == sameKind && it.kind >= 0 {
			it.goal = c.whole[it.kind]
		}
		c.waiters = append(c.waiters, index)
	}
}
