package meta

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// aliases reads the variables that may go without their sorts.
func (r reader) aliases(t term.Term) []theory.Variable {
	var all []theory.Variable
	for _, item := range r.items(t, typeSet) {
		alias := r.variable(item).Variable()
		if slices.ContainsFunc(all, func(other theory.Variable) bool { return other.Name == alias.Name }) {
			reject("the variable `%s` has two sorts", alias.Name)
		}
		all = append(all, alias)
	}
	return all
}

// A parse is what some tokens mean: at most two readings, or else where they go wrong.
type parse[T any] struct {
	readings []T
	firstBad int
	err      error
}

// result builds the data for a parse, with the constructors for no reading and for two.
func (p parse[T]) result(b writer, none, two constructor, one func(T) term.Term) term.Term {
	switch {
	case p.err != nil:
		b.w.Fail(fmt.Errorf("the metalevel cannot parse a list of tokens: %w", p.err))
	case len(p.readings) == 0:
		return b.numbers(none, []int{p.firstBad})
	case len(p.readings) == 2:
		return b.build(two, one(p.readings[0]), one(p.readings[1]))
	}
	return one(p.readings[0])
}

func (d *descent) parse(args []term.Term) term.Term {
	var kind *theory.Kind
	if !d.read.is(args[2], anyType) {
		kind = d.read.sort(args[2]).Kind
	}
	var p parse[*theory.Term]
	p.readings, p.firstBad, p.err = analysis.ParseTokens(d.module, d.read.aliases(args[0]), d.read.texts(args[1], typeList), kind)
	return p.result(d.writer, noParse, ambiguity, func(t *theory.Term) term.Term {
		return d.build(resultPair, d.named(byProperSort).verbatim(t), d.sort(t.Sort))
	})
}

func (d *descent) parseStrategy(args []term.Term) term.Term {
	var p parse[*theory.Strategy]
	p.readings, p.firstBad, p.err = analysis.ParseStrategyTokens(d.module, d.read.aliases(args[0]), d.read.texts(args[1], typeList))
	return d.run(func(_ *rewrite.Worker, up *lifter) term.Term {
		return p.result(d.writer, noStrategyParse, strategyAmbiguity, up.strategy)
	})
}

// printer reads the variables, the print options and, if they are given, the
// operators to conceal. The second argument is what is to be printed.
func (d *descent) printer(args []term.Term, aliases bool) analysis.Printer {
	options := d.read.items(args[2], optionSet)
	recognised := 0
	has := func(name constructor) bool {
		count := len(chosen(options, func(option term.Term) bool { return d.read.is(option, name) }))
		recognised += count
		return count > 0
	}
	o := theory.PrintOptions{
		NoMixfix: !has(mixfixOption), NoFlat: !has(flatOption), NoFormat: !has(formatOption),
		NoNumbers: !has(numberOption), NoRational: !has(ratOption), NoAliases: !aliases,
		WithParentheses: has(parensOption), ConstantsWithSorts: has(sortsOption),
	}
	if recognised < len(options) {
		reject("a print option is not a constructor")
	}
	if len(args) > 3 {
		o.Concealed = strings.Join(d.read.texts(args[3], typeSet), " ")
	}
	return analysis.NewPrinter(d.module, o).WithContext(d.w.Context()).WithVariables(d.read.aliases(args[0]))
}

// token returns the identifier for a token. Those inside a string literal keep their brackets bare.
func (b writer) token(text string) term.Term {
	if len(text) == 1 {
		return b.name(text)
	}
	return b.identifier(text)
}

func (d *descent) prettyPrint(args []term.Term) term.Term {
	return d.printed(d.printer(args, true).Tokens(d.read.term(args[1])))
}

// printed returns the list of some tokens, unless a limit has cut them short.
func (d *descent) printed(tokens []string) term.Term {
	d.w.Interrupted(term.Printing)
	return each(d.writer, typeList, tokens, d.token)
}

// printToString checks the variables but, like Maude, prints their sorts anyway.
func (d *descent) printToString(args []term.Term) term.Term {
	if d.op.Range.String == nil {
		return term.None
	}
	text := d.printer(args, false).Term(d.read.term(args[1]))
	d.w.Interrupted(term.Printing)
	return d.w.MakeText(d.op.Range.String, text)
}

func (d *descent) prettyPrintStrategy(args []term.Term) term.Term {
	return d.printed(d.printer(args, true).StrategyTokens(d.read.strategy(args[1])))
}
