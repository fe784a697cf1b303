package present

import (
	"strings"
	"testing"

	"maudelens/engine/report"
)

func TestWords(t *testing.T) {
	for got, want := range map[string]string{
		Count(1, "state"):                     "1 state",
		Count(1234567, "state"):               "1,234,567 states",
		Shorten("ψψψ", 3):                     "ψψψ",
		Shorten("ψψψψ", 3):                    "ψψ…",
		Brief("a\n   b", 10):                  "a b",
		Printable("a\x1b[m\xff"):              "a [m",
		Effort(0, 0):                          "1 ms",
		Effort(1200, 2.54):                    "1,200 states, 2.5 s",
		NeverFired("unlabeled"):               "an unlabeled rule never fired",
		Tally{Failed: 2, Vacuous: 1}.String(): "0 passed, 1 vacuous, 2 failed",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	refute := report.PropertyInfo{Refute: true}
	for _, test := range []struct {
		result         report.CheckResult
		outcome        Outcome
		verdict, title string
	}{
		{report.CheckResult{Verdict: report.Holds, States: 2}, Passed, "holds", "✓ holds (2 states, 1 ms)"},
		{report.CheckResult{Verdict: report.Holds, Biased: true}, Passed, "holds", "✓ holds with biased matchrew"},
		{report.CheckResult{Verdict: report.Holds, Vacuous: true}, Vacuous, "holds vacuously", "∅ vacuous"},
		{report.CheckResult{Verdict: report.Violated}, Failed, "violated", "✗ violated"},
		{report.CheckResult{Verdict: report.Violated, Property: refute}, Passed, "violated, as expected", "✓ violated, as expected"},
		{report.CheckResult{Verdict: report.Holds, Property: refute}, Failed, "holds, but a counterexample was expected", "✗ holds, but"},
		{report.CheckResult{Verdict: report.Holds, Vacuous: true, Property: refute}, Failed, "holds vacuously, but a counterexample was expected", "∅"},
		{report.CheckResult{Verdict: report.Unknown, Reason: "too\nlong", Property: refute}, Unknown, "unknown", "? unknown: too long"},
	} {
		if r := &test.result; OutcomeOf(r) != test.outcome || Verdict(r) != test.verdict || !strings.HasPrefix(Title(r), test.title) {
			t.Errorf("%+v gives %q, %q and %q", r, OutcomeOf(r), Verdict(r), Title(r))
		}
	}
}

func TestPieces(t *testing.T) {
	type ranges = []report.TextRange
	const numbers = "{ one two three four five six seven eight nine ten eleven twelve thirteen fourteen }"
	for _, test := range []struct {
		term           string
		changed, redex ranges
		want           string
	}{
		{"ψ b c d", ranges{{Start: 2, End: 5}}, ranges{{Start: 0, End: 3}, {Start: 6, End: 7}}, "_ψ _*b*+ c+ _d_"},
		{"", nil, nil, ""},
		{"< a b c >", nil, ranges{{Start: 4, End: 5}}, "< a _b_ c >"},
		{numbers, nil, ranges{{Start: 36, End: 41}}, "{ … six seven _eight_ nine ten eleven … }"},
		{numbers, nil, nil, "{ … }"},
		{"x ψψψψψψψψψψ ψψψψψψ ψψψψψψ ψ", ranges{{Start: 0, End: 1}}, nil, "+x+ ψψψψψψψψψψ … ψ"},
		{"x ψψψψψψψψψψ ψψψψψψψψ ψ", ranges{{Start: 0, End: 1}}, nil, "+x+ ψψψψψψψψψψ ψψψψψψψψ ψ"},
		{"f(" + strings.Repeat("a", 50) + ")", nil, ranges{{Start: 0, End: 1}}, "_f_(" + strings.Repeat("a", 50) + ")"},
	} {
		rows := Rows(&report.Trace{Prefix: []report.Step{{Term: numbers, Replacement: test.changed}}, Cycle: []report.Step{{Term: test.term, Rewritten: test.redex}}})
		var whole, drawn string
		for _, p := range rows[1].Foldable() {
			mark := map[Piece]string{{Changed: true}: "+", {Redex: true}: "_", {Changed: true, Redex: true}: "*"}[Piece{Changed: p.Changed, Redex: p.Redex}]
			if whole += p.Text; p.Folded {
				p.Text = "…"
			}
			drawn += mark + p.Text + mark
		}
		if whole != test.term || drawn != test.want || len(rows[0].Foldable()) != 1 {
			t.Errorf("%q is drawn as %q, from %q", test.term, drawn, whole)
		}
	}
}
