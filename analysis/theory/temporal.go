package theory

// Temporal says which sorts and operators of a signature are those of
// SATISFACTION and LTL, under whatever names it has them. Another operator with
// the name of one of them is not among them.
type Temporal struct {
	// These three are all set, or all nil.
	State, Prop *Sort
	Satisfies   *Op // _|=_
	// Relations holds Satisfies, and then that of any other renamed copy of SATISFACTION.
	Relations []*Op

	Formula *Sort // nil without LTL
	// Connectives holds the constructors of formulas. LTL's other operators,
	// such as <>_, reduce to these.
	Connectives map[*Op]Connective
}

// A Connective is the meaning of a constructor of formulas.
type Connective uint8

// The connectives. BranchingModule describes the arguments of those after ConnectiveRelease.
const (
	NoConnective Connective = iota
	ConnectiveTrue
	ConnectiveFalse
	ConnectiveNot
	ConnectiveAnd
	ConnectiveOr
	ConnectiveNext
	ConnectiveUntil
	ConnectiveRelease
	ConnectiveAll
	ConnectiveExists
	ConnectiveDiamond
	ConnectiveBox
	ConnectiveMu
	ConnectiveNu
	ConnectiveVariable
)
