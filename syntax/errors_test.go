package syntax

import (
	"strings"
	"testing"
)

// A slip is a text with one error, between « and », and what its fix makes of it.
type slip struct{ text, code, fixed string }

func checkSlips(t *testing.T, before, after string, slips []slip) {
	t.Helper()
	for _, s := range slips {
		marked := before + s.text + after
		text := strings.NewReplacer("«", "", "»", "").Replace(marked)
		want := Range{int32(strings.Index(marked, "«")), int32(strings.Index(marked, "»") - len("«"))}
		file := Parse(text)
		if len(file.Errors) != 1 || file.Errors[0].Code != s.code || file.Errors[0].Range != want {
			t.Errorf("%s\n got %+v\nwant %s at %v", s.text, file.Errors, s.code, want)
			continue
		}
		if s.fixed == "" {
			continue
		}
		if len(file.Errors[0].Fixes) == 0 {
			t.Errorf("%s: no fix", s.text)
		} else if got := Apply(text, file.Errors[0].Fixes[0].Edits); got != before+s.fixed+after {
			t.Errorf("%s: the fix gives %q", s.text, got)
		} else if left := Parse(got).Errors; len(left) > 0 {
			t.Errorf("%s: the fix leaves %+v", s.text, left)
		}
	}
}

var declarationSlips = []slip{
	{"eq a = «b»", codeMissingPeriod, "eq a = b ."},
	{"eq a = b [owise«]» *** c", codeMissingPeriod, "eq a = b [owise] . *** c"},
	{"rl a => «b»\n  rl[l] : b => c .", codeMissingPeriod, "rl a => b .\n  rl[l] : b => c ."},
	{"var X : «S»", codeMissingPeriod, "var X : S ."},
	{"op f : -> «S»", codeMissingPeriod, "op f : -> S ."},
	{"pr «NAT»", codeMissingPeriod, "pr NAT ."},
	{"sort «A»\n  sort B .", codeMissingPeriod, "sort A .\n  sort B ."},
	{"var X : «S» var Y : S .", codeMissingPeriod, "var X : S . var Y : S ."},
	{"eq a = «b.»", codeGluedPeriod, "eq a = b ."},
	{"sort «S.» sort T .", codeGluedPeriod, "sort S . sort T ."},
	{"eq f«(»g(a) = b .", codeUnbalanced, "eq f(g(a)) = b ."},
	{"eq a = f«(»b [owise] .", codeUnbalanced, "eq a = f(b) [owise] ."},
	{"eq a = f(m[g«(»b], c) .", codeUnbalanced, "eq a = f(m[g(b)], c) ."},
	{"eq a = f(\n    g«(»b\n    c) .", codeUnbalanced, "eq a = f(\n    g(b)\n    c) ."},
	{"eq a = «(»sorts 'A .\n    op 'a : nil -> 'A .\n    none .", codeUnbalanced, ""},
	{"eq f«(»a", codeUnbalanced, ""},
	{"eq f(a)«)» = b .", codeUnbalanced, "eq f(a) = b ."},
	{"op f : -> S [«ctor» .", codeUnbalanced, "op f : -> S [ctor] ."},
	{"op f : -> S [latex «(»x] .", codeUnbalanced, ""},
	{"sort L{«X» .", codeUnbalanced, "sort L{X} ."},
	{"eq a = «\"b .»", codeUnclosedString, ""},
	{"op f : S S -> S [«asoc» comm] .", codeUnknownAttribute, "op f : S S -> S [assoc comm] ."},
	{"op f : S S -> S [«id» : a] .", codeUnknownAttribute, "op f : S S -> S [id: a] ."},
	{"op f : S S -> S [«id:a»] .", codeUnknownAttribute, "op f : S S -> S [id: a] ."},
	{"op f : S -> S [ctor «owise»] .", codeUnknownAttribute, "op f : S -> S [ctor ] ."},
	{"eq a = b [owise «nonexc»] .", codeUnknownAttribute, "eq a = b [owise nonexec] ."},
	{"op f : S S -> S [assoc«,» comm] .", codeUnexpected, "op f : S S -> S [assoc comm] ."},
	{"op f : S -> S [«prec high»] .", codeBadAttribute, ""},
	{"op f : S -> S [«gather (x)»] .", codeBadAttribute, ""},
	{"op f : S -> S [metadata «“x”»] .", codeTypographic, "op f : S -> S [metadata \"x\"] ."},
	{"op «f:» S -> S .", codeMissingSpace, "op f : S -> S ."},
	{"op f «:->» S .", codeMissingSpace, "op f : -> S ."},
	{"var «X:S» .", codeMissingSpace, "var X : S ."},
	{"op f : «S->S» .", codeMissingSpace, "op f : S -> S ."},
	{"subsort «A<B» .", codeMissingSpace, "subsort A < B ."},
	{"subsort A «<=» B .", codeUnexpected, "subsort A < B ."},
	{"subsort A «>» B .", codeUnexpected, ""},
	{"vars «(»X) Y : A .", codeUnexpected, ""},
	{"ops a b «->» S .", codeMissingToken, "ops a b : -> S ."},
	{"op f : S «T» .", codeMissingToken, "op f : S -> T ."},
	{"op f : S «=>» S .", codeUnexpected, "op f : S -> S ."},
	{"op f : S «–>» S .", codeTypographic, "op f : S -> S ."},
	{"op «a–b» : -> S .", codeTypographic, "op a-b : -> S ."},
	{"vars X«,» Y : S .", codeUnexpected, "vars X Y : S ."},
	{"ops a«,» b : -> S .", codeUnexpected, "ops a b : -> S ."},
	{"op f : S«,» S -> S .", codeUnexpected, "op f : S S -> S ."},
	{"sorts S«,»T .", codeUnexpected, "sorts S T ."},
	{"var X «:» .", codeMissingToken, ""},
	{"op f : -> S «T» .", codeUnexpected, ""},
	{"sort «A.B» .", codeBadSortName, ""},
	{"eq a = b .\n  «eqq» b = c .", codeUnknownKeyword, "eq a = b .\n  eq b = c ."},
	{"«Sort» S .", codeUnknownKeyword, "sort S ."},
	{"eq a = b . «--» why", codeForeignComment, "eq a = b . --- why"},
	{"«//» (why) not", codeForeignComment, "---- (why) not"},
	{"«/*» why\n not */", codeForeignComment, "***( why\n not )"},
	{"«—» why", codeForeignComment, "--- why"},
	{"eq a = b . *** (a) «is» b", codeCommentEndsEarly, "eq a = b . **** (a) is b"},
	{"«*** (»one\n  eq a = b .\n  *** two)", codeCommentSwallows, "**** (one\n  eq a = b .\n  *** two)"},
	{"«red» a .", codeMisplaced, ""},
	{"*** «@check» a", codeBadAnnotation, ""},
}

func TestSlipsInDeclarations(t *testing.T) {
	checkSlips(t, "mod M is\n  ", "\n  eq y = z .\nendm\n", declarationSlips)
}

func TestSlipHidesNothing(t *testing.T) {
	for _, s := range declarationSlips {
		file := Parse("mod M is\n  " + strings.NewReplacer("«", "", "»", "").Replace(s.text) + "\n  eq y = z .\nendm\nred y .")
		body := file.Items[0].Body
		if last := body[len(body)-1].Decl.Base(); len(file.Items) != 2 || last.Text != "eq y = z ." || last.Broken {
			t.Errorf("%s: the module ends with %q", s.text, last.Text)
		}
	}
}

func TestSlipsAtTop(t *testing.T) {
	checkSlips(t, "", "", []slip{
		{"fmod A is eq a = «b» endfm", codeMissingPeriod, "fmod A is eq a = b . endfm"},
		{"fmod A is\n  eq a = f«(»b .\nendfm\nred (a) .", codeUnbalanced, ""},
		{"«fmod A» is\n  sort S . *** s\n", codeMissingEnd, "fmod A is\n  sort S . *** s\nendfm\n"},
		{"«fmod A» is\n  eq a = b .\n\nred a .\nmod B is endm", codeMissingEnd, "fmod A is\n  eq a = b .\nendfm\n\nred a .\nmod B is endm"},
		{"fmod A is sort S . «endm»", codeWrongEnd, "fmod A is sort S . endfm"},
		{"fmod A is\n  eq a = b .\n«endfmod»\nred a .", codeWrongEnd, "fmod A is\n  eq a = b .\nendfm\nred a ."},
		{"«fmdo» A is sort S . endfm", codeUnknownKeyword, "fmod A is sort S . endfm"},
		{"fmod «A»\n  sort S .\nendfm", codeMissingToken, "fmod A is\n  sort S .\nendfm"},
		{"fmod A{«X::T»} is endfm", codeMissingSpace, "fmod A{X :: T} is endfm"},
		{"view V from A to B is\n  op a to «b»\n  op c to d .\nendv", codeMissingPeriod, ""},
		{"red «a»\nred b .", codeMissingPeriod, "red a .\nred b ."},
		{"red «a.»", codeGluedPeriod, "red a ."},
		{"red f«(»a .\nred g(b) .", codeUnbalanced, "red f(a) .\nred g(b) ."},
		{"red in «M:» a .", codeMissingSpace, "red in M : a ."},
		{"«red» .", codeMissingToken, ""},
		{"«load»\nred a .", codeMissingToken, ""},
		{"«serach» a =>* b .", codeUnknownKeyword, "search a =>* b ."},
		{"«sort» S .\nop a : -> S .\nred a .", codeMisplaced, ""},
		{"red a .\n«endfm»", codeMisplaced, "red a .\n"},
		{"fmod A is\n«*** (»see\nendfm", codeUnclosedComment, "fmod A is\n**** (see\nendfm"},
		{"(red a .)\n«(»down M : red a .)\n(help .)", codeFullMaude, ""},
	})
}
