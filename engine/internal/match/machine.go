// Package match finds all the matches of a pattern modulo associativity,
// commutativity, identity, idempotence and iteration, with or without extension.
//
// A Compiler turns patterns into immutable Code for a register machine, and a
// Machine runs it on terms. An instruction writes only registers of its own,
// and one with several outcomes runs the rest of the code for each, so
// backtracking undoes nothing. Every match is found once, in an order that
// depends on the structure of the terms alone. That order follows Maude's,
// because equations that are not confluent take their first match.
package match

import "maudelens/engine/internal/term"

// A Reg is the index of a register.
type Reg int32

// Code is a compiled sequence of patterns and actions.
type Code []instruction

// An Action is a step of the caller's, such as a condition. It reports whether
// the match goes on.
type Action func(m *Machine, regs []term.Term) bool

// A Choice is an Action with several outcomes. It runs rest for each until
// that returns true, and reports whether it did.
type Choice func(m *Machine, regs []term.Term, rest Code) bool

type opcode uint8

// The instructions. Each reads the register from, and writes the registers from to on.
const (
	opFree     opcode = iota // has the symbol; to gets its arguments
	opSort                   // has one of the sorts
	opGround                 // equals the constant
	opSame                   // equals the register other
	opLoad                   // to gets the constant
	opPeel                   // is an iteration at least as high as the constant; to gets the remainder
	opOpen                   // has enough elements; to gets 0 and their number
	opElement                // to gets the element at a cursor
	opFilled                 // the two cursors meet
	opPrefix                 // other's elements come at the start; to gets the new start
	opSuffix                 // likewise at the end
	opSpan                   // to gets the elements between the cursors
	opSurround               // to gets the extension outside the cursors
	opFind                   // has an untaken element equal to other; to gets its index
	opRest                   // to gets the untaken elements, or None
	opCollect                // likewise, with the identity for none
	opSubtract               // contains other's elements; to gets the others, or None
	opLeftover               // other leaves a large enough portion; to gets other
	opMove                   // to gets the term
	opFirst                  // one of the alternatives has a match
	opAction

	// These have several outcomes.
	opPair     // to gets two terms that the symbol joins to give this one
	opSplit    // to gets a cursor between the two
	opPad      // to gets the term, and then the term with a one-sided identity
	opPick     // to gets an untaken element and its index
	opChoose   // to gets a part of the elements or the constant, and the others or None
	opPeelSome // opPeel with extension; to gets the remainder, then the extension
	opPortion  // to gets a portion, then the extension
	opChoice
)

type instruction struct {
	op              opcode
	from, to, other Reg
	head            uint32 // symbol.ID
	constant        term.Term
	symbol          *term.Symbol
	sorts           sortSet
	*detail
}

// A detail holds the operands of the less simple instructions.
type detail struct {
	start, end cursor
	bounds
	reserve      int          // the elements that must be left for the rest of the pattern
	room         int          // and the most that it can take
	times        int          // the multiplicity of what is chosen
	greedy       bool         // try the largest first
	collapses    bool         // likewise, if the subject has another symbol on top
	repeats      bool         // the pattern needs some element twice
	stripped     bool         // a one-sided identity vanishes here
	next         *term.Symbol // the symbol of the element sought, if it is known
	prechecks    []precheck
	keys         []Reg // that element's first arguments
	prefilter    *prefilter
	record       *record
	taken        []Reg      // the indices of the elements already taken
	later        sortSet    // the sorts that the rest of the pattern can take
	collector    *collector // see absorbs; for opSpan and opCollect, the value is not needed
	alternatives []Code
	action       Action
	choice       Choice
}

// bounds limit a number of elements.
type bounds struct{ min, max int }

const unbounded = 1 << 30

// A cursor is an index into a list: a register and a constant.
type cursor struct {
	reg    Reg
	offset int
}

func (c cursor) at(regs []term.Term) int { return int(regs[c.reg]) + c.offset }

// A Machine runs code for one goroutine. It is re-entrant: an action may run more code.
type Machine struct {
	term.Heap
	// Owner is for the use of actions.
	Owner any
	// Narrow, if set, applies the memberships to a term whose sort is not final.
	Narrow func(term.Term) term.Term
	// OnTicks, if set, is called now and then during long work. It may panic.
	OnTicks func()

	ticksLeft   int
	prefiltered *prefilterCache
	unfiltered  int
	records     recordCache
	runs        []run       // a stack, for the choices in progress
	picked      []term.Term // scratch, never live across an action
	indices     []int       // likewise
}

// Heights are those of a machine's stacks.
type Heights struct{ runs, gathering int }

// Save returns the heights, for Restore.
func (m *Machine) Save() Heights { return Heights{len(m.runs), m.Gathering()} }

// Restore drops what a panic has left on the stacks.
func (m *Machine) Restore(h Heights) {
	m.runs = m.runs[:h.runs]
	m.Abandon(h.gathering)
}

// Tick counts a unit of work.
func (m *Machine) Tick() {
	if m.ticksLeft--; m.ticksLeft < 0 {
		m.poll()
	}
}

func (m *Machine) poll() {
	// One unit may be a pass over a very long list, so calls are close together.
	m.ticksLeft = 1 << 8
	if m.OnTicks != nil {
		m.OnTicks()
	}
}

// Run reports whether some match reaches the end of the code, and leaves its
// values in the registers. To see every match, end the code with an action
// that returns false. Terms made on a failed path are freed, unless pinned.
func (m *Machine) Run(code Code, regs []term.Term) bool {
	for pc := range code {
		in := &code[pc]
		switch in.op {
		case opFree:
			n := m.Node(regs[in.from])
			if n.Header().Symbol() != in.head {
				return false
			}
			for i := range n.Len() {
				regs[int(in.to)+i] = n.Arg(i)
			}
		case opSort:
			if t := regs[in.from]; !in.sorts[m.Header(t).Sort()] && !m.narrowsTo(t, in.sorts) {
				return false
			}
		case opGround:
			if !m.Equal(regs[in.from], in.constant) {
				return false
			}
		case opSame:
			if !m.Equal(regs[in.from], regs[in.other]) {
				return false
			}
		case opLoad:
			regs[in.to] = in.constant
		case opElement:
			regs[in.to] = m.elements(in.symbol, regs, in.from)[in.start.at(regs)]
		case opAction:
			if !in.action(m, regs) {
				return false
			}
		default:
			if in.op >= opPair {
				return m.branch(in, regs, code[pc+1:])
			}
			if !m.step(in, regs) {
				return false
			}
		}
	}
	return true
}

// step runs one of the larger instructions that have at most one outcome.
func (m *Machine) step(in *instruction, regs []term.Term) bool {
	switch in.op {
	case opPeel:
		regs[in.to] = m.peel(in, regs[in.from])
		return regs[in.to] != term.None
	case opOpen:
		n := len(m.elements(in.symbol, regs, in.from))
		regs[in.to], regs[in.to+1] = 0, term.Term(n)
		return in.min <= n && n <= in.max && (!in.repeats || !m.Node(regs[in.from]).Distinct())
	case opFilled:
		return in.start.at(regs) == in.end.at(regs)
	case opPrefix, opSuffix:
		return m.strip(in, regs)
	case opSpan:
		return m.span(in, regs)
	case opSurround:
		return m.surround(in, regs)
	case opFind:
		return m.find(in, regs)
	case opRest:
		regs[in.to] = m.untaken(in, regs)
		return true
	case opCollect:
		return m.collect(in, regs)
	case opSubtract:
		return m.subtract(in, regs)
	case opMove:
		regs[in.to] = regs[in.from]
		return true
	case opFirst:
		return m.firstOf(in.alternatives, regs)
	default:
		return m.leftover(in, regs)
	}
}

func (m *Machine) firstOf(alternatives []Code, regs []term.Term) bool {
	mark := m.Mark()
	for _, code := range alternatives {
		if m.Attempt(code, regs, mark) {
			return true
		}
	}
	return false
}

func (m *Machine) branch(in *instruction, regs []term.Term, rest Code) bool {
	switch in.op {
	case opPair:
		return m.pair(in, regs, rest)
	case opSplit:
		return m.split(in, regs, rest)
	case opPad:
		return m.pad(in, regs, rest)
	case opPick:
		return m.pick(in, regs, rest)
	case opChoose:
		return m.choose(in, regs, rest)
	case opPeelSome:
		return m.peelSome(in, regs, rest)
	case opPortion:
		return m.portion(in, regs, rest)
	default:
		return in.choice(m, regs, rest)
	}
}

// Attempt runs one outcome of a choice, and cleans up after it if it fails.
func (m *Machine) Attempt(rest Code, regs []term.Term, mark term.Mark) bool {
	if m.Run(rest, regs) {
		return true
	}
	m.Rewind(mark)
	m.Tick()
	return false
}

func (m *Machine) unsorted(header term.Header) bool {
	return m.Narrow != nil && header&(term.Reduced|term.Sorted) == 0
}

func (m *Machine) narrowsTo(t term.Term, sorts sortSet) bool {
	return m.unsorted(m.Header(t)) && sorts[m.Header(m.Narrow(t)).Sort()]
}

// mayFit reports whether a term may turn out to have one of the sorts.
func (m *Machine) mayFit(t term.Term, sorts sortSet) bool {
	if sorts == nil {
		return true
	}
	header := m.Header(t)
	return sorts[header.Sort()] || m.unsorted(header)
}

// elements returns a register's term as the arguments of an associative symbol.
func (m *Machine) elements(s *term.Symbol, regs []term.Term, r Reg) []term.Term {
	t := regs[r]
	if t == term.None {
		return nil
	}
	if n := m.Node(t); n.Header().Symbol() == s.ID {
		return m.ArgsOf(n)
	}
	if m.IsIdentity(s, t) {
		return nil
	}
	return regs[r : r+1]
}

// absorbs reports whether the collector could take any of the subject's
// elements. An extension beside it then adds no result, and is left empty.
func (m *Machine) absorbs(c *collector, s *term.Symbol, regs []term.Term, r Reg) bool {
	if c == nil {
		return false
	}
	if c.sorts == nil || c.pure && regs[r] != term.None && c.sorts[m.Header(regs[r]).Sort()] {
		return true
	}
	for _, element := range m.elements(s, regs, r) {
		if !c.sorts[m.Header(element).Sort()] {
			return false
		}
	}
	return true
}
