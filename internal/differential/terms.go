package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A node is a term, or without arguments a constant or a variable.
type node struct {
	name string
	args []node
}

func apply(name string, args ...node) node { return node{name, args} }

func (n node) String() string {
	var args []string
	for _, arg := range n.flattened() {
		args = append(args, arg.String())
	}
	switch {
	case len(args) == 0:
		return n.name
	case n.name == "if_then_else_fi":
		return fmt.Sprintf("if %s then %s else %s fi", args[0], args[1], args[2])
	case n.name[0] == '_' && (len(args) == 2 || variablesOf(n) != nil): // ground lists stay flat in prefix form
		return "(" + strings.Join(args, " "+strings.Trim(n.name, "_")+" ") + ")"
	}
	return n.name + "(" + strings.Join(args, ", ") + ")"
}

func (n node) flattened() (args []node) {
	for _, arg := range n.args {
		if arg.name == n.name && n.name[0] == '_' {
			args = append(args, arg.flattened()...)
		} else {
			args = append(args, arg)
		}
	}
	return args
}

// A variable's name is its sort and a number.
func (n node) isVariable() bool { return 'A' <= n.name[0] && n.name[0] <= 'Z' }

func (n node) sort() string { return strings.TrimRight(n.name, "0123456789") }

// variablesOf returns the distinct variables of some terms.
func variablesOf(terms ...node) (variables []node) {
	for _, t := range terms {
		found := variablesOf(t.args...)
		if t.isVariable() {
			found = []node{t}
		}
		for _, v := range found {
			if !slices.ContainsFunc(variables, func(other node) bool { return other.name == v.name }) {
				variables = append(variables, v)
			}
		}
	}
	return variables
}

// variablesPerSort is how many variables of each sort a module declares.
const variablesPerSort = 6

// A generator draws the parts of one module.
type generator struct {
	*rand.Rand
	axioms     map[string]string // of each joining operator
	taken      map[string]int    // by sort, the variables in the present statement
	statements []string
	commands   []string
}

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) hasIdentity(op string) bool { return strings.Contains(g.axioms[op], "id:") }

// variable returns a new variable of one of the sorts, or now and then an old one.
func (g *generator) variable(sorts ...string) node {
	sort := pick(g, sorts...)
	if used := g.taken[sort]; used == variablesPerSort || used > 0 && g.oneIn(5) {
		return apply(fmt.Sprint(sort, g.IntN(used)))
	}
	g.taken[sort]++
	return apply(fmt.Sprint(sort, g.taken[sort]-1))
}

func (g *generator) constant() node { return apply(pick(g, "a", "a", "b", "c", "d")) }

// pattern joins a few variables and other patterns with an associative operator.
func (g *generator) pattern(op string, depth int) node {
	joined := apply(op)
	for range pick(g, 2, 2, 2, 3, 3, 4-depth) {
		if g.oneIn(3) {
			joined.args = append(joined.args, g.elementPattern(depth))
		} else {
			joined.args = append(joined.args, g.variable("Many", "Many", "Many", "Some", "Some", "One", "One", "Low", "Lows", "Opt"))
		}
	}
	return joined
}

// elementPattern returns a pattern that is no variable, and stands for one element.
func (g *generator) elementPattern(depth int) node {
	inner := func() node { return g.variable("One", "One", "Low", "Many") }
	switch g.IntN(8) {
	case 0, 1:
		return apply("u", inner())
	case 2:
		return apply(pick(g, "v", "w"), inner(), inner())
	case 3:
		if depth == 0 {
			return apply("u", g.pattern(pick(g, joiners...), depth+1))
		}
	}
	return g.constant()
}

func (g *generator) element() node {
	switch g.IntN(10) {
	case 0:
		return apply("u", g.constant())
	case 1:
		return apply(pick(g, "v", "w"), g.constant(), g.constant())
	}
	return g.constant()
}

// value returns a ground term of a sort, in which op joins the elements.
func (g *generator) value(sort, op string) node {
	least, most := 1, 3
	if g.hasIdentity(op) && slices.Contains([]string{"Many", "Lows", "Opt"}, sort) {
		least = 0
	}
	if slices.Contains([]string{"One", "Low", "Opt"}, sort) {
		most = 1
	}
	joined := apply(op)
	for range least + g.IntN(most-least+1) {
		if strings.HasPrefix(sort, "Low") {
			joined.args = append(joined.args, apply(pick(g, "a", "b")))
		} else {
			joined.args = append(joined.args, g.element())
		}
	}
	switch len(joined.args) {
	case 0:
		return apply("e")
	case 1:
		return joined.args[0]
	}
	return joined
}

// instance returns a ground instance of a pattern that stands below op.
func (g *generator) instance(pattern node, op string, values map[string]node) node {
	if pattern.isVariable() {
		if _, known := values[pattern.name]; !known {
			values[pattern.name] = g.value(pattern.sort(), op)
		}
		return values[pattern.name]
	}
	if g.axioms[pattern.name] != "" {
		op = pattern.name
	}
	result := apply(pattern.name)
	for _, arg := range pattern.args {
		result.args = append(result.args, g.instance(arg, op, values))
	}
	return result
}

func (n node) size() int {
	size := 1
	for _, arg := range n.args {
		size += arg.size()
	}
	return size
}

// subject returns a small term that the pattern matches, or with padded set a part of which it matches.
func (g *generator) subject(pattern node, padded bool) node {
	const large = 12 // the matches of a bag grow exponentially with its size
	for limit := large; ; limit++ {
		t := g.instance(pattern, joiners[0], map[string]node{})
		if padded {
			t = apply(pattern.name, g.value("Opt", pattern.name), t, g.value("Many", pattern.name))
		}
		if t.size() <= limit {
			return t
		}
	}
}

// tuple records the values of variables in one element.
func tuple(variables []node) node {
	result := apply("z")
	for _, v := range slices.Backward(variables) {
		result = apply("t", v, result)
	}
	return result
}
