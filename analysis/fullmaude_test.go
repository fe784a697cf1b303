package analysis_test

import (
	"slices"
	"strings"
	"testing"

	"maudelens/analysis/internal/marked"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

const units = `load full-maude
load model-checker
(omod BELL is
   protecting NAT .
   class Bell | left : Nat .
   op b : -> Oid .
   rl [ring] : < b : Bell | left : s N:Nat > => < b : Bell | left : N:Nat > .
 endom)
(view Bell from TRIV to BELL is sort Elt to Object . endv)
( mod RINGS is  *** a comment
   protecting BELL . including MODEL-CHECKER .
   subsort Configuration < State .
   op silent : -> Prop .
   eq < b : Bell | left : 0 > |= silent = true .
   *** @check < b : Bell | left : 2 > |= <> silent
  endm
)
(rew < b : Bell | left : 2 > .)
(red modelCheck(< b : Bell | left : 2 >, [] silent) .)
`

func TestUnitsOfCoreMaudeAreAnalysed(t *testing.T) {
	source := marked.Analyze(t, units)
	source.Expect("")
	if len(source.Definitions()) != 3 || len(source.Commands()) != 2 || len(source.Properties()) != 2 {
		t.Fatalf("%d definitions, %d commands, %d properties", len(source.Definitions()), len(source.Commands()), len(source.Properties()))
	}
	for _, p := range source.Properties() {
		if p.Broken || p.Module.Name != "RINGS" {
			t.Errorf("%s is not ready to check", p.Text)
		}
	}
	if edits, err := syntax.Format(source.Root().Syntax, syntax.FormatOptions{}); err != nil || len(edits) > 0 {
		t.Errorf("formatting changes the units: %v %v", edits, err)
	}
}

func TestSlipsAndExtensionsInUnits(t *testing.T) {
	for _, test := range []struct{ text, code string }{
		{"(rew < b : Bell | «lfet» : 2 > .)", "unknown-token"},
		{"(fmod F is protecting «BEL» . endfm)", "unknown-module"},
		{"(fmod F is sort S . op a : -> «S»\n  op c : -> S . endfm)", "missing-period"},
		{"(fmod F is sort S . var X «S» . endfm)", "missing-token"},
		{"(fmod F is sorts S T . «subsrot» S < T . endfm)", "unknown-keyword"},
		{"(fmod F is sort S . op f : S S -> S [«comn»] . endfm)", "unknown-attribute"},
		{"(omod F is class C | a «Oid» . endom)", "unexpected-token"},
		{"(fmod F is pr NAT . eq s«(»0 = 1 . endfm)\n(red 1 .)", "unbalanced"},
		{"«(»fmod F is pr NAT . endfm\n\n(red 1 .)", "unbalanced"},
		{"«(»red silent .\nred 1 .", "unbalanced"},
		{"(«fmod F» is sort S . )", "missing-end"},
		{"(fmod «F»\n sort S . endfm)", "missing-token"},
		{"(omod F is class C . class D | . class E | a : [Oid] . endom)", ""},
		{"«(»fmod F(X :: TRIV) is sort S . endfm)", "full-maude"},
		{"«(»fmod F[X :: TRIV] is sort S . endfm)", "full-maude"},
		{"«(»fmod F is op nil : -> List(X) . endfm)", "full-maude"},
		{"«(»fmod F is var L : List [X] . endfm)", "full-maude"},
		{"«(»fmod F is op a : -> Elt.X . sort Elt.Y . endfm)", "full-maude"},
		{"«(»smod F is stratop s : @ S . endsm)", "full-maude"},
		{"«(»mod F is goal a = b . endm)", "full-maude"},
		{"«(»tmod T is endtm)\nred 1 + 1 .\nred true .", "full-maude"},
		{"«(»red in LIST{Nat} : size(nil) .)\n(red size(1 2) .)", "full-maude"},
		{"«(»select LIST{Nat} .)\n(red size(1 2) .)", "full-maude"},
		{"«(»mc in BELL : b |= p .)\n(rew b .)", "full-maude"},
		{"«(»omod R is pr BELL * (attr Bell . left to rest) . endom)", "full-maude"},
		{"(mod R is pr «EXT-TERM» . endm)", "full-maude"},
		{"mod CORE is sort S . op a : -> S . endm\n(red silent .)\nred a .", ""},
		{"select «FULL-MAUDE» .\nloop init .\n(red silent .)", "full-maude"},
		{"«(»fmod P is pr TUPLE[2]{Nat, Nat} . endfm)\n(red p1(1, 2) .)\n(fmod Q is pr P . eq p1(0, 0) = 0 . endfm)", "full-maude"},
		{"«(»tmod T is op t : -> Time . endtm)\n(red t .)", "full-maude"},
		{"«(»red in META-LEVEL : getName(upModule(BELL)) .)\n(red silent .)", "full-maude"},
		{"«(»search b ~>* b .)", "full-maude"},
	} {
		t.Run(test.text, func(t *testing.T) {
			for _, d := range marked.Analyze(t, units+test.text+"\n").Expect(test.code) {
				if (d.Severity == theory.Info) != (test.code == "full-maude") {
					t.Errorf("the severity is %s", d.Severity)
				}
			}
		})
	}
}

func TestALoopOfTheUsersKeepsItsInput(t *testing.T) {
	marked.Analyze(t, "mod L is inc LOOP-MODE . op go : -> System . endm\nloop go .\n«(»red alert .)\n").Expect("full-maude")
}

func TestNothingIsCheckedInPlaceOfASkippedModule(t *testing.T) {
	const claim, cause = "*** @check < b : Bell | left : 2 > |= <> silent\n", "at line 20, column 34: unexpected `[`"
	source := marked.Analyze(t, units+"(mod RINGS is pr BELL . pr TUPLE [2]{Nat, Nat} .\n"+claim+"endm)\n"+claim+
		"(red modelCheck(< b : Bell | left : 2 >, [] silent) .)\n(mod LATER is pr RINGS . endm)\nred 1 + 1 .\n(select RINGS .)\n")
	if len(source.Properties()) != 5 {
		t.Fatalf("%d properties", len(source.Properties()))
	}
	for _, p := range source.Properties()[2:] {
		if !p.Broken || !strings.Contains(p.Refusal, cause) {
			t.Errorf("%s is refused with %q", p.Text, p.Refusal)
		}
	}
	var codes []string
	for _, d := range source.Diagnostics() {
		if codes = append(codes, d.Code); !strings.Contains(d.Message, cause) {
			t.Errorf("%q does not say where", d.Message)
		}
	}
	if want := []string{"full-maude", "unread-claim", "unread-claim"}; !slices.Equal(codes, want) {
		t.Errorf("the diagnostics are %v", codes)
	}
	if _, err := source.Module("RINGS"); err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("the module is refused with %v", err)
	}
	if later, _ := source.Module("LATER"); len(later.Errors()) == 0 || !strings.Contains(later.Errors()[0].Message, cause) {
		t.Errorf("its importer has the errors %v", later.Errors())
	}
}

func TestFullMaudeMayBeLoadedFromOutside(t *testing.T) {
	marked.Analyze(t, "select «FULL-MAUDE» .\nloop init .\n(fmod F is sort S . endfm)\n").Expect("full-maude")
}
