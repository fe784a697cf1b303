package mixfix

func (c *chart) waitersAt(at int32) []int32 {
	if at == c.at {
		return c.waiters[c.positions[at].waiters:]
	}
	return c.waiters[c.positions[at].waiters:c.positions[at+1].waiters]
}

// wanted reports whether a nonterminal that starts at a position can be of use.
func (c *chart) wanted(at int32, cat category, kind, prec int32) bool {
	switch c.lenient {
	case anyKindOnce:
		kind = anyKind
	case anyPrecOnce:
		kind, prec = anyKind, 0
	case strict:
	}
	for _, index := range c.waitersAt(at) {
		c.work--
		if c.reach(c.items[index].goal)[slot(cat, kind)] >= prec {
			return true
		}
	}
	return false
}

// complete offers a finished item to all that wait for it or can begin with it.
func (c *chart) complete(index int32) {
	done := c.items[index]
	if done.cascade >= c.shortcutAfter && c.lenient == strict && c.shortcut(index) {
		return
	}
	waiters := c.waitersAt(done.origin)
	c.work -= len(waiters)
	for _, waiter := range waiters {
		if w := &c.items[waiter]; c.fits(w.goal, w.kind, &done) {
			c.advance(item{prod: w.prod, origin: w.origin, kind: w.kind, dot: w.dot, leaf: w.leaf, fault: w.fault}, waiter, index)
		}
	}
	if next := c.positions[c.at].uses; next != nil {
		c.project(next.after, &done, index)
	}
	c.project(c.adjacent, &done, index)
}

func (c *chart) project(productions []*production, done *item, index int32) {
	for _, p := range productions {
		if c.fits(p.rhs[0].goal, anyKind, done) && c.wanted(done.origin, p.cat, p.kind, p.prec) {
			c.advance(item{prod: p, origin: done.origin, kind: anyKind, leaf: none, fault: none}, none, index)
		}
	}
}

func (c *chart) fits(want *goal, bound int32, done *item) bool {
	return want.cat == done.prod.cat && (want.kind != plainKind || !c.isBubbleKind(done.kind)) &&
		(c.lenient == anyPrecOnce || want.bound >= done.prod.prec) &&
		(c.lenient == anyKindOnce || !clashes(expectedKind(want, bound), done.kind))
}

// expectedKind returns the kind that a goal asks for, given the kind of the
// first term in its production.
func expectedKind(want *goal, bound int32) int32 {
	switch {
	case want.kind == sameKind:
		return bound
	case want.cat == catTerm:
		return want.kind
	}
	return anyKind
}

func clashes(a, b int32) bool { return a != b && a >= 0 && b >= 0 }

// advance moves an item's dot over a finished item.
func (c *chart) advance(it item, prev, child int32) {
	done, want := &c.items[child], it.prod.rhs[it.dot].goal
	if c.lenient != strict && !c.carryFault(&it, prev, child) {
		return
	}
	if want.cat == catTerm && (want.kind == anyKind || want.kind == plainKind) {
		it.kind = done.kind
	}
	it.dot++
	it.cascade = min(done.cascade+1, 1<<10)
	it.first = derivation{prev: prev, child: child}
	c.add(it)
}

// carryFault gives an item the one fault that its parts have. It reports false
// when they have more.
func (c *chart) carryFault(it *item, prev, child int32) bool {
	done := &c.items[child]
	if done.fault != none {
		if it.fault != none {
			return false
		}
		it.fault = done.fault
	}
	want := it.prod.rhs[it.dot].goal
	expected := expectedKind(want, it.kind)
	if !clashes(expected, done.kind) && want.bound >= done.prod.prec {
		return true
	}
	if it.fault != none {
		return false
	}
	it.fault = int32(len(c.faults))
	c.work -= itemCost
	c.faults = append(c.faults, fault{term: child, expected: expected, parent: it.prod, dot: it.dot, prev: prev})
	return true
}
