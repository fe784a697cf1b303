package modules_test

import (
	"slices"
	"testing"

	"maudelens/analysis/internal/marked"
	"maudelens/analysis/theory"
)

const (
	coins = "fmod COIN is sorts Coin Purse . subsort Coin < Purse . op penny : -> Coin . "
	jar   = `fmod JAR{X :: TRIV} is protecting NAT . sort Jar{X} . subsort X$Elt < Jar{X} . op ascii : Jar{X} -> Nat . endfm
`
	toCode = " * (op ascii : Jar{X} -> Nat to code)"
)

// Each text was put to Maude, which refuses those with an error or a clash.
func TestMaudesConventions(t *testing.T) {
	const err, warning = theory.Error, theory.Warning
	for _, test := range []struct {
		text, code string
		severity   theory.Severity
	}{
		{coins + "op _&_ : Coin Coin -> Coin [prec 9] . op «_&_» : Purse Purse -> Purse [prec 7] . endfm fmod B is pr COIN . endfm", "ignored-attribute", warning},
		{coins + "op _&_ : Coin Coin -> Coin [gather (e E)] . op «_&_» : Purse Purse -> Purse [gather (E e)] . endfm", "ignored-attribute", warning},
		{coins + "op f : Coin Coin -> Coin [frozen (1)] . op «f» : Purse Purse -> Purse [frozen (2)] . endfm", "ignored-attribute", warning},
		{coins + "op _&_ : Coin Coin -> Coin [prec 9] . op «_&_» : Purse Purse -> Purse . endfm", "clashing-attributes", err},
		{coins + "op f : Coin -> Coin [format (r o)] . op «f» : Purse -> Purse . endfm fmod B is pr COIN * (sort Coin to C) . endfm", "clashing-attributes", warning},
		{jar + "fmod B is pr «JAR{String}» . endfm", "clashing-attributes", warning},
		{jar + "fmod B is pr (JAR" + toCode + "){String} . endfm", "", ""},
		{jar + "fmod S{X :: TRIV} is pr (JAR" + toCode + "){X} . endfm fmod B is pr S{String} . endfm", "", ""},
		{jar + "fmod S{X :: TRIV} is pr JAR{X}" + toCode + " . endfm fmod B is pr «S{String}» . endfm", "clashing-attributes", warning},
		{jar + "fmod S{X :: TRIV} is pr JAR{X} . endfm fmod B is pr «(S" + toCode + "){String}» . endfm", "clashing-attributes", warning},

		{"smod A is pr RAT . strat pay : Nat @ Rat . strat «pay» : Rat @ Bool . sd pay(0) := idle . endsm smod B is pr A . endsm", "redeclared", warning},
		{"smod A is strat pay @ Bool . sd pay := idle . endsm smod B is strat pay @ Bool . sd pay := fail . endsm smod C is pr A . pr «B» . endsm", "redeclared", warning},
		{"view «Two`,Three» from TRIV to NAT is sort Elt to Nat . endv", "bad-view", err},
		{"view Two`Three from TRIV to NAT is sort Elt to Nat . endv", "", ""},

		{"fmod «LIST» is sort List . endfm", "library-name", warning},
		{"fmod LTL is sort Formula . endfm", "", ""},
		{"load model-checker\nfmod «LTL» is sort Formula . endfm", "library-name", warning},
		{"fmod «BOOL» is sort Bool . endfm", "library-name", err},
		{"fmod «TRUTH-VALUE» is sort Bool . endfm", "library-name", err},
		{"set include BOOL off .\nfmod «BOOL» is sort Bool . endfm", "library-name", warning},
	} {
		t.Run(test.text, func(t *testing.T) {
			if found := marked.Analyze(t, test.text).Expect(test.code); len(found) > 0 && found[0].Severity != test.severity {
				t.Errorf("got %v", found[0])
			}
		})
	}
}

func TestTheFirstPrecedenceCounts(t *testing.T) {
	m := marked.Module(t, coins+"op _&_ : Coin Coin -> Coin [prec 9] . op _&_ : Purse Purse -> Purse [prec 7] . endfm fmod B is pr COIN . endfm")
	if op := m.OpsByName["_&_"][0]; op.Prec != 9 || len(op.Decls) != 2 {
		t.Errorf("got %+v", op)
	}
}

func TestTheLibraryKeepsItsBuiltIns(t *testing.T) {
	m := marked.Module(t, "fmod NAT is sorts Zero NzNat Nat . op nought : -> Nat . endfm fmod B is pr STRING . endfm")
	if m.SortsByName["Nat"].Kind.Successor == nil {
		t.Error("STRING has lost its numbers")
	}
}

func TestAPrintVariableMayBeNamedLikeAnAttribute(t *testing.T) {
	for _, name := range []string{"msg", "object", "left", "id:", "format", "prec", "latex", "special", "label", "metadata"} {
		after := ` metadata "m" label step`
		if name == "label" {
			after = ` "!"` + after
		}
		source := marked.Analyze(t, "mod A is pr NAT . op f : Nat -> Nat . var "+name+" : Nat . rl f("+name+") => 0 [print "+name+after+"] .\n"+
			"rl f("+name+") => 1 [print \"is\" "+name+"] . endm")
		source.Expect("")
		m, _ := source.Module("")
		for _, rule := range m.Own() {
			if !slices.ContainsFunc(rule.Print, func(item theory.PrintItem) bool { return item.Variable != nil && item.Variable.Text == name }) {
				t.Errorf("%s: the rule prints %v", name, rule.Print)
			}
		}
	}
}

func TestAStringHasTheBytesOfItsFile(t *testing.T) {
	for text, want := range map[string]string{"*** \xe0\nred in STRING : \"ñ\" .": "ñ", "red in STRING : \"\xf1\\n\" .": "\xf1\n"} {
		if got := marked.Analyze(t, text).Commands()[0].Term.Text; got != want {
			t.Errorf("%q has the string %q", text, got)
		}
	}
}
