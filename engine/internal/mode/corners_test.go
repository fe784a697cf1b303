package mode_test

import (
	"slices"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
)

// Random modules seldom come to these.
const corners = `mod CORNERS is
  protecting NAT .
  sorts Small Any Line .
  subsorts Small < Any < Line .
  ops p q r : -> Small [ctor] .
  op big : -> Any [ctor] .
  op tight : Small -> Any [ctor] .
  op link : Any Any -> Any [ctor] .
  op mark : Nat -> Any [ctor] .
  op _;_ : Line Line -> Line [ctor assoc] .
  op open : [Any] -> Any .
  op chain : Nat Any -> Any .
  var S : Small . var A : Any . var N : Nat .
  eq open(tight(S)) = S .
  eq open(link(A, q)) = A .
  eq chain(0, A) = A .
  eq chain(s N, A) = link(link(mark(N), p), chain(N, link(mark(N), mark(s N)))) .
  rl p ; q => r .
  rl q ; r => p .
  rl r ; p => q .
  rl q ; p => big .
endm`

func TestShortcutsAgreeInCorners(t *testing.T) {
	source := fixture.Load(t, corners)
	for name, text := range map[string]string{
		"ill-sorted": "open(tight(big))", "postponed": "chain(40, p)", "window": "big ; p ; q ; big",
	} {
		t.Run(name, func(t *testing.T) {
			var want []string
			for i, m := range []mode.Mode{mode.Plain(), mode.Fast(), mode.Stressed()} {
				program := rewrite.CompileIn(m, source.Module, nil)
				r := run{source, t, program.NewWorker(t.Context(), rewrite.Limits{Memory: 256 << 20})}
				if err := r.w.Try(func() {
					if size := r.w.TreeSize(r.w.Reduce(r.w.Import(r.Term(text)))); size > 1000 {
						t.Fatalf("mode %d gives a term of %g subterms", i, size)
					}
				}); err != nil {
					t.Fatal(err)
				}
				got, err := r.steps(program.Rules(rewrite.RuleSpec{Reach: theory.Anywhere}), text, nil)
				if i == 0 {
					want = got
				}
				if err != nil || !slices.Equal(got, want) {
					t.Fatalf("mode %d (error: %v)\n%s", i, err, difference(got, want))
				}
			}
		})
	}
}
