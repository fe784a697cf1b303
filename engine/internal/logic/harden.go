package logic

// Harden returns a formula with one proposition made as hard to satisfy as
// possible: False under an even number of negations, and True under an odd one.
// It reports that value, and fails if the proposition has both or no polarity.
func Harden(f *Formula, prop int) (hard *Formula, value, ok bool) {
	var seen polarity
	hard = Replace(f, func(sub *Formula, negated bool) *Formula {
		if sub.Op != Prop || sub.Prop != prop {
			return nil
		}
		if negated {
			seen |= odd
		} else {
			seen |= even
		}
		return Constant(negated)
	})
	return hard, seen == odd, seen == even || seen == odd
}

// Replace returns a formula with other subformulas wherever with returns one,
// given whether an odd number of negations stand over it. Constants are folded.
func Replace(f *Formula, with func(sub *Formula, negated bool) *Formula) *Formula {
	memo := map[signed]*Formula{}
	var replace func(f *Formula, negated bool) *Formula
	replace = func(f *Formula, negated bool) *Formula {
		if f == nil || memo[signed{f, negated}] != nil {
			return memo[signed{f, negated}]
		}
		result := with(f, negated)
		if result == nil {
			result = f
			left, right := replace(f.Left, negated != (f.Op == Not)), replace(f.Right, negated)
			if left != f.Left || right != f.Right {
				changed := *f
				changed.Left, changed.Right = left, right
				result = changed.folded()
			}
		}
		memo[signed{f, negated}] = result
		return result
	}
	return replace(f, false)
}

// IsConstant reports whether the formula is True or False.
func (f *Formula) IsConstant() bool { return f.Op == True || f.Op == False }

// folded drops a connective whose value a constant operand decides.
func (f *Formula) folded() *Formula {
	switch f.Op {
	case Not:
		if f.Left.IsConstant() {
			return Constant(f.Left.Op == False)
		}
	case And, Or:
		for _, operands := range [][2]*Formula{{f.Left, f.Right}, {f.Right, f.Left}} {
			if constant, other := operands[0], operands[1]; constant.IsConstant() {
				if (constant.Op == True) == (f.Op == And) {
					return other
				}
				return constant
			}
		}
	case Next, All, Exists, Mu, Nu:
		if f.Left.IsConstant() {
			return f.Left
		}
	case Until, Release:
		if f.Right.IsConstant() {
			return f.Right
		}
	}
	return f
}
