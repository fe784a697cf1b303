package logic

import (
	"strings"
	"testing"
)

var (
	names   = Names{"p", "q", "r", "s"}
	p, q, r = Atom(0), Atom(1), Atom(2)
)

// word reads letters such as "pq - | r": the true propositions of each step, and a bar before the loop.
func word(text string) *Word {
	w := &Word{}
	for _, letter := range strings.Fields(text) {
		if letter == "|" {
			w.Loop = len(w.Letters)
			continue
		}
		values := make([]bool, len(names))
		for i, name := range names {
			values[i] = strings.Contains(letter, name)
		}
		w.Letters = append(w.Letters, values)
	}
	return w
}

func TestWhyNot(t *testing.T) {
	implies := func(a, b *Formula) *Formula { return Binary(Or, Unary(Not, a), b) }
	for _, test := range []struct {
		formula    *Formula
		word, want string
	}{
		{p, "| q", "p is false at step 1"},
		{Unary(Next, Binary(And, p, q)), "- | p", "q is false at step 2"},
		{Always(Unary(Not, p)), "- - p | -", "p is true at step 3"},
		{Eventually(p), "q | q", "p is never true"},
		{Eventually(Unary(Not, p)), "| p", "p stays true"},
		{Always(Eventually(p)), "p | q", "p is never true in the loop"},
		{Eventually(Always(p)), "- | p q", "p is false again and again, at step 3 of the loop"},
		{Always(implies(p, Eventually(q))), "pq p - | -", "p is true at step 2, but q is never true from step 2 on"},
		{Binary(Or, Eventually(Always(Unary(Not, p))), Always(Eventually(q))), "q | p -", "p is true again and again, at step 2 of the loop, and q is never true in the loop"},
		{Binary(Or, Binary(And, Unary(Not, p), Unary(Not, q)), Eventually(r)), "q | -", "q is true at step 1, but r is never true"},
		{Binary(Until, p, q), "p - | q", "p is false at step 2, before q is true"},
		{Binary(Release, p, q), "q - | p", "q is false at step 2, before p has released it"},
		{Eventually(Binary(Or, Binary(Or, p, q), Binary(Or, r, Atom(3)))), "| -", "none of p, q, …, s is ever true"},
	} {
		if got := WhyNot(test.formula, word(test.word), names); got != test.want {
			t.Errorf("%s on %s:\n got %s\nwant %s", names.Text(test.formula), test.word, got, test.want)
		}
	}
}

func TestClassify(t *testing.T) {
	x := &Formula{Op: Variable, Name: "X"}
	mu := func(body *Formula) *Formula { return &Formula{Op: Mu, Name: "X", Left: body} }
	for _, test := range []struct {
		formula *Formula
		want    string
	}{
		{Binary(And, p, q), "LTL"},
		{Always(Eventually(p)), "LTL"},
		{Unary(All, Always(Unary(Exists, Eventually(p)))), "CTL"},
		{Unary(All, Always(Eventually(p))), "CTL*"},
		{Always(Unary(Exists, Eventually(p))), "CTL*"},
		{mu(Unary(Not, Unary(Not, x))), "mu-calculus"},
		{mu(Unary(Not, mu(x))), "mu-calculus"},
		{mu(Binary(And, x, Unary(Not, x))), "not monotone"},
		{Binary(Or, mu(p), x), "outside"},
		{mu(Unary(Next, x)), "mixes"},
		{Unary(Exists, &Formula{Op: Box, Left: p, Actions: AnyAction}), "mixes"},
	} {
		got, err := Classify(test.formula)
		if err == nil && string(got) != test.want || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %s and %v, want %s", names.Text(test.formula), got, err, test.want)
		}
	}
}

func TestTextOfASharedFormulaIsCut(t *testing.T) {
	f := p
	for range 80 {
		f = Binary(Until, f, f)
	}
	if text := names.Text(f); len(text) > 2*longestText || !strings.HasSuffix(text, "…") {
		t.Errorf("got %s", text)
	}
}
