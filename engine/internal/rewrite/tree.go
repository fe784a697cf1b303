package rewrite

import (
	"math/bits"
	"slices"

	"maudelens/engine/internal/match"
	"maudelens/engine/internal/term"
)

// The equations of a direct function become one decision tree, as in Maranget's
// "Compiling pattern matching to good decision trees". It tests each subterm once,
// and tries the equations that remain in their order. Its leaves are their
// conditions and right sides, so one interpreter does the whole step.
//
// Beside the tree is a sequence that tries each equation from the start. The tree
// leads there where it would grow too large, and for the rare subjects that it
// has no case for.

// A row is an equation that may still apply, with the tests that it has yet to pass.
type row struct {
	number int // in treeBuilder.clauses
	tests  []test
}

type treeBuilder struct {
	program  *Program
	clauses  []*treeClause
	sequence []expression // from each clause on; the last entry is for none
	budget   int          // the rows that may still be sorted into cases
	sharing  sharing
}

// compileTree returns the code of a direct function, and its number of registers.
func (p *Program) compileTree(f *function) (expression, int) {
	var all occurrences
	compilers, skeletons := make([]*compiler, len(f.equations)), make([]skeleton, len(f.equations))
	for i, s := range f.equations {
		c := p.newCompiler(s)
		c.Greedy = true
		left := c.Pattern(s.Left)
		c.classify(left, s.Condition, s.Right)
		all.open(p, &skeletons[i], &all.root, left)
		compilers[i] = c
	}
	arity := len(f.symbol.Op.Domain)
	shared, size := int(all.root.number(0)), max(arity, inlineArgs)
	b := treeBuilder{program: p}
	var rows []row
	for i, c := range compilers {
		c.Allocate(shared)
		if clause := c.treeClause(&skeletons[i]); clause != nil {
			rows = append(rows, row{len(b.clauses), clause.tests})
			b.clauses, b.budget = append(b.clauses, clause), b.budget+p.Mode.TreeGrowth*(1+len(clause.tests))
		}
		compilers[i], size = nil, max(size, c.Size())
	}
	b.sharing = sharing{first: match.Reg(size), limit: p.Mode.SharedCalls}
	b.linkSequence(&instruction{op: opStuck, function: f, size: int32(arity), next: returnReducedFirst})
	entry := b.tree(rows, nil)
	return entry, size + b.sharing.slots*slotSize
}

func (b *treeBuilder) linkSequence(stuck expression) {
	b.sequence = make([]expression, len(b.clauses)+1)
	b.sequence[len(b.clauses)] = stuck
	for i, clause := range slices.Backward(b.clauses) {
		code := make([]instruction, 0, len(clause.tests)+len(clause.vouched)+len(clause.guard))
		for _, t := range clause.tests {
			if t.symbol != nil {
				code = append(code, symbolTest(t.occurrence, t.symbol))
			}
		}
		guard := link(slices.Clone(clause.guard), clause.right, b.sequence[i+1])
		b.sequence[i] = link(append(code, clause.vouched...), guard, b.sequence[i+1])
	}
}

func symbolTest(at *occurrence, symbol *term.Symbol) instruction {
	in := instruction{op: opSymbol, a: at.reg, head: symbol.ID, b: match.Reg(at.loads(symbol))}
	if in.b > 0 {
		in.to = at.args[0].reg
	}
	return in
}

// tree returns the code for some rows, after conditions that have shared these calls.
func (b *treeBuilder) tree(rows []row, shared []*function) expression {
	if len(rows) == 0 {
		return b.sequence[len(b.clauses)]
	}
	first := rows[0]
	if len(first.tests) == 0 {
		return b.leaf(rows, shared)
	}
	if b.budget -= len(rows); b.budget < 0 {
		return b.sequence[first.number]
	}
	chosen := bestTest(rows)
	cases, others := b.split(rows, chosen)
	if chosen.symbol == nil {
		return b.literalSwitch(rows, chosen, cases, others, shared)
	}
	// A constructor with arguments is likelier than one that ends a recursion.
	slices.SortStableFunc(cases, func(x, y *rowsOf) int { return min(chosen.loads(y.symbol), 1) - min(chosen.loads(x.symbol), 1) })
	buckets := []*instruction{b.tree(others, shared)}
	if len(cases) >= b.program.Mode.MinHashedCases {
		buckets = slices.Repeat(buckets, 2<<bits.Len(uint(len(cases))))
	}
	for _, c := range slices.Backward(cases) {
		in, bucket := symbolTest(chosen.occurrence, c.symbol), &buckets[int(c.symbol.ID)&(len(buckets)-1)]
		if in.next, in.fail = b.tree(c.rows, shared), *bucket; vouches(c.symbol) && in.b > 0 {
			in.minSort, in.targets[0] = 1, b.sequence[c.rows[0].number]
		}
		*bucket = &in
	}
	if len(buckets) == 1 {
		return buckets[0]
	}
	return &instruction{op: opSwitch, a: chosen.reg, head: uint32(len(buckets) - 1), choices: &choices{cases: buckets}}
}

// leaf returns the code that tries the first row, which has passed its tests, and then the others.
func (b *treeBuilder) leaf(rows []row, shared []*function) expression {
	clause := b.clauses[rows[0].number]
	if len(clause.guard) == 0 {
		return clause.right
	}
	if b.budget--; b.budget < 0 {
		return b.sequence[rows[0].number]
	}
	code := slices.Clone(clause.guard)
	after := b.callsToShare(code, rows[1:], shared)
	return b.sharing.wrap(code, link(code, clause.right, b.tree(rows[1:], after)), shared, after)
}

// literalSwitch only narrows the rows down: each guard compares its literals anyway.
func (b *treeBuilder) literalSwitch(rows []row, chosen test, cases []*rowsOf, others []row, shared []*function) expression {
	if len(cases) < b.program.Mode.MinHashedCases {
		rows = slices.Clone(rows)
		for i, r := range rows {
			rows[i], _ = r.without(chosen)
		}
		return b.tree(rows, shared)
	}
	in := &instruction{op: opLiteral, a: chosen.reg, fail: b.tree(others, shared), choices: &choices{literals: map[term.Term]*instruction{}}}
	in.targets[0] = b.sequence[rows[0].number]
	for _, c := range cases {
		in.literals[c.literal] = b.tree(c.rows, shared)
	}
	return in
}

// rowsOf are the rows that remain when a test has passed.
type rowsOf struct {
	test
	rows []row
}

// split sorts rows by what they ask at the occurrence of a test. Those that ask nothing
// there remain in every case, and are returned too.
func (b *treeBuilder) split(rows []row, chosen test) (cases []*rowsOf, others []row) {
	known := map[test]*rowsOf{}
	for _, r := range rows {
		rest, asked := r.without(chosen)
		if asked.occurrence == nil {
			others = append(others, r)
			for _, c := range cases {
				c.rows = append(c.rows, r)
			}
			b.budget -= len(cases)
			continue
		}
		if known[asked] == nil {
			known[asked] = &rowsOf{asked, slices.Clone(others)}
			cases, b.budget = append(cases, known[asked]), b.budget-len(others)
		}
		known[asked].rows = append(known[asked].rows, rest)
	}
	return cases, others
}

// like finds the row's test of the same kind at the same occurrence, or returns -1.
func (r row) like(t test) int {
	return slices.IndexFunc(r.tests, func(own test) bool { return own.occurrence == t.occurrence && (own.symbol == nil) == (t.symbol == nil) })
}

// without takes that test out of the row, if it has one.
func (r row) without(t test) (row, test) {
	i := r.like(t)
	if i < 0 {
		return r, test{}
	}
	return row{r.number, slices.Concat(r.tests[:i], r.tests[i+1:])}, r.tests[i]
}

// bestTest picks, of the first row's tests that wait for no other, the one that
// the longest run of rows needs.
func bestTest(rows []row) (best test) {
	tests, longest := rows[0].tests, 0
	for i, t := range tests {
		if slices.ContainsFunc(tests[:i], func(earlier test) bool { return earlier.occurrence == t.parent || earlier.occurrence == t.occurrence }) {
			continue
		}
		run := 1
		for run < len(rows) && rows[run].like(t) >= 0 {
			run++
		}
		if run > longest {
			best, longest = t, run
		}
	}
	return best
}
