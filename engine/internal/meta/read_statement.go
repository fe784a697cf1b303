package meta

import (
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// condition reads a condition, in which only a rule may rewrite.
func (r reader) condition(t term.Term, mayRewrite bool) theory.Condition {
	var condition theory.Condition
	for _, item := range r.items(t, conjunction) {
		index := slices.IndexFunc(fragmentForms[:], func(name constructor) bool { return r.is(item, name) })
		if index < 0 || theory.FragmentForm(index) == theory.Rewrite && !mayRewrite {
			r.unexpected(item)
		}
		fragment, parts := theory.Fragment{Form: theory.FragmentForm(index)}, r.w.Args(item)
		if fragment.Form == theory.SortTest {
			fragment.Left = r.term(parts[0])
			fragment.Sort = r.properSort(parts[1], fragment.Left.Sort.Kind)
		} else {
			fragment.Left, fragment.Right = r.sides(parts[0], parts[1])
		}
		condition = append(condition, fragment)
	}
	return condition
}

func (r reader) statement(t term.Term, form theory.StatementForm) *theory.Statement {
	s := &theory.Statement{Form: form}
	name := statementForms[form].plain
	if r.is(t, statementForms[form].conditional) {
		name = statementForms[form].conditional
		s.Condition = r.condition(r.w.Args(t)[2], form == theory.Rule)
	}
	parts := r.parts(t, name)
	switch form {
	case theory.Membership:
		s.Left = r.term(parts[0])
		s.Sort = r.properSort(parts[1], s.Left.Sort.Kind)
	case theory.Definition:
		s.Call, s.Body = r.call(r.parts(parts[0], callStrategy)), r.strategy(parts[1])
	default:
		s.Left, s.Right = r.sides(parts[0], parts[1])
	}
	for _, attribute := range r.items(parts[len(parts)-1], attributeSet) {
		r.statementAttribute(s, attribute)
	}
	return s
}

func (r reader) statementAttribute(s *theory.Statement, t term.Term) {
	switch {
	case r.is(t, labelAttribute):
		s.Label.Text = r.text(r.w.Args(t)[0])
	case r.is(t, metadataAttribute):
		s.Metadata = r.str(r.w.Args(t)[0])
	case r.is(t, printAttribute):
		for _, item := range r.items(r.w.Args(t)[0], typeList) {
			if text := r.text(item); strings.HasPrefix(text, `"`) && strings.HasSuffix(text, `"`) {
				s.Print = append(s.Print, theory.PrintItem{Text: analysis.Unquote(text)})
			} else {
				s.Print = append(s.Print, theory.PrintItem{Variable: r.variable(item)})
			}
		}
	default:
		for name, flag := range statementFlags(s) {
			if r.is(t, name) {
				*flag = true
				return
			}
		}
		r.unexpected(t)
	}
}

func (r reader) strategy(t term.Term) *theory.Strategy {
	r.w.Tick()
	parts := r.w.Args(t)
	switch {
	case r.is(t, callStrategy):
		return r.call(parts)
	case r.is(t, ruleStrategy):
		return &theory.Strategy{
			Form: theory.Apply, Name: theory.Name{Text: r.text(parts[0])},
			Bindings: r.bindings(parts[1]), Subs: r.strategies(r.items(parts[2], strategyList)),
		}
	case r.is(t, topStrategy):
		s := r.strategy(parts[0])
		if s.Form != theory.Apply && s.Form != theory.All {
			r.unexpected(parts[0])
		}
		s.Top = true
		return s
	case r.is(t, choiceStrategy):
		return r.choice(parts[0])
	case r.is(t, sampleStrategy):
		return r.sample(parts)
	case r.is(t, orElseStrategy):
		subs := r.strategies(parts)
		for last := len(subs) - 1; last > 0; last-- {
			subs[last-1] = &theory.Strategy{Form: theory.OrElse, Subs: []*theory.Strategy{subs[last-1], subs[last]}}
		}
		return subs[0]
	}
	for form, name := range combinators {
		if r.is(t, name) {
			return &theory.Strategy{Form: form, Subs: r.strategies(parts)}
		}
	}
	return r.matching(t)
}

func (r reader) strategies(items []term.Term) []*theory.Strategy {
	var all []*theory.Strategy
	for _, item := range items {
		all = append(all, r.strategy(item))
	}
	return all
}

func (r reader) call(parts []term.Term) *theory.Strategy {
	s := &theory.Strategy{Form: theory.Call, Name: theory.Name{Text: r.text(parts[0])}}
	for _, item := range r.items(parts[1], termList) {
		s.Args = append(s.Args, r.term(item))
	}
	for _, strat := range r.sig.StratsByName[s.Name.Text] {
		if slices.EqualFunc(strat.Domain, s.Args, func(kind *theory.Kind, arg *theory.Term) bool { return arg.Sort.Kind == kind }) {
			s.Strat = strat
			return s
		}
	}
	reject("there is no strategy `%s` for arguments of these kinds", s.Name.Text)
	return nil
}

// matching reads a match or a matchrew.
func (r reader) matching(t term.Term) *theory.Strategy {
	isThis := func(name constructor) bool { return r.is(t, name) }
	form, reach := theory.Match, slices.IndexFunc(matchForms[:], isThis)
	if reach < 0 {
		form, reach = theory.Matchrew, slices.IndexFunc(matchrewForms[:], isThis)
	}
	weighted := reach < 0
	if weighted {
		reach = slices.IndexFunc(weightedForms[:], isThis)
	}
	if reach < 0 {
		r.unexpected(t)
	}
	parts := r.w.Args(t)
	s := &theory.Strategy{Form: form, Reach: theory.Reach(reach), Pattern: r.term(parts[0]), Condition: r.condition(parts[1], false)}
	if form == theory.Match {
		return s
	}
	if weighted {
		s.Weight = r.term(parts[2])
	}
	free := variablesIn(s.Pattern)
	for _, item := range r.items(parts[len(parts)-1], usingSet) {
		pair := r.parts(item, usingPair)
		variable := r.variable(pair[0])
		if !free[variable.Variable()] {
			reject("`%s` must occur in the pattern of its matchrew, and have one strategy", variable.Text)
		}
		delete(free, variable.Variable())
		s.Args, s.Subs = append(s.Args, variable), append(s.Subs, r.strategy(pair[1]))
	}
	return s
}

func variablesIn(terms ...*theory.Term) map[theory.Variable]bool {
	found := map[theory.Variable]bool{}
	for _, t := range terms {
		if t == nil {
			continue
		}
		t.Walk(func(sub *theory.Term) bool {
			if sub.IsVariable() {
				found[sub.Variable()] = true
			}
			return true
		})
	}
	return found
}
