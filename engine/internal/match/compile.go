package match

import (
	"slices"

	"maudelens/engine/internal/term"
)

// A Status is what is known of a term when the code is compiled.
type Status uint8

// The statuses.
const (
	Unknown     Status = iota
	ArgsReduced        // its arguments are reduced
	Reduced
)

// A Place is a register that holds the instance of a pattern.
type Place struct {
	Reg    Reg
	Status Status
}

// A Goal is a pattern and the place of its subject.
type Goal struct {
	Pattern *Pattern
	Place
}

// A Compiler compiles the patterns and actions of one statement, in the order
// in which they run.
type Compiler struct {
	// Known holds the patterns, variables among them, whose instance is in a
	// register when the code so far has run.
	Known map[*Pattern]Place
	// Unused holds variables whose values nobody reads. Their registers may be None.
	Unused map[*Pattern]bool
	// Absorbing holds variables that may swallow the extension beside them,
	// since the matches lost that way would give no new result.
	Absorbing map[*Pattern]bool
	// Soup is the bag whose extension an absorbing variable swallows when it is the whole pattern.
	Soup *term.Symbol
	// Greedy says that only the first match matters, and that no condition
	// reads the absorbing variables.
	Greedy bool
	// Taken lists the patterns for one element of a bag, in the order in which the code seeks them.
	Taken []*Pattern
	// Shared may be set before any other use.
	Shared Patterns

	heap        *term.Heap
	analysis    *Analysis
	patterns    map[term.Term]*Pattern
	recent      [3]writtenPattern
	variables   []*Pattern // some that were asked for
	ages        *ages      // of the variables in those patterns that the module lacks
	code        Code
	size        Reg
	inPrefilter bool              // the code is that of a prefilter
	branched    bool              // the code has an instruction with several outcomes
	guessed     map[*Pattern]bool // the variables bound after that

	// The rest serves one call of Match.
	uses     map[*Pattern]int // the occurrences of each variable
	deferred []Goal           // those that may have several matches
	bags     []*bag           // those with variables left to assign
	last     []func()         // bindings that nothing else in the pattern depends on
}

// NewCompiler returns a compiler that interns its constants through the heap.
func NewCompiler(heap *term.Heap, analysis *Analysis) *Compiler {
	return &Compiler{
		Known: map[*Pattern]Place{}, Unused: map[*Pattern]bool{}, Absorbing: map[*Pattern]bool{},
		heap: heap, analysis: analysis, patterns: map[term.Term]*Pattern{}, guessed: map[*Pattern]bool{}, ages: newAges(),
	}
}

// Recycle returns a new compiler with the emptied tables of this one, which must not be used again.
func (c *Compiler) Recycle() *Compiler {
	if len(c.Known)+len(c.patterns) > maxVariables || !c.ages.empty() {
		return NewCompiler(c.heap, c.analysis)
	}
	clear(c.Known)
	clear(c.Unused)
	clear(c.Absorbing)
	clear(c.patterns)
	clear(c.guessed)
	*c = Compiler{
		Known: c.Known, Unused: c.Unused, Absorbing: c.Absorbing,
		heap: c.heap, analysis: c.analysis, patterns: c.patterns, guessed: c.guessed, ages: c.ages, variables: c.variables[:0],
	}
	return c
}

// Code returns the code so far.
func (c *Compiler) Code() Code { return slices.Clip(c.code) }

// Size returns the number of registers in use.
func (c *Compiler) Size() int { return int(c.size) }

// Allocate returns the first of n new registers.
func (c *Compiler) Allocate(n int) Reg {
	c.size += Reg(n)
	return c.size - Reg(n)
}

// Do appends an action.
func (c *Compiler) Do(action Action) {
	c.emit(instruction{op: opAction, detail: &detail{action: action}})
}

// Choose appends a choice.
func (c *Compiler) Choose(choice Choice) {
	c.emit(instruction{op: opChoice, detail: &detail{choice: choice}})
}

// Match appends code that solves the goals together, without extension.
func (c *Compiler) Match(goals ...Goal) {
	c.begin(goals...)
	for _, g := range goals {
		c.match(g)
	}
	c.finish()
}

// MatchOwn appends code that matches with extension, for a subject that has
// the pattern's top symbol. It returns the registers of the Extension.
func (c *Compiler) MatchOwn(g Goal) Reg {
	s := g.Pattern.Symbol
	if s.Theory == term.List && s.LeftID != s.RightID {
		return c.matchPortions(g, false)
	}
	c.begin(g)
	var extension Reg
	switch s.Theory {
	case term.List:
		extension = c.list(g, true)
	case term.Bag:
		extension = c.bag(g, true)
	case term.Iter:
		in := c.peel(g, opPeelSome, 3)
		if c.analysis.mayHave(g.Pattern.Args[0].Term, s.Op) {
			in.max = unbounded
		}
		c.emit(in)
		c.match(Goal{g.Pattern.Args[0], Place{Reg: in.to}})
		extension = in.to + 1
	default:
		extension = c.Allocate(2)
		c.emit(instruction{op: opLoad, to: extension})
		c.emit(instruction{op: opLoad, to: extension + 1})
		c.match(g)
	}
	c.finish()
	return extension
}

// MatchForeign is MatchOwn for a subject with any top symbol. It tries every portion.
func (c *Compiler) MatchForeign(g Goal) Reg { return c.matchPortions(g, c.Greedy) }

func (c *Compiler) matchPortions(g Goal, largestFirst bool) Reg {
	in := instruction{op: opPortion, from: g.Reg, to: c.Allocate(3), detail: &detail{greedy: largestFirst}}
	if _, known := c.Known[g.Pattern]; c.Absorbing[g.Pattern] && c.Soup != nil && !known {
		in.symbol, in.collector = c.Soup, c.analysis.collector(g.Pattern.Term, c.Soup.Op)
	}
	c.emit(in)
	c.Match(Goal{g.Pattern, Place{Reg: in.to}})
	return in.to + 1
}

func (c *Compiler) emit(in instruction) {
	if in.symbol != nil {
		in.head = in.symbol.ID
	}
	if c.code == nil {
		const usual = 8
		c.code = make(Code, 0, usual)
	}
	c.code, c.branched = append(c.code, in), c.branched || in.op >= opPair
}

func (c *Compiler) begin(goals ...Goal) {
	c.uses = map[*Pattern]int{}
	for _, g := range goals {
		g.Pattern.EachVariable(func(v *Pattern) { c.uses[v]++ })
	}
}

// finish compiles what was put off: the cheaper and more certain things first.
func (c *Compiler) finish() {
	for c.solve(0); len(c.bags) > 0; c.solve(0) {
		next := 0
		for i, b := range c.bags {
			if c.unknowns(b) < c.unknowns(c.bags[next]) {
				next = i
			}
		}
		b := c.bags[next]
		c.bags = slices.Delete(c.bags, next, next+1)
		c.assign(b)
	}
	c.bindPostponed()
}

func (c *Compiler) bindPostponed() {
	for _, bind := range c.last {
		bind()
	}
	c.last = nil
}

// solve compiles the deferred goals from an index on.
func (c *Compiler) solve(from int) {
	for len(c.deferred) > from {
		g := c.deferred[from]
		c.deferred = slices.Delete(c.deferred, from, from+1)
		switch g.Pattern.Symbol.Theory {
		case term.List:
			c.list(g, false)
		case term.Bag:
			c.bag(g, false)
		default:
			pair := c.Allocate(2)
			c.emit(instruction{op: opPair, symbol: g.Pattern.Symbol, from: g.Reg, to: pair})
			c.match(Goal{g.Pattern.Args[0], Place{Reg: pair}})
			c.match(Goal{g.Pattern.Args[1], Place{Reg: pair + 1}})
		}
	}
}

// matchFully compiles a goal together with the goals that it defers.
func (c *Compiler) matchFully(g Goal) {
	from := len(c.deferred)
	c.match(g)
	c.solve(from)
}

// match compiles the part of a goal that needs no search, and defers the rest.
func (c *Compiler) match(g Goal) {
	p := g.Pattern
	if p.Ground {
		c.emit(instruction{op: opGround, from: g.Reg, constant: p.Kept})
		return
	}
	if known, ok := c.Known[p]; ok {
		c.emit(instruction{op: opSame, from: g.Reg, other: known.Reg})
		return
	}
	if !p.closed { // a right side means the written constant, not its twin
		c.Known[p] = g.Place
	}
	switch p.Symbol.Theory {
	case term.Variable:
		c.guessed[p] = c.branched
		if sorts := below(p.Term.Sort); sorts != nil {
			c.emit(instruction{op: opSort, from: g.Reg, sorts: sorts})
		}
	case term.Free:
		args := c.Allocate(len(p.Args))
		c.emit(instruction{op: opFree, symbol: p.Symbol, from: g.Reg, to: args})
		for i, arg := range p.Args {
			c.match(Goal{arg, Place{args + Reg(i), inside(g)}})
		}
	case term.Iter:
		in, status := c.peel(g, opPeel, 1), Unknown
		if p.Symbol.Inert {
			status = inside(g)
		}
		c.emit(in)
		c.match(Goal{p.Args[0], Place{in.to, status}})
	default:
		if len(c.deferred) > 0 && !c.heap.Store.Mode.Plain && c.analysis.Stable(p.Term) {
			c.requireTop(g)
		}
		c.deferred = append(c.deferred, g)
	}
}

// requireTop tests the top symbol of a goal's subject, so that a wrong one is
// not found again for each match of the goals before it.
func (c *Compiler) requireTop(g Goal) {
	in := instruction{op: opFree, symbol: g.Pattern.Symbol, from: g.Reg, to: c.Allocate(2)}
	if in.symbol.IsAssoc() {
		in.op, in.detail = opOpen, &detail{bounds: bounds{2, unbounded}}
	}
	c.emit(in)
}

// inside returns the status of the arguments of a goal's subject.
func inside(g Goal) Status {
	if op := g.Pattern.Symbol.Op; g.Status == ArgsReduced || g.Status == Reduced && op.Strat == nil {
		return Reduced
	}
	return Unknown
}

// peel sets min to the pattern's count, if small numbers can match it.
func (c *Compiler) peel(g Goal, op opcode, results int) instruction {
	p := g.Pattern
	in := instruction{op: op, symbol: p.Symbol, from: g.Reg, to: c.Allocate(results), constant: p.Kept, detail: &detail{}}
	if count, ok := c.heap.ShortCount(p.Kept); ok && count < unbounded && p.Symbol == c.heap.Store.Naturals {
		in.min = int(count)
	}
	return in
}
