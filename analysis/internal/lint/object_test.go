package lint_test

import (
	"strings"
	"testing"

	"maudelens/analysis/internal/marked"
)

const fleet = `omod FLEET is
  protecting NAT .
  class Van | load : Nat, fuel : Nat .
  class Cooler | degrees : Nat . subclass Cooler < Van .
  class Depot | fuel : Nat .
  ops v w : -> Oid [ctor] .
  op start : -> Configuration . op fill : Object -> Object . op usual : -> AttributeSet .
  msg buy : Oid -> Msg .
  var O : Oid . var N : Nat .
  `

func TestMissingAttributes(t *testing.T) {
	for _, test := range []struct{ inside, after, says string }{
		{inside: "eq start = < v : Van | fuel : 1, load : 0 > < w : Depot | fuel : 9 > ."},
		{inside: "rl < O : Van | fuel : s N > => < O : Van | fuel : N > ."},
		{inside: "eq start = fill(< v : Van | load : 0 >) < w : Van | usual > ."},
		{after: "search start =>* < v : Van | fuel : 0 > C:Configuration ."},
		{after: "mod RAW is pr FLEET . rl < v : Van | fuel : 1 > => < v : Van | fuel : 0 > . endm"},
		{inside: "eq start = «< v : Van | load : 0 >» .", says: "attribute `fuel`"},
		{inside: "eq start = «< v : Van | >» .", says: "attributes `load`, `fuel`"},
		{inside: "eq start = «< v : Depot | none >» .", says: "attribute `fuel`"},
		{inside: "eq start = «< v : Cooler | degrees : 4, load : 0 >» .", says: "`Cooler` is built without the attribute `fuel`"},
		{inside: "rl buy(O) < w : Depot | > => < w : Depot | > «< O : Van | fuel : 0 >» .", says: "`load`"},
		{after: "rew «< v : Van | load : 0 >» .", says: "`fuel`"},
	} {
		t.Run(test.inside+test.after, func(t *testing.T) {
			found := marked.Analyze(t, fleet+test.inside+"\nendom\n"+test.after+"\n").Expect("missing-attribute")
			if len(found) > 0 && !strings.Contains(found[0].Message, test.says) {
				t.Errorf("%s does not say %q", found[0].Message, test.says)
			}
		})
	}
}

func TestAMissingAttributeGetsAFirstValue(t *testing.T) {
	const door = "sort Side . ops left right : -> Side [ctor] . class Door | side : Side, open : Bool, owner : Oid .\n"
	for object, want := range map[string]string{
		"«< v : Van | load : 5 >»":                "< v : Van | load : 5, fuel : 0 >",
		"«< v : Cooler | load : 5, (fuel : 1) >»": "(fuel : 1), degrees : 0 >",
		"(«< v : Van | >»)":                       "(< v : Van | load : 0, fuel : 0 >)",
		"«< v : Depot | none >»":                  "< v : Depot | fuel : 0 >",
		"«< v : Door | >»":                        "< v : Door | side : left, open : false, owner : v >",
	} {
		source := marked.Analyze(t, fleet+door+"eq start = "+object+" .\nendom\n")
		fix := source.Expect("missing-attribute")[0].Fixes[0]
		fixed := source.Apply(fix)
		if marked.Analyze(t, fixed).Expect(""); !strings.Contains(fixed, want) || fix.Certain {
			t.Errorf("%s becomes\n%s", object, fixed)
		}
	}
}

func TestForeignAttributes(t *testing.T) {
	const asks = "rl < O : Depot | load : s N > => < O : Depot | load : N > .\n"
	for _, test := range []struct{ inside, after string }{
		{inside: "rl < O : Depot | «load : s N» > => < O : Depot | load : N > ."},
		{inside: "rl < O : Depot | fuel : s N > => < O : Depot | «load : N» > . eq start = < v : Van | fuel : 1, load : 0 > ."},
		{after: "mod RAW is pr FLEET . rl < v : Depot | «degrees : 1», A:AttributeSet > => < v : Depot | A:AttributeSet > . endm"},
		{inside: "rl < O : Van | degrees : s N > => < O : Van | degrees : N > ."},
		{inside: "rl < O : Cooler | fuel : s N > => < O : Cooler | load : N > ."},
		{inside: "rl < O : C:Cid | load : s N, A:AttributeSet > => none [dnt] ."},
		{inside: asks + "eq start = < v : Depot | fuel : 1, load : 2 > ."},
		{inside: asks + "eq start = < v : Depot | usual > ."},
		{inside: asks + "rl < O : Van | A:AttributeSet > => < O : Depot | A:AttributeSet > [dnt] ."},
		{inside: asks, after: "rew < v : Depot | fuel : 1, load : 2 > ."},
		{inside: asks, after: "omod BOTH is pr FLEET . class Tanker . subclass Tanker < Van Depot . endom"},
		{inside: "op mark :_ : Nat -> Attribute [ctor gather (&)] . rl < O : Van | mark : N > => none ."},
	} {
		t.Run(test.inside+test.after, func(t *testing.T) {
			text, code := fleet+test.inside+"\nendom\n"+test.after+"\n", ""
			if strings.Contains(text, "«") {
				code = "foreign-attribute"
			}
			marked.Analyze(t, text).Expect(code)
		})
	}
}
