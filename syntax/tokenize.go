package syntax

import "strings"

// Tokenize splits free text, such as a term on the command line, into tokens.
// It drops comments.
func Tokenize(text string) []Token {
	tokens, _ := tokenize(text, 0, nil, nil)
	return tokens
}

// tokenize appends the tokens and the comments of the text from an offset on.
// grammar/reader.h must agree with it.
func tokenize(text string, from int, tokens []Token, comments []Comment) ([]Token, []Comment) {
	for i := from; i < len(text); {
		start := i
		switch c := text[i]; {
		case isSpace(c):
			i++
			continue
		case isSpecial(c):
			i++
		case startsComment(text[i:]):
			comment := readComment(text, i)
			comments = append(comments, comment)
			i = int(comment.End)
			continue
		default:
			i = wordEnd(text, i)
		}
		tokens = append(tokens, Token{text[start:i], Range{int32(start), int32(i)}})
	}
	return tokens, comments
}

func isSpace(c byte) bool { return c <= ' ' || c == 0x7f }

func isLineBreak(c byte) bool { return c == '\n' || c == '\r' }

func isSpecial(c byte) bool {
	return c == '(' || c == ')' || c == '[' || c == ']' || c == '{' || c == '}' || c == ','
}

func startsComment(s string) bool { return strings.HasPrefix(s, "***") || strings.HasPrefix(s, "---") }

// wordEnd returns the end of the word at i. A word may hold string literals and
// backquoted special characters.
func wordEnd(text string, i int) int {
	for i < len(text) {
		switch c := text[i]; {
		case isSpace(c) || isSpecial(c):
			return i
		case c == '`' && i+1 < len(text) && isSpecial(text[i+1]):
			i += 2
		case c == '"':
			i, _ = stringEnd(text, i)
		default:
			i++
		}
	}
	return i
}

// stringEnd returns the end of the string literal at i, which is the end of its
// line if nothing closes it.
func stringEnd(text string, i int) (end int, closed bool) {
	for i++; i < len(text) && !isLineBreak(text[i]); i++ {
		switch {
		case text[i] == '"':
			return i + 1, true
		case strings.HasPrefix(text[i:], "\\\r\n"):
			i += 2
		case text[i] == '\\':
			i++
		}
	}
	return min(i, len(text)), false
}

// readComment returns the comment at start.
func readComment(text string, start int) Comment {
	i := start + len("***")
	for i < len(text) && (text[i] == ' ' || text[i] == '\t') {
		i++
	}
	if i < len(text) && text[i] == '(' {
		end, _ := bracketedEnd(text, i)
		return Comment{Range{int32(start), int32(end)}, true}
	}
	for i < len(text) && (text[i] > '\r' || !endsComment(text, i)) {
		i++
	}
	return Comment{Range{int32(start), int32(i)}, false}
}

// endsComment reports whether a line comment ends before an offset. Maude ends
// one at LF or a form feed only, so that a file whose lines end with CR would be
// all one comment. There a CR ends it too.
func endsComment(text string, i int) bool {
	return text[i] == '\n' || text[i] == '\f' || strings.HasPrefix(text[i:], "\r\n") || text[i] == '\r' && endsLine(text, i)
}

// endsLine reports whether a lone CR has no end of a comment within reach.
func endsLine(text string, i int) bool {
	const reach = 1 << 16 // far beyond any line, and keeps the work linear
	ahead := text[i:min(len(text), i+reach)]
	return strings.IndexByte(ahead, '\n') < 0 && strings.IndexByte(ahead, '\f') < 0
}

// withLineFeeds returns a text with LF for each lone CR that ends a comment,
// since the grammar cannot look that far ahead.
func withLineFeeds(text string) string {
	var changed []byte
	for at := 0; ; at++ {
		next := strings.IndexByte(text[at:], '\r')
		if next < 0 {
			break
		}
		if at += next; endsLine(text, at) {
			if changed == nil {
				changed = []byte(text)
			}
			changed[at] = '\n'
		}
	}
	if changed == nil {
		return text
	}
	return string(changed)
}

// bracketedEnd returns the end of the bracketed comment whose parenthesis is at
// i, which is the end of the text if nothing closes it.
func bracketedEnd(text string, i int) (end int, closed bool) {
	for depth := 0; i < len(text); i++ {
		switch text[i] {
		case '`':
			if i+1 < len(text) && (text[i+1] == '(' || text[i+1] == ')') {
				i++
			}
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return i + 1, true
			}
		}
	}
	return i, false
}
