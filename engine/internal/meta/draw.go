package meta

import (
	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

var weightedForms = [...]constructor{
	theory.AtTop: weightedStrategy, theory.WithExtension: xweightedStrategy, theory.Anywhere: aweightedStrategy,
}

// parameters counts those of each distribution.
var parameters = map[string]int{"bernoulli": 1, "exp": 1, "uniform": 2, "norm": 2, "gamma": 2}

// draw lifts a choice or a sample, whose operands are lifted already.
func (l *lifter) draw(s *theory.Strategy, subs []term.Term) term.Term {
	if s.Form == theory.Sample {
		distribution := l.build(application, l.name(s.Name.Text), each(l.writer, termList, s.Args, l.argument))
		return l.build(sampleStrategy, l.pattern(s.Pattern), distribution, subs[0])
	}
	for i, weight := range s.Args {
		subs[i] = l.build(choiceEntry, l.argument(weight), subs[i])
	}
	return l.build(choiceStrategy, l.build(choiceMap, subs...))
}

func (r reader) choice(entries term.Term) *theory.Strategy {
	s := &theory.Strategy{Form: theory.Choice}
	for _, entry := range r.items(entries, choiceMap) {
		pair := r.parts(entry, choiceEntry)
		s.Args, s.Subs = append(s.Args, r.term(pair[0])), append(s.Subs, r.strategy(pair[1]))
	}
	return s
}

func (r reader) sample(parts []term.Term) *theory.Strategy {
	distribution := r.parts(parts[1], application)
	s := &theory.Strategy{
		Form: theory.Sample, Pattern: r.variable(parts[0]), Name: theory.Name{Text: r.text(distribution[0])},
		Subs: r.strategies(parts[2:]),
	}
	for _, item := range r.items(distribution[1], termList) {
		s.Args = append(s.Args, r.term(item))
	}
	if len(s.Args) != parameters[s.Name.Text] {
		reject("there is no distribution `%s` with %d parameters", s.Name.Text, len(s.Args))
	}
	return s
}
