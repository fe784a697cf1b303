package mixfix_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"maudelens/analysis/internal/marked"
	"maudelens/analysis/theory"
)

const table = `smod TABLE is
  protecting NAT .
  sorts Fork Seat Row Note .
  subsorts Fork Seat < Row .
  ops fork none : -> Fork .
  op seat : Nat Fork -> Seat .
  op __ : Row Row -> Row [assoc] .
  op _;_ : Row Row -> Row [assoc prec 99] .
  op [_|_] : Nat Row -> Row .
  op length : Row -> Nat .
  op note_. : Nat -> Note .
  op __ : Note Note -> Note [assoc] .
  op notes : -> Note .
  op _or_ : Row Row -> Row .
  op zero : -> Nat .
  op zero : -> Row .
  vars Id N : Nat .
  var Rest : Row .
  rl [take] : fork => none .
  strat dine : Nat @ Row .
  sd dine(0) := idle .
`

func inTable(statement string) string { return table + "  " + statement + "\nendsm\n" }

func hasErrors(found []theory.Diagnostic) bool {
	return slices.ContainsFunc(found, func(d theory.Diagnostic) bool { return d.Severity == theory.Error })
}

func TestDiagnosis(t *testing.T) {
	for _, test := range []struct{ text, code, says, fix string }{
		{"rl seat(Id, fork) => seat(«Idd», none) .", "unknown-token", "the variable `Id : Nat`", "Change to `Id`"},
		{"eq «lenght»(fork) = 1 .", "unknown-token", "`length : Row -> Nat`", "Change to `length`"},
		{"eq length(«frk» Rest) = length(frk) .", "unknown-token", "`fork : -> Fork`", ""},
		{"eq length(«frk») = «lngth»(none) .", "unknown-token", "", ""},
		{"eq length(seat(N, fork)) = «N+1» .", "unknown-token", "only spaces", "Change to `N + 1`"},
		{"eq length(«R» : Row) = 0 .", "unknown-token", "one token", "Change to `R:Row`"},
		{"ceq length(fork) = 0 if 1 «=<» 2 .", "unknown-token", "", "Change to `<=`"},
		{"eq length(R:Row fork) = length(«R») .", "unknown-token", "`R:Row`", "Change to `R:Row`"},
		{"eq length(seat(«Count», fork)) = Count .", "unknown-token", "declare it", "Declare `var Count : Nat .`"},
		{"eq length(Rest) = «width»(Rest, 0) .", "unknown-token", "", "Declare `op width : Row Nat -> Nat .`"},
		{`eq length(fork) = «"one"» .`, "unknown-token", "protecting STRING", ""},
		{"eq length(R:«Rwo») = 0 .", "unknown-sort", "`Rwo`", "Change to `Row`"},
		{"eq length((zero).«Rw») = 0 .", "unknown-sort", "", "Change to `Row`"},
		{"mb fork fork : «Seet» .", "unknown-sort", "", "Change to `Seat`"},
		{"sd dine(s N) := «tkae» ; dine(N) .", "unknown-strategy", "the rule label `take`", "Change to `take`"},
		{"sd dine(s N) := take ; «dime»(N) .", "unknown-strategy", "the strategy `dine`", "Change to `dine`"},
		{"eq length(«seat»(N)) = 1 .", "argument-count", "takes 2 arguments, and here it has 1", ""},
		{"eq «length»(fork, fork) = 2 .", "argument-count", "takes 1 argument, and here it has 2", ""},
		{"eq «length» = 2 .", "argument-count", "has none", ""},
		{"sd dine(s N) := «dine» .", "argument-count", "`dine : Nat @ Row`", ""},
		{"eq length(seat(«true», fork)) = 1 .", "wrong-sort", "`true` has sort `Bool`, but argument 1 of `seat` expects `Nat`", ""},
		{"eq length([N | fork «N»]) = 1 .", "wrong-sort", "`N` has sort `Nat`, but argument 2 of `__` expects `Row`", ""},
		{"eq length([(«fork») | fork]) = 1 .", "wrong-sort", "argument 1 of `[_|_]`", ""},
		{"ceq length(Rest) = 1 if «length(Rest)» .", "wrong-sort", "a condition expects `Bool`", ""},
		{"mb fork fork : «Nat» .", "wrong-sort", "never have the sort `Nat`", ""},
		{"sd dine(s N) := dine(«fork») .", "wrong-sort", "`dine` expects `Nat`", ""},
		{"eq length(fork) = «true» .", "different-kinds", "sort `Bool`, but the left side has sort `Nat`", ""},
		{"rl fork => «N + 1» .", "different-kinds", "`=>`", ""},
		{"«eq» length(Rest) = 0 if Rest == none .", "unexpected-condition", "", "Change to `ceq`"},
		{"«rl» Rest fork => Rest if Rest => none .", "unexpected-condition", "", "Change to `crl`"},
		{"«ceq» length(none) = 0 .", "missing-condition", "", "Change to `eq`"},
		{"rl none «=» fork .", "wrong-sign", "`=` is for `eq`", "Change to `=>`"},
		{"rl none «=» fork .", "wrong-sign", "", "Change the keyword to `eq`"},
		{"eq length(none) «=>» 0 .", "wrong-sign", "", "Change to `=`"},
		{"ceq length(Rest) = 0 if Rest «=>» none .", "wrong-sign", "only a rule", "Change to `=`"},
		{"sd dine(1) «=» take .", "wrong-sign", "", "Change to `:=`"},
		{"eq length(none) = «0» eq length(fork) = 1 .", "missing-period", "before `eq`", "Add the period"},
		{"rl [drop«]» fork => none .", "missing-token", "after the label `drop`", "Insert `:`"},
		{"eq length(none) = 0 [owise] . «eqq» length(fork) = 1 .", "unknown-keyword", "", "Change to `eq`"},
		{"rl «drop» : fork => none .", "missing-token", "brackets", "Change to `[drop]`"},
		{"eq length(Rest) = 0 «owise» .", "missing-token", "brackets", "Change to `[owise]`"},
		{"ceq length(Rest) = 0 if Rest «!=» none .", "unknown-token", "", "Change to `=/=`"},
		{"eq length(Rest) = 2 «-» 1 .", "unknown-token", "`sd(M, N)`", ""},
		{"eq length(Rest) = if Rest «=» none then 0 else 1 fi .", "wrong-sign", "", "Change to `==`"},
		{"rl [«N|Rest»] => [«1+N» | Rest] .", "unknown-token", "write `N | Rest`", ""},
		{"eq length(R:«List{Nta}») = 0 .", "unknown-sort", "", ""},
		{"sd «take» := idle .", "unknown-strategy", "declare it with `strat`", ""},
		{"rl none => fork [«owise»] .", "ignored-attribute", "no effect on `rl`", ""},
		{"sd [«last»] : dine(1) := idle .", "no-parse", "`[label last]`", ""},
		{"eq notes = note «1» note 2 . .", "missing-period", "before `note`", "Add the period"},
		{"rl none => [0 | «fork» .", "unbalanced", "a `]` is missing", "Insert `]`"},
		{"rl none => fork «]» .", "unbalanced", "closes no `[`", "Remove it"},
		{"rl none => [0 | fork«}» .", "unbalanced", "", "Change to `]`"},
		{"eq length(Rest) = 0 [«owse»] .", "unknown-attribute", "", "Change to `owise`"},
		{"eq length(«fork ; fork») = 2 .", "needs-parentheses", "at most 95", "Write `(fork ; fork)`"},
		{"sd dine(1) := matchrew Rest by Rest using «match fork» .", "needs-parentheses", "", "Write `(match fork)`"},
		{"eq length(none) = 1 «–» 1 .", "typographic-character", "write `-`", ""},
		{"eq length(none) = 0 «//»nothing\n .", "foreign-comment", "", "Change to `--- `"},
		{"eq length(seat(0 «fork»)) = 1 .", "no-parse", "a `,` is missing", "Insert `,`"},
		{"op <_,_> : Nat Nat -> Fork . eq length(«seat»(1 + length(< 1, 2 >))) = 1 .", "argument-count", "here it has 1", ""},
		{"op <_,_> : Nat Nat -> Nat . eq length(«seat»(< 1, 2 >)) = 1 .", "argument-count", "here it has 1", ""},
		{"eq length(none) = 0 «+» .", "no-parse", "expected a term after `+`", ""},
		{"eq length(none«)» .", "no-parse", "`=`", ""},
		{"eq length(none) = 0 + «+» 1 .", "no-parse", "unexpected `+`", "Remove it"},
		{"rl «fork or fork or none» => none .", "ambiguous", "`(fork or fork) or none` or as `fork or (fork or none)`", "Read as `fork or (fork or none)`"},
		{"eq «zero» = zero .", "ambiguous", "`(zero).Row`", "Read as `(zero).Nat`"},
		{"sd dine(1) := «top»(take ; take) .", "ignored-top", "", ""},
		{"sd dine(1) := take[«fork» <- none] .", "not-a-variable", "", ""},
	} {
		t.Run(test.text, func(t *testing.T) {
			source := marked.Analyze(t, inTable(test.text))
			d := source.Expect(test.code)[0]
			if text := d.Message + "; " + d.Help; !strings.Contains(text, test.says) {
				t.Errorf("%q does not say %q", text, test.says)
			}
			if test.fix == "" {
				return
			}
			fix := slices.IndexFunc(d.Fixes, func(f theory.Fix) bool { return f.Title == test.fix })
			if fix < 0 {
				t.Fatalf("no fix %q among %v", test.fix, d.Fixes)
			}
			if left := marked.Analyze(t, source.Apply(d.Fixes[fix])).Diagnostics(); hasErrors(left) || test.code == "ambiguous" && len(left) > 0 {
				t.Errorf("after the fix: %v", left)
			}
		})
	}
}

func TestHalfTypedStatementGivesOneErrorOnItsLine(t *testing.T) {
	const statement, next = "crl [swap] : [N | seat(Id, fork) Rest] => [N | Rest] if length(Rest) > 0 .", "\n  eq length(none) = 0 ."
	for typed := len("crl"); typed < len(statement); typed++ {
		source := marked.Analyze(t, inTable(statement[:typed]+next))
		found := slices.DeleteFunc(source.Diagnostics(), func(d theory.Diagnostic) bool { return d.Severity != theory.Error })
		if len(found) != 1 || int(source.Range(found[0].Span).Start) > strings.Index(source.Text, next) {
			t.Errorf("%q: %v", statement[:typed], found)
		}
		if m, _ := source.Module(""); len(m.Errors()) == 0 {
			t.Errorf("%q: the module passes for sound", statement[:typed])
		}
	}
}

func FuzzStatement(f *testing.F) {
	for _, seed := range []string{
		"crl [swap] : [N | seat(Id, fork) Rest] => [N | Rest] if length(Rest) > 0 /\\ Rest : Seat .",
		"eq length(R:Rwo or (zero).Row) = width(N+1, X) [owise print N] .",
		"csd dine(s N) := matchrew Rest by Rest using take[N <- 1]{idle} ; dine(N) * if N > 0 .",
		"mb note 1 . note 2 : Note .",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, statement string) {
		if strings.Contains(statement, "«") || strings.Contains(statement, "load") || !utf8.ValidString(statement) || strings.Contains(statement, "\x00") {
			t.Skip()
		}
		source := marked.Analyze(t, inTable(statement))
		for _, d := range source.Diagnostics() {
			if at := source.Range(d.Span); at.Start > at.End || int(at.End) > len(source.Text) || d.Message == "" {
				t.Errorf("malformed finding %v", d)
			}
			for _, fix := range d.Fixes {
				if source.Apply(fix) == source.Text {
					t.Errorf("%q changes nothing", fix.Title)
				}
			}
		}
	})
}
