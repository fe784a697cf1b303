package rewrite

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/term"
)

const soupSignature = `
mod SOUP is
  protecting NAT .
  sorts Msg Obj NeSoup Soup Mail Ids World Car Train .
  subsort Car < Train .
  subsorts Msg Obj < NeSoup < Soup .
  subsorts Msg < Mail < Soup .
  subsort Nat < Ids .
  op none : -> Mail [ctor] .
  op __ : Soup Soup -> Soup [ctor assoc comm id: none] .
  op __ : NeSoup Soup -> NeSoup [ctor ditto] .
  op __ : Mail Mail -> Mail [ctor ditto] .
  op nobody : -> Ids [ctor] .
  op _,_ : Ids Ids -> Ids [ctor assoc comm id: nobody] .
  op ob : Nat Nat Ids -> Obj [ctor] .
  ops box safe : Soup -> Obj [ctor] .
  op vault : Soup -> Obj [ctor frozen] .
  op lazy : Soup -> Obj [ctor strat (0)] .
  ops ask tell : Nat Nat -> Msg [ctor] .
  ops token void : -> Msg [ctor] .
  op junk : -> [Soup] [ctor] .
  op <_|_|_> : Nat Soup Soup -> World [ctor] .
  op nil : -> Train [ctor] .
  op _;_ : Train Train -> Train [ctor assoc id: nil] .
  op car : Nat Soup -> Car [ctor] .
  op gap : -> Car [ctor] .
  op track : Train -> Obj [ctor] .
  vars X Y : Car . var T : Train .
  op spread : Nat Ids -> Soup .
  op size : Soup -> Nat .
  vars I J K N : Nat . vars A B : Ids . vars C D : Soup . var NC : NeSoup .
  vars M M' : Msg . var Ms : Mail . var O : Obj .
  eq spread(I, nobody) = none .
  eq spread(I, (J, A)) = tell(J, I) spread(I, A) .
  eq size(none) = 0 .
  eq size(M C) = s size(C) .
  eq size(O C) = s size(C) .
`

// Any choice of these is confluent on the states that the rules reach.
var soupEquations = []string{
	"eq M M = M .",
	"eq I, I = I .",
	"eq void = none .",
	"eq ask(0, 1) ask(1, 0) = ask(0, 1) .",
	"eq tell(2, I) ob(2, 2, A) C = ob(2, 2, A) C .",
	"ceq tell(0, I) tell(0, J) = tell(0, I) if I < J .",
	"eq safe(token C) = safe(C) .",
	"eq < 2 | C | D > = < 0 | C | D > .",
	"mb safe(none) : Obj .",
	"eq gap ; gap ; gap = gap .",
	"eq track(gap ; T) = track(T) .",
	"mb track(T ; gap) : Obj .",
}

var soupRules = []string{
	"rl ob(I, N, A) => ob(I, s N rem 3, A) .",
	"rl ob(I, N, (J, A)) => ob(I, N, A) ask(J, I) .",
	"rl ob(I, 1, A) => ob(I, 0, A) spread(I, A) void .",
	"rl ask(I, J) ob(I, N, A) => ob(I, N, (J, A)) tell(J, N) .",
	"rl ask(I, J) ob(s I, N, A) => ob(s I, J, A) .",
	"rl tell(I, N) ob(I, K, A) C => ob(I, N, A) C .",
	"rl tell(I, N) ob(J, N, (I, A)) ob(I, K, B) => ob(J, K, A) ob(I, K, B) token .",
	"crl ob(I, N, A) ob(J, K, B) => ob(I, K, A) ob(J, N, B) if N < K .",
	"crl M ob(I, N, A) => ob(I, N, B) if J, B := A .",
	"crl O token => O tell(I, 0) if O => ob(I, 2, A) token .",
	"rl token token => token ask(1, 0) .",
	"rl M M' => none .",
	"rl token NC => NC .",
	"rl ask(I, J) Ms => Ms tell(I, J) .",
	"crl token C => C void if size(C) = 2 .",
	"rl token => junk .",
	"rl token box(C) => box(token C) .",
	"rl box(M C) => box(C) M .",
	"rl box(token C) => box(ask(0, 1) C) .",
	"rl < N | ob(I, K, A) C | D > => < s N rem 3 | ob(I, N, A) C | ask(I, K) D > .",
	"rl < N | ob(I, K, A) C | ask(I, J) D > => < N | ob(I, J, A) C | D > .",
	"rl < 0 | M C | Ms > => < 1 | C | M Ms > .",
	"rl < N | token C | M > => < N | C | none > .",
	"rl < N | M NC | D > => < N | NC | token > .",
	"rl < N | O C | D > => < N | O D | C > .",
	"rl gap ; car(I, C) => car(I, C) ; gap .",
	"rl car(I, token C) ; car(N, D) => car(I, C) ; car(N, token D) .",
	"rl X ; gap ; X => X .",
	"crl car(I, C) ; X ; car(N, D) => car(N, D) ; gap ; gap ; car(I, C) if I < N .",
	"rl X ; Y => nil .",
	"rl car(s N, C) => car(N, C) ; gap .",
	"rl gap ; T ; gap => T .",
}

var soupStarts = []string{
	"ob(0, 0, (1, 2)) ob(1, 1, 0) ob(2, 0, nobody) token token ask(0, 1)",
	"< 0 | ob(0, 1, 1) ob(1, 0, (0, 2)) token | ask(1, 0) >",
	"< 1 | token | none >",
	"box(token ob(0, 0, 1) ask(0, 2)) box(none) safe(ask(1, 1) void) token vault(token token) lazy(token void)",
	"token token",
	"track(car(1, token token) ; car(0, none) ; gap ; car(0, none) ; car(2, ask(0, 1) ob(0, 0, 1))) token",
	"gap ; car(1, token)",
	strings.Repeat("car(0, none) ; ", term.MaxExchanged-2) + "gap ; car(1, token)",
	"ob(1, 1, 2) " + strings.Repeat("box(none) ", term.MaxExchanged-2) + "ask(1, 0)",
}

func someOf(r *rand.Rand, lines []string, oneIn int) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(lines), func(string) bool { return r.IntN(oneIn) > 0 }), "\n") + "\n"
}

// The general matcher is the reference. A second worker has a memo that starts empty
// for each state, and must give the same order.
func TestLocalRulesAgreeWithTheMatcher(t *testing.T) {
	local := 0
	for seed := range uint64(*localModules) {
		r := rand.New(rand.NewPCG(seed, 1))
		text := soupSignature + someOf(r, soupEquations, 3) + someOf(r, soupRules, 4) + "endm\n"
		source := fixture.Load(t, text)
		p := CompileIn([]mode.Mode{mode.Fast(), mode.Stressed()}[seed%2], source.Module, nil)
		w, forgetful := p.NewWorker(t.Context(), Limits{States: 200}), p.NewWorker(t.Context(), Limits{States: 200})
		spec, given := drawSpec(r, p)
		general := p.Rules(spec)
		spec.AnyOrder = true
		fast := p.Rules(spec)
		local += fast.local.parts
		for _, start := range soupStarts {
			_ = w.Try(func() { // A search in a condition may reach its limit.
				states := []term.Term{w.Keep(w.Reduce(w.Import(source.Term(start))))}
				for i := 0; i < min(len(states), 40); i++ {
					successors := w.Successors(nil, general, states[i], given)
					want, got := stepLines(successors), stepLines(w.Successors(nil, fast, states[i], given))
					var again []string
					forgetful.localMemo = nil
					if err := forgetful.Try(func() { again = stepLines(forgetful.Successors(nil, fast, states[i], given)) }); err != nil {
						return
					}
					if !slices.Equal(got, again) || !maps.Equal(setOf(got), setOf(want)) {
						t.Fatalf("seed %d: from %s\n got %v\nagain %v\nwant %v\n%s", seed, fixture.Show(source.Module, w.Export(states[i])), got, again, want, text)
					}
					for _, s := range successors {
						if !slices.Contains(states, s.Term) && r.IntN(3) == 0 {
							states = append(states, s.Term)
						}
					}
				}
			})
		}
	}
	if local < 3**localModules {
		t.Errorf("only %d parts of rules were local", local)
	}
}

// drawSpec may give I a value, observe N, keep the rules to the top, and leave out those with premises.
func drawSpec(r *rand.Rand, p *Program) (spec RuleSpec, given []term.Term) {
	spec = RuleSpec{Reach: theory.Anywhere, Observed: map[*theory.Statement][]theory.Variable{}}
	if r.IntN(5) == 0 {
		spec.Reach = theory.AtTop
	}
	spec.Solved = r.IntN(3) == 0
	bind, observe := r.IntN(3) == 0, r.IntN(2) == 0
	for _, s := range p.rules {
		for _, v := range variablesOf(nil, nil, s.Left) {
			if v.Name == "I" && bind {
				spec.Bound, given = []theory.Variable{v}, []term.Term{term.FromSmall(1)}
			}
			if v.Name == "N" && observe {
				spec.Observed[s] = []theory.Variable{v}
			}
		}
	}
	return spec, given
}

func stepLines(successors []Successor) (lines []string) {
	for _, s := range successors {
		lines = append(lines, fmt.Sprint(s.Rule.Index, s.Values, s.Term))
	}
	return lines
}

func setOf(lines []string) map[string]bool {
	set := map[string]bool{}
	for _, line := range lines {
		set[line] = true
	}
	return set
}

var localModules = flag.Int("local-modules", 60, "how many random modules test the local rules")
