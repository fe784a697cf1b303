package synthesis

import "slices"

// A clause is one alternative of the strategy: in a mode, it allows the steps by
// some actions that pass its guard or are in its table, and goes on in another mode.
type clause struct {
	*lesson
	actions []int32
	guard   []literal
	table   *table
	covers  []int32 // examples
}

// A lesson is about the steps from one mode to another.
type lesson struct {
	mode, next int32
	// By action: the examples that may be allowed, and those that must not be.
	positive, negative [][]int32
	failures           int // of the search for a guard
	listing            *listing
}

// A learner finds clauses that cover what a plan demands in the situations that
// they reach, and nothing that it forbids. They form a decision list.
type learner struct {
	*plan
	features *features
	byMode   [][]int32 // the examples
	lessons  map[[2]int32]*lesson
	clauses  []*clause

	covered []int32 // by example: how many clauses allow it
	served  []bool  // by situation
	reached []bool
	queue   []int32
}

// Past these, a table is easier to read than more guards, or they are not worth the search.
const (
	mostGuarded  = 24 // clauses of one mode
	mostFailures = 6
	mostSeeds    = 4
	// A search among many examples takes long, so its failure counts for several.
	examplesPerFailure = 50_000
)

// learn also reports whether the clauses allow all that was wished for.
func learn(p *plan, f *features) (clauses []*clause, complete bool) {
	l := &learner{
		plan: p, features: f, byMode: make([][]int32, p.modes), lessons: map[[2]int32]*lesson{},
		covered: make([]int32, len(p.examples)), served: make([]bool, len(p.situations)), reached: make([]bool, len(p.situations)),
	}
	for i, e := range p.examples {
		mode := p.situations[e.from].mode
		l.byMode[mode] = append(l.byMode[mode], int32(i))
	}
	l.reach(0)
	for i := 0; i < len(l.queue); i++ {
		f.worker.Poll()
		l.satisfy(l.queue[i])
	}
	l.dropRedundant()
	for i, e := range p.examples {
		if e.wished && l.reached[e.from] && l.covered[i] == 0 {
			return l.clauses, false
		}
	}
	return l.clauses, true
}

func (l *learner) reach(s int32) {
	if s >= 0 && !l.reached[s] {
		l.reached[s], l.queue = true, append(l.queue, s)
	}
}

// satisfy adds clauses until a situation has what it demands.
func (l *learner) satisfy(n int32) {
	s := l.situations[n]
	var serving []int32
	for i := s.start; i < s.end; i++ {
		e := &l.examples[i]
		if e.must && l.covered[i] == 0 {
			l.coverOneOf([]int32{i})
		} else if e.wished && l.covered[i] == 0 {
			l.guardOneOf([]int32{i})
		}
		if l.covered[i] > 0 {
			l.reach(e.next)
		}
		if e.serves && s.needy {
			serving = append(serving, i)
		}
	}
	if s.needy && !l.served[n] {
		l.coverOneOf(serving)
	}
}

// wanted reports whether allowing an example would meet a demand that is not met yet.
func (l *learner) wanted(i int32) bool {
	e := &l.examples[i]
	return l.covered[i] == 0 && (e.must || e.wished || e.serves && l.situations[e.from].needy && !l.served[e.from])
}

func (l *learner) cover(c *clause, i int32) {
	e := &l.examples[i]
	c.covers = append(c.covers, i)
	l.covered[i]++
	if l.served[e.from] = l.served[e.from] || e.serves; l.reached[e.from] {
		l.reach(e.next)
	}
}

// coverOneOf allows at least one of some examples of a situation.
func (l *learner) coverOneOf(seeds []int32) {
	if !l.guardOneOf(seeds) {
		l.list(seeds[0])
	}
}

// guardOneOf does so with a guard, and reports whether it found one.
func (l *learner) guardOneOf(seeds []int32) bool {
	var best *clause
	var bestGain int
	for _, seed := range seeds[:min(len(seeds), mostSeeds)] {
		if c, gain := l.generalise(seed); c != nil && (best == nil || gain*(1+len(best.guard)) > bestGain*(1+len(c.guard))) {
			best, bestGain = c, gain
		}
	}
	if best == nil {
		return false
	}
	l.clauses = append(l.clauses, best)
	for _, action := range best.actions {
		for _, i := range l.passing(best.positive[action], best.guard...) {
			l.cover(best, i)
		}
	}
	return true
}

// generalise returns a clause that covers an example, or nil, and how many wanted ones it covers.
func (l *learner) generalise(seed int32) (*clause, int) {
	e := &l.examples[seed]
	n := l.lessonOf(e)
	if len(n.negative[e.action]) > 0 && (n.failures >= mostFailures || l.guarded(n.mode) >= mostGuarded) {
		return nil, 0
	}
	c := &clause{lesson: n}
	wanted := func(action int32) []int32 {
		return slices.DeleteFunc(slices.Clone(c.positive[action]), func(i int32) bool { return !l.wanted(i) })
	}
	if len(c.negative[e.action]) > 0 {
		if c.guard = l.separate(seed, wanted(e.action), c.negative[e.action]); c.guard == nil {
			c.failures += 1 + len(c.negative[e.action])/examplesPerFailure
			return nil, 0
		}
	}
	gain := 0
	for action := range int32(len(l.actions.Keys)) {
		// An action that needs no guard gets a clause without one.
		if (len(c.negative[action]) == 0) != (c.guard == nil) {
			continue
		}
		if gained := len(l.passing(wanted(action), c.guard...)); gained > 0 && len(l.passing(c.negative[action], c.guard...)) == 0 {
			c.actions, gain = append(c.actions, action), gain+gained
		}
	}
	return c, gain
}

func (l *learner) guarded(mode int32) (count int) {
	for _, c := range l.clauses {
		if c.mode == mode && c.guard != nil {
			count++
		}
	}
	return count
}

// lessonOf returns the lesson of which an example that may be allowed is a positive one.
func (l *learner) lessonOf(of *example) *lesson {
	key := [2]int32{l.situations[of.from].mode, l.modeAfter(of)}
	if known := l.lessons[key]; known != nil {
		return known
	}
	actions := len(l.actions.Keys)
	n := &lesson{mode: key[0], next: key[1], positive: make([][]int32, actions), negative: make([][]int32, actions)}
	l.lessons[key] = n
	anyRule := int32(slices.Index(l.actions.Keys, AnyRule))
	for _, i := range l.byMode[n.mode] {
		e := &l.examples[i]
		switch l.modeAfter(e) {
		case n.next:
			n.positive[e.action] = append(n.positive[e.action], i)
		case satisfied:
			// Another clause allows it, and after that everything.
		default:
			n.negative[e.action] = append(n.negative[e.action], i)
			// The action `all` takes the labelled steps too.
			if anyRule >= 0 && e.action != anyRule && l.actions.Keys[e.action] != stop && !l.hasTwin(e, n.next) {
				n.negative[anyRule] = append(n.negative[anyRule], i)
			}
		}
	}
	return n
}

// hasTwin reports whether a step that no label selects leads to the same term as
// an example, and in a given mode.
func (l *learner) hasTwin(e *example, next int32) bool {
	s := l.situations[e.from]
	return slices.ContainsFunc(l.examples[s.start:s.end], func(twin example) bool {
		return twin.target == e.target && l.actions.Keys[twin.action] == AnyRule && l.modeAfter(&twin) == next
	})
}

// dropRedundant removes the clauses that later ones have made needless.
func (l *learner) dropRedundant() {
	l.clauses = slices.DeleteFunc(l.clauses, func(c *clause) bool {
		if slices.ContainsFunc(c.covers, func(i int32) bool { return l.covered[i] == 1 && l.reached[l.examples[i].from] }) {
			return false
		}
		for _, i := range c.covers {
			l.covered[i]--
		}
		return true
	})
}
