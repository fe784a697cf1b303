package present

import (
	"strings"

	"maudelens/engine/report"
)

// Synthesis returns the sentences that say what came of a synthesis.
func Synthesis(result *report.SynthesisResult) []string {
	var sentences []string
	switch result.Verdict {
	case report.Found:
		sentences = append(sentences, "The formula holds under `"+result.Strategy+"`, which was checked again from its text.")
		if result.Permissive {
			sentences = append(sentences, "It allows every step after which the formula can still be made to hold.")
		}
		if result.Listed > 0 {
			sentences = append(sentences, "It lists "+Count(result.Listed, "state")+", for which no short guard was found. A proposition that describes them would serve as one.")
		}
	case report.Impossible:
		controls := "no rule"
		if len(result.Environment) == 0 {
			controls = "every rule"
		} else if len(result.Control) > 0 {
			controls = strings.Join(result.Control, ", ")
		}
		sentences = append(sentences, "No strategy that controls "+controls+" makes the formula hold. This is how it goes for one that holds out as long as any.", result.Explanation)
	default:
		sentences = append(sentences, result.Reason)
	}
	return append(sentences, result.Notes...)
}
