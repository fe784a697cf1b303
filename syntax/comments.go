package syntax

import (
	"slices"
	"strings"
)

const markerSize = int32(len("***"))

func isEcho(comment string) bool { return strings.HasPrefix(comment[markerSize:], ">") }

func buildEcho(text string) Decl {
	marker := Token{text[:markerSize+1], Range{0, markerSize + 1}}
	return &Echo{Node{Text: text, Hash: hash("echo", text), Tokens: []Token{marker}, Keyword: marker}}
}

// foreignComment reports a comment in another language's style.
func foreignComment(comment Token) Error {
	text := comment.Text
	marker := text[:len(text)-len(strings.TrimLeft(text, "-/*#%–—"))]
	e := newError(Range{comment.Start, comment.Start + int32(len(marker))}, codeForeignComment, quoted(marker)+" does not start a comment in Maude")
	e.Help = "a comment starts with `***` or `---`"
	switch {
	case strings.HasPrefix(text, "/*") && strings.HasSuffix(text, "*/") && len(text) >= len("/**/"):
		e.End = e.Start + int32(len("/*"))
		e.Fixes = []Fix{{"Change to `***( )`", []Edit{{e.Range, "***("}, {Range{comment.End - int32(len("*/")), comment.End}, ")"}}}}
	case strings.HasPrefix(strings.TrimSpace(text[len(marker):]), "("):
		e.Fixes = replacement(e.Range, "----") // one more, or the parenthesis would bracket the comment
	default:
		e.Fixes = replacement(e.Range, "---")
	}
	return e
}

// asLineComment is the cure for a comment that was not meant to be bracketed.
func (a *assembler) asLineComment(comment Comment) []Fix {
	return insertion("Make it a line comment", comment.Start, a.file.Text[comment.Start:comment.Start+1])
}

// checkBracketed reports a bracketed comment that seems to have been meant to
// end with its line.
func (a *assembler) checkBracketed(comment Comment) {
	text := a.text(comment.Range)
	open := strings.IndexByte(text, '(')
	opener := Range{comment.Start, comment.Start + int32(open) + 1}
	if _, closed := bracketedEnd(text, open); !closed {
		e := newError(opener, codeUnclosedComment, "this comment runs to the end of the file, because its parenthesis is never closed")
		e.Fixes = a.asLineComment(comment)
		if a.container == nil {
			e.Severity = SeverityWarning
		}
		a.report(e)
		return
	}
	first, rest, _ := strings.Cut(text[open+1:], "\n")
	// Code that is commented out on purpose has its parentheses on lines of their
	// own, or no space in the opener.
	if open == int(markerSize) || strings.TrimSpace(first) == "" || looksLikeCode(first) {
		return
	}
	for line := range strings.Lines(rest) {
		if looksLikeCode(line) {
			a.report(Error{
				Range: opener, Severity: SeverityWarning, Code: codeCommentSwallows,
				Message: "this comment runs until its parenthesis closes, and so hides " + quoted(strings.TrimSpace(line)),
				Help:    "if that is meant, write `" + text[:markerSize] + "(` with no space",
				Fixes:   a.asLineComment(comment),
			})
			return
		}
	}
}

// checkCarriageReturn reports what a line comment hides after a lone CR, where editors show a new line.
func (a *assembler) checkCarriageReturn(comment Comment) {
	before, after, _ := strings.Cut(a.text(comment.Range), "\r")
	for line := range strings.SplitSeq(after, "\r") {
		if line = strings.TrimSpace(line); line != "" && (!startsComment(line) || startsClaim(line)) {
			at := comment.Start + int32(len(before))
			a.report(Error{
				Range: Range{comment.Start, at}, Severity: SeverityWarning, Code: codeCommentSwallows,
				Message: "a lone carriage return does not end this comment, so it hides " + quoted(line),
				Fixes:   []Fix{{"End the line here", []Edit{{Range{at, at + 1}, lineBreakOf(a.file.Text)}}}},
			})
			return
		}
	}
}

func looksLikeCode(line string) bool {
	words := strings.Fields(line)
	return len(words) > 1 && (slices.Contains(declarationKeywords, words[0]) || slices.Contains(topKeywords, words[0])) &&
		(slices.Contains(words, ".") || words[len(words)-1] == "is")
}

// afterBracketed explains prose after the closing parenthesis of a comment.
func (a *assembler) afterBracketed(word Token) (Error, bool) {
	if len(a.file.Comments) == 0 {
		return Error{}, false
	}
	comment := a.file.Comments[len(a.file.Comments)-1]
	if !comment.Bracketed || strings.TrimLeft(a.file.Text[comment.End:word.Start], " \t") != "" {
		return Error{}, false
	}
	e := newError(word.Range, codeCommentEndsEarly, quoted(word.Text)+" is outside the comment, which starts with a parenthesis and so ends where that closes")
	if !strings.Contains(a.text(comment.Range), "\n") {
		e.Fixes = a.asLineComment(comment)
	}
	return e, true
}
