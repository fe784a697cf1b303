package mixfix

import (
	"slices"
	"strings"

	"maudelens/analysis/theory"
)

// This file sees to it that a translation means what was written.

// applications returns the operators in the first reading of the present choice,
// each by the piece that holds one of its words, and whether there is no other reading.
func (t *translation) applications() (ops map[int]*theory.Op, unique bool) {
	c, parsed := t.parse()
	defer c.release()
	if !parsed {
		return nil, false
	}
	ops, unique = map[int]*theory.Op{}, len(c.accepted) == 1
	b := c.newBuilder(t.Anchor)
	for _, p := range b.phrases(c.accepted[0]) {
		if op := b.items[p.item].prod.op; op != nil {
			at := p.from
			if len(op.Syntax) > 1 && op.Syntax[0] == "_" && b.items[p.item].prod.rhs[0].goal != nil {
				at = b.items[b.children(p.item)[0]].end
			}
			ops[t.owners[min(int(at), len(t.owners)-1)]] = op
		}
	}
	return ops, unique && b.fork == none
}

// isExact reports whether the translation has one reading, in which each new word
// is the library's operator for what was written.
func (t *translation) isExact() bool {
	ops, unique := t.applications()
	for i, p := range t.pieces {
		switch {
		case p.text() == hole, p.written != t.text(p.at) && isName(t.text(p.at)):
			return false
		case !p.translated():
		case inexactSigns[p.written], ops[i] != nil && !slices.Contains(standardModules, ops[i].Decls[0].Origin.Module):
			return false
		}
	}
	return unique
}

// plainImplications takes => and <=> as TLA+ does, where Maude reads them with a
// [] in front. It reports whether there were any.
func (t *translation) plainImplications() (changed bool) {
	ops, _ := t.applications()
	for i, op := range ops {
		if p := &t.pieces[i]; op.Decls[0].Origin.Module == "LTL" && (p.text() == "=>" || p.text() == "<=>") {
			p.options, p.chosen, changed = []string{strings.Replace(p.text(), "=", "-", 1)}, 0, true
		}
	}
	return changed
}

// looserThanUntil are the words that end an operand of U in other notations.
var looserThanUntil = strings.Fields(`/\ \/ -> <-> => <=> |-> |= = , if`)

// groupUntils puts parentheses around a U, W or R that lies beside a foreign "and"
// or "or": it binds tighter than they do in Spin and NuSMV, and looser in Maude.
// It reports whether it added any.
func (t *translation) groupUntils() (changed bool) {
	isForeignJunction := func(i int) bool {
		return i >= 0 && i < len(t.pieces) && t.pieces[i].translated() && (t.pieces[i].text() == `/\` || t.pieces[i].text() == `\/`)
	}
	ops, _ := t.applications()
	for i := 0; i < len(t.pieces); i++ {
		if op := ops[i]; op == nil || op.Decls[0].Origin.Module != "LTL" || !slices.Contains([]string{"U", "W", "R"}, t.pieces[i].text()) {
			continue
		}
		left, right := t.operandEnd(i, -1, closers, openers), t.operandEnd(i, 1, openers, closers)
		if first, last := &t.pieces[left+1], &t.pieces[right-1]; (isForeignJunction(left) || isForeignJunction(right)) && first.before == "" {
			first.before, last.after, changed = "(", ")", true
		}
	}
	return changed
}

// operandEnd returns the first piece, in one direction, that is past an operand of the U at another.
func (t *translation) operandEnd(i, step int, entering, leaving string) int {
	depth := 0
	for i += step; i >= 0 && i < len(t.pieces); i += step {
		switch text := t.pieces[i].text(); {
		case bracketIn(entering, text) != none:
			depth++
		case depth == 0 && (bracketIn(leaving, text) != none || slices.Contains(looserThanUntil, text)):
			return i
		case bracketIn(leaving, text) != none:
			depth--
		}
	}
	return i
}
