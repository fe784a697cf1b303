package mixfix

import (
	"math/big"

	"maudelens/analysis/theory"
	"maudelens/internal/detach"
)

// literal returns the one token that a term is written as, if there is one.
func (w *writer) literal(t *theory.Term) (string, bool) {
	kind := t.Op.Range
	switch {
	case t.Op == kind.String:
		return Quote(t.Text), true
	case t.Op == kind.Qid:
		return "'" + t.Text, true
	case t.Op == kind.Float:
		return FormatFloat(t.Float), true
	case t.Op.Hook() == smtNumberHook:
		return t.Text, true
	case t.Op == kind.Division && !w.NoRational:
		numerator, whole := w.nonzeroInteger(t.Args[0])
		denominator, positive := w.positiveInteger(t.Args[1])
		return numerator + "/" + denominator, whole && positive
	case w.NoNumbers:
		return "", false
	}
	return w.nonzeroInteger(t)
}

func (w *writer) nonzeroInteger(t *theory.Term) (string, bool) {
	if t.Op != nil && t.Op == t.Op.Range.Minus {
		digits, ok := w.positiveInteger(t.Args[0])
		return "-" + digits, ok
	}
	return w.positiveInteger(t)
}

func (w *writer) positiveInteger(t *theory.Term) (string, bool) {
	if t.Op == nil || t.Op != t.Op.Range.Successor || t.Args[0].Op == nil || t.Args[0].Op != t.Op.Range.Zero {
		return "", false
	}
	if t.Count == nil {
		return "1", true
	}
	return w.decimal(t.Count), true
}

// decimal writes a number, which takes minutes for the longest ones.
func (w *writer) decimal(n *big.Int) string {
	const quickBits = 1 << 18
	if n.BitLen() < quickBits {
		return n.String()
	}
	var digits string
	if w.stopped() || !detach.Run(w.done, func() { digits = n.String() }) {
		return ellipsis
	}
	return digits
}

// meanings counts the constants, literals and variables that a token could be.
func (w *writer) meanings(text string) int {
	w.prepare()
	form, kinds := w.literals.classify(text)
	count := len(kinds)
	for _, op := range w.sig.OpsByName[text] {
		if len(op.Domain) == 0 {
			count++
		}
	}
	for _, op := range w.literals.smt {
		if isSMTLiteral(op, form, text) {
			count++
		}
	}
	if w.variables[text] != nil {
		count++
	}
	return count
}
