package modules

import (
	"slices"
	"strings"
)

func isSpecial(c byte) bool { return strings.IndexByte("()[]{},", c) >= 0 }

// mixfixSyntax splits an operator's name into tokens, with "_" for each
// argument. It returns nil for a name that is one word.
func mixfixSyntax(name string) (tokens []string, underscores int) {
	if !strings.ContainsAny(name, "_`()[]{},") {
		return nil, 0
	}
	tokens = make([]string, 0, 2*strings.Count(name, "_")+1)
	start := 0
	cut := func(end int) {
		if end > start {
			tokens = append(tokens, name[start:end])
		}
		start = end + 1
	}
	for i := 0; i < len(name); i++ {
		switch c := name[i]; {
		case c == '"':
			i = closingQuote(name, i)
		case c == '`':
			cut(i)
		case c == '_' || isSpecial(c):
			cut(i)
			tokens = append(tokens, name[i:i+1])
			if c == '_' {
				underscores++
			}
		}
	}
	cut(len(name))
	if len(tokens) == 1 && tokens[0] == name && underscores == 0 {
		return nil, 0
	}
	return tokens, underscores
}

// closingQuote returns where the string literal at open ends, or open if it does not.
func closingQuote(name string, open int) int {
	for i := open + 1; i < len(name); i++ {
		switch name[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return open
}

var (
	escaper   = strings.NewReplacer("{", "`{", "}", "`}", ",", "`,")
	unescaper = strings.NewReplacer("`{", "{", "`}", "}", "`,", ",")
)

// constantName returns the name of the constant that is written like a sort.
func constantName(sort string) string { return escaper.Replace(sort) }

// attributeName returns the name of the operator for an attribute of a class.
func attributeName(attribute string) string { return attribute + "`:_" }

// display returns an operator's name as people write it.
func display(name string) string {
	var b strings.Builder
	for i := range len(name) {
		switch {
		case name[i] != '`':
			b.WriteByte(name[i])
		case i+1 < len(name) && !isSpecial(name[i+1]):
			b.WriteByte(' ')
		}
	}
	return b.String()
}

// instantiateName replaces the parameters in the last braces of a structured
// name such as Map{X,List{Y}}. A theory view leaves its parameter free, in
// braces of its own: with X bound to the theory view V, List{X} becomes List{V}{X}.
func instantiateName(name string, arguments map[string]*argument) string {
	head, items := splitName(name)
	if head == "" {
		return name
	}
	var free []string
	for i, item := range items {
		switch arg := arguments[item]; {
		case arg == nil:
			items[i] = instantiateName(item, arguments)
		case arg.remains != nil:
			items[i], free = arg.name, append(free, item)
		default:
			items[i] = arg.name
		}
	}
	name = head + "{" + strings.Join(items, ",") + "}"
	if free != nil {
		name += "{" + strings.Join(free, ",") + "}"
	}
	return name
}

// instantiateConstant is instantiateName for the name of a constant.
func instantiateConstant(name string, arguments map[string]*argument) string {
	if !strings.HasSuffix(name, "`}") {
		return name
	}
	plain := unescaper.Replace(name)
	if instance := instantiateName(plain, arguments); instance != plain {
		return constantName(instance)
	}
	return name
}

// splitName returns what precedes the last braces of a name, and their items.
// The head is empty unless the name ends with braces.
func splitName(name string) (head string, items []string) {
	depth, end := 0, len(name)-1
	for i := end; i >= 0 && name[len(name)-1] == '}'; i-- {
		switch c := name[i]; {
		case c == '}':
			depth++
		case depth == 1 && (c == ',' || c == '{'):
			items, end = append(items, name[i+1:end]), i
			if c == '{' {
				slices.Reverse(items)
				return name[:i], items
			}
		case c == '{':
			depth--
		}
	}
	return "", nil
}
