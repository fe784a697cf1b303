package rewrite

import (
	"context"
	"errors"
	"strings"
	"testing"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/term"
)

// A bench is a worker on the last module of a text.
type bench struct {
	*Worker
	source fixture.Source
	t      testing.TB
}

func newBench(t testing.TB, text string, limits Limits) bench {
	t.Helper()
	source := fixture.Load(t, text)
	return bench{Compile(source.Module, nil).NewWorker(t.Context(), limits), source, t}
}

func (b bench) try(text string) (result term.Term, err error) {
	parsed := b.source.Term(text)
	err = b.Try(func() { result = b.Reduce(b.Import(parsed)) })
	return result, err
}

func (b bench) term(text string) term.Term {
	b.t.Helper()
	result, err := b.try(text)
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

func (b bench) show(t term.Term) string { return fixture.Show(b.Program.Module, b.Export(t)) }

func (b bench) expect(t term.Term, want string) {
	b.t.Helper()
	if !b.Equal(t, b.term(want)) {
		b.t.Errorf("got %s, want %s", b.show(t), want)
	}
}

const long = `
fmod LONG is
  protecting LIST{Nat} .
  sort Chain .
  op end : -> Chain .
  op link : Chain Nat -> Chain .
  op chain : Nat -> Chain .
  op doubled : Nat -> List{Nat} .
  op count : Chain -> Nat .
  ops total checked : List{Nat} -> Nat .
  op spin : Nat Chain -> Chain .
  op litter : Nat -> Chain .
  vars M N : Nat .
  var C : Chain .
  var L : List{Nat} .
  eq chain(0) = end .
  eq chain(s N) = link(chain(N), N) .
  eq count(end) = 0 .
  eq count(link(C, N)) = s count(C) .
  eq doubled(0) = 1 .
  eq doubled(s N) = doubled(N) doubled(N) .
  eq total(nil) = 0 .
  eq total(N L) = N + total(L) .
  eq checked(nil) = 0 .
  ceq checked(L N) = s M if M := checked(L) .
  eq spin(0, C) = C .
  eq spin(s N, link(C, M)) = spin(N, link(C, N)) .
  op rebuild : Nat Nat -> Nat .
  op last : Chain -> Nat .
  eq last(link(C, N)) = N .
  eq rebuild(0, M) = M .
  eq rebuild(s N, M) = rebuild(N, last(chain(50000 + N))) .
  eq litter(0) = end .
  ceq litter(s N) = link(litter(N), M) if link(C, M) := spin(300 + N rem 2, link(end, 0)) .
endfm`

func TestLongTermsNeedNoLongStack(t *testing.T) {
	b := newBench(t, long, Limits{})
	b.expect(b.term("count(chain(70000))"), "70000")
	b.expect(b.term("total(doubled(17))"), "131072")
	b.expect(b.term("checked(doubled(15))"), "32768")
	deep, other := b.term("chain(70000)"), b.term("chain(69999 + 1)")
	if !b.Equal(deep, other) || b.Compare(deep, other) != 0 || b.Keep(deep) != b.Keep(b.Import(b.Export(other))) {
		t.Error("two equal deep terms differ")
	}
}

func TestGarbageIsReclaimed(t *testing.T) {
	for text, limit := range map[string]int64{
		"spin(500000, link(end, 0))": 2 << 20, "count(litter(10000))": 40 << 20, "rebuild(40, 0)": 12 << 20,
	} {
		b := newBench(t, long, Limits{})
		if b.term(text); b.Bytes()+b.Store.Bytes() > limit {
			t.Errorf("%s took %d bytes", text, b.Bytes()+b.Store.Bytes())
		}
	}
}

const endless = `
mod ENDLESS is
  protecting NAT .
  sorts S Small .
  subsort Small < S .
  ops up climb ping pong nest doubt odd : Nat -> S .
  op still : -> S .
  op wrap : S -> S .
  op grow : S -> S .
  ops wander ask done : Nat -> S .
  op _+_ : S S -> S [assoc comm] .
  op foreign : -> S [special (id-hook NoSuchSymbol)] .
  var N : Nat .
  var X : S .
  eq [serve] : ping(N) = pong(N) .
  eq [serve] : pong(N) = ping(s N rem 7) .
  eq still = wrap(still) .
  eq nest(N) = wrap(nest(s N)) .
  ceq doubt(N) = done(0) if doubt(N) = done(1) .
  eq up(N) = up(s N) .
  eq climb(s N) = climb(N + 2) .
  eq grow(ping(N)) = still .
  eq grow(X) = grow(wrap(X)) .
  cmb odd(N) : Small if odd(s N) : Small .
  eq done(N) + X = X + done(N) .
  rl wander(N) => wander(s N) .
  crl ask(N) => done(N) if wander(N) => done(N) .
endm`

func TestEndlessReductionsEnd(t *testing.T) {
	b := newBench(t, endless, Limits{Depth: 40000, Memory: 16 << 20, Rewrites: 1 << 20})
	for _, c := range []struct {
		text  string
		limit Limit
		names string
	}{
		{"ping(0)", Cycle, "`serve`"},
		{"done(1) + done(2)", Cycle, "`_+_`"},
		{"still", Cycle, "`still`"},
		{"up(0)", Endless, "`up`"},
		{"climb(1)", Rewrites, "`climb`"},
		{"nest(0)", Depth, "`nest`"},
		{"doubt(0)", Depth, "`doubt`"},
		{"odd(0)", Depth, "membership for `odd`"},
		{"grow(done(0))", Memory, "`grow`"},
	} {
		mark := b.Mark()
		_, err := b.try(c.text)
		if failed, ok := errors.AsType[*LimitError](err); !ok || failed.Limit != c.limit || !strings.Contains(err.Error(), c.names) {
			t.Errorf("%s: got %v, want the limit %s in %s", c.text, err, c.limit, c.names)
		}
		b.Release(mark)
		b.expect(b.term("wrap(done(1 + 1))"), "wrap(done(2))")
	}
}

func TestEndlessConditionEnds(t *testing.T) {
	b := newBench(t, endless, Limits{States: 100})
	start := b.term("ask(0)")
	err := b.Try(func() { b.Successors(nil, b.Program.Rules(RuleSpec{Reach: theory.Anywhere}), start, nil) })
	if failed, ok := errors.AsType[*LimitError](err); !ok || failed.Limit != States {
		t.Errorf("got %v", err)
	}
}

func TestCancellationGivesItsCause(t *testing.T) {
	b := newBench(t, endless, Limits{})
	ctx, cancel := context.WithCancelCause(t.Context())
	cause := errors.New("enough")
	cancel(cause)
	b.Worker = b.Program.NewWorker(ctx, Limits{})
	growing, wandering := b.Import(b.source.Term("grow(done(0))")), b.Import(b.source.Term("wander(0)"))
	for name, work := range map[string]func(){
		"reduce":   func() { b.Reduce(growing) },
		"rewrite":  func() { b.Rewrite(wandering).Continue(-1) },
		"frewrite": func() { b.FairRewrite(wandering, 1<<60).Continue(-1) },
	} {
		if err := b.Try(work); !errors.Is(err, cause) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestUnknownHookIsAnError(t *testing.T) {
	_, err := newBench(t, endless, Limits{}).try("wrap(foreign)")
	if failed, ok := errors.AsType[*UnsupportedError](err); !ok || failed.Op.Name != "foreign" {
		t.Errorf("got %v", err)
	}
}

func TestHugePowerIsRefused(t *testing.T) {
	_, err := newBench(t, endless, Limits{}).try("3 ^ 100000000000")
	if failed, ok := errors.AsType[*LimitError](err); !ok || failed.Limit != NumberSize {
		t.Errorf("got %v", err)
	}
}

func TestRememberedCallsCountTheirRewrites(t *testing.T) {
	b := newBench(t, `
fmod PATHS is
  protecting NAT .
  op paths : Nat Nat -> Nat .
  vars M N : Nat .
  eq paths(s M, s N) = paths(M, s N) + paths(s M, N) .
  eq paths(M, N) = 1 [owise] .
endfm`, Limits{})
	// Each of the paths ends in one rewrite, and each fork takes two.
	if b.expect(b.term("paths(16, 16)"), "601080390"); b.Rewrites != 3*601080390-2 {
		t.Errorf("counted %d rewrites", b.Rewrites)
	}
}
