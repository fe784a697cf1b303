package ide

import (
	"slices"
	"strings"
)

// separators are the words that the language itself puts between terms and strategies.
var separators = strings.Fields(`= => := : :: if /\ |= <- <=? =>1 =>+ =>* =>! s.t. such that by using opaque to ; | ? ! * + or-else`)

// keepWholeWord makes sure that taking the first candidate leaves a finished word
// as it is. Many editors take it on Enter, when the user only means to end the line.
func (c *completer) keepWholeWord() {
	word := c.prefix()
	if c.unit == nil || len(c.Candidates) == 0 {
		return
	}
	if isNumeral(word) {
		c.Candidates = slices.DeleteFunc(c.Candidates, func(x Candidate) bool { return !strings.HasPrefix(x.Filter, word) })
	}
	plain := slices.IndexFunc(c.Candidates, func(x Candidate) bool { return len(x.Pieces) == 1 && x.Pieces[0] == word })
	switch {
	case plain >= 0:
		x := c.Candidates[plain]
		c.Candidates = slices.Insert(slices.Delete(c.Candidates, plain, plain+1), 0, x)
	case len(c.Candidates) > 0 && (isNumeral(word) || c.isSyntax(word)):
		c.Candidates = slices.Insert(c.Candidates, 0, Candidate{Label: word, Kind: KindKeyword, Filter: word, Pieces: []string{word}})
	}
}

func isNumeral(word string) bool {
	digits := strings.TrimPrefix(word, "-")
	return digits != "" && '0' <= digits[0] && digits[0] <= '9' && strings.Trim(digits, "0123456789./") == ""
}

// isSyntax reports whether a word belongs to the language or to a mixfix operator on offer.
func (c *completer) isSyntax(word string) bool {
	return slices.Contains(separators, word) || slices.ContainsFunc(c.Candidates, func(x Candidate) bool {
		return x.Kind == KindOperator && x.Filter != x.Label && slices.Contains(strings.Fields(x.Filter), word)
	})
}
