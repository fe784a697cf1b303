package mixfix_test

import (
	"strings"
	"testing"

	"maudelens/analysis/internal/marked"
	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

const shapes = `
smod SHAPES is
  protecting RAT . protecting FLOAT . protecting QID .
  sorts S T K Even Odd Box{S} .
  subsort S < T . subsorts Even Odd < K .
  ops a b c : -> S .
  op k : -> S .
  op k : -> K .
  op even : -> Even .
  op next : Even -> Odd [iter] .
  op next : Odd -> Even [iter] .
  op box : -> Box{S} .
  op two words : -> S .
  op f : S -> S .
  op f : K -> K .
  op g : S S -> S [assoc] .
  op h : S S -> S .
  op _+_ : S S -> S [assoc prec 33] .
  op _*_ : S S -> S [prec 31 gather (E e)] .
  op _^_ : S S -> S [prec 29 gather (e E)] .
  op -_ : S -> S .
  op _! : S -> S [prec 10] .
  op __ : S S -> S [assoc prec 45] .
  op _,_ : S S -> S [assoc prec 100] .
  op <_|_> : S S -> S .
  op {_}_ : S S -> S [prec 20] .
  op begin_end : S -> S [format (d ++ni --ni d)] .
  op tight_,_end : S S -> S [format (d d d d d d)] .
  var V : S . var N : Nat .
  rl [r] : a => b .
  rl [both] : b => c .
  crl [cr] : h(V, W:S) => V if V => a /\ W:S => b .
  strats go both @ S .
  strat p : Nat S @ S .
endsm`

func scopeOf(tb testing.TB, text string) *mixfix.Scope {
	tb.Helper()
	m := marked.Module(tb, text)
	return mixfix.NewScope(mixfix.NewGrammar(m.Signature), m.Variables, func() []string {
		var labels []string
		for _, rule := range m.StatementsOf(theory.Rule) {
			labels = append(labels, rule.Label.Text)
		}
		return labels
	})
}

func run(text string) mixfix.Run { return mixfix.Run{Tokens: syntax.Tokenize(text), Anchor: 1} }

func mustParse(tb testing.TB, s *mixfix.Scope, text string) *theory.Term {
	tb.Helper()
	term, findings := s.Term(run(text), nil)
	if len(findings) > 0 {
		tb.Fatalf("%.80s: %v", text, findings)
	}
	return term
}

func TestTerms(t *testing.T) {
	s := scopeOf(t, shapes)
	prefix := s.Printer(mixfix.Options{NoMixfix: true})
	for _, test := range [][3]string{
		{"a + b * c", "_+_(a, _*_(b, c))", "S"},
		{"a * b * c", "_*_(_*_(a, b), c)", "S"},
		{"a ^ b ^ c", "_^_(a, _^_(b, c))", "S"},
		{"a + b + c", "_+_(a, b, c)", "S"},
		{"(a + b) + c", "_+_(_+_(a, b), c)", "S"},
		{"- a !", "-_(_!(a))", "S"},
		{"a b + c a", "__(a, _+_(b, c), a)", "S"},
		{"< a, b | {a} b >", "<_|_>(_`,_(a, b), `{_`}_(a, b))", "S"},
		{"_+_(a, b, c)", "_+_(a, b, c)", "S"},
		{"_`,_(a, b)", "_`,_(a, b)", "S"},
		{"g(a, b, c, a)", "g(a, b, c, a)", "S"},
		{"h((a, b), c)", "h(_`,_(a, b), c)", "S"},
		{"two words", "two`words", "S"},
		{"two`words", "two`words", "S"},
		{"h(k, k)", "h(k, k)", "S"},
		{"(k).K", "(k).K", "K"},
		{"(k). K", "(k).K", "K"},
		{"(box) . Box{S}", "box", "Box{S}"},
		{"(k).T", "(k).S", "S"},
		{"(k).[T]", "(k).S", "S"},
		{"(f(k)).K", "f((k).K)", "K"},
		{"(box).Box{S}", "box", "Box{S}"},
		{"V", "V", "S"},
		{"V:T", "V:T", "T"},
		{"a:b:S", "a:b:S", "S"},
		{"X:Box{S}", "X:Box{S}", "Box{S}"},
		{"X:Box`{S`}", "X:Box{S}", "Box{S}"},
		{"X:[S,T]", "X:[T]", "[T]"},
		{"X:[Box{S}]", "X:[Box{S}]", "[Box{S}]"},
		{"h(a, X:T)", "h(a, X:T)", "[T]"},
		{"next^1(even)", "next(even)", "Odd"},
		{"next^1000000000000000000000(even)", "next^1000000000000000000000(even)", "Even"},
		{"next^77(even)", "next^77(even)", "Odd"},
		{"a :: T", "a :: T", "Bool"},
		{"box :: Box{S}", "box :: Box{S}", "Bool"},
		{"if a == b then 1 else 2 fi", "if_then_else_fi(_==_(a, b), 1, 2)", "NzNat"},
		{"0", "0", "Zero"},
		{"007", "7", "NzNat"},
		{"-12", "-12", "NzInt"},
		{"s_^3(0)", "3", "NzNat"},
		{"2/4", "2/4", "PosRat"},
		{"-2/1", "-2/1", "NzRat"},
		{"0/4", "_/_(0, 4)", "Rat"},
		{"1e3", "1.0e+3", "FiniteFloat"},
		{".5", "5.0e-1", "FiniteFloat"},
		{"+1.", "1.0", "FiniteFloat"},
		{"1.0e-7", "9.9999999999999995e-8", "FiniteFloat"},
		{"-1e999", "-Infinity", "Float"},
		{`"\101"`, `"A"`, "Char"},
		{`"é\n\"\q"`, `"\303\251\n\"q"`, "String"},
		{"'a`(b", "'a`(b", "Qid"},
		{"'", "'", "Qid"},
		{"'X:Qid", "'X:Qid", "Qid"},
	} {
		term := mustParse(t, s, test[0])
		if got := prefix.Term(term); got != test[1] || term.Sort.Name != test[2] {
			t.Errorf("%s: got %s of sort %s, want %s of sort %s", test[0], got, term.Sort, test[1], test[2])
		}
	}
}

func TestNotTerms(t *testing.T) {
	s := scopeOf(t, shapes)
	for _, text := range []string{
		"", "00", "-0", "1/0", "1/02", "+1", "next^0(even)", "next^01(even)", "f^2(a)", ":S", "X:", "X:[S,K]", "X:[S",
		"a :: K", "(a).K", "g(a)", "h(a, b, c)", "f()", "<Qids>", `"a"b`, "a +", "(a", "a)", "r",
	} {
		if term, findings := s.Term(run(text), nil); term != nil || len(findings) != 1 || findings[0].Severity != theory.Error {
			t.Errorf("%q: want one error, got %v", text, findings)
		}
	}
}

func TestSpansAndMarks(t *testing.T) {
	const text = "< (a + b + V) | h(12, X:Box{S}) >"
	s := scopeOf(t, strings.Replace(shapes, "op h :", "op h : Nat Box{S} -> S . op h :", 1))
	var got []string
	mustParse(t, s, text).Walk(func(term *theory.Term) bool {
		if !term.Span.Known() {
			return false
		}
		description := text[term.Span.Start:term.Span.End]
		for _, mark := range term.Marks {
			description += "/" + text[mark.Start:mark.End]
		}
		got = append(got, description)
		return true
	})
	want := text + "/</|/>; a + b + V/+/+; a/a; b/b; V; h(12, X:Box{S})/h; 12/12; X:Box{S}"
	if strings.Join(got, "; ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, "; "), want)
	}
}

func TestStrategies(t *testing.T) {
	s := scopeOf(t, shapes)
	for _, test := range [][3]string{
		{"r ; r | r or-else r ? r : r ? r : r", "", "(((r ; r) | r) or-else r) ? r : (r ? r : r)"},
		{"r or-else r or-else r", "", "r or-else (r or-else r)"},
		{"r ? r ? r : r : r", "", ""},
		{"r ; r * + !", "", ""},
		{"(r ; go) *", "(r ; go)*", ""},
		{"match a ; r", "", "(match a) ; r"},
		{`xmatch V s.t. V = a /\ V : S /\ W:S := V`, `xmatch V such that V = a /\ V : S /\ W:S := V`, ""},
		{"amatch V such that V == a", "amatch V such that V == a = true", ""},
		{"matchrew V by V using r ; r", "", "(matchrew V by V using r) ; r"},
		{"amatchrew V, W:S by V using r *, W:S using (r | r)", "", ""},
		{"cr[V <- a, W:S <- b]{r ; r, idle}", "", ""},
		{"top(r) ; top((all)) ; fail", "top(r) ; top(all) ; fail", ""},
		{"one(r) ; not(r) ; test(r) ; try(r)", "", ""},
		{"both ; both() ; go()", "both ; both() ; go", ""},
		{"p(1 + N, (a, b))", "", ""},
		{"choice(1 : r ; r, N : r | go) *", "", ""},
		{"choice(1 : r ? r : r)", "choice(1 : (r ? r : r))", ""},
		{"sample N := uniform(1, 3) in p(N, a) ; r", "", "(sample N := uniform(1, 3) in p(N, a)) ; r"},
		{"matchrew V with weight 1 + N by V using r", "", ""},
	} {
		strategy, findings := s.Strategy(run(test[0]))
		if len(findings) > 0 {
			t.Errorf("%s: %v", test[0], findings)
			continue
		}
		if test[1] == "" {
			test[1] = test[0]
		}
		if got := s.Printer(mixfix.Options{}).Strategy(strategy); got != test[1] {
			t.Errorf("%s: printed as %s", test[0], got)
		}
		if got := s.Printer(mixfix.Options{WithParentheses: true}).Strategy(strategy); test[2] != "" && got != test[2] {
			t.Errorf("%s: grouped as %s", test[0], got)
		}
	}
}

func TestStatements(t *testing.T) {
	const header = `smod M is
	  sorts S C . ops a b : -> S . op f : S -> S . op [_] : S -> S . op _[label] : S -> S . op _:_ : S S -> C .
	  op _=_ : C C -> S . op _=>_ : C C -> C . op _if_ : C Bool -> C . op c : -> C . var X : S .
	  strat st : S @ S . rl [r] : a => b .
	`
	for _, test := range [][2]string{
		{"eq [l] : f(X) = X [owise print \"x\" X] .", ""},
		{"eq f(X) = X [metadata \"a\\tb\" label l nonexec] .", "eq [l] : f(X) = X [nonexec metadata \"a\\tb\"] ."},
		{"eq f(X) = X [print] .", ""},
		{"eq c = c = a .", ""},
		{"eq c => c = c if true .", ""},
		{"ceq f(X) = a if X : S /\\ b := X /\\ X =/= a .", "ceq f(X) = a if X : S /\\ b := X /\\ X =/= a = true ."},
		{"crl f(X) => Y:S if X => Y:S .", ""},
		{"cmb f(X) : S if X = a .", ""},
		{"mb [a] : S .", ""},
		{"eq [a] : b = c .", ""},
		{"csd st(X) := r ; st(f(X)) if X = a .", ""},
	} {
		m := marked.Module(t, header+test[0]+" endsm")
		own := m.Own()
		if test[1] == "" {
			test[1] = test[0]
		}
		scope := mixfix.NewScope(mixfix.NewGrammar(m.Signature), m.Variables, nil)
		found := false
		for _, statement := range own {
			found = found || scope.Printer(mixfix.Options{}).Statement(statement) == test[1]
		}
		if !found {
			t.Errorf("%s: got %s", test[0], scope.Printer(mixfix.Options{}).Statement(own[len(own)-1]))
		}
	}
}

func TestCommands(t *testing.T) {
	for _, test := range [][2]string{
		{"red h(k, a) .", "h(k, a)"},
		{"search a =>1 V .", "a; =>1; V"},
		{"search [1, 2] k =>! V s.t. V => b .", "(k).S; =>!; V; V => b"},
		{"xmatch V <=? a b such that V = a .", "a b; V; V = a"},
		{"dsrew a, b using r ! .", "a, b; r !"},
		{`unify V =? a /\ N =? 1 .`, `V = a /\ N = 1`},
		{"variant match V <=? a s.t. V, a irreducible .", "V = a"},
		{"get variants f(V) such that V irreducible .", "f(V)"},
		{`{fold} vu-narrow a \/ b =>* V .`, "a; =>*; V"},
	} {
		command := marked.Analyze(t, shapes+"\n"+test[0]).Commands()[0]
		if command.Broken {
			t.Errorf("%s is broken", test[0])
			continue
		}
		p := mixfix.NewScope(mixfix.NewGrammar(command.Module.Signature), command.Module.Variables, nil).Printer(mixfix.Options{})
		var parts []string
		if command.Term != nil {
			parts = append(parts, p.Term(command.Term))
		}
		if command.Arrow != "" {
			parts = append(parts, command.Arrow)
		}
		if command.Pattern != nil {
			parts = append(parts, p.Term(command.Pattern))
		}
		if command.Condition != nil {
			parts = append(parts, p.Condition(command.Condition))
		}
		if command.Strategy != nil {
			parts = append(parts, p.Strategy(command.Strategy))
		}
		if got := strings.Join(parts, "; "); got != test[1] {
			t.Errorf("%s: got %s", test[0], got)
		}
	}
}

func TestObjectWithoutAttributes(t *testing.T) {
	s := scopeOf(t, "mod M is including CONFIGURATION . op o : -> Oid . op C : -> Cid . endm")
	if got := s.Printer(mixfix.Options{}).Term(mustParse(t, s, "< o : C | >")); got != "< o : C | none >" {
		t.Errorf("got %s", got)
	}
}

func TestSMTNumbers(t *testing.T) {
	s := scopeOf(t, "load smt\nfmod M is protecting REAL-INTEGER . endfm")
	for text, want := range map[string]string{"0": "0", "-03 + 1": "-3 + 1", "2/4": "1/2", "0/7": "0/1"} {
		if got := s.Printer(mixfix.Options{}).Term(mustParse(t, s, text)); got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestBubbles(t *testing.T) {
	s := scopeOf(t, `fmod BUBBLES is
	  protecting QID-LIST .
	  sorts Word Words Maybe Line .
	  op word : Qid -> Word [special (id-hook Bubble (1 1) op-hook qidSymbol (<Qids> : ~> Qid))] .
	  op words : QidList -> Words [special (id-hook Bubble (1 -1 ( )) id-hook Exclude (;)
	    op-hook qidSymbol (<Qids> : ~> Qid) op-hook qidListSymbol (__ : QidList QidList ~> QidList))] .
	  op maybe : QidList -> Maybe [special (id-hook Bubble (0 1)
	    op-hook qidSymbol (<Qids> : ~> Qid) op-hook nilQidListSymbol (nil : ~> QidList))] .
	  op let_be_; : Word Words -> Line .
	  op stop_; : Maybe -> Line .
	endfm`)
	for text, want := range map[string]string{
		"let x be y ;":          "let word('x) be words('y) ;",
		"let x be f(y ; z) , ;": "let word('x) be words('f '`( 'y '; 'z '`) '`,) ;",
		"stop now ;":            "stop maybe('now) ;",
		"let x be (y) ;":        "let word('x) be words('`( 'y '`)) ;",
		"x":                     "",
		"stop ;":                "stop maybe(nil) ;",
		"let x y be z ;":        "",
		"let x be y ; z ;":      "",
	} {
		got := ""
		if term, findings := s.Term(run(text), nil); len(findings) == 0 {
			got = s.Printer(mixfix.Options{}).Term(term)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
