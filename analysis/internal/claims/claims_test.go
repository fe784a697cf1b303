package claims_test

import (
	"slices"
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/internal/marked"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
)

const door = `load model-checker
smod DOOR is
  including MODEL-CHECKER .
  ops shut ajar : -> State [ctor] .
  ops open quiet : -> Prop [ctor] .
  op _unless_ : Formula Formula -> Formula [prec 63] .
  op _is loud : State -> Prop [ctor] .
  op holds : State -> Prop [ctor] .
  var S : State .
  rl [push] : shut => ajar .
  rl [swing] : ajar => shut .
  rl [jump] : shut => S [nonexec] .
  eq [lemma] : ajar |= open = true .
  eq shut |= quiet = true .
  eq S |= S is loud = true .
  eq S |= holds(S) = true .
  strats swing visit @ State .
  sd swing := push .
  sd visit := push ; visit .
endsm
`

// onlyProperty returns the claim of a text as free text.
func onlyProperty(t *testing.T, source *marked.Source) string {
	t.Helper()
	properties := source.Properties()
	if len(properties) != 1 {
		t.Fatalf("%d properties", len(properties))
	}
	return source.ClaimOf(properties[0]).String()
}

func TestAClaimGoesOn(t *testing.T) {
	for _, lines := range []string{
		"shut |= [] quiet\n/\\ <> open",
		"shut |= [] quiet /\\\n<> open",
		"shut\n|= [] quiet",
		"shut |=\n[] quiet",
		"\nshut |= [] quiet",
		"shut |= [] (quiet\n\\/ open\n\\/ quiet) /\\ open",
		"shut |= quiet ->\n(open U quiet)",
		"shut |= quiet\n-> open",
		"shut |= quiet\n-> holds(shut)",
		"shut |= quiet\n-> ajar is loud",
		"shut |= quiet\nU open",
		"shut |= quiet U\nopen",
		"shut |= []\nopen",
		"shut |= quiet\nunless open",
		"shut |= quiet unless\nopen",
		"shut |= quiet\nunless open\n/\\ quiet\nusing visit",
		"shut |= <> open\nusing visit",
		"shut |= <> open using\nvisit",
		"shut |= <> open using push\n; visit\n| idle",
		"shut |= <> open using push\n*",
		"shut |= <> open\nusing matchrew S by S using push",
		"shut |= <> open using visit\nopaque visit",
		"shut |= <> open using visit opaque visit,\nswing",
		"shut |= nu X .\nquiet /\\ [ push ] X",
		"shut |= A [] quiet\n/\\ E <> open",
	} {
		want := strings.Join(strings.Fields(strings.ReplaceAll(lines, ",", "")), " ")
		for _, layout := range []string{"\n***   ", "\r\n  --- ", "\n**** "} {
			text := door + "*** @check " + strings.ReplaceAll(lines, "\n", layout) + layout + "The door is never locked.\n"
			source := marked.Analyze(t, text)
			source.Expect("")
			if got := onlyProperty(t, source); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
}

func TestProseStaysProse(t *testing.T) {
	for _, prose := range []string{
		"It opens at once.", "open doors let the cold in", "using a strategy would be faster", "U is the until operator",
		"=> true", "=> True", "-> holds", "=> fails, as expected", "-> this one needs fairness", "<> means that it happens",
		"A second push changes nothing", "(see the manual)", "* a bullet", "| a table | of words |", "opaque calls hide steps",
		"push", "\n*** -> open", "@author Someone",
	} {
		for _, claim := range []string{"shut |= <> open", "shut |= <> open using visit", "shut |= <> open using visit opaque visit"} {
			source := marked.Analyze(t, door+"*** @check "+claim+"\n*** "+prose+"\n")
			source.Expect("")
			if got := onlyProperty(t, source); got != claim {
				t.Errorf("after %q: got %q, want %q", prose, got, claim)
			}
		}
	}
}

func TestASlipInALaterLineBreaksTheClaim(t *testing.T) {
	for _, line := range []string{"/\\ «opne»", "-> <> «opne»", "using «vist»", "unless «opne»", "\n*** \\/ «opne»"} {
		source := marked.Analyze(t, door+"*** @check shut |= quiet\n*** "+line+"\n")
		found := source.Diagnostics()
		if len(found) != 1 || source.Range(found[0].Span) != source.Marks[0] || !source.Properties()[0].Broken {
			t.Errorf("%q: %v", line, found)
		}
	}
}

func TestADoubtfulLineIsReported(t *testing.T) {
	for _, line := range []string{"«-> ajar is laud»", "«[] open»"} {
		source := marked.Analyze(t, door+"*** @check shut |= quiet\n*** "+line+"\n")
		fixed := marked.Analyze(t, source.Apply(source.Expect("unread-claim")[0].Fixes[0]))
		fixed.Expect("")
	}
}

func TestWhatLooksLikeAClaimHasAFix(t *testing.T) {
	for _, comment := range []string{
		"*** «@Check» shut |= <> open",
		"*** «@chekc» shut |= <> open",
		"--- «@check:» shut |= <> open",
		"*** «@ check» shut |= <> open",
		"*** «@verify» shut |= <> open",
		"*** «check» shut |= <> open",
		"***\u00a0«@check» shut |= <> open",
		"**** «@check» shut |= <> open",
		"***> «@check» shut |= <> open",
		"*** It opens: «@check» shut |= <> open",
		"***( «@check» shut |= <> open )",
		"***(\n  It opens.\n  «@check» shut |=\n    <> open\n  Surely so.\n)",
		"eof\n*** «@CHECK» shut |= <> open",
	} {
		source := marked.Analyze(t, door+comment+"\n")
		fixed := marked.Analyze(t, source.Apply(source.Expect("unread-claim")[0].Fixes[0]))
		fixed.Expect("")
		if got := onlyProperty(t, fixed); got != "shut |= <> open" {
			t.Errorf("%q became %q", comment, got)
		}
	}
}

func TestASecondClaimOnALineIsReported(t *testing.T) {
	source := marked.Analyze(t, door+"*** @check shut |= quiet *** «@refute» shut |= open\n")
	fixed := marked.Analyze(t, source.Apply(source.Expect("unread-claim")[0].Fixes[0]))
	if fixed.Expect(""); len(fixed.Properties()) != 2 || !fixed.Properties()[1].Refute {
		t.Errorf("got\n%s", fixed.Text)
	}
}

func TestWhatIsNoClaimIsLeftAlone(t *testing.T) {
	for _, comment := range []string{
		"*** *** @check shut |= open", "***(\n  *** @check shut |= open\n)", "*** check that shut |= quiet",
		"*** Write `@check shut |= open` here.", "*** @author Someone", "*** @checked by the second reader", "*** eq shut |= open = true .",
	} {
		source := marked.Analyze(t, door+comment+"\n")
		if source.Expect(""); len(source.Properties()) > 0 {
			t.Errorf("%q is a property", comment)
		}
	}
}

func TestANestedModelCheckIsOffered(t *testing.T) {
	for _, command := range []string{"red «modelCheck(shut, <> open)» == true .", "rew «modelCheck(shut, <> open)» ."} {
		source := marked.Analyze(t, door+command+"\n")
		fixed := marked.Analyze(t, source.Apply(source.Expect("unread-claim")[0].Fixes[0]))
		if fixed.Expect(""); onlyProperty(t, fixed) != "shut |= <> open" {
			t.Errorf("got\n%s", fixed.Text)
		}
	}
}

func TestAnActionMustBeAbleToOccur(t *testing.T) {
	for _, claim := range []string{
		"[ «visit» ] False using visit", "< push «visit» > True", "[ ~ «lemma» ] False", "[ «jump» ] False",
		"[ opaque(«visit») ] False using visit", "[ opaque(«push») ] False using visit opaque visit",
		"[ jump swing ] False using visit", "[ opaque(visit) ] False using visit opaque visit",
	} {
		source := marked.Analyze(t, door+"*** @check shut |= "+claim+"\n")
		if found := source.Expect("impossible-action"); source.Properties()[0].Broken != (len(found) > 0) {
			t.Errorf("%s: the error and the property disagree", claim)
		}
	}
}

func TestTheBareNameOfAnOpaqueStrategy(t *testing.T) {
	source := marked.Analyze(t, door)
	for name, want := range map[string]string{"visit": "opaque(visit)", "swing": "swing opaque(swing)"} {
		claim := analysis.Claim{Initial: "shut", Formula: "[ " + name + " ] False", Strategy: "visit", Opaque: []string{name}}
		p, _, findings := source.ParseProperty(marked.Module(t, door), claim)
		if len(findings) > 0 {
			t.Fatal(findings)
		}
		if got := analysis.NewPrinter(p.Module, theory.PrintOptions{}).TermOfKnownKind(p.Formula.Args[0]); got != want {
			t.Errorf("%s means %s, want %s", name, got, want)
		}
	}
}

func TestEveryClauseIsRead(t *testing.T) {
	contents := map[string]string{claimform.Using: "visit", claimform.Opaque: "visit", claimform.Assuming: "weak push"}
	claim := "shut |= open"
	for _, clause := range claimform.Clauses {
		claim += " " + clause.Keyword + " " + contents[clause.Keyword]
	}
	if got := onlyProperty(t, marked.Analyze(t, door+"*** @check "+claim)); got != claim {
		t.Errorf("got %q, want %q", got, claim)
	}
}

// roles lists the roles in the formula of a text's property, from the top down.
func roles(t *testing.T, text string) []theory.Connective {
	t.Helper()
	source := marked.Analyze(t, text)
	source.Expect("")
	p := source.Properties()[0]
	var found []theory.Connective
	p.Formula.Walk(func(t *theory.Term) bool {
		found = append(found, p.Module.Temporal.Connectives[t.Op])
		return true
	})
	return found
}

func TestRolesGoByOrigin(t *testing.T) {
	const own = `op due : -> %P . op O_ : %P -> %P . op day : -> %S . eq day %= O due = true . eq day %= due = true . endm *** @check day |= `
	for _, test := range []struct{ imports, state, prop, satisfies, formula string }{
		{"SATISFACTION", "State", "Prop", "|=", "~ O due"},
		{"SATISFACTION * (sort State to World, sort Prop to Formula, op _|=_ to _sees_)", "World", "Formula", "sees", "~ O due"},
		{"MODEL-CHECKER * (sort Formula to Claim, sort Prop to Formula, op O_ to next_, op ~_ to no_)", "State", "Formula", "|=", "no O due"},
	} {
		body := strings.NewReplacer("%P", test.prop, "%S", test.state, "%=", test.satisfies).Replace(own)
		got := roles(t, "load model-checker\nmod DUTY is including "+test.imports+" . "+body+test.formula)
		if want := []theory.Connective{theory.ConnectiveNot, theory.NoConnective, theory.NoConnective}; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", test.imports, got, want)
		}
	}
}
