package rewrite

import (
	"context"
	"errors"
	"strings"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// A countdown is a context that ends after some work, whatever the machine's
// speed: at a number of polls, or as soon as someone waits for it.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	polls  int
}

func (c *countdown) Err() error {
	if c.polls--; c.polls < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func (c *countdown) Done() <-chan struct{} {
	c.cancel()
	return c.Context.Done()
}

func (b bench) interruptedAfter(polls int) bench {
	ctx, cancel := context.WithCancel(b.t.Context())
	b.Worker = b.Program.NewWorker(&countdown{ctx, cancel, polls}, Limits{})
	return b
}

const slow = `
mod SLOW is
  protecting NAT .
  sorts Tree Heap .
  subsort Nat < Heap .
  op bud : -> Tree .
  op fork : Tree Tree -> Tree .
  op pair : Tree Tree -> Tree [comm] .
  op double : Nat Tree -> Tree .
  op _#_ : Heap Heap -> Heap [assoc comm] .
  op upTo : Nat -> Heap .
  op halves : Heap -> Bool .
  ops next loop dive tick : Nat -> Nat .
  vars M N : Nat .
  var T : Tree .
  vars H1 H2 H3 : Heap .
  eq double(0, T) = T .
  eq double(s N, T) = double(N, fork(T, T)) .
  eq upTo(0) = 0 .
  eq upTo(s N) = s N # upTo(N) .
  ceq [split] : halves(H1 # H2 # H3) = true if H1 = H2 .
  eq [helper] : next(N) = N + 1 .
  eq [loop] : loop(s N) = loop(next(next(N))) .
  eq [dive] : dive(N) = s dive(next(next(N))) .
  rl tick(N) => tick(next(N)) .
endm`

func TestAnInterruptionNamesWhatTookTheTime(t *testing.T) {
	b := newBench(t, slow, Limits{})
	for text, want := range map[string]string{
		"double(70, bud) == double(69, fork(bud, bud))":     "comparing two terms",
		"pair(double(70, bud), double(69, fork(bud, bud)))": "comparing two terms",
		"modExp(3, 2 ^ 20000, 2 ^ 20000 + 1)":               "computing `modExp`",
		"7 ^ 200000":                                        "computing `_^_`",
		"halves(upTo(40))":                                  "matching the equation `split`",
		"loop(1)":                                           "loop",
		"dive(1)":                                           "dive",
	} {
		_, err := b.interruptedAfter(500).try(text)
		failed, ok := errors.AsType[*LimitError](err)
		if !ok || failed.Limit != Canceled || !failed.Local() {
			t.Errorf("%s: got %v", text, err)
		} else if !strings.HasPrefix(failed.Activity, want) && (failed.Activity != "" || failed.Statement == nil || failed.Statement.Label.Text != want) {
			t.Errorf("%s: blames %q and %+v, not %s", text, failed.Activity, failed.Statement, want)
		}
	}
}

func TestAShortReductionIsNotBlamed(t *testing.T) {
	source := newBench(t, slow, Limits{})
	rules := source.Program.Rules(RuleSpec{Reach: theory.Anywhere})
	for polls := 500; polls < 510; polls++ {
		b := source.interruptedAfter(polls)
		state := b.Keep(b.term("tick(0)"))
		var err error
		for err == nil {
			err = b.Try(func() { state = b.Successors(nil, rules, state, nil)[0].Term })
		}
		if failed, ok := errors.AsType[*LimitError](err); !ok || failed.Local() {
			t.Fatalf("got %#v", err)
		}
	}
}

func TestALongModExpIsRight(t *testing.T) {
	// 2 ^ 9689 - 1 is prime, so Fermat's little theorem gives the answer.
	b := newBench(t, slow, Limits{})
	b.expect(b.term("modExp(5, 2 ^ 9689, sd(2 ^ 9689, 1))"), "25")
}

func TestAHugeTermIsNotPrinted(t *testing.T) {
	b := newBench(t, slow, Limits{Memory: 32 << 20})
	for depth, want := range map[string]Limit{"10": "", "25": Memory, "70": TermSize} {
		tree := b.term("double(" + depth + ", bud)")
		failed, _ := errors.AsType[*LimitError](b.Try(func() { b.CheckPrintable(tree, TextBytes) }))
		if failed == nil && want != "" || failed != nil && failed.Limit != want {
			t.Errorf("depth %s: got %v, want the limit %q", depth, failed, want)
		}
	}
}

func TestAFullTableIsNotTheMemoryLimit(t *testing.T) {
	b := newBench(t, slow, Limits{Memory: 16 << 30})
	for full, want := range map[term.Full]Limit{{}: StoreFull, {Transient: true}: HeapFull} {
		if failed, ok := errors.AsType[*LimitError](b.Try(func() { panic(full) })); !ok || failed.Limit != want {
			t.Errorf("got %v, want the limit %s", failed, want)
		}
	}
}
