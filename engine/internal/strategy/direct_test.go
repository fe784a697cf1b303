package strategy

import (
	"math/rand/v2"
	"slices"
	"testing"

	"maudelens/engine/internal/mode"
)

func (f *fixture) solutionTexts(t *testing.T, initial, expression string, order Order, limit int) []string {
	t.Helper()
	found, err := f.solutions(t, initial, expression, order, limit)
	if err != nil {
		t.Fatalf("%s using %s: %v", initial, expression, err)
	}
	var list []string
	for _, solution := range found {
		list = append(list, text(solution))
	}
	return list
}

func TestDirectSearchesKeepTheOrderOfSolutions(t *testing.T) {
	withSteps := func(steps int) mode.Mode {
		m := mode.Fast()
		m.MaxDirectSteps = steps
		return m
	}
	for seed := range uint64(*modules) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 2))}
		source := g.module()
		scheduled := loadIn(t, withSteps(0), source)
		others := []*fixture{loadIn(t, withSteps(8), source), load(t, source)}
		for range 12 {
			initial, expression := "p("+g.dial(nil)+", "+g.dial(nil)+")", g.expression(3, nil)
			for _, order := range []Order{Fair, DepthFirst} {
				want := scheduled.solutionTexts(t, initial, expression, order, -1)
				for _, f := range others {
					if got := f.solutionTexts(t, initial, expression, order, -1); !slices.Equal(got, want) {
						t.Errorf("seed %d: %s using %s in order %d gives %q, want %q", seed, initial, expression, order, got, want)
					}
				}
			}
		}
	}
}

func TestADirectSearchLeavesAnEndlessBranchToTheScheduler(t *testing.T) {
	f := load(t, `smod RACE is
  protecting NAT .
  sort Lap .
  op lap : Nat -> Lap [ctor] .
  op forever : Nat -> Nat .
  var N : Nat .
  eq forever(N) = forever(s N) .
  rl [next] : lap(N) => lap(s N) .
  rl [stall] : lap(N) => lap(forever(N)) .
endsm`)
	const expression = "(next | next ; next ; next ; next ; next ; next ; stall) ? idle : fail"
	if got := f.solutionTexts(t, "lap(0)", expression, Fair, 1); !slices.Equal(got, []string{text(f.term(t, "lap(1)"))}) {
		t.Errorf("the first solution is %q", got)
	}
}
