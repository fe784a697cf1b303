package claims

import (
	"slices"

	"maudelens/syntax"
)

// cutName returns the name in `@check [name] : ...`, and the claim without it.
func cutName(tokens []syntax.Token) (name string, rest []syntax.Token) {
	end := slices.IndexFunc(tokens, func(t syntax.Token) bool { return t.Text == "]" })
	if end < 3 || end+2 >= len(tokens) || tokens[1].Text != "[" || tokens[end+1].Text != ":" {
		return "", tokens
	}
	return spell(tokens[2:end]), slices.Concat(tokens[:1], tokens[end+2:])
}

// read parses the tokens of a claim, from its keyword on. What looks like a name
// is part of the first term if the module can read it so.
func (a *annotation) read(tokens []syntax.Token) *reading {
	if last := len(tokens) - 1; tokens[last].Text == "." {
		tokens = tokens[:last]
	}
	read := a.readProperty
	if a.isTest() {
		read = a.readTest
	}
	name, rest := cutName(tokens)
	if name == "" {
		return read(tokens)
	}
	if len(a.unknownIn(a.module, tokens[1:len(tokens)-len(rest)+1])) == 0 {
		if whole := read(tokens); !whole.property.Broken {
			return whole
		}
	}
	named := read(rest)
	named.property.Name = name
	return named
}
