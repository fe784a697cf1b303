package analysis_test

import (
	"strings"
	"testing"

	"maudelens/analysis"
)

func TestABasisCoversWhatAModuleCanReach(t *testing.T) {
	const text = `fmod IMPLICIT is sort Hidden . endfm
set include IMPLICIT on .
fmod COIN is sort Coin . op heads : -> Coin . endfm
view Coins from TRIV to COIN is sort Elt to Coin . endv
fth PURSE is sort Purse . endfth
fmod BANK{X :: PURSE} is sort Bank . endfm
view Wallet from PURSE to NAT is sort Purse to Nat . endv
fmod APART is sort Apart . endfm
fmod QID is sort Shadow . endfm
fmod GAME is pr LIST{Coins} + BANK{Wallet} . sort Game . endfm
red heads .
fmod LATER is pr GAME . sort Later . endfm
`
	session := analysis.NewSession()
	defer session.Close()
	basis := func(text string) analysis.Basis {
		s, err := session.Analyze(t.Context(), analysis.Overlay{Buffers: map[string]string{"a": text}}, "a")
		if err != nil {
			t.Fatal(err)
		}
		command := s.Commands()[len(s.Commands())-1]
		return s.ModuleBases(s.Root())(command.Module, int32(strings.Index(text, "red ")))
	}
	reflective := strings.NewReplacer("sort Game", "pr META-LEVEL . sort Game", "fmod QID is sort Shadow . endfm", "").Replace(text)
	for _, c := range []struct {
		text, old, edited string
		changes           bool
	}{
		{text, "sort Game", "sort Play", true},
		{text, "op heads", "ops tails heads", true},
		{text, "Purse to Nat", "Purse to NzNat", true},
		{text, "sort Purse .", "sorts Purse Bag .", true},
		{text, "sort Hidden", "sort Shown", true},
		{text, "sort Shadow", "sort Light", true},
		{text, "IMPLICIT on", "IMPLICIT off", true},
		{text, "fmod APART", "fmod COIN", true},
		{text, "sort Apart", "sort Away", false},
		{text, "sort Later", "sort oops oops", false},
		{text, "fmod APART", "fmod NEW is endfm fmod APART", false},
		{reflective, "sort Apart", "sort Away", true},
	} {
		if changed := basis(c.text) != basis(strings.Replace(c.text, c.old, c.edited, 1)); changed != c.changes {
			t.Errorf("from %q to %q, the basis changes: %v", c.old, c.edited, changed)
		}
	}
}
