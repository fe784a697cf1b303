package problem

import (
	"errors"
	"slices"
	"testing"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

const bags = `load model-checker
mod BAGS is
  including MODEL-CHECKER .
  sort Bag .
  subsort Nat < Bag .
  op __ : Bag Bag -> Bag [assoc comm] .
  op {_} : Bag -> State .
  ops has lacks twice large above single : Nat -> Prop .
  vars N M : Nat .
  var B : Bag .
  var S : State .
  crl [up] : { N B } => { s N B } if N < 3 .
  eq { N B } |= has(N) = true .
  eq S |= has(N) = false [owise] .
  eq { N B } |= lacks(N) = false .
  eq S |= lacks(N) = true [owise] .
  eq { N N B } |= twice(N) = true .
  ceq { s N B } |= large(N) = N > 0 if N =/= 2 .
  ceq { M B } |= above(N) = true if M > N .
  eq { N N B } |= single(N) = false .
  eq { N B } |= single(N) = true .
endm`

func open(t *testing.T, props ...string) (*Problem, *rewrite.Worker, term.Term) {
	t.Helper()
	source := fixture.Load(t, bags)
	w := rewrite.Compile(source.Module, nil).NewWorker(t.Context(), rewrite.Limits{})
	config := Config{Initial: w.Keep(w.Import(source.Term("{ 0 0 0 }")))}
	for _, text := range props {
		config.Propositions = append(config.Propositions, source.Term(text))
	}
	p, err := New(w, config)
	if err != nil {
		t.Fatal(err)
	}
	return p, w, config.Initial
}

func TestFamiliesAgreeWithReduction(t *testing.T) {
	for name, grouped := range map[string]bool{"has": true, "twice": true, "large": true, "single": true, "lacks": false, "above": false} {
		p, w, _ := open(t, name+"(0)", name+"(1)", name+"(2)", name+"(3)")
		if (p.families[0] != nil) != grouped {
			t.Errorf("%s has a family: %v", name, !grouped)
		}
		explorer := p.NewWorker(t.Context())
		_, err := explorer.Initial()
		for id := uint32(0); err == nil && int(id) < p.Len(); id++ {
			for prop := range p.propositions {
				got, _ := explorer.Valuation(id).Value(prop)
				if err := w.Try(func() {
					if got != p.holds(w, term.Term(p.State(id).Term), prop) {
						t.Errorf("%s(%d) is %v in state %d", name, prop, got, id)
					}
				}); err != nil {
					t.Fatal(err)
				}
			}
			_, err = explorer.Successors(id)
		}
		if err != nil || p.Len() != 20 {
			t.Errorf("%d states, and %v", p.Len(), err)
		}
	}
}

func TestReplayRefusesForgeries(t *testing.T) {
	p, _, initial := open(t, "has(3)")
	formula := logic.Always(logic.Unary(logic.Not, logic.Atom(0)))
	found, err := linear.Check(t.Context(), p.Space, formula, linear.Options{})
	if err != nil {
		t.Fatal(err)
	}
	genuine, err := p.Execution(t.Context(), found.Counterexample)
	if err != nil {
		t.Fatal(err)
	}
	replay, err := p.Replay(t.Context(), initial, genuine)
	if err != nil || replay.Refutes(formula) != nil || replay.Refutes(logic.Eventually(logic.Atom(0))) == nil {
		t.Fatalf("the genuine counterexample: %v", err)
	}
	for name, forge := range map[string]func(e *Execution){
		"another start": func(e *Execution) { e.Steps, e.Loop = e.Steps[1:], e.Loop-1 },
		"an open loop":  func(e *Execution) { e.Loop = 0 },
		"a jump": func(e *Execution) {
			e.Steps[0].Next = e.Steps[1].Next
			e.Steps, e.Loop = slices.Delete(e.Steps, 1, 2), e.Loop-1
		},
		"other values": func(e *Execution) { e.Steps[0].Substitution = e.Steps[len(e.Steps)-2].Substitution },
		"a false deadlock": func(e *Execution) {
			e.Steps, e.Loop = []Step{{State: e.Steps[0].State, Next: initial, Label: model.Deadlock}}, 0
		},
		"an opaque step without a strategy": func(e *Execution) { e.Steps[0].Rule = nil },
	} {
		forged := &Execution{Steps: slices.Clone(genuine.Steps), Loop: genuine.Loop}
		forge(forged)
		var refusal *ReplayError
		if _, err := p.Replay(t.Context(), initial, forged); !errors.As(err, &refusal) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
