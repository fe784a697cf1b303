package mixfix

import (
	"math/big"
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// A capture is an operator beside a subterm, which could take the subterm's
// nearest argument for its own. The zero value is no operator.
type capture struct {
	prec int32
	kind *theory.Kind
}

func (c capture) takes(op *theory.Op, arg int) bool {
	return c.kind == op.Domain[arg] && c.prec <= argumentBound(op, arg)
}

// A place is what surrounds a subterm.
type place struct {
	bound       int32
	left, right capture
	kindKnown   bool
}

// A frame is a term that is partly printed. Terms may be nested to any depth,
// so the frames are a slice and not the call stack.
type frame struct {
	term *theory.Term
	place
	syntax    []string // nil in prefix form
	next      int      // the argument to print
	at        int      // the position in syntax
	start     int
	enclosed  bool // in parentheses
	qualified bool // as (t).Sort
	argsKnown bool

	outer      place // outside any parenthesis
	outerStart int
}

func (w *writer) term(t *theory.Term, kindKnown bool) {
	w.termAt(t, place{bound: anyPrec, kindKnown: kindKnown})
}

// stepsPerLook is how often a printer looks whether it should give up.
const stepsPerLook = 1 << 8

func (w *writer) termAt(t *theory.Term, where place) {
	stack := append(make([]frame, 0, 8), w.open(t, where))
	for step := 1; len(stack) > 0; step++ {
		if step%stepsPerLook == 0 && w.stopped() {
			w.token(ellipsis)
			return
		}
		f := &stack[len(stack)-1]
		if f.next >= len(f.term.Args) {
			w.close(f)
			w.remember(f)
			stack = stack[:len(stack)-1]
			continue
		}
		if f.syntax != nil {
			where = w.beforeMixfixArgument(f)
		} else {
			where = w.beforePrefixArgument(f)
		}
		f.next++
		if arg := f.term.Args[f.next-1]; !w.recall(arg, where) {
			stack = append(stack, w.open(arg, where))
		}
	}
}

// open prints what precedes a term's first argument in any form.
func (w *writer) open(t *theory.Term, where place) frame {
	f := frame{term: t, place: where, outer: where, outerStart: w.text.Len()}
	if t.IsVariable() {
		w.openVariable(&f)
		return f
	}
	if len(t.Args) > 0 && w.Concealed != "" && slices.Contains(strings.Fields(w.Concealed), t.Op.Name) {
		f.next = len(t.Args) + 1
		w.begin(&f)
		w.token(t.Op.Name)
		w.phrase("(...)")
		return f
	}
	if literal, ok := w.literal(t); ok {
		f.qualified = w.ConstantsWithSorts || !f.kindKnown && w.meanings(literal) > 1
		f.next = len(t.Args) + 1
		w.begin(&f)
		w.token(literal)
		return f
	}
	w.resolveOverloading(&f)
	power := t.Count != nil && t.Count.Cmp(big.NewInt(1)) != 0
	if !power {
		f.syntax = w.syntaxOf(t.Op)
	}
	f.enclosed = f.syntax != nil && !f.qualified && w.needsParentheses(&f)
	w.begin(&f)
	switch {
	case power:
		w.token(t.Op.Name + "^" + w.decimal(t.Count))
	case f.syntax == nil:
		w.prefixName(t.Op)
	}
	return f
}

// prefixName prints a name. Without mixfix syntax, a format says what goes
// before and after it.
func (w *writer) prefixName(op *theory.Op) {
	if w.NoFormat || len(op.Format) != 2 {
		w.token(op.Name)
		return
	}
	w.layout(op.Format[0])
	w.token(op.Name)
	w.layout(op.Format[1])
}

func (w *writer) begin(f *frame) {
	if f.enclosed || f.qualified {
		w.token("(")
		f.left, f.right = capture{}, capture{}
	}
	f.start = w.text.Len()
}

func (w *writer) openVariable(f *frame) {
	t := f.term
	declared := w.variables[t.Text]
	alias := declared != nil && declared.Sort == t.Sort && !w.NoAliases
	f.qualified = alias && !f.kindKnown && w.meanings(t.Text) > 1
	w.begin(f)
	if alias {
		w.token(t.Text)
	} else {
		w.typed(t.Text+":", t.Sort)
	}
}

// typed writes a sort that is glued to what precedes it.
func (w *writer) typed(prefix string, sort *theory.Sort) {
	head := len(sort.Name)
	if i := strings.IndexAny(sort.Name, specialCharacters); i >= 0 {
		head = i
	}
	w.token(prefix + sort.Name[:head])
	w.phrase(sort.Name[head:])
}

// resolveOverloading decides whether a term needs its sort, and whether a
// reader then knows the kinds of its arguments.
func (w *writer) resolveOverloading(f *frame) {
	op := f.term.Op
	if len(op.Domain) == 0 {
		f.qualified = w.ConstantsWithSorts || !f.kindKnown && w.meanings(op.Name) > 1
		return
	}
	var overloaded, sameDomain, sameRange bool
	for _, other := range w.sig.OpsByName[op.Name] {
		if other == op || len(other.Domain) != len(op.Domain) {
			continue
		}
		overloaded, sameRange = true, sameRange || other.Range == op.Range
		same := true
		for i, kind := range op.Domain {
			same = same && other.Domain[i] == kind
		}
		sameDomain = sameDomain || same
	}
	f.qualified = sameDomain && !f.kindKnown
	f.argsKnown = !overloaded || !sameRange && (f.kindKnown || f.qualified)
}

func (w *writer) syntaxOf(op *theory.Op) []string {
	switch {
	case op.Tested != nil:
		return []string{"_", "::"}
	case w.NoMixfix:
		return nil
	}
	return op.Syntax
}

func (w *writer) needsParentheses(f *frame) bool {
	op, last := f.term.Op, len(f.term.Op.Domain)-1
	if last < 0 {
		return f.bound < int32(op.Prec) && len(f.syntax) > 1
	}
	return w.WithParentheses || f.bound < int32(op.Prec) ||
		f.syntax[0] == "_" && f.left.takes(op, 0) ||
		f.syntax[len(f.syntax)-1] == "_" && f.right.takes(op, last)
}

// nestsInParentheses reports whether the rest of an associative list needs them.
func (w *writer) nestsInParentheses(f *frame) bool {
	op := f.term.Op
	infix := f.syntax[0] == "_" && f.syntax[len(f.syntax)-1] == "_"
	return w.WithParentheses || argumentBound(op, 1) < int32(op.Prec) || infix && int32(op.Prec) <= argumentBound(op, 0)
}

func (w *writer) beforePrefixArgument(f *frame) place {
	t := f.term
	if f.next == 0 {
		w.token("(")
	} else {
		w.token(",")
		w.space()
		if w.NoFlat && f.next >= len(t.Op.Domain)-1 && f.next < len(t.Args)-1 {
			w.token(t.Op.Name)
			w.token("(")
		}
	}
	return place{bound: prefixPrec, kindKnown: f.argsKnown}
}

func (w *writer) beforeMixfixArgument(f *frame) place {
	op := f.term.Op
	arg, last := min(f.next, len(op.Domain)-1), f.next == len(f.term.Args)-1
	w.tokensUpToArgument(f)
	if arg == len(op.Domain)-1 && !last {
		if w.nestsInParentheses(f) {
			w.token("(")
		}
		arg, f.at = 0, 0
		w.tokensUpToArgument(f)
	}
	where := place{bound: argumentBound(op, arg), kindKnown: f.argsKnown}
	own := capture{int32(op.Prec), op.Domain[arg]}
	switch {
	case arg == 0 && f.syntax[0] == "_":
		where.left, where.right = f.left, own
	case last && f.syntax[len(f.syntax)-1] == "_":
		where.left, where.right = own, f.right
	}
	return where
}

// tokensUpToArgument prints the operator's tokens as far as its next argument or
// its end. No space goes around a bracket or before a comma, nor after one when
// the operator has a format.
func (w *writer) tokensUpToArgument(f *frame) {
	format := f.term.Op.Format
	if w.NoFormat || len(format) != len(f.syntax)+1 {
		format = nil
	}
	for tight := f.at == 0; ; {
		laidOut := format != nil && w.layout(format[f.at])
		if f.at == len(f.syntax) {
			return
		}
		text := f.syntax[f.at]
		f.at++
		if !laidOut && !tight && !isSpecial(text) {
			w.space()
		}
		if text == "_" && len(f.term.Args) > 0 {
			return
		}
		w.token(text)
		tight = isSpecial(text) && (text != "," || format != nil)
	}
}

// close prints what follows a term's last argument.
func (w *writer) close(f *frame) {
	t := f.term
	switch {
	case f.syntax != nil:
		w.closeMixfix(f)
	case len(t.Args) > 0 && f.next == len(t.Args):
		for i := len(t.Op.Domain); w.NoFlat && i < len(t.Args); i++ {
			w.token(")")
		}
		w.token(")")
	}
	if w.ranges != nil {
		w.ranges[t] = theory.Range{Start: int32(f.start), End: int32(w.text.Len())}
	}
	if f.enclosed || f.qualified {
		w.token(")")
	}
	if f.qualified {
		w.typed(".", qualifier(t))
	}
}

func (w *writer) closeMixfix(f *frame) {
	t, tail := f.term, f.at
	for range len(t.Args) - len(t.Op.Domain) {
		w.tokensUpToArgument(f)
		if w.nestsInParentheses(f) {
			w.token(")")
		}
		f.at = tail
	}
	w.tokensUpToArgument(f)
	if t.Op.Tested != nil {
		w.space()
		w.typed("", t.Op.Tested)
	}
}

// qualifier returns the S of (t).S, which for an error term is any sort of its kind.
func qualifier(t *theory.Term) *theory.Sort {
	if t.Sort != nil && !t.Sort.IsKind() {
		return t.Sort
	}
	if t.IsVariable() {
		return t.Sort.Kind.Sorts[1]
	}
	return t.Op.Range.Sorts[1]
}
