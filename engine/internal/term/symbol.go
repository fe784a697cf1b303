package term

import (
	"math/bits"
	"slices"

	"maudelens/analysis/theory"
)

// A Theory says how the nodes of a symbol are laid out and made canonical.
type Theory uint8

// The theories.
const (
	Free     Theory = iota
	Pair            // binary, with some of comm, identity and idem
	List            // associative; the arguments are flattened
	Bag             // associative and commutative; they are also sorted
	Iter            // f^n(x), with n as the payload
	Text            // strings, quoted identifiers and the numerals of SMT
	Float           // floating-point literals
	Variable        // the variables of one sort, with the name as the payload
)

// A Symbol is an operator, or the variables of one sort, as the store sees it.
type Symbol struct {
	ID     uint32 // Op.ID, or for variables len(Ops) + Sort.ID
	Theory Theory
	Op     *theory.Op // nil for variables
	Kind   *theory.Kind

	Identity        Term // None without one
	LeftID, RightID bool

	// Inert says that no equation, membership or built-in applies at the top.
	Inert bool
	// Narrowed says that a membership may apply at the top.
	Narrowed bool
	// Ruleless says that no rule applies at the top.
	Ruleless bool
	// HasTwin says that the symbol is a constant that stands for two terms. See identity.go.
	HasTwin bool

	vanishing         Term // the identity, if it is two-sided
	transientIdentity bool // that may also occur as a transient term

	order    uint32 // Maude's order: by arity, then by age
	constant Term   // the term, if the symbol is a constant
	// headers has the header of a new node, without a sort: first for one
	// with an unreduced argument, then for one without.
	headers [2]Header
	// hints has the ruleHints of a new node, by the isRuleless bit that its arguments have in common.
	hints [2]uint32

	// accepts[i][s] has a bit for each declaration whose argument i admits the
	// sort s. The lowest bit common to all arguments indexes ranges.
	accepts    [][]uint64
	ranges     []uint16
	overloaded bool // there are too many declarations for accepts

	// An associative symbol also has these.
	classes    []uint16 // by sort
	classCount int
	joins      []uint16 // by two classes
}

// IsAssoc reports whether the symbol's arguments are flattened.
func (s *Symbol) IsAssoc() bool { return s.Theory == List || s.Theory == Bag }

// HasExtension reports whether a pattern may match just a part of a node.
func (s *Symbol) HasExtension() bool { return s.IsAssoc() || s.Theory == Iter }

// TheoryOf returns the theory of an operator. Like Maude, it ignores idem
// beside assoc.
func TheoryOf(op *theory.Op) Theory {
	binary := len(op.Domain) == 2
	switch kind := op.Range; {
	case op == kind.String || op == kind.Qid || op.Hook() == "SMT_NumberSymbol":
		return Text
	case op == kind.Float:
		return Float
	case binary && op.Flags.Has(theory.Assoc|theory.Comm):
		return Bag
	case binary && op.Flags.Has(theory.Assoc):
		return List
	case binary && op.Flags&(theory.Comm|theory.LeftID|theory.RightID|theory.Idem) != 0:
		return Pair
	case len(op.Domain) == 1 && op.Flags.Has(theory.Iter):
		return Iter
	}
	return Free
}

// IdentitySides reports on which sides the operator's identity vanishes.
func IdentitySides(op *theory.Op) (left, right bool) {
	if op.Identity == nil || len(op.Domain) != 2 {
		return false, false
	}
	left, right = op.Flags.Has(theory.LeftID), op.Flags.Has(theory.RightID)
	if op.Flags.Has(theory.Comm) {
		return left || right, left || right
	}
	return left && op.Domain[1] == op.Range, right && op.Domain[0] == op.Range
}

func (s *Symbol) initOp(op *theory.Op) {
	s.Op, s.Kind, s.Theory = op, op.Range, TheoryOf(op)
	s.order = uint32(min(len(op.Domain), 1<<flagBits<<sortBits-1))*maxSymbols + s.ID
	s.initSorts()
	if s.IsAssoc() {
		s.initClasses()
	}
}

func (s *Symbol) initVariable(sort *theory.Sort) {
	s.Kind, s.Theory, s.order = sort.Kind, Variable, s.ID
	s.ranges = []uint16{uint16(sort.Index)}
}

func (s *Symbol) initHeaders() {
	base := Header(s.ID) << symbolPos
	s.headers = [2]Header{base, base | ArgsReduced}
	if s.Inert {
		s.headers[1] |= Reduced
	}
	if s.hints[1] = argsRuleless; s.Ruleless {
		s.hints[1] |= isRuleless
	}
}

// initSorts orders the declarations from the least range up, and ends them
// with one for the kind, which accepts everything.
func (s *Symbol) initSorts() {
	decls := slices.Clone(s.Op.Decls)
	if s.Op.Flags.Has(theory.Comm) && len(s.Op.Domain) == 2 {
		for _, d := range s.Op.Decls {
			if d.Domain[0] != d.Domain[1] {
				decls = append(decls, theory.OpDecl{Domain: []*theory.Sort{d.Domain[1], d.Domain[0]}, Range: d.Range})
			}
		}
	}
	slices.SortStableFunc(decls, func(a, b theory.OpDecl) int { return b.Range.Index - a.Range.Index })
	if len(decls) > 63 && len(s.Op.Domain) > 0 {
		s.overloaded, decls = true, nil
	}
	for _, d := range decls {
		s.ranges = append(s.ranges, uint16(d.Range.Index))
	}
	s.ranges = append(s.ranges, 0)
	s.accepts = make([][]uint64, len(s.Op.Domain))
	for i, kind := range s.Op.Domain {
		s.accepts[i] = make([]uint64, len(kind.Sorts))
		for j, sort := range kind.Sorts {
			mask := uint64(1) << len(decls)
			for k := range decls {
				if sort.Leq(decls[k].Domain[i]) {
					mask |= 1 << k
				}
			}
			s.accepts[i][j] = mask
		}
	}
}

// initClasses groups the sorts that the declarations cannot tell apart, and
// tabulates the result for each pair of groups.
func (s *Symbol) initClasses() {
	classOf := map[[2]uint64]uint16{}
	var members []int // one sort of each class
	s.classes = make([]uint16, len(s.Kind.Sorts))
	for i := range s.classes {
		key := [2]uint64{s.accepts[0][i], s.accepts[1][i]}
		if _, seen := classOf[key]; !seen || s.overloaded {
			classOf[key], members = uint16(len(members)), append(members, i)
		}
		s.classes[i] = classOf[key]
	}
	s.classCount = len(members)
	for _, left := range members {
		for _, right := range members {
			sort := s.ranges[bits.TrailingZeros64(s.accepts[0][left]&s.accepts[1][right])]
			if s.overloaded {
				sort = uint16(s.Op.LeastSort(s.Kind.Sorts[left], s.Kind.Sorts[right]).Index)
			}
			s.joins = append(s.joins, sort)
		}
	}
}

// join returns the sort of an associative symbol over two sorts.
func (s *Symbol) join(left, right int) int {
	return int(s.joins[int(s.classes[left])*s.classCount+int(s.classes[right])])
}

// power returns the sort of a list of n arguments that all have one sort.
func (s *Symbol) power(sort, n int) int {
	result := sort
	for ; n > 1; n-- {
		next := s.join(result, sort)
		if next == result {
			break
		}
		result = next
	}
	return result
}

// step returns the sort of a unary symbol over a sort.
func (s *Symbol) step(sort int) int {
	if s.overloaded {
		return s.Op.LeastSort(s.Kind.Sorts[sort]).Index
	}
	return int(s.ranges[bits.TrailingZeros64(s.accepts[0][sort])])
}
