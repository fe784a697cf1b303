package rewrite

import "maudelens/analysis/theory"

// Shortcuts is the key in Hooks of the binder for operators that have no id-hook.
// Its Builtin must give the normal form that the operator's equations give.
const Shortcuts = ""

// Equations returns the equations that may apply at the top of an operator. A Binder may call it.
func (p *Program) Equations(op *theory.Op) []*theory.Statement { return p.functions[op.ID].equations }

// BindInteger returns the Builtin of an operator of NAT or INT, for a Binder that extends it.
func BindInteger(op *theory.Op) Builtin {
	if op.Hook() == "MinusSymbol" {
		return bindMinus(op)
	}
	if builtin := bindNumber(op); builtin != nil {
		return builtin
	}
	return unsupported(op)
}
