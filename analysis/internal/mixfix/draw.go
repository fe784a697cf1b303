package mixfix

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// drawWords are the words that only the probabilistic combinators have.
var drawWords = strings.Fields("choice sample with weight in bernoulli uniform exp norm gamma")

// checkDraw names the distribution of a sample, and checks the sorts of a probabilistic combinator.
func (b *builder) checkDraw(s *theory.Strategy, index int32) {
	fault := func(t *theory.Term, help, format string, args ...any) {
		b.findings = append(b.findings, theory.Diagnostic{
			Span: t.Span, Severity: theory.Error, Code: "probabilistic-strategy", Message: fmt.Sprintf(format, args...), Help: help,
		})
	}
	if s.Form != theory.Sample {
		weights := s.Args
		if s.Weight != nil {
			weights = []*theory.Term{s.Weight}
		}
		for _, weight := range weights {
			if kind := weight.Sort.Kind; kind.Float == nil && kind.Successor == nil {
				fault(weight, "a weight is a `Nat`, a `Rat` or a `Float`", "this weight has the sort `%s`, so it is no number", weight.Sort)
			}
		}
		return
	}
	_, marks := b.parts(index, nil, nil)
	name := marks[2] // after `sample` and `:=`
	at := slices.IndexFunc(b.tokens, func(t syntax.Token) bool { return t.Start == name.Start })
	s.Name = theory.Name{Text: b.tokens[at].Text, Span: theory.Span{Anchor: b.anchor, Range: name}}
	switch kind := s.Pattern.Sort.Kind; {
	case !s.Pattern.IsVariable():
		fault(s.Pattern, "write a variable before `:=`", "`sample` can give a value only to a variable")
	case kind.Float == nil && (kind.Successor == nil || s.Name.Text != "uniform"):
		fault(s.Pattern, "use a variable of sort `Float`; only `uniform` also draws integers",
			"`%s` cannot draw a value of sort `%s`", s.Name.Text, s.Pattern.Sort)
	}
}

func (w *writer) choice(s *theory.Strategy, word string) {
	for i, sub := range s.Subs {
		w.listItem(i, word)
		w.term(s.Args[i], false)
		w.phrase(" : ")
		w.strategy(sub, conditionalPrec-1)
	}
	w.token(")")
}

func (w *writer) sample(s *theory.Strategy, word string) {
	w.phrase(word)
	w.term(s.Pattern, false)
	w.phrase(" := ")
	w.call(s, false)
	w.phrase(" in ")
	w.strategy(s.Subs[0], matchPrec)
}
