package main

import (
	"fmt"
	"strings"
)

// pairs makes a function over an operator that is not associative, or is iterated.
func (g *generator) pairs() {
	axioms := pick(g, "comm", "comm id: e", "left id: e", "right id: e", "id: e", "idem", "comm idem")
	g.add("op k : Many Many -> Many [%s] . op i : Many -> One [iter] . op f : Many -> Out . op out : One -> Out .", axioms)
	var pattern func(depth int) node
	pattern = func(depth int) node {
		switch {
		case depth == 0 || depth == 1 && g.oneIn(4):
			return apply("k", pattern(depth+1), pattern(depth+1))
		case depth < 3 && g.oneIn(5):
			return apply("i", pattern(depth+1))
		case g.oneIn(5):
			return g.constant()
		}
		return g.variable("Many", "Many", "One", "Opt")
	}
	left := apply("f", pattern(0))
	g.statement("eq", left, apply("out", tuple(variablesOf(left))))
	for range 4 {
		g.ask("red %s .", g.subject(left, false))
	}
	g.ask("match %s <=? %s .", left, g.subject(left, false))
}

// written makes an equation on lists, and asks for lists that are nested or in mixfix form.
func (g *generator) written() {
	g.add("op _#_ : Many Many -> Many [%s] .", pick(g, "assoc", "assoc id: e", "assoc gather (E e)"))
	left := apply("_#_", g.constant(), pick(g, g.constant(), g.variable("One", "Many")))
	g.Shuffle(2, func(i, j int) { left.args[i], left.args[j] = left.args[j], left.args[i] })
	g.statement("eq", left, tuple(variablesOf(left)))
	for range 4 {
		list := g.constant().name
		for range 2 + g.IntN(4) {
			if list = fmt.Sprint(list, " # ", g.constant()); g.oneIn(4) {
				list = "(" + list + ")"
			}
		}
		g.ask("red %s .", list)
	}
}

// identity gives the identity an equation, and makes a function that binds variables to it.
func (g *generator) identity() {
	g.add("eq e = %s .", g.element())
	g.add("op f : Many -> Many .")
	pattern := g.consuming()
	right := apply(pattern.name, apply("z"), g.element())
	for _, v := range variablesOf(pattern) {
		right.args = append(right.args, pick(g, v, v, apply("u", v), apply("f", v)))
	}
	g.statement("eq", apply("f", pattern), right)
	g.add("eq f(e) = %s .", pick(g, "d", "u(e)"))
	for range 4 {
		g.ask("red f(%s) .", g.subject(pattern, false))
	}
}

// declareVariables declares the variables in a random order, which Maude's matcher heeds.
func (g *generator) declareVariables(text *strings.Builder) {
	for _, sort := range sorts {
		text.WriteString(" vars")
		for _, i := range g.Perm(variablesPerSort) {
			fmt.Fprint(text, " ", sort, i)
		}
		fmt.Fprintf(text, " : %s .", sort)
	}
	text.WriteString("\n")
}
