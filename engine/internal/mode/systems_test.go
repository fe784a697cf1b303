package mode_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

const configurations = `
  sorts Cell Load Conf .
  op empty : -> Conf [ctor] .
  op __ : Conf Conf -> Conf [ctor assoc comm id: empty] .
  op {_} : Conf -> State [ctor] .
  op ob : Nat Nat -> Conf [ctor] .
  op msg : Nat Load -> Conf [ctor] .
  op load : Nat -> Load [ctor] .
  ops ring belt : List -> Conf [ctor] .
  ops free busy : -> Conf [ctor] .
  op holder : Cell -> Conf [ctor] .
  op gate : Cell -> Conf [ctor frozen] .
  ops cell stop : Nat -> Cell [ctor] .
  op in : Cell -> Cell [ctor] .
  ops on ready : Nat -> Prop [ctor] .
  ops quiet ordered : -> Prop [ctor] .
  vars I J M N : Nat . vars X Y : Elt . vars K L : List . var C : Conf . vars D E : Cell .
  eq belt(K ; e(2)) = belt(K ; e(0)) .
`

// A rule is a form, with the variables that its holes may use.
type rule struct{ form, variables string }

// A component is a part of the initial state, with rules that keep it finite.
type component struct {
	initial string
	rules   []rule
}

var (
	objects = component{"ob(0, 0) ob(1, 0) ob(2, 1)", []rule{
		{"crl [first] : ob(I, N) => ob(I, sd(N, 1)) if #Bool .", "I N"},
		{"rl [first] : ob(I, N) => ob(I, #Nat rem 2) .", "I N"},
		{"crl [second] : ob(I, N) ob(J, M) => ob(I, M) ob(J, #Nat rem 2) if #Bool .", "I J M N"},
		{"rl [set] : ob(I, N) => ob(I, (M + J) rem 2) [nonexec] .", ""},
	}}
	cellRule   = rule{"rl [third] : cell(N) => cell((N + s (#Nat rem 2)) rem 3) .", "N"}
	components = []component{
		{"msg(0, load(1))", []rule{
			{"rl [second] : ob(I, N) msg(I, load(s M)) => ob(I, #Nat rem 2) msg(s I rem 3, load(N)) .", "I M N"},
			{"rl [third] : msg(I, load(0)) => msg(#Nat rem 3, load(1)) .", "I"},
		}},
		{"ring(a ; b ; b ; e(1))", []rule{
			{"rl [first] : ring(X ; L) => ring(L ; X) .", ""},
			{"crl [third] : K ; a ; X ; L => K ; X ; a ; L if #Bool .", "X"},
		}},
		{"belt(b ; e(0) ; a ; e(1))", []rule{
			{"rl [first] : X ; e(N) => e(N) ; X .", ""},
			{"crl [second] : e(N) ; a ; X => X ; a ; e(#Nat rem 3) if #Bool .", "N X"},
			{"rl [third] : e(N) => e(s N rem 3) .", ""},
			{"rl [third] : belt(e(N) ; L) => belt(L ; e(N)) .", ""},
			{"rl [third] : belt(L ; b) => belt(b ; L) .", ""},
		}},
		{"free free busy", []rule{
			{"rl [second] : free C => C busy .", ""},
			{"crl [third] : {busy ob(I, N) C} => {free ob(I, N) C} if #Bool .", "I N"},
		}},
		{"holder(in(in(in(cell(0)))))", []rule{cellRule}},
		{"holder(" + strings.Repeat("in(", 30) + "cell(1)" + strings.Repeat(")", 31), []rule{cellRule}},
		{"gate(in(cell(0)))", []rule{
			cellRule,
			{"rl [third] : cell(N) => stop(N) .", ""},
			{"crl [gate] : gate(D) => gate(in(cell(N))) if D => in(cell(N)) /\\ N > 0 /\\ #Bool .", "N"},
			{"crl [second] : gate(D) => gate(in(cell(sd(N, 1)))) if D => in(stop(N)) .", ""},
		}},
	}

	// Each operator of propositions gets some of these equations, with its name for P.
	satisfactions = []string{
		"eq {ob(I, 1) C} |= P(I) = true .",
		"eq {ob(I, 0) C} |= P(I) = true .",
		"ceq {ob(I, N) C} |= P(I) = true if #Bool .",
		"ceq {ob(I, N) C} |= P(I) = true if N = 0 .",
		"eq {ob(I, N) C} |= P(I) = #Bool .",
	}

	strategies = []string{
		"#Any ; #Any", "#Any ; #Any", "#Any | #Any", "#Any | #Any", "#Any *", "#Any +", "#Any !",
		"#Any ? #Any : #Any", "#Any or-else #Any", "not(#Any)", "test(#Any)", "try(#Any)",
		"matchrew {@:Conf} by @:Conf using #Any",
		"amatchrew @:Conf s.t. ob(@i:Nat, @n:Nat) := @:Conf by @:Conf using #Any",
		"amatchrew @:Conf s.t. ob(@i:Nat, 0) ob(@j:Nat, @n:Nat) := @:Conf by @:Conf using #Any",
		"amatchrew @:Conf s.t. ob(@i:Nat, @n:Nat) := @:Conf /\\ @i:Nat > @n:Nat by @:Conf using #Any",
		"amatchrew @:List s.t. a ; @x:Elt := @:List by @:List using #Any",
		"amatchrew @:Cell s.t. cell(@n:Nat) := @:Cell by @:Cell using #Any",
	}
	basicStrategies = []string{
		"first", "first", "second", "second", "third", "all", "idle", "fail", "gate{third}", "(amatch ob(#Nat, 1))",
		"(amatch load(1))", "first[I <- #Nat]", "second[I <- #Nat, J <- #Nat]", "set[M <- #Nat, J <- #Nat]", "set[M <- #Nat, J <- #Nat, I <- #Nat]",
		"(first[I <- #Nat] | first[I <- #Nat])", "(set[M <- 0, J <- #Nat] | set[M <- 0, J <- #Nat])",
	}

	formulas = []string{
		"~ #Any", "[] #Any", "[] #Any", "<> #Any", "O #Any", "[] <> #Any", "<> [] #Any",
		"#Any /\\ #Any", "#Any \\/ #Any", "#Any \\/ #Any", "#Any -> #Any", "#Any U #Any", "#Any R #Any",
	}
)

// A sample is a random module with questions about it.
type sample struct {
	source     string
	terms      []string
	initial    string
	strategies []string
	formulas   []string
}

func draw(seed uint64) sample {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.text.WriteString("load model-checker\nsmod RANDOM is\n  protecting NAT .\n  including MODEL-CHECKER .")
	g.functional()
	s := sample{initial: g.system()}
	g.propositions()
	g.printf("strat turn : Nat @ State .")
	g.printf("sd turn(I) := %s ? turn(s I rem 3) : %s .", g.strategy(1, "I"), g.strategy(1, "I"))
	g.printf("strat pair : Nat Nat @ State .")
	g.printf("sd pair(I, s J) := %s ; pair(J, I) .", g.strategy(1, "I", "J"))
	g.printf("csd pair(I, J) := %s ; pair(I, s J rem 3) if J <= I .", g.strategy(0, "I", "J"))
	s.source = g.text.String() + "endsm\n"
	for range 6 {
		s.terms = append(s.terms, g.groundCalls(8)...)
	}
	s.terms = append(s.terms, "fan(4, "+strings.Repeat("a ; b ; ", 5)+"a)")
	s.strategies = []string{"turn(0)", "pair(1, 0) | pair(1, 2)", g.strategy(2), g.strategy(3), "(all ; " + g.strategy(2) + ") *"}
	// Random tests seldom depend on the result of their own rewrite.
	s.strategies = append(s.strategies, "test(first[I <- 0] ; amatch ob(0, 2)) ; all | second")
	for range 4 {
		s.formulas = append(s.formulas, g.formula(3))
	}
	return s
}

// system writes the rules of a few components, and returns the initial state.
func (g *generator) system() string {
	g.text.WriteString(configurations)
	// Every label that a strategy may name has a rule.
	g.printf("crl [gate] : gate(cell(N)) => gate(D) if cell(N) => D .")
	first := g.IntN(len(components))
	var parts []string
	for _, c := range []component{objects, components[first], components[(first+1+g.IntN(len(components)-1))%len(components)]} {
		parts = append(parts, c.initial)
		for _, r := range c.rules {
			g.scope()
			for v := range strings.FieldsSeq(r.variables) {
				sort := map[bool]string{true: "Elt", false: "Nat"}[v == "X"]
				g.bound[sort] = append(g.bound[sort], v)
			}
			g.printf("%s", g.expand(r.form, 3))
		}
	}
	return "{" + strings.Join(parts, " ") + "}"
}

func (g *generator) propositions() {
	g.scope()
	g.bound["Nat"] = []string{"I", "N"}
	for _, name := range []string{"on", "ready"} {
		if g.oneIn(3) {
			g.printf("eq {ob(I, N) ob(s I, N) C} |= %s(I) = false .", name)
		}
		for range 1 + g.IntN(2) {
			g.printf("%s", g.expand(strings.Replace(pick(g, satisfactions...), "P(", name+"(", 1), 2))
		}
	}
	g.printf("eq {ob(I, 0) ob(J, 0) C} |= quiet = true .")
	g.printf("eq {ob(0, M) ob(2, N) C} |= ordered = (M == 0) implies (N == 0) .")
	if g.oneIn(2) {
		g.printf("eq S:State |= P:Prop = false [owise] .")
	}
}

func (g *generator) strategy(depth int, numbers ...string) string {
	if depth == 0 || g.oneIn(8) {
		return g.fill(pick(g, basicStrategies...), func(string) string { return pick(g, append(numbers, "0", "1", "2")...) })
	}
	g.fresh++
	form := strings.ReplaceAll(pick(g, strategies...), "@", fmt.Sprintf("V%d", g.fresh))
	return "(" + g.fill(form, func(string) string { return g.strategy(depth-1, numbers...) }) + ")"
}

func (g *generator) formula(depth int) string {
	if depth == 0 || g.oneIn(8) {
		// Several members of one family are asked about each state.
		form := pick(g, "P(0)", "P(1)", "P(2)", "quiet", "(P(0) \\/ P(1) \\/ P(2))", "(P(0) /\\ ~ P(1) -> P(2))")
		return strings.ReplaceAll(form, "P", pick(g, "on", "ready"))
	}
	return "(" + g.fill(pick(g, formulas...), func(string) string { return g.formula(depth - 1) }) + ")"
}
