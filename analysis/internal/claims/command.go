package claims

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// PropertyOf returns the property that a command states, or nil unless it reduces modelCheck.
func PropertyOf(c *theory.Command, decl *syntax.Command) *theory.Property {
	if c.Verb != "reduce" {
		return nil
	}
	p := &theory.Property{Module: c.Module, Scope: c.Scope, Command: c, Broken: c.Broken, Text: decl.Text, Span: c.Span}
	if c.Term == nil {
		if len(decl.Body) > 1 && slices.Contains(words(decl.Body), "modelCheck") {
			return p
		}
		return nil
	}
	args := c.Term.Args
	if !IsModelCheck(c.Term.Op) {
		return nil
	}
	p.Initial, p.Formula = args[0], args[1]
	if len(args) > 2 {
		readLiteralControl(p, args[2:])
	}
	return p
}

// IsModelCheck reports whether an operator, which may be nil, is a modelCheck of the library.
func IsModelCheck(op *theory.Op) bool {
	return op != nil && len(op.Domain) >= 2 && (op.Hook() == "ModelCheckerSymbol" || op.Hook() == "StrategyModelCheckerSymbol" ||
		declaredIn(op, "modelCheck", "STRATEGY-MODEL-CHECKER"))
}

func declaredIn(op *theory.Op, name, module string) bool {
	return slices.ContainsFunc(op.Decls, func(d theory.OpDecl) bool { return d.Origin.Name == name && d.Origin.Module == module })
}

func isQid(t *theory.Term) bool { return t.Op != nil && t.Op == t.Op.Range.Qid }

// readLiteralControl fills in the strategy, the opaque names and the bias, if none needs reducing.
func readLiteralControl(p *theory.Property, args []*theory.Term) {
	if !isQid(args[0]) {
		return
	}
	strats := p.Module.StratsByName[args[0].Text]
	i := slices.IndexFunc(strats, func(s *theory.Strat) bool { return len(s.Domain) == 0 })
	var opaque []string
	if len(args) > 1 {
		literal := true
		args[1].Walk(func(t *theory.Term) bool {
			if isQid(t) {
				opaque = append(opaque, t.Text)
			} else {
				literal = literal && t.Op != nil && (declaredIn(t.Op, "__", "LIST") || declaredIn(t.Op, "nil", "LIST"))
			}
			return literal
		})
		if !literal {
			return
		}
	}
	biased := len(args) > 2 && args[2].Op == p.Module.True
	if i < 0 || len(args) > 2 && !biased && args[2].Op != p.Module.False {
		return
	}
	p.Strategy = &theory.Strategy{Form: theory.Call, Strat: strats[i], Name: theory.Name{Text: args[0].Text, Span: args[0].Span}, Span: args[0].Span}
	p.Opaque, p.FullMatchrew = opaque, !biased
}
