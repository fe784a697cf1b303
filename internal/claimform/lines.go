package claimform

import (
	"slices"
	"strings"
	"unicode"
)

// The connectives of LTL, by how much they say about a line that they start or end.
var (
	// No sentence starts with one of these.
	symbols = []string{`/\`, `\/`, "<->", "<=>", "|->"}
	arrows  = []string{"->", "=>"}
	// A proposition may have such a name, so a claim may end with one.
	letters  = []string{"U", "R", "W"}
	prefixes = []string{"~", "<>"}
)

// MaxLines bounds the comment lines that are read after a claim's first.
const MaxLines = 200

// verdicts are what people write after an arrow to note the result that they expect.
var verdicts = []string{"holds", "fails", "passes", "violated", "ok", "counterexample", "expected", "result"}

// Incomplete reports whether the words of a claim, from its keyword on, cannot
// be all of it in any module.
func Incomplete(claim []string) bool {
	kind, _ := KindOf(claim[0])
	depth := 0
	for _, word := range claim {
		switch word {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			depth--
		}
	}
	last := claim[len(claim)-1]
	return depth > 0 || !slices.ContainsFunc(claim, kind.Relates) || kind.Relates(last) || belongsToClause(claim, last) ||
		kind.Keyword == Test && last == "if" ||
		slices.Contains(symbols, last) || slices.Contains(arrows, last) || slices.Contains(prefixes, last)
}

// belongsToClause reports whether a word would start a clause, or join the parts of one that a claim has.
func belongsToClause(claim []string, word string) bool {
	return slices.ContainsFunc(Clauses, func(c Clause) bool {
		return word == c.Keyword && (c.After == "" || slices.Contains(claim, c.After)) ||
			slices.Contains(c.Infix, word) && slices.Contains(claim, c.Keyword)
	})
}

// NeverProse reports whether a line that starts with a word must be part of a formula.
func NeverProse(word string) bool { return slices.Contains(symbols, word) }

// Joins reports whether a line that starts with a word may continue a complete claim.
func Joins(claim []string, word string) bool {
	return NeverProse(word) || slices.Contains(arrows, word) || slices.Contains(letters, word) || belongsToClause(claim, word)
}

// Continues reports whether a line goes on with a claim, as far as that is
// clear without the module's grammar.
func Continues(claim, line []string) bool {
	return Incomplete(claim) || NeverProse(line[0]) || Joins(claim, line[0]) && !NotesVerdict(line) && !Wordy(line[1:])
}

// NotesVerdict reports whether a line is like "=> true".
func NotesVerdict(line []string) bool {
	if len(line) < 2 || !slices.Contains(arrows, line[0]) {
		return false
	}
	if line[1] == "True" || line[1] == "False" {
		return len(line) == 2
	}
	word := strings.ToLower(strings.TrimRight(line[1], ".:!"))
	return word == "true" || word == "false" || slices.Contains(verdicts, word) && (len(line) == 2 || line[2] != "(")
}

// Wordy reports whether two plain words stand side by side, as they do in every
// sentence and in few formulas and strategies.
func Wordy(words []string) bool {
	for i := 1; i < len(words); i++ {
		if isPlain(words[i-1]) && isPlain(words[i]) {
			return true
		}
	}
	return false
}

func isPlain(word string) bool {
	_, isClause := ClauseOf(word)
	return !isClause && !IsFlag(word) && !slices.Contains(letters, word) && word != "O" && word != "or-else" &&
		strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
}
