package problem

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// A family is the propositions of a formula that have one top operator, such as
// eats(0) to eats(22). Where each equation that could make one of them true
// takes its arguments from the state, one pass over the state finds all the
// candidates, and the others are false without a reduction each.
type family struct {
	members map[term.Term]int // the number of each proposition
	masks   []uint16          // a bit for each of those numbers
	clauses []clause
	// exact says that each candidate is true: the equations that find them have no
	// condition and give true, and any other comes after them.
	exact bool
}

// A clause is the left side of an equation `state |= proposition = ...`.
type clause struct {
	state       *rewrite.Pattern
	proposition *rewrite.Template
}

// Past so many matches for each member, a pass costs more than it saves.
const matchesPerMember = 2

// findFamilies returns the family of each proposition, or nil where it has none.
func (p *Problem) findFamilies(w *rewrite.Worker) []*family {
	families := make([]*family, len(p.propositions))
	members := map[*theory.Op]map[term.Term]int{}
	for i, prop := range p.propositions {
		if members[w.Op(prop)] == nil {
			members[w.Op(prop)] = map[term.Term]int{}
		}
		members[w.Op(prop)][prop] = i
	}
	for op, props := range members {
		if op == nil || len(props) < p.Program.Mode.MinFamily {
			continue
		}
		if f := p.newFamily(op); f != nil {
			f.members, f.masks = props, make([]uint16, len(families)/16+1)
			for _, i := range props {
				f.masks[i/16] |= 1 << (i % 16)
				families[i] = f
			}
		}
	}
	return families
}

// mayCollapse reports whether a pattern can match a term with another top operator.
func mayCollapse(pattern *theory.Term) bool {
	return pattern.IsVariable() || pattern.Op.Flags&(theory.LeftID|theory.RightID|theory.Idem) != 0
}

// newFamily returns nil unless it can account for every way in which a
// proposition of an operator may reduce to true.
func (p *Problem) newFamily(op *theory.Op) *family {
	module, f := p.Program.Module, &family{exact: true}
	if p.satisfies.Special != nil || p.satisfies.Strat != nil || p.satisfies.Flags&^(theory.Memo|theory.Ctor) != 0 {
		return nil
	}
	for _, e := range module.Statements() {
		switch {
		case e.Form != theory.Equation || e.Nonexec || e.Left.Sort.Kind != p.satisfies.Range:
		case mayCollapse(e.Left) || e.Left.Op == module.False || e.Left.Op == module.True:
			return nil
		case e.Left.Op != p.satisfies || !mayCollapse(e.Left.Args[1]) && e.Left.Args[1].Op != op:
		case e.Right.Op == module.False:
			f.exact = f.exact && e.Owise
		case mayCollapse(e.Left.Args[1]):
			return nil
		default:
			s, ok := p.newClause(e.Left.Args[0], e.Left.Args[1])
			if !ok {
				return nil
			}
			f.clauses = append(f.clauses, s)
			f.exact = f.exact && e.Right.Op == module.True && !e.Owise && len(e.Condition) == 0
		}
	}
	return f
}

func (p *Problem) newClause(state, proposition *theory.Term) (clause, bool) {
	offered, needed := variables(state), variables(proposition)
	if slices.ContainsFunc(needed, func(v theory.Variable) bool { return !slices.Contains(offered, v) }) {
		return clause{}, false
	}
	unused := slices.DeleteFunc(offered, func(v theory.Variable) bool { return slices.Contains(needed, v) })
	pattern, err := p.Program.Pattern(rewrite.PatternSpec{Pattern: state, Reach: theory.AtTop, Unused: unused})
	if err != nil {
		return clause{}, false
	}
	return clause{pattern, p.Program.Template(proposition, pattern.Variables)}, true
}

func variables(t *theory.Term) []theory.Variable {
	var found []theory.Variable
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() && !slices.Contains(found, sub.Variable()) {
			found = append(found, sub.Variable())
		}
		return true
	})
	return found
}

// A familyMatcher applies families for one worker, and remembers the last state.
type familyMatcher struct {
	worker     *rewrite.Worker
	state      term.Term
	family     *family
	asked      int  // how many of its members were asked about that state
	eager      bool // several were asked about the state before
	passed     bool // candidates is up to date
	candidates []int
	wasteful   map[*family]bool

	clause  clause
	matches int
	yield   func(*rewrite.Match) bool // note, as a value made once
}

// evaluate returns the value of a proposition of a family, if a pass settles it.
// Where one question about a state tends to be the only one, it gets no pass.
func (s *familyMatcher) evaluate(f *family, state term.Term, prop int) (value, settled bool, err error) {
	if s.state != state || s.family != f {
		s.state, s.family, s.eager, s.asked, s.passed = state, f, s.asked > 1, 0, false
	}
	if s.asked++; !s.passed {
		if s.asked == 1 && !s.eager || s.wasteful[f] {
			return false, false, nil
		}
		if err := s.worker.Try(s.pass); err != nil || s.wasteful[f] {
			return false, false, err
		}
		s.passed = true
	}
	value = slices.Contains(s.candidates, prop)
	return value, f.exact || !value, nil
}

// Byproducts tells what the last pass has settled.
func (s *familyMatcher) Byproducts(state model.State, first int) (known, holding uint16) {
	if !s.passed || s.state != term.Term(state.Term) {
		return 0, 0
	}
	for _, prop := range s.candidates {
		if prop/16 == first/16 {
			holding |= 1 << (prop % 16)
		}
	}
	// Those who are told need not ask, but would have.
	if s.asked++; !s.family.exact {
		return s.family.masks[first/16] &^ holding, 0
	}
	return s.family.masks[first/16], holding
}

func (s *familyMatcher) pass() {
	if s.yield == nil {
		s.yield, s.wasteful = s.note, map[*family]bool{}
	}
	s.candidates, s.matches = s.candidates[:0], 0
	mark := s.worker.Mark()
	for _, s.clause = range s.family.clauses {
		if !s.worker.Match(s.clause.state, s.state, nil, s.yield) {
			s.wasteful[s.family] = true
		}
	}
	s.worker.Release(mark)
}

func (s *familyMatcher) note(m *rewrite.Match) bool {
	if prop, ok := s.family.members[s.worker.Keep(s.worker.Build(s.clause.proposition, m.Values()))]; ok {
		s.candidates = append(s.candidates, prop)
	}
	s.matches++
	return s.matches <= matchesPerMember*len(s.family.members)
}
