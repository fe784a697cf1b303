package meta

import (
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

func (l *lifter) condition(condition theory.Condition) term.Term {
	return each(l.writer, conjunction, condition, func(f theory.Fragment) term.Term {
		switch f.Form {
		case theory.SortTest:
			return l.build(sortFragment, l.unflattened(f.Left), l.sort(f.Sort))
		case theory.Assignment:
			return l.build(matchFragment, l.pattern(f.Left), l.unflattened(f.Right))
		case theory.Rewrite:
			return l.build(rewriteFragment, l.unflattened(f.Left), l.pattern(f.Right))
		default:
			return l.build(equalityFragment, l.unflattened(f.Left), l.unflattened(f.Right))
		}
	})
}

func (l *lifter) statement(s *theory.Statement) term.Term {
	var parts []term.Term
	switch s.Form {
	case theory.Membership:
		parts = []term.Term{l.pattern(s.Left), l.sort(s.Sort)}
	case theory.Definition:
		parts = []term.Term{l.call(s.Call, l.pattern), l.strategy(s.Body)}
	default:
		parts = []term.Term{l.pattern(s.Left), l.unflattened(s.Right)}
	}
	if len(s.Condition) == 0 {
		return l.build(statementForms[s.Form].plain, append(parts, l.statementAttributes(s))...)
	}
	return l.build(statementForms[s.Form].conditional, append(parts, l.condition(s.Condition), l.statementAttributes(s))...)
}

func (b writer) statementAttributes(s *theory.Statement) term.Term {
	attributes := b.metadata(s.Metadata)
	if s.Label.Text != "" {
		attributes = append(attributes, b.build(labelAttribute, b.name(s.Label.Text)))
	}
	for name, flag := range statementFlags(s) {
		if *flag {
			attributes = append(attributes, b.build(name))
		}
	}
	if len(s.Print) > 0 {
		attributes = append(attributes, b.build(printAttribute, each(b, typeList, s.Print, func(item theory.PrintItem) term.Term {
			if item.Variable != nil {
				return b.variable(item.Variable.Variable())
			}
			return b.identifier(analysis.Quote(item.Text))
		})))
	}
	return b.build(attributeSet, attributes...)
}

// metadata returns one attribute, or none for an empty text.
func (b writer) metadata(text string) []term.Term {
	if text == "" {
		return nil
	}
	return []term.Term{b.build(metadataAttribute, b.w.MakeText(b.get(metadataAttribute).Domain[0].String, text))}
}

func (l *lifter) call(s *theory.Strategy, argument func(*theory.Term) term.Term) term.Term {
	return l.build(callStrategy, l.name(s.Strat.Name), each(l.writer, termList, s.Args, argument))
}

func (l *lifter) strategy(s *theory.Strategy) term.Term {
	subs := make([]term.Term, len(s.Subs))
	for i, sub := range s.Subs {
		subs[i] = l.strategy(sub)
	}
	var lifted term.Term
	switch s.Form {
	case theory.Call:
		lifted = l.call(s, l.argument)
	case theory.Apply:
		bindings := each(l.writer, substitution, s.Bindings, func(b theory.Binding) term.Term {
			return l.build(assignment, l.pattern(b.Variable), l.argument(b.Value))
		})
		lifted = l.build(ruleStrategy, l.name(s.Name.Text), bindings, l.build(strategyList, subs...))
	case theory.Match:
		lifted = l.build(matchForms[s.Reach], l.pattern(s.Pattern), l.condition(s.Condition))
	case theory.Matchrew:
		pairs := slices.Clone(subs)
		for i, variable := range s.Args {
			pairs[i] = l.build(usingPair, l.pattern(variable), subs[i])
		}
		pattern, condition, using := l.pattern(s.Pattern), l.condition(s.Condition), l.build(usingSet, pairs...)
		if s.Weight != nil {
			return l.build(weightedForms[s.Reach], pattern, condition, l.argument(s.Weight), using)
		}
		lifted = l.build(matchrewForms[s.Reach], pattern, condition, using)
	case theory.Choice, theory.Sample:
		lifted = l.draw(s, subs)
	default:
		lifted = l.build(combinators[s.Form], subs...)
	}
	if s.Top {
		return l.build(topStrategy, lifted)
	}
	return lifted
}
