package mixfix

import (
	"strings"

	"maudelens/syntax"
)

// These yield every name that lexicon.go may look up for a token, so that a
// signature without the other names gives a text the same readings.

// OperatorsNamed yields the names of the operators whose prefix form a token may begin.
func OperatorsNamed(text string, yield func(name string)) {
	yield(text)
	if name, _, ok := splitIteration(text); ok {
		yield(name)
	}
}

// SortsNamed yields the names, of at most some length, of the sorts that may begin in the first token.
func SortsNamed(tokens []syntax.Token, longest int, yield func(name string)) {
	from := func(head string) {
		name := strings.ReplaceAll(head, "`", "")
		if yield(name); name != head {
			yield(head)
		}
		if len(tokens) < 2 || tokens[1].Text != "{" {
			return
		}
		for i := 1; len(name) < longest && i < len(tokens); i++ {
			if name += strings.ReplaceAll(tokens[i].Text, "`", ""); strings.HasSuffix(name, "}") {
				yield(name)
			}
		}
	}
	text := tokens[0].Text
	from(text)
	if colon := strings.LastIndexByte(text, ':'); colon > 0 {
		from(text[colon+1:])
	}
	if rest, ok := strings.CutPrefix(text, "."); ok {
		from(rest)
	}
}
