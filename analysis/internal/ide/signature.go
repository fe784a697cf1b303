package ide

import (
	"slices"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Signature is one declaration of what is being applied at the cursor.
type Signature struct {
	Label         string
	Parameters    []syntax.Range // in Label
	Active        int            // the parameter at the cursor
	Documentation string         // plain text
}

// Signatures returns the declarations of the operator or strategy whose argument
// is at an offset, the likeliest first.
func (p *Program) Signatures(f *snapshot.File, offset int32) []Signature {
	c := p.cursorAt(f, offset)
	if c.unit == nil || c.module == nil || len(bodyOf(c.unit.item.Decl)) == 0 {
		return nil
	}
	s := signer{cursor: c}
	if s.addWanted(true); len(s.found) == 0 && !s.addCall() {
		s.addMixfix()
	}
	return s.found
}

type signer struct {
	*cursor
	found []Signature
}

func (s *signer) add(pieces []string, result string, argument int, declared theory.Span) {
	signature := Signature{Active: argument}
	for i, piece := range pieces {
		if i%2 == 1 {
			signature.Parameters = append(signature.Parameters, syntax.Range{Start: int32(len(signature.Label)), End: int32(len(signature.Label) + len(piece))})
		}
		signature.Label += piece
	}
	signature.Label += result
	if !slices.ContainsFunc(s.found, func(other Signature) bool { return other.Label == signature.Label }) {
		signature.Documentation = s.program.comment(declared)
		s.found = append(s.found, signature)
	}
}

// addOperator adds its declarations, with the one that a term uses first.
func (s *signer) addOperator(op *theory.Op, t *theory.Term, argument int, prefixForm bool) {
	decls := make([]*theory.OpDecl, 0, len(op.Decls)+1)
	if t != nil && t.Op == op && applicable(t) != nil {
		decls = append(decls, applicable(t))
	}
	for i := range op.Decls {
		decls = append(decls, &op.Decls[i])
	}
	for _, decl := range decls {
		names := sortNames(op, decl)
		pieces := callPieces(op.Name, names[:len(op.Domain)])
		if !prefixForm {
			pieces = mixfixPieces(op.Syntax, names[:len(op.Domain)])
		}
		s.add(pieces, " -> "+names[len(op.Domain)], min(argument, len(op.Domain)-1), decl.Origin.Span)
	}
}

// addCall looks for the innermost name(a, b that is open. It goes by tokens,
// since an application that is being typed does not parse.
func (s *signer) addCall() bool {
	for _, open := range slices.Backward(s.open()) {
		if s.before[open].Text != "(" || open == 0 {
			continue
		}
		name, argument := s.before[open-1], s.commasSince(open)
		ops := slices.DeleteFunc(slices.Clone(s.module.OpsByName[name.Text]), func(op *theory.Op) bool { return len(op.Domain) == 0 })
		t := s.unit.termAt(name.Start)
		likelihood := func(op *theory.Op) int {
			switch {
			case t != nil && t.Op == op:
				return 0
			case argument < len(op.Domain) || op.Flags.Has(theory.Assoc):
				return 1
			}
			return 2
		}
		slices.SortStableFunc(ops, func(a, b *theory.Op) int { return likelihood(a) - likelihood(b) })
		if s.unit.isStrategic() && (t == nil || t.Span.Start != name.Start) {
			s.addStrategies(name.Text, argument)
		}
		for _, op := range ops {
			s.addOperator(op, t, argument, true)
		}
		if len(s.found) > 0 {
			return true
		}
	}
	return false
}

func (s *signer) addStrategies(name string, argument int) {
	for _, strat := range s.module.StratsByName[name] {
		for _, decl := range strat.Decls {
			if argument < len(decl.Domain) {
				s.add(callPieces(name, namesOf(decl.Domain)), " @ "+decl.Subject.Name, argument, decl.Origin.Span)
			}
		}
	}
}

// commasSince counts the commas after an open bracket that are in no other.
func (s *signer) commasSince(open int) int {
	commas, depth := 0, 0
	for _, t := range s.before[open+1:] {
		switch {
		case t.Text == "," && depth == 0:
			commas++
		case isPunctuation(t.Text) && strings.Contains("([{", t.Text):
			depth++
		case isPunctuation(t.Text) && t.Text != ",":
			depth--
		}
	}
	return commas
}

// addMixfix adds the innermost mixfix application around the cursor, or else
// those that want an argument there.
func (s *signer) addMixfix() {
	offset := s.word.End - s.unit.item.Start
	var around *theory.Term
	s.unit.walkTerms(func(t *theory.Term) {
		if isMixfix(t) && len(t.Marks) > 0 && syntax.Range(t.Span.Range).Contains(offset) {
			around = t
		}
	})
	if around != nil {
		argument := slices.IndexFunc(around.Args, func(arg *theory.Term) bool { return arg.Span.End >= offset })
		if argument < 0 {
			argument = len(around.Args) - 1
		}
		s.addOperator(around.Op, around, argument, false)
		return
	}
	s.addWanted(false)
}

// addWanted adds the mixfix operators that want an argument at the cursor, or
// only those that start with a word and whose own token precedes the cursor.
func (s *signer) addWanted(opened bool) {
	e, _ := s.expectation()
	for _, slot := range e.Slots {
		if slot.Op == nil || len(slot.Op.Syntax) <= 1 || len(wordsOf(slot.Op)) == 0 {
			continue
		}
		if !opened || slot.Op.Syntax[0] != "_" && s.previous() != "(" && slices.Contains(slot.Op.Syntax, s.previous()) {
			s.addOperator(slot.Op, nil, slot.Argument, false)
		}
	}
}
