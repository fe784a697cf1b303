package export

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"maudelens/internal/lazy"
)

// identifiers names propositions for Promela and SMV: eats(0) is p_eats_0, and
// φ is p_phi. The prefix keeps them clear of keywords.
func identifiers(propositions []string) []string {
	var names []string
	taken := map[string]bool{}
	for _, proposition := range propositions {
		base := "p_" + spell(proposition)
		name := base
		for n := 2; taken[name]; n++ {
			name = base + "__" + strconv.Itoa(n)
		}
		names, taken[name] = append(names, name), true
	}
	return names
}

var (
	notInIdentifier = lazy.Regexp(`[^A-Za-z0-9]+`)

	// The letters from α to ω, with both forms of σ.
	greek = strings.Fields("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron " +
		"pi rho sigma sigma tau upsilon phi chi psi omega")

	symbols = map[rune]string{
		'!': "bang", '#': "hash", '$': "dollar", '%': "percent", '&': "and", '*': "star", '+': "plus", '-': "minus",
		'.': "dot", '/': "slash", ':': "colon", ';': "semicolon", '<': "lt", '=': "eq", '>': "gt", '?': "query",
		'@': "at", '\\': "backslash", '^': "hat", '|': "bar", '~': "tilde",
	}
)

// spell writes a name in ASCII letters and digits, with _ between its words.
// Symbols only separate words, unless the name has nothing else.
func spell(name string) string {
	onlySymbols := !strings.ContainsFunc(name, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) })
	var text strings.Builder
	// Decomposing parts accents from their letters, and makes ₁ a 1.
	for _, r := range norm.NFKD.String(name) {
		switch lower := unicode.ToLower(r); {
		case onlySymbols && symbols[r] != "":
			text.WriteString(" " + symbols[r] + " ")
		case r <= unicode.MaxASCII:
			text.WriteRune(r)
		case 'α' <= lower && lower <= 'ω':
			word := greek[lower-'α']
			if r != lower {
				word = strings.ToUpper(word[:1]) + word[1:]
			}
			text.WriteString(" " + word + " ")
		case !unicode.Is(unicode.Mn, r):
			fmt.Fprintf(&text, " u%04X ", r)
		}
	}
	return strings.Trim(notInIdentifier().ReplaceAllString(text.String(), "_"), "_")
}
