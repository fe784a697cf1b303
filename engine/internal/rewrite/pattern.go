package rewrite

import (
	"encoding/binary"
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// The first registers of a pattern or a rule.
const (
	subjectReg = iota
	matchReg   // an index into Worker.matches
	givenReg   // the first of the values that the caller gives
)

// A query is a set of patterns or rules, with the positions where they may match.
type query struct {
	tops               uint32 // equal for queries that may match the same top symbols
	size               int
	given              int
	minDepth, maxDepth int
	frozen             bool // frozen arguments are left alone
	beyondRules        bool // it may match where no rule does

	groups  [][]*variant // the first is empty
	indexes []*lazyIndex // by group
	members []int        // by group, the symbols that have it
	groupOf []uint32     // by the subject's symbol; nil if there is no subject
}

// A variant is a pattern or a rule compiled for some of the subject's symbols.
type variant struct {
	clause
	left      *match.Pattern
	rule      *Rule
	shape     *shape      // the right side of a rule
	recall    *recallSite // nil if the right side has too many variables to be remembered
	local     *localRule  // nil unless Successors may remember what the rule does
	registers []match.Reg // of the variables, or unboundReg
}

const unboundReg match.Reg = -1

const anyDepth = 1 << 30

func (p *Program) newQuery(reach theory.Reach, bounded bool, minDepth, maxDepth int) query {
	q := query{size: givenReg}
	q.addGroup(nil)
	switch {
	case reach != theory.Anywhere:
	case bounded:
		q.minDepth, q.maxDepth = minDepth, maxDepth
	default:
		q.maxDepth = anyDepth
	}
	return q
}

// add compiles a left side for each kind of subject that it may match, after
// those added before. It reports whether compile accepted it.
func (q *query) add(p *Program, left *theory.Term, extension bool, compile func(top *term.Symbol) *variant) bool {
	if q.groupOf == nil {
		q.groupOf = make([]uint32, len(p.functions))
	}
	c := p.newCompiler(nil)
	canonical := c.Pattern(left)
	c.release()
	variants := map[*term.Symbol]*variant{}
	type extended struct {
		group   uint32
		variant *variant
	}
	var keys []extended
	symbols := map[extended][]int{}
	for _, id := range p.analysis.Tops(canonical.Term) {
		top := &p.Store.Symbols[id]
		q.beyondRules = q.beyondRules || top.Ruleless
		if !extension || !top.HasExtension() {
			top = &p.Store.Symbols[len(p.Store.Symbols)-1] // a variable, which has no extension
		} else if top != canonical.Symbol {
			top = nil
		}
		if variants[top] == nil {
			if variants[top] = compile(top); variants[top] == nil {
				return false
			}
			q.size, variants[top].left = max(q.size, variants[top].size), canonical
		}
		key := extended{q.groupOf[id], variants[top]}
		if symbols[key] = append(symbols[key], id); len(symbols[key]) == 1 {
			keys = append(keys, key)
		}
	}
	for _, key := range keys {
		// A group is copied only if some of its symbols do not get the variant.
		group := key.group
		if moving := len(symbols[key]); group == 0 || moving < q.members[group] {
			group = q.addGroup(slices.Clone(q.groups[group]))
			q.members[key.group] -= moving
			q.members[group] = moving
		}
		q.groups[group] = append(q.groups[group], key.variant)
		for _, id := range symbols[key] {
			q.groupOf[id] = group
		}
	}
	return true
}

// numberTops sets tops, once all left sides are added. It needs Program.mu.
func (q *query) numberTops(p *Program) {
	var key []byte
	for id, group := range q.groupOf {
		if group != 0 {
			key = binary.AppendUvarint(key, uint64(id))
		}
	}
	if p.topSets[string(key)] == 0 {
		p.topSets[string(key)] = uint32(len(p.topSets) + 1)
	}
	q.tops = p.topSets[string(key)]
}

func (q *query) addGroup(variants []*variant) uint32 {
	q.groups, q.indexes, q.members = append(q.groups, variants), append(q.indexes, new(lazyIndex)), append(q.members, 0)
	return uint32(len(q.groups) - 1)
}

// finish ends a variant with the action that reports each match.
func (c *compiler) finish(v *variant, variables []theory.Variable) *variant {
	if c.unbound != nil {
		return nil
	}
	for _, variable := range variables {
		place, ok := c.Known[c.Variable(variable)]
		if !ok {
			place.Reg = unboundReg
		}
		v.registers = append(v.registers, place.Reg)
	}
	c.Do(func(m *match.Machine, regs []term.Term) bool { return workerOf(m).matches[regs[matchReg]].found(v) })
	v.code, v.size, v.printed = c.Code(), c.Size(), c.printed()
	return v
}

// A PatternSpec describes a matching problem.
type PatternSpec struct {
	Pattern   *theory.Term   // matched against the subject; may be nil
	Args      []*theory.Term // matched at the top against further subjects, as in a strategy call
	Condition theory.Condition
	Reach     theory.Reach
	Frozen    bool              // leave frozen arguments alone
	Bound     []theory.Variable // variables whose values the caller gives
	// Unused are variables whose values the caller will not read, so that their
	// sublists need not be built. Their values may be None.
	Unused []theory.Variable
	// MinDepth and MaxDepth bound the positions of Anywhere if Bounded is set.
	Bounded            bool
	MinDepth, MaxDepth int
}

// A Pattern is a compiled PatternSpec.
type Pattern struct {
	Variables []theory.Variable // Bound, then the others in order of occurrence
	query
}

// Pattern compiles a matching problem. It fails if a condition uses an unbound variable.
func (p *Program) Pattern(spec PatternSpec) (*Pattern, error) {
	if p.err != nil {
		return nil, p.err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	terms := append([]*theory.Term{spec.Pattern}, spec.Args...)
	out := &Pattern{
		Variables: variablesOf(slices.Clone(spec.Bound), spec.Condition, terms...),
		query:     p.newQuery(spec.Reach, spec.Bounded, spec.MinDepth, spec.MaxDepth),
	}
	out.given, out.frozen = len(spec.Bound)+len(spec.Args), spec.Frozen
	var unbound *match.Pattern
	compile := func(top *term.Symbol) *variant {
		c := p.newCompiler(nil)
		v := c.pattern(&spec, terms, top)
		unbound = c.unbound
		return c.finish(v, out.Variables)
	}
	if spec.Pattern != nil {
		out.add(p, spec.Pattern, spec.Reach != theory.AtTop, compile)
		out.numberTops(p)
	} else if v := compile(nil); v != nil {
		out.addGroup([]*variant{v})
		out.size = v.size
	}
	if unbound != nil {
		return nil, fmt.Errorf("the variable `%s:%s` is used before it is bound", unbound.Term.Text, unbound.Term.Sort)
	}
	return out, nil
}

func (c *compiler) pattern(spec *PatternSpec, terms []*theory.Term, top *term.Symbol) *variant {
	c.Allocate(givenReg)
	c.give(spec.Bound)
	uses := c.occurrences(spec.Condition, terms...)
	for _, v := range spec.Unused {
		c.Unused[c.Variable(v)] = uses[c.Variable(v)] == 1 && !c.program.Mode.Plain
	}
	goals := make([]match.Goal, len(spec.Args))
	for i, arg := range spec.Args {
		goals[i] = match.Goal{Pattern: c.Pattern(arg), Place: match.Place{Reg: c.Allocate(1)}}
	}
	c.Match(goals...)
	v := &variant{clause: clause{extension: noExtension}}
	if spec.Pattern != nil {
		v.extension = c.matchWithExtension(match.Goal{Pattern: c.Pattern(spec.Pattern)}, top)
	}
	c.condition(spec.Condition)
	return v
}

// Match calls yield for each match, outermost first, until it returns false,
// and reports whether it ran to the end. given holds the values of Bound, and
// then the subjects of Args. yield may use the worker, Match included, and the
// terms that it sees or makes last until the caller releases them.
func (w *Worker) Match(p *Pattern, subject term.Term, given []term.Term, yield func(*Match) bool) bool {
	m := w.begin(&p.query, given)
	m.yield = yield
	return m.end(m.traverse(subject))
}

// Matches reports whether there is a match.
func (w *Worker) Matches(p *Pattern, subject term.Term, given []term.Term) bool {
	mark := w.Mark()
	found := !w.Match(p, subject, given, func(*Match) bool { return false })
	w.Release(mark)
	return found
}
