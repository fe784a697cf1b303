package theory

// The sorts that the module of a quantitative property gains. With Formula as F,
// and a literal or one of the module's numbers as N, its operators are:
//
//	<_ <=_ >_ >=_        : N -> Bound
//	`[_`,_`]             : Literal Literal -> Bound
//	=?                   : -> Bound
//	<>__ `[`]__ P__ R__  : Bound F -> F
//	_U__ _R__ _W__       : F Bound F -> F
//	@transient           : Literal -> F
//	@steady @estimate    : -> F
//
// Each literal is a constant whose name is @ and then the numeral. There are no equations.
const (
	BoundSort   = "@Bound"
	LiteralSort = "@Literal"
)

// Quantitative reports whether the formula has a bound, a probability or a distribution.
func (p *Property) Quantitative() bool {
	return p.Module != nil && p.Module.SortsByName[BoundSort] != nil
}
