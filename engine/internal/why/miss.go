package why

import (
	"math"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

type missKind uint8

const (
	different missKind = iota // the subject is not an instance of the pattern
	wrongSort                 // it is not of the variable's sort
	conflict                  // the variable has another value already
	absent                    // the collection has no element for the pattern
	surplus                   // it has elements that the pattern has no place for
	tooFew                    // it has nothing left for a variable that cannot be empty
)

// A miss is a part of a pattern that had to be passed over to match the rest.
type miss struct {
	kind    missKind
	pattern *theory.Term
	subject term.Term
	others  []term.Term // the other value, or the surplus
	place
}

// A place is what lies around a part of the subject. Each term may be None.
type place struct {
	object, attribute, parent term.Term
}

// A missFinder matches approximately: it looks, by branch and bound, for the
// cheapest set of misses that lets the rest of a pattern match.
type missFinder struct {
	*Asker
	bindings []rewrite.Binding
	misses   []miss
	cost     int
	fuel     int

	best         []miss
	bestCost     int
	bestBindings []rewrite.Binding
}

const (
	// missFuel bounds the steps of one search, after which the best so far stands.
	missFuel = 20_000
	// mostExact bounds the matches that are taken from the engine for one subpattern.
	mostExact = 64
)

func (a *Asker) newMissFinder(given []rewrite.Binding) *missFinder {
	return &missFinder{Asker: a, bindings: slices.Clone(given), fuel: missFuel, bestCost: math.MaxInt}
}

// record ends a search path.
func (f *missFinder) record() {
	if f.cost >= f.bestCost {
		return
	}
	keep := func(t *term.Term) {
		if *t != term.None {
			*t = f.w.Keep(*t)
		}
	}
	f.best, f.bestCost, f.bestBindings = slices.Clone(f.misses), f.cost, f.Keep(f.bindings)
	for i := range f.best {
		m := &f.best[i]
		m.others = slices.Clone(m.others)
		for j := range m.others {
			keep(&m.others[j])
		}
		for _, t := range []*term.Term{&m.subject, &m.object, &m.attribute, &m.parent} {
			keep(t)
		}
	}
}

// pass goes on after a miss, if that may still lead to a better set.
func (f *missFinder) pass(m miss, cost int, next func()) {
	if f.cost+cost >= f.bestCost {
		return
	}
	f.misses, f.cost = append(f.misses, m), f.cost+cost
	next()
	f.misses, f.cost = f.misses[:len(f.misses)-1], f.cost-cost
}

func (f *missFinder) spent() bool {
	f.w.Tick()
	f.fuel--
	return f.cost >= f.bestCost || f.fuel < 0 && (f.bestCost < math.MaxInt || f.fuel < -missFuel)
}

// symbols counts what a pattern asks for.
func symbols(p *theory.Term) (n int) {
	p.Walk(func(sub *theory.Term) bool {
		if !sub.IsVariable() {
			n++
		}
		return true
	})
	return n
}

// match calls next for each way to match, with misses or without.
func (f *missFinder) match(p *theory.Term, t term.Term, at place, extension bool, next func()) {
	switch {
	case f.spent():
	case p.IsVariable():
		f.bind(p, t, at, next)
	case isCollector(p.Op):
		f.collection(p, t, at, extension, next)
	case f.w.Op(t) == p.Op && len(p.Args) > 0 && !isNumeral(p.Op):
		f.arguments(p, t, at, next)
	case f.exactly(p, t, at, next):
	case isCollector(f.w.Op(t)) && (len(p.Args) > 0 || f.w.Op(t).Identity == nil || f.w.Op(t).Identity.Op != p.Op):
		// The pattern is a collection of one.
		f.collection(&theory.Term{Op: f.w.Op(t), Sort: p.Sort, Span: p.Span, Args: []*theory.Term{p}}, t, at, extension, next)
	case at.object != term.None && at.attribute == term.None && attributeName(p.Op) != "":
		f.pass(miss{kind: absent, pattern: p, subject: t, place: at}, 1, next)
	default:
		f.pass(miss{kind: different, pattern: p, subject: t, place: at}, 3*symbols(p), next)
	}
}

func isNumeral(op *theory.Op) bool {
	return op.Flags.Has(theory.Iter) || op == op.Range.Minus || op == op.Range.Division
}

func isCollector(op *theory.Op) bool {
	return op != nil && op.Flags.Has(theory.Assoc) && op.Special == nil
}

func isObject(op *theory.Op) bool {
	return op != nil && op.Flags.Has(theory.Object) && len(op.Domain) == 3
}

func (f *missFinder) bind(p *theory.Term, t term.Term, at place, next func()) {
	if known := valueOf(f.bindings, p.Variable()); known != term.None {
		if f.w.Equal(known, t) {
			next()
		} else {
			f.pass(miss{conflict, p, t, []term.Term{known}, at}, 2, next)
		}
		return
	}
	f.bindings = append(f.bindings, rewrite.Binding{Variable: p.Variable(), Value: t})
	if f.w.Sort(f.w.Normalize(t)).Leq(p.Sort) {
		next()
	} else {
		f.pass(miss{kind: wrongSort, pattern: p, subject: t, place: at}, 2, next)
	}
	f.bindings = f.bindings[:len(f.bindings)-1]
}

// exactly goes on with the engine's matches, and reports whether there are any.
func (f *missFinder) exactly(p *theory.Term, t term.Term, at place, next func()) bool {
	if len(p.Args) == 0 && p.Op.Identity == nil {
		same := f.w.Equal(f.w.Import(p), t)
		if same {
			next()
		}
		return same
	}
	pattern, count := f.compile(goal{pattern: p}, 0), 0
	f.w.Match(pattern, t, nil, func(m *rewrite.Match) bool {
		values := slices.Clone(m.Values())
		var each func(int)
		each = func(i int) {
			if i == len(values) {
				next()
			} else {
				f.bind(occurrence(p, pattern.Variables[i]), values[i], at, func() { each(i + 1) })
			}
		}
		each(0)
		count++
		return count < mostExact && !f.spent()
	})
	return count > 0
}

// occurrence returns the first occurrence of a variable in a term, or nil.
func occurrence(t *theory.Term, v theory.Variable) (found *theory.Term) {
	t.Walk(func(sub *theory.Term) bool {
		if found == nil && sub.IsVariable() && sub.Variable() == v {
			found = sub
		}
		return found == nil
	})
	return found
}

func (f *missFinder) arguments(p *theory.Term, t term.Term, at place, next func()) {
	args := slices.Clone(f.w.Args(t))
	if len(args) != len(p.Args) {
		f.pass(miss{kind: different, pattern: p, subject: t, place: at}, 3*symbols(p), next)
		return
	}
	switch at.parent = t; {
	case isObject(p.Op):
		// An object of another class is no near miss, whatever else it has.
		if class := p.Args[1]; class.IsVariable() && !f.w.Sort(args[1]).Leq(class.Sort) || !class.IsVariable() && class.Op != f.w.Op(args[1]) {
			return
		}
		at.object, at.attribute = t, term.None
	case at.object != term.None && at.attribute == term.None && attributeName(p.Op) != "":
		at.attribute = t
	}
	f.all(p.Args, args, at, next)
	if p.Op.Flags.Has(theory.Comm) {
		f.all(p.Args, []term.Term{args[1], args[0]}, at, next)
	}
}

// all matches patterns and terms in pairs.
func (f *missFinder) all(patterns []*theory.Term, terms []term.Term, at place, next func()) {
	if len(patterns) == 0 {
		next()
		return
	}
	f.match(patterns[0], terms[0], at, false, func() { f.all(patterns[1:], terms[1:], at, next) })
}

// anywhere tries a pattern at each position where it stands a chance.
func (f *missFinder) anywhere(p *theory.Term, t term.Term, parent *theory.Op, seen map[term.Term]bool) {
	if seen[t] || f.spent() {
		return
	}
	seen[t] = true
	op := f.w.Op(t)
	collects := !p.IsVariable() && isCollector(p.Op) && parent != p.Op
	if f.w.Sort(t).Kind == p.Sort.Kind && (p.IsVariable() || op == p.Op || collects) {
		f.match(p, t, place{}, true, f.record)
	}
	for _, arg := range f.w.Args(t) {
		f.anywhere(p, arg, op, seen)
	}
}
