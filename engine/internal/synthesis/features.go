package synthesis

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A feature is a test on a state: a proposition, a pattern, or whether a rule applies.
type feature struct {
	proposition *theory.Term
	shape       *shape
	rule        Action

	test        func(term.Term) bool
	known, true []uint64 // by term
}

// features has the tests that guards may use, simplest first.
type features struct {
	*plan
	worker       *rewrite.Worker
	propositions []*theory.Term // the formula's
	variables    *variables
	list         []*feature
	work         int
}

const (
	mostPatterns  = 500
	mostInstances = 16 // of one proposition with an argument
	sampledStates = 48
	// What the search for guards may spend, in tests of a state.
	mostWork = 1_500_000
)

func (f *features) exhausted() bool { return f.work > mostWork }

func (f *features) value(of *feature, t int32) bool {
	if of.known == nil {
		of.known, of.true = make([]uint64, len(f.terms.Keys)/64+1), make([]uint64, len(f.terms.Keys)/64+1)
	}
	word, bit := t/64, uint64(1)<<(t%64)
	if of.known[word]&bit == 0 {
		mark := f.worker.Mark()
		if of.known[word] |= bit; of.test(f.terms.Keys[t]) {
			of.true[word] |= bit
		}
		f.worker.Release(mark)
		f.worker.Tick()
		f.work++
	}
	return of.true[word]&bit != 0
}

// all finds the features on first use, as many strategies need no guard.
func (f *features) all() []*feature {
	if f.list != nil {
		return f.list
	}
	shapes := newShaper(f.worker.Program.Module)
	for _, t := range f.telling() {
		if state := f.terms.Keys[t]; f.worker.TreeSize(state) <= largestSampled {
			shapes.read(f.worker.Export(state))
		}
	}
	for _, proposition := range f.propositions {
		f.addProposition(proposition)
	}
	f.addRule(AnyRule, "")
	for _, proposition := range f.otherPropositions(shapes.values) {
		f.addProposition(proposition)
	}
	for _, s := range shapes.simplest(mostPatterns) {
		f.addShape(s)
	}
	module := f.worker.Program.Module
	actions := ActionsOf(module)
	for _, rule := range module.StatementsOf(theory.Rule) {
		label := rule.Label.Text
		if !slices.ContainsFunc(f.list, func(g *feature) bool { return g.rule == Action(label) }) && actions[rule] == Action(label) {
			f.addRule(Action(label), label)
		}
	}
	return f.list
}

// telling returns some terms of all kinds, and some around forbidden steps, which may be rare.
func (f *features) telling() []int32 {
	var terms, wrong []int32
	for i := range sample(f.terms.Keys, sampledStates) {
		terms = append(terms, int32(i*len(f.terms.Keys)/min(sampledStates, len(f.terms.Keys))))
	}
	for i, e := range f.examples {
		if e.next == forbidden {
			wrong = append(wrong, int32(i))
		}
	}
	for _, i := range sample(wrong, sampledStates/2) {
		terms = append(terms, f.situations[f.examples[i].from].term, f.examples[i].target)
	}
	return terms
}

func (f *features) addRule(action Action, label string) {
	w := f.worker
	rules := w.Program.Rules(rewrite.RuleSpec{Label: label, Reach: theory.Anywhere})
	f.list = append(f.list, &feature{rule: action, test: func(t term.Term) bool {
		return !w.Steps(rules, t, nil, nil, func(*rewrite.Match) bool { return false })
	}})
}

func (f *features) addProposition(proposition *theory.Term) {
	w := f.worker
	kept := w.Keep(w.Reduce(w.Import(proposition)))
	f.list = append(f.list, &feature{proposition: proposition, test: func(t term.Term) bool {
		return w.IsTrue(w.Apply(w.Program.Module.Temporal.Satisfies, t, kept))
	}})
}

func (f *features) addShape(s *shape) {
	w := f.worker
	f.variables.name(s)
	spec := rewrite.PatternSpec{Pattern: s.pattern, Reach: s.reach}
	if s.bound != nil {
		truth := w.Program.Module.True
		spec.Condition = theory.Condition{{Left: s.bound, Right: &theory.Term{Op: truth, Sort: truth.LeastSort()}}}
	}
	if pattern, err := w.Program.Pattern(spec); err == nil {
		f.list = append(f.list, &feature{shape: s, test: func(t term.Term) bool { return w.Matches(pattern, t, nil) }})
	}
}

// otherPropositions returns those that the user's equations define, with no
// argument or with one of some values.
func (f *features) otherPropositions(values []*theory.Term) (found []*theory.Term) {
	module := f.worker.Program.Module
	satisfies := module.Temporal.Satisfies
	if satisfies == nil || f.worker.Sort(f.terms.Keys[0]).Kind != satisfies.Domain[0] {
		return nil
	}
	var ops []*theory.Op
	for _, equation := range f.worker.Program.Equations(satisfies) {
		if left := equation.Left; left.Op == satisfies && !left.Args[1].IsVariable() && !slices.Contains(ops, left.Args[1].Op) {
			ops = append(ops, left.Args[1].Op)
		}
	}
	for _, op := range ops {
		var instances []*theory.Term
		if len(op.Domain) == 0 {
			instances = append(instances, apply(op))
		}
		for _, value := range values {
			if len(op.Domain) == 1 && value.Sort.Leq(widest(op, 0)) {
				instances = append(instances, apply(op, value))
			}
		}
		found = append(found, instances[:min(len(instances), mostInstances)]...)
	}
	return found
}
