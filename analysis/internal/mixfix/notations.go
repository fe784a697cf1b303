package mixfix

import (
	"strings"

	"maudelens/internal/lazy"
)

// foreignSigns gives, for the operators of Spin, TLA+, NuSMV, mathematics and
// programming languages, the words that may say the same in Maude, the likeliest
// first. Maude's own are here too, since Bool and LTL spell them differently.
var foreignSigns = signTable(map[string]string{
	`not ~`:         `! ¬ ~ not \lnot \neg`,
	`and /\`:        `&& & ∧ /\ and \land`,
	`or \/`:         `|| | ∨ \/ or \lor`,
	`-> implies`:    `-> ⇒ ⟹ implies`,
	`-> implies =>`: `==> --> → ⟶`,
	`<->`:           `<==> <--> ↔ ⟷ ⇔ ⟺ ≡ iff equivalent \equiv`,
	`|->`:           `~> ↝ ⇝ ⤳ ↦ leadsto leads-to`,
	`[]`:            `□ ◻ ☐ always globally`,
	`<>`:            `◇ ◊ ⋄ ♢ eventually finally`,
	`O`:             `○ ◯ next`,
	`U`:             `until stronguntil`,
	`W`:             `weakuntil unless`,
	`R`:             `V release`,
	`True true`:     `TRUE ⊤ true True`,
	`False false`:   `FALSE ⊥ false False`,
	`=/=`:           `!= /= ≠ # <> ~=`,
	`<=`:            `=< ≤ \leq`,
	`>=`:            `≥ \geq`,
	`rem`:           `% mod`,
	`quo`:           `/ div \div`,
	`^`:             `**`,
	`|=`:            `⊨`,
})

// inexactSigns have a translation that differs on some numbers.
var inexactSigns = map[string]bool{"**": true, "%": true, "mod": true, "/": true, "div": true, `\div`: true}

func signTable(byMeaning map[string]string) map[string][]string {
	table := map[string][]string{}
	for meanings, signs := range byMeaning {
		for sign := range strings.FieldsSeq(signs) {
			for meaning := range strings.FieldsSeq(meanings) {
				if meaning != sign {
					table[sign] = append(table[sign], meaning)
				}
			}
		}
	}
	return table
}

var (
	// temporalLetters matches G, GF, AG and EX, but not a lone quantifier.
	temporalLetters = lazy.Regexp(`^([AE]?[GFX]){1,4}$`)
	temporalWords   = strings.NewReplacer("G", "[] ", "F", "<> ", "X", "O ", "A", "A ", "E", "E ")
)

// translations returns the texts that may say in Maude what a foreign sign says.
func translations(sign string) []string {
	if temporalLetters().MatchString(sign) {
		return []string{strings.TrimSpace(temporalWords.Replace(sign))}
	}
	return foreignSigns[sign]
}

// standardModules declare the operators that translations mean. One of the user's
// with the same spelling may mean anything.
var standardModules = strings.Fields("LTL SATISFACTION BOOL-OPS TRUTH TRUTH-VALUE NAT INT RAT FLOAT STRING")
