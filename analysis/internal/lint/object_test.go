package lint_test

import (
	"strings"
	"testing"

	"maudelens/analysis/internal/marked"
)

func TestMissingAttributes(t *testing.T) {
	const header = `omod FLEET is
  protecting NAT .
  class Van | load : Nat, fuel : Nat .
  class Cooler | degrees : Nat . subclass Cooler < Van .
  class Depot | fuel : Nat .
  ops v w : -> Oid [ctor] .
  op start : -> Configuration . op fill : Object -> Object . op usual : -> AttributeSet .
  msg buy : Oid -> Msg .
  var O : Oid . var N : Nat .
  `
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
			found := marked.Analyze(t, header+test.inside+"\nendom\n"+test.after+"\n").Expect("missing-attribute")
			if len(found) > 0 && !strings.Contains(found[0].Message, test.says) {
				t.Errorf("%s does not say %q", found[0].Message, test.says)
			}
		})
	}
}
