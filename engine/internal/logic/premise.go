package logic

// A Premise is a fairness condition that was written in LTL, over formulas
// without temporal connectives. A strong one is []<> Enabled -> []<> Taken, and a
// weak one <>[] Enabled -> []<> Taken.
type Premise struct {
	Strong         bool
	Enabled, Taken *Formula
}

// SplitPremises reads a linear formula as some premises that imply a conclusion.
// The last operand of a disjunction is never taken for a premise.
func SplitPremises(f *Formula) (premises []Premise, conclusion *Formula) {
	disjuncts := signed{f, false}.operands(Or)
	for i, disjunct := range disjuncts {
		if premise, ok := disjunct.negation().premise(); ok && (conclusion != nil || i < len(disjuncts)-1) {
			premises = append(premises, premise)
		} else {
			conclusion = disjoin(conclusion, disjunct.formula())
		}
	}
	return premises, conclusion
}

func disjoin(left, right *Formula) *Formula {
	if left == nil {
		return right
	}
	return Binary(Or, left, right)
}

// A signed is a formula or its negation, seen in negation normal form.
type signed struct {
	*Formula
	negated bool
}

func (s signed) negation() signed { return signed{s.Formula, !s.negated} }

func (s signed) formula() *Formula {
	if s.negated {
		return Unary(Not, s.Formula)
	}
	return s.Formula
}

// top returns the same without negations at its top, and its connective.
func (s signed) top() (signed, Op) {
	for s.Op == Not {
		s = signed{s.Left, !s.negated}
	}
	if s.negated {
		return s, s.Op.Dual()
	}
	return s, s.Op
}

// operands returns the operands of a nest of And or of Or, each once.
func (s signed) operands(junction Op) []signed {
	var found []signed
	seen := map[signed]bool{}
	for pending := []signed{s}; len(pending) > 0; {
		next, op := pending[len(pending)-1].top()
		switch pending = pending[:len(pending)-1]; {
		case seen[next]:
		case op == junction:
			pending = append(pending, signed{next.Right, next.negated}, signed{next.Left, next.negated})
		default:
			found = append(found, next)
		}
		seen[next] = true
	}
	return found
}

// body returns the operand of <> if op is Until, and of [] if it is Release.
func (s signed) body(op Op) (signed, bool) {
	s, top := s.top()
	if top != op {
		return s, false
	}
	_, left := signed{s.Left, s.negated}.top()
	return signed{s.Right, s.negated}, op == Until && left == True || op == Release && left == False
}

// limit returns the operand of <>[] if outer is Until, and of []<> if it is
// Release, provided that it is about the present state.
func (s signed) limit(outer Op) (signed, bool) {
	s, ok := s.body(outer)
	if ok {
		s, ok = s.body(outer.Dual())
	}
	return s, ok && !s.Contains((*Formula).IsTemporal)
}

// premise reads a disjunction of any number of []<> q and at most one <>[] r.
func (s signed) premise() (Premise, bool) {
	p := Premise{Enabled: Constant(true), Taken: Constant(false)}
	for _, operand := range s.operands(Or) {
		if q, ok := operand.limit(Release); ok {
			p.Taken = Binary(Or, p.Taken, q.formula())
		} else if r, ok := operand.limit(Until); ok && !p.Strong {
			p.Strong, p.Enabled = true, r.negation().formula()
		} else {
			return p, false
		}
	}
	return p, true
}

// Evaluate returns the value of a formula without temporal connectives.
func (f *Formula) Evaluate(value func(prop int) (bool, error)) (bool, error) {
	switch f.Op {
	case Prop:
		return value(f.Prop)
	case Not:
		holds, err := f.Left.Evaluate(value)
		return !holds, err
	case And, Or:
		if holds, err := f.Left.Evaluate(value); err != nil || holds == (f.Op == Or) {
			return holds, err
		}
		return f.Right.Evaluate(value)
	}
	return f.Op == True, nil
}
