package mixfix_test

import (
	"strings"
	"testing"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
)

func TestPrinting(t *testing.T) {
	s := scopeOf(t, shapes)
	for _, test := range []struct {
		options    mixfix.Options
		text, want string
	}{
		{text: "((a) + (b * c))", want: "a + b * c"},
		{text: "(a + b) * (a * b)"},
		{text: "(a ^ b) ^ a ^ b"},
		{text: "(- a) ! + - a !"},
		{text: "{ a , b } ( a b )", want: "{a, b}(a b)"},
		{text: "< a | b > c"},
		{text: "tight a,b end"},
		{text: "h((a, b), a b)"},
		{text: "f((k).S)"},
		{text: "(k).S == k", want: "(k).S == (k).S"},
		{text: "(a + b) :: S"},
		{text: "true and (true :: Bool)"},
		{text: "s s N + - 1 + 1 / 2", want: "s s N + -1 + 1/2"},
		{text: "begin begin a end end", want: "begin\n  begin\n    a\n  end\nend"},
		{mixfix.Options{NoFormat: true}, "begin a end", "begin a end"},
		{mixfix.Options{WithParentheses: true}, "a + - b + h(a * b, c)", "(a + ((- b) + h((a * b), c)))"},
		{mixfix.Options{NoFlat: true}, "g(a, b, c, a)", "g(a, g(b, g(c, a)))"},
		{mixfix.Options{NoNumbers: true}, "3", "s_^3(0)"},
		{mixfix.Options{NoRational: true}, "-1/2", "-1 / 2"},
		{mixfix.Options{NoAliases: true}, "V", "V:S"},
		{mixfix.Options{ConstantsWithSorts: true}, "a + V == b and 2 > 0", "(a).S + V == (b).S and (2).NzNat > (0).Zero"},
	} {
		if test.want == "" {
			test.want = test.text
		}
		if got := s.Printer(test.options).Term(mustParse(t, s, test.text)); got != test.want {
			t.Errorf("%s: got %q, want %q", test.text, got, test.want)
		}
	}
}

func TestLiteralsThatAreAlsoConstants(t *testing.T) {
	s := scopeOf(t, "fmod M is protecting NAT . sort Bit . op 1 : -> Bit . endfm")
	for _, text := range []string{"(1).Bit", "(1).NzNat", "2", "1 + 1"} {
		if got := s.Printer(mixfix.Options{}).Term(mustParse(t, s, text)); got != text {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestTokens(t *testing.T) {
	s := scopeOf(t, shapes)
	got := s.Printer(mixfix.Options{}).Tokens(mustParse(t, s, "begin h(a, X:[T]) end == f((k).S)"))
	const want = `begin \n \s \s h ( a , X: [ T ] ) \n end == f ( ( k ) .S )`
	if strings.Join(got, " ") != want {
		t.Errorf("got %s", strings.Join(got, " "))
	}
}

func TestRanges(t *testing.T) {
	s := scopeOf(t, shapes)
	term := mustParse(t, s, "(a + b + V) * h(a, - b)")
	text, ranges := s.Printer(mixfix.Options{}).Ranges(term)
	var got []string
	term.Walk(func(sub *theory.Term) bool {
		got = append(got, text[ranges[sub].Start:ranges[sub].End])
		return true
	})
	if want := text + "; a + b + V; a; b; V; h(a, - b); a; - b; b"; strings.Join(got, "; ") != want {
		t.Errorf("got %s", strings.Join(got, "; "))
	}
}

func TestASharedNodeIsPrintedForItsPlace(t *testing.T) {
	s := scopeOf(t, shapes)
	plain := s.Printer(mixfix.Options{NoFormat: true})
	remembering, sum := plain.Remembering(), mustParse(t, s, "a + b")
	for _, text := range []string{"h(V, V)", "V * V", "- V", "h(V, V * c)", "V + c", "h(V, V)"} {
		term := mustParse(t, s, text)
		term.Walk(func(sub *theory.Term) bool {
			for i, arg := range sub.Args {
				if arg.IsVariable() {
					sub.Args[i] = sum
				}
			}
			return true
		})
		if got, want := remembering.Term(term), plain.Term(term); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPrintsAnyDepth(t *testing.T) {
	skipUnderRace(t)
	const depth = 300_000
	s := scopeOf(t, shapes)
	term := mustParse(t, s, "- a")
	for range depth - 1 {
		term = &theory.Term{Op: term.Op, Args: []*theory.Term{term}, Sort: term.Sort}
	}
	if got := s.Printer(mixfix.Options{}).Term(term); got != strings.Repeat("- ", depth)+"a" {
		t.Errorf("got %d bytes: %.40s", len(got), got)
	}
}
