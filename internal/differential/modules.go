package main

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// A module is a random module and the commands to run in it.
type module struct {
	seed     uint64
	preamble string // what a file with the module must start with
	text     string
	commands []string
}

func (m module) name() string { return fmt.Sprint("RANDOM-", m.seed) }

var (
	joiners      = []string{"_;_", "_&_"}
	sorts        = []string{"Many", "Some", "Opt", "Lows", "One", "Low"}
	variableName = regexp.MustCompile(`\b[A-Z][a-z]+\d\b`)
)

// signature lacks the joining operators and the variables.
const signature = `  sorts Many Some Opt Lows One Low SomeLows None Out .
  subsorts Low < One SomeLows < Some < Many . subsorts None One < Opt < Many . subsorts None SomeLows < Lows < Many .
  ops a b : -> Low . ops c d z once : -> One . op e : -> None .
  op u : Many -> One . ops t v : Many Many -> One . op w : Many Many -> One [comm] .
`

func generate(seed uint64) module {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), axioms: map[string]string{}, taken: map[string]int{}} //nolint:gosec // seeded on purpose
	m := module{seed: seed}
	var text strings.Builder
	fmt.Fprintf(&text, "mod %s is\n%s", m.name(), signature)
	for _, op := range joiners {
		g.axioms[op] = pick(g, "assoc", "assoc id: e", "assoc id: e", "assoc comm", "assoc comm id: e", "assoc comm id: e")
		fmt.Fprintf(&text, "  op %s : Many Many -> Many [%s] .\n ", op, g.axioms[op])
		for _, d := range [][3]string{
			{"Some", "Many", "Some"}, {"Many", "Some", "Some"},
			{"Lows", "Lows", "Lows"}, {"SomeLows", "Lows", "SomeLows"}, {"Lows", "SomeLows", "SomeLows"},
		} {
			fmt.Fprintf(&text, " op %s : %s %s -> %s [ditto] .", op, d[0], d[1], d[2])
		}
		text.WriteString("\n")
	}
	g.declareVariables(&text)
	g.add("op p : Many -> Bool . eq p(%s) = true . eq p(%s) = true . eq p(%s %s Many0) = true . eq p(Many0) = false [owise] .",
		g.element(), pick(g, "e", "a", "Low0"), g.constant(), strings.Trim(joiners[0], "_"))
	pick(g, g.choice, g.choice, g.choice, g.simplification, g.recursion, g.rules, g.matching, g.pairs, g.written, g.identity)()
	// Maude remembers the order of names, so no module may share any with an earlier one.
	unique := func(text string) string { return variableName.ReplaceAllString(text, fmt.Sprint("$0-", seed)) }
	m.text = unique(text.String() + "  " + strings.Join(g.statements, "\n  ") + "\nendm\n")
	for _, command := range g.commands {
		m.commands = append(m.commands, unique(command))
	}
	return m
}

// add ends a statement.
func (g *generator) add(format string, args ...any) {
	g.statements = append(g.statements, fmt.Sprintf(format, args...))
	clear(g.taken)
}

func (g *generator) ask(format string, args ...any) {
	g.commands = append(g.commands, fmt.Sprintf(format, args...))
}

// statement adds an equation or a rule, which may get a condition on some of its variables.
func (g *generator) statement(keyword string, left, right node, fragments ...string) {
	if variables := variablesOf(left); len(variables) > 0 && g.oneIn(3) {
		v := pick(g, variables...)
		fragments = append(fragments, pick(g,
			fmt.Sprintf("p(%s)", v), fmt.Sprintf("not p(%s)", v), fmt.Sprintf("%s : Some", v),
			fmt.Sprintf("%s =/= %s", v, pick(g, variables...)), fmt.Sprintf("%s : Lows", v)))
	}
	arrow := map[string]string{"eq": "=", "rl": "=>"}[keyword]
	if len(fragments) == 0 {
		g.add("%s %s %s %s .", keyword, left, arrow, right)
	} else {
		g.add("c%s %s %s %s if %s .", keyword, left, arrow, right, strings.Join(fragments, ` /\ `))
	}
}

// choice makes a function whose result shows which match it took.
func (g *generator) choice() {
	g.add("op f : Many Many -> Out . op out : One -> Out .")
	first, second := g.pattern(pick(g, joiners...), 0), apply("z")
	if g.oneIn(5) {
		second = pick(g, g.variable("One", "Many"), g.pattern(pick(g, joiners...), 1))
	}
	left, right := apply("f", first, second), apply("out", tuple(variablesOf(first, second)))
	if g.oneIn(5) {
		g.statement("eq", apply("f", apply("Whole:Many"), second), right, fmt.Sprintf("%s := Whole:Many", first))
	} else {
		g.statement("eq", left, right)
	}
	for range 6 {
		g.ask("red %s .", g.subject(left, false))
	}
}

// consuming returns a pattern with an element that the right side will lack,
// which makes a statement terminate.
func (g *generator) consuming() node {
	pattern := g.pattern(pick(g, joiners...), 1)
	pattern.args[g.IntN(len(pattern.args))] = g.elementPattern(1)
	return pattern
}

// simplification makes equations that apply to a part of a list or a bag.
func (g *generator) simplification() {
	for range 1 + g.IntN(2) {
		left := g.consuming()
		if strings.Contains(g.axioms[left.name], "comm") {
			// Maude reduces what a step leaves of a bag by itself first, so allow one step.
			left.args[slices.IndexFunc(left.args, func(n node) bool { return !n.isVariable() })] = apply("once")
		}
		for range 4 {
			g.ask("red %s .", g.subject(left, true))
		}
		g.statement("eq", left, tuple(variablesOf(left)))
	}
}

// recursion makes overlapping equations that recur on smaller terms, and a membership.
func (g *generator) recursion() {
	g.add("op f : Many -> Many%s .", pick(g, "", "", " [memo]", " [strat (1 0)]"))
	if g.oneIn(3) {
		g.add("cmb u(Many0) : Low if p(Many0) .")
	}
	for range 1 + g.IntN(3) {
		pattern := g.consuming()
		right := apply(pattern.name, g.element(), apply("z"))
		for _, v := range variablesOf(pattern) {
			right.args = append(right.args, pick(g, v, apply("f", v), apply("u", apply("f", v)),
				apply("if_then_else_fi", apply("p", v), apply("f", v), v)))
		}
		for range 3 {
			g.ask("red f(%s) .", g.subject(pattern, g.oneIn(3)))
		}
		g.statement("eq", apply("f", pattern), right)
	}
	g.add("eq f(Many0) = v(Many0, z) [owise] .")
}

// rules makes rules, and asks for their first steps and for all of them.
func (g *generator) rules() {
	var lefts []node
	for range 1 + g.IntN(2) {
		left := g.consuming()
		if len(variablesOf(left)) == 0 {
			// Maude misses steps of a rule whose left side is a ground list.
			left.args = append(left.args, g.variable("One", "Many"))
		}
		right := tuple(variablesOf(left))
		if variables := slices.DeleteFunc(slices.Clone(left.args), func(n node) bool { return !n.isVariable() }); len(variables) > 0 && g.oneIn(2) {
			right = apply(left.name, slices.Insert(variables, g.IntN(len(variables)+1), apply("z"))...)
		}
		lefts = append(lefts, left)
		g.statement("rl", left, right)
	}
	for _, left := range lefts {
		g.ask("rew [1] %s .", g.subject(left, true))
		g.ask("rew [3] %s .", g.subject(left, true))
		g.ask("srew %s using all .", g.subject(left, false))
		g.ask("search %s =>1 Many0 .", g.subject(left, g.oneIn(2)))
	}
}

// matching asks for the first match of a pattern and for all of them.
func (g *generator) matching() {
	pattern := g.pattern(pick(g, joiners...), 0)
	for range 2 {
		g.ask("match [1] %s <=? %s .", pattern, g.subject(pattern, false))
		g.ask("match %s <=? %s .", pattern, g.subject(pattern, false))
	}
}
