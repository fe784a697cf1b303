package mixfix

import "maudelens/analysis/theory"

var fragmentSigns = [...]string{theory.Equality: " = ", theory.SortTest: " : ", theory.Assignment: " := ", theory.Rewrite: " => "}

func (w *writer) condition(c theory.Condition) {
	for i, f := range c {
		if i > 0 {
			w.phrase(` /\ `)
		}
		w.term(f.Left, f.Form == theory.SortTest)
		w.phrase(fragmentSigns[f.Form])
		if f.Form == theory.SortTest {
			w.phrase(f.Sort.Name)
		} else {
			w.term(f.Right, true)
		}
	}
}

var (
	statementWords = [...]string{theory.Membership: "mb ", theory.Equation: "eq ", theory.Rule: "rl ", theory.Definition: "sd "}
	statementSigns = [...]string{theory.Membership: " : ", theory.Equation: " = ", theory.Rule: " => ", theory.Definition: " := "}
)

func (w *writer) statement(s *theory.Statement) {
	if len(s.Condition) > 0 {
		w.phrase("c")
	}
	w.phrase(statementWords[s.Form])
	if s.Label.Text != "" && s.Form != theory.Definition {
		w.phrase("[" + s.Label.Text + "] : ")
	}
	if s.Form == theory.Definition {
		w.call(s.Call, false)
	} else {
		w.term(s.Left, s.Form == theory.Membership)
	}
	w.phrase(statementSigns[s.Form])
	switch s.Form {
	case theory.Membership:
		w.phrase(s.Sort.Name)
	case theory.Definition:
		w.strategy(s.Body, anyPrec)
	default:
		w.term(s.Right, true)
	}
	if len(s.Condition) > 0 {
		w.phrase(" if ")
		w.condition(s.Condition)
	}
	w.attributes(s)
	w.phrase(" .")
}

func (w *writer) attributes(s *theory.Statement) {
	separator := " ["
	for _, attribute := range []struct {
		present bool
		text    string
	}{
		{s.Nonexec, "nonexec"}, {s.Owise, "owise"}, {s.Variant, "variant"}, {s.Narrowing, "narrowing"},
		{s.Extension, "extension"}, {s.DoNotTransform, "dnt"},
		{s.Metadata != "", "metadata " + Quote(s.Metadata)}, {s.Print != nil, "print"},
	} {
		if attribute.present {
			w.token(separator + attribute.text)
			separator = " "
		}
	}
	for _, item := range s.Print {
		w.space()
		if item.Variable != nil {
			w.term(item.Variable, true)
		} else {
			w.token(Quote(item.Text))
		}
	}
	if separator == " " {
		w.token("]")
	}
}

// strategySyntax gives the word and the precedence of each combinator.
var strategySyntax = map[theory.StrategyForm]struct {
	word string
	prec int32
}{
	theory.Idle: {"idle", 0}, theory.Fail: {"fail", 0}, theory.All: {"all", 0},
	theory.Match: {"match ", matchPrec}, theory.Matchrew: {"matchrew ", matchPrec},
	theory.Sequence: {" ; ", sequencePrec}, theory.Union: {" | ", unionPrec},
	theory.OrElse: {" or-else ", orElsePrec}, theory.Conditional: {"", conditionalPrec},
	theory.Star: {"*", 0}, theory.Plus: {"+", 0}, theory.Normalize: {"!", 0},
	theory.Choice: {"choice(", 0}, theory.Sample: {"sample ", matchPrec},
	theory.Not: {"not(", 0}, theory.Test: {"test(", 0}, theory.Try: {"try(", 0}, theory.One: {"one(", 0},
}

// strategy prints an expression, and reports whether it took parentheses.
func (w *writer) strategy(s *theory.Strategy, bound int32) bool {
	own := strategySyntax[s.Form]
	enclosed := own.prec > bound || w.WithParentheses && own.prec > 0 && bound != anyPrec
	if s.Top {
		w.phrase("top")
	}
	if enclosed || s.Top {
		w.token("(")
	}
	w.combinator(s, own.word, own.prec)
	if enclosed || s.Top {
		w.token(")")
	}
	return enclosed
}

func (w *writer) combinator(s *theory.Strategy, word string, prec int32) {
	switch s.Form {
	case theory.Idle, theory.Fail, theory.All:
		w.token(word)
	case theory.Apply:
		w.application(s)
	case theory.Call:
		w.call(s, w.hasLabel(s.Name.Text))
	case theory.Match, theory.Matchrew:
		w.match(s, word)
	case theory.Choice:
		w.choice(s, word)
	case theory.Sample:
		w.sample(s, word)
	case theory.Sequence, theory.Union:
		w.strategies(s.Subs, word, prec)
	case theory.OrElse:
		w.strategy(s.Subs[0], prec-1)
		w.phrase(word)
		w.strategy(s.Subs[1], prec)
	case theory.Conditional:
		w.strategy(s.Subs[0], prec-1)
		w.phrase(" ? ")
		w.strategy(s.Subs[1], anyPrec)
		w.phrase(" : ")
		w.strategy(s.Subs[2], prec)
	case theory.Star, theory.Plus, theory.Normalize:
		if !w.strategy(s.Subs[0], 0) {
			w.space()
		}
		w.token(word)
	case theory.Not, theory.Test, theory.Try, theory.One:
		w.phrase(word)
		w.strategy(s.Subs[0], anyPrec)
		w.token(")")
	}
}

func (w *writer) strategies(list []*theory.Strategy, separator string, bound int32) {
	for i, s := range list {
		if i > 0 {
			w.phrase(separator)
		}
		w.strategy(s, bound)
	}
}

// listItem writes the opener before the first item of a list, and a comma
// before the others.
func (w *writer) listItem(index int, opener string) {
	if index > 0 {
		opener = ", "
	}
	w.phrase(opener)
}

func (w *writer) application(s *theory.Strategy) {
	w.token(s.Name.Text)
	for i, binding := range s.Bindings {
		w.listItem(i, "[")
		w.term(binding.Variable, false)
		w.phrase(" <- ")
		w.term(binding.Value, false)
	}
	if len(s.Bindings) > 0 {
		w.token("]")
	}
	if len(s.Subs) > 0 {
		w.token("{")
		w.strategies(s.Subs, ", ", anyPrec)
		w.token("}")
	}
}

// call prints a call. One that would read as a rule label keeps its parentheses.
func (w *writer) call(s *theory.Strategy, likeLabel bool) {
	name := s.Name.Text
	if s.Strat != nil {
		name = s.Strat.Name
	}
	w.token(name)
	for i, arg := range s.Args {
		w.listItem(i, "(")
		w.termAt(arg, place{bound: prefixPrec})
	}
	switch {
	case len(s.Args) > 0:
		w.token(")")
	case likeLabel:
		w.phrase("()")
	}
}

func (w *writer) match(s *theory.Strategy, word string) {
	w.phrase([...]string{theory.AtTop: "", theory.WithExtension: "x", theory.Anywhere: "a"}[s.Reach] + word)
	w.term(s.Pattern, false)
	if len(s.Condition) > 0 {
		if w.listing {
			w.token("s.t.")
		} else {
			w.phrase(" such that ")
		}
		w.condition(s.Condition)
	}
	if s.Weight != nil {
		w.phrase(" with weight ")
		w.term(s.Weight, false)
	}
	for i, sub := range s.Subs {
		w.listItem(i, " by ")
		w.term(s.Args[i], false)
		w.phrase(" using ")
		w.strategy(sub, matchPrec-1)
	}
}
