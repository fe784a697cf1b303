package mode_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// data has a constructor for each set of axioms, one lazy operator, and fan,
// which extends one list in two ways.
const data = `
  sorts Vowel Elt List Item Bag Tree .
  subsorts Vowel < Elt < List .
  subsort Item < Bag .
  op a : -> Vowel [ctor] .
  ops b c : -> Elt [ctor] .
  op e : Nat -> Elt [ctor] .
  op pr : Elt Elt -> Elt [ctor comm] .
  op nil : -> List [ctor] .
  op _;_ : List List -> List [ctor assoc id: nil] .
  op it : Nat Elt -> Item [ctor] .
  op box : Tree -> Item [ctor] .
  op none : -> Bag [ctor] .
  op _,_ : Bag Bag -> Bag [ctor assoc comm id: none] .
  op leaf : Nat -> Tree [ctor] .
  op node : Tree Tree -> Tree [ctor] .
  op unless : Nat Nat -> Nat [strat (1 0)] .
  op fan : Nat List -> List .
  eq fan(0, L:List) = L:List .
  eq fan(s N:Nat, L:List) = fan(N:Nat, L:List ; a) ; fan(N:Nat, L:List ; b) .
  eq unless(0, N:Nat) = N:Nat .
  eq unless(s M:Nat, N:Nat) = M:Nat .
`

// A form is text in which #Sort stands for a smaller form, and $Sort for a variable.
var (
	hole = regexp.MustCompile(`[#$][A-Z][a-z]+`)

	sorts = []string{"Nat", "Nat", "Nat", "Bool", "Elt", "List", "Bag", "Tree"}

	constants = map[string][]string{
		"Nat": {"0", "1", "2", "3"}, "Bool": {"true", "false"}, "Elt": {"a", "b", "c"},
		"List": {"nil", "a", "(a ; b ; c)", "(c ; a ; b ; b ; a ; c)"}, "Item": {"it(0, a)", "it(1, b)", "it(1, c)"},
		"Bag":  {"none", "it(1, a)", "(it(0, a), it(0, a), it(2, c))", "(it(0, b), it(1, a), it(1, b), it(2, a), box(leaf(1)))"},
		"Tree": {"leaf(0)", "leaf(1)", "node(leaf(2), leaf(0))"},
	}
	patterns = map[string][]string{
		"Nat": {"0", "1", "s $Nat", "s $Nat", "s s $Nat"}, "Bool": {"true", "false"},
		"Elt":  {"a", "b", "e(#Nat)", "pr(#Elt, #Elt)", "$Vowel"},
		"List": {"nil", "(#Elt ; $List)", "($List ; #Elt)", "($List ; #Elt ; $List)", "($List ; #Elt ; #Elt ; $List)"},
		"Item": {"it(#Nat, #Elt)", "it($Nat, #Elt)", "it(s $Nat, $Elt)", "box(#Tree)"},
		"Bag":  {"none", "(#Item, $Bag)", "(#Item, $Bag)", "(#Item, #Item, $Bag)"},
		"Tree": {"leaf(#Nat)", "node(#Tree, #Tree)"},
	}
	expressions = map[string][]string{
		"Nat": {
			"s #Nat", "(#Nat + #Nat)", "((#Nat * #Nat) rem 5)", "sd(#Nat, #Nat)", "min(#Nat, #Nat)", "max(#Nat, #Nat)",
			"(#Nat quo s #Nat)", "unless(#Nat, #Nat)", "((#Nat + 2147483646) rem 7)", "((#Nat * 1073741824) rem 5)",
		},
		"Bool": {
			"(#Nat < #Nat)", "(#Nat <= #Nat)", "(#Nat > #Nat)", "(#Nat >= #Nat)", "(s #Nat divides #Nat)",
			"(#Nat == #Nat)", "(#List == #List)", "(#Bag =/= #Bag)", "(#Elt :: Vowel)",
			"(not #Bool)", "(#Bool and #Bool)", "(#Bool or #Bool)", "(#Bool xor #Bool)", "(#Bool implies #Bool)",
		},
		"Elt": {"e(#Nat)", "pr(#Elt, #Elt)"}, "List": {"(#Elt ; #List)", "(#List ; #Elt)", "(#List ; #List)"},
		"Item": {"it(#Nat, #Elt)", "box(#Tree)"}, "Bag": {"(#Item, #Bag)", "(#Bag, #Bag)"},
		"Tree": {"leaf(#Nat)", "node(#Tree, #Tree)"},
	}
)

// A function is total. Its equations overlap, so the order of matches shows.
type function struct {
	name   string
	domain []string
	result string
}

// A generator writes a random module. A function calls only earlier ones, or
// itself on a part of its first argument, so every reduction ends.
type generator struct {
	*rand.Rand
	text      strings.Builder
	functions []function
	fresh     int

	// The scope of the statement being written.
	bound   map[string][]string // variables, by sort
	self    function
	smaller []string // those that may be the first argument of a recursive call
}

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) printf(format string, args ...any) {
	fmt.Fprintf(&g.text, "  "+format+"\n", args...)
}

// scope starts a statement in which some variables, written with their sorts, are bound.
func (g *generator) scope(variables ...string) {
	g.bound, g.smaller = map[string][]string{}, nil
	for _, v := range variables {
		_, sort, _ := strings.Cut(v, ":")
		g.bound[sort] = append(g.bound[sort], v)
	}
}

func (g *generator) variable(sort string) string {
	if len(g.bound[sort]) > 0 && g.oneIn(7) {
		return pick(g, g.bound[sort]...)
	}
	g.fresh++
	v := fmt.Sprintf("V%d:%s", g.fresh, sort)
	g.bound[sort] = append(g.bound[sort], v)
	return v
}

func (g *generator) fill(form string, part func(sort string) string) string {
	return hole.ReplaceAllStringFunc(form, func(h string) string {
		if h[0] == '$' {
			return g.variable(h[1:])
		}
		return part(h[1:])
	})
}

func (g *generator) pattern(sort string, depth int) string {
	if depth == 0 || g.oneIn(4) {
		return g.variable(sort)
	}
	return g.fill(pick(g, patterns[sort]...), func(sort string) string { return g.pattern(sort, depth-1) })
}

// expand fills the holes of a form with expressions.
func (g *generator) expand(form string, depth int) string {
	return g.fill(form, func(sort string) string { return g.expression(sort, depth) })
}

func (g *generator) expression(sort string, depth int) string {
	callees := slices.DeleteFunc(slices.Clone(g.functions), func(f function) bool { return f.result != sort })
	switch {
	case depth <= 0 || g.oneIn(6):
		if len(g.bound[sort]) > 0 && !g.oneIn(6) {
			return pick(g, g.bound[sort]...)
		}
		return pick(g, constants[sort]...)
	case len(g.smaller) > 0 && g.self.result == sort && g.oneIn(2):
		return g.expand(g.self.call(pick(g, g.smaller...)), depth-2)
	case len(callees) > 0 && g.oneIn(2):
		f := pick(g, callees...)
		return g.expand(f.call("#"+f.domain[0]), depth-2)
	case g.oneIn(6):
		return g.expand("if #Bool then #"+sort+" else #"+sort+" fi", depth-1)
	}
	return g.expand(pick(g, expressions[sort]...), depth-1)
}

// call returns the form of a call with a given first argument.
func (f function) call(first string) string {
	return f.name + "(" + strings.Join(append([]string{first}, f.domain[1:]...), ", #") + ")"
}

func (g *generator) condition() string {
	if g.oneIn(3) {
		sort := pick(g, sorts...)
		value := g.expression(sort, 2)
		return g.pattern(sort, 1) + " := " + value
	}
	return g.expand(pick(g, "#Bool", "#Bool", "#Nat = #Nat", "#Elt : Vowel"), 2)
}

func (g *generator) equation(f function) {
	g.scope()
	args := []string{g.pattern(f.domain[0], 2)}
	g.self, g.smaller = f, slices.DeleteFunc(slices.Clone(g.bound[f.domain[0]]), func(v string) bool { return v == args[0] })
	for _, sort := range f.domain[1:] {
		args = append(args, g.pattern(sort, g.IntN(3)/2))
	}
	keyword, condition := "eq", ""
	if g.oneIn(3) {
		keyword, condition = "ceq", " if "+g.condition()
	}
	g.printf("%s %s(%s) = %s%s .", keyword, f.name, strings.Join(args, ", "), g.expression(f.result, 3), condition)
}

func (g *generator) function() {
	f := function{name: fmt.Sprintf("f%d", len(g.functions)), result: pick(g, sorts...)}
	for range pick(g, 1, 2, 2, 3, 3, 4, 7) {
		f.domain = append(f.domain, pick(g, sorts...))
	}
	g.printf("op %s : %s -> %s%s .", f.name, strings.Join(f.domain, " "), f.result, pick(g, "", "", "", "", "", " [memo]"))
	for range 1 + g.IntN(4) {
		g.equation(f)
	}
	g.scope()
	left := g.fill(f.call("#"+f.domain[0]), g.variable)
	for len(slices.Concat(slices.Collect(maps.Values(g.bound))...)) < len(f.domain) {
		g.scope()
		left = g.fill(f.call("#"+f.domain[0]), g.variable)
	}
	g.printf("eq %s = %s [owise] .", left, g.expression(f.result, 3))
	g.functions = append(g.functions, f)
}

// functional writes the data and the functions on it.
func (g *generator) functional() {
	g.text.WriteString(data)
	for _, statement := range []string{
		"cmb e(N:Nat) : Vowel if 2 divides N:Nat .",
		"eq I:Item, I:Item = I:Item .",
		"eq c ; c = c .",
		"eq node(T:Tree, T:Tree) = T:Tree .",
	} {
		if g.oneIn(4) {
			g.printf("%s", statement)
		}
	}
	for range 7 {
		g.function()
	}
}

// groundCalls returns calls of one function that differ in one argument at a time,
// as those are what a cache may confuse.
func (g *generator) groundCalls(count int) []string {
	g.scope()
	f := pick(g, g.functions...)
	var args, calls []string
	for _, sort := range f.domain {
		args = append(args, g.expression(sort, 1))
	}
	for range count {
		i := g.IntN(len(args))
		args[i] = g.expression(f.domain[i], g.IntN(3))
		calls = append(calls, f.name+"("+strings.Join(args, ", ")+")")
	}
	return calls
}
