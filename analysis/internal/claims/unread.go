package claims

import (
	"fmt"
	"strings"
	"unicode"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
	"maudelens/internal/lazy"
	"maudelens/syntax"
)

const codeUnread = "unread-claim"

const markerSize = len("***")

// keywordPattern matches a word that may be meant as the keyword of a claim,
// with the punctuation around it. The first group is its letters.
var keywordPattern = lazy.Regexp(`^[@＠]*[\pZ\t]*(\pL[\pL-]*)[:;,.!=]*[\pZ\t]*`)

// Unread warns of the comments of a file that look like claims and are none.
func Unread(source *modules.Source) []theory.Diagnostic {
	var findings []theory.Diagnostic
	for _, comment := range source.File.Comments {
		u := unread{source, comment, source.File.Text[comment.Start:comment.End]}
		if !strings.Contains(u.text, "@") && !strings.Contains(u.text, "|=") || !isMarker(u.text) {
			continue
		}
		if comment.Bracketed {
			findings = append(findings, u.inBrackets()...)
		} else {
			findings = append(findings, u.inLine()...)
		}
	}
	return findings
}

func isMarker(text string) bool {
	return strings.HasPrefix(text, "***") || strings.HasPrefix(text, "---")
}

// An unread is a comment under examination. Offsets count in its text.
type unread struct {
	source  *modules.Source
	comment syntax.Comment
	text    string
}

// meant returns the kind of claim that a text seems to start, and the size of its keyword.
func meant(text string) (kind claimform.Kind, size int, ok bool) {
	match := keywordPattern().FindStringSubmatch(text)
	if match == nil {
		return kind, 0, false
	}
	word, rest, marked := "@"+strings.ToLower(match[1]), text[len(match[0]):], !strings.HasPrefix(text, match[1])
	var keywords []string
	for _, k := range claimform.Kinds {
		keywords = append(keywords, k.Keyword)
	}
	kind, exact := claimform.KindOf(word)
	if !exact {
		if kind, ok = claimform.KindOf(mixfix.Nearest(word, keywords)); !ok {
			kind = claimform.Kinds[0]
		}
	}
	subject, _, related := strings.Cut(rest, kind.Relation)
	// Without the at sign, "check that a |= p" is a sentence.
	terse := related && !claimform.Wordy(words(syntax.Tokenize(subject)))
	switch {
	case kind.Keyword == claimform.Test:
		// "test f(0) = 1" is a usual note on a command.
		return kind, len(match[0]), marked && related
	case !marked:
		return kind, len(match[0]), exact && terse
	case exact || ok:
		return kind, len(match[0]), related || !claimform.Wordy(words(syntax.Tokenize(rest)))
	}
	return kind, len(match[0]), terse
}

// afterDecoration skips the spaces and the ornaments from an offset on.
func (u *unread) afterDecoration(at int) int {
	return len(u.text) - len(strings.TrimLeftFunc(u.text[at:], func(r rune) bool {
		return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || strings.ContainsRune("*->#/:", r)
	}))
}

func (u *unread) inLine() []theory.Diagnostic {
	marker, body := u.text[:markerSize], strings.TrimLeft(u.text[markerSize:], " \t")
	if isMarker(body) && len(body) < len(u.text)-markerSize {
		return nil // a second marker puts a claim out of use
	}
	var findings []theory.Diagnostic
	start, read := u.afterDecoration(markerSize), false
	if tokens := syntax.Tokenize(body); len(tokens) > 0 && tokens[0].Start == 0 {
		_, read = claimform.KindOf(tokens[0].Text)
	}
	if kind, size, ok := meant(u.text[start:]); ok && !read {
		cause := fmt.Sprintf("a claim starts with `%s %s` and a space", marker, kind.Keyword)
		findings = append(findings, u.warn(start, start+size, cause, u.edit(0, start+size, marker+" "+kind.Keyword+" ")))
	}
	for at := start + 1; at < len(u.text); at++ {
		before := u.text[:at]
		if u.text[at] != '@' || !strings.HasSuffix(before, " ") && !strings.HasSuffix(before, marker) || strings.Count(before, "`")%2 == 1 {
			continue
		}
		kind, size, _ := meant(u.text[at:])
		// In a claim it is a syntax error, unless a further marker hides it.
		hidden := strings.TrimRight(before, " ")
		if read && !isMarker(hidden[len(hidden)-markerSize:]) || !strings.HasPrefix(u.text[at:], kind.Keyword) || !strings.Contains(u.text[at:], kind.Relation) {
			continue
		}
		from := max(len(strings.TrimRight(before, " *-")), markerSize)
		findings = append(findings, u.warn(at, at+size, "a claim starts its comment", u.edit(from, at+size, "\n"+u.indent()+marker+" "+kind.Keyword+" ")))
	}
	return findings
}

// inBrackets looks at each line. One with a marker of its own was put out of use with the code around it.
func (u *unread) inBrackets() []theory.Diagnostic {
	var findings []theory.Diagnostic
	open, marker := strings.IndexByte(u.text, '(')+1, u.text[:markerSize]
	inside := strings.TrimSuffix(u.text[open:], ")")
	at := open
	for line := range strings.Lines(inside) {
		start, end := u.afterDecoration(at), at+len(strings.TrimRight(line, " \t\r\n"))
		if at += len(line); start >= end || isMarker(strings.TrimSpace(line)) {
			continue
		}
		kind, size, ok := meant(u.text[start:end])
		if !ok {
			continue
		}
		claim, taken := u.claimAt(kind, start+size, end, open+len(inside))
		edits := []theory.Edit{u.edit(0, len(u.text), claim+u.lineEnd())}
		if u.afterDecoration(open) < start || u.afterDecoration(taken) < open+len(inside) {
			edits = []theory.Edit{u.edit(start, taken, ""), u.edit(len(u.text), len(u.text), "\n"+u.indent()+claim+u.lineEnd())}
		}
		findings = append(findings, u.warn(start, start+size, "claims are read in line comments only, not in `"+marker+"( )`", edits...))
	}
	return findings
}

// claimAt returns as one line comment the claim whose text starts in a line of a
// bracketed comment, and where that text ends.
func (u *unread) claimAt(kind claimform.Kind, start, end, limit int) (claim string, taken int) {
	claim, first, at := kind.Keyword+" "+u.text[start:end], end, end
	for line := range strings.Lines(u.text[end:limit]) {
		next := words(syntax.Tokenize(line))
		if at > first && (len(next) == 0 || !claimform.Continues(words(syntax.Tokenize(claim)), next)) {
			break
		}
		if len(next) > 0 {
			claim, end = claim+" "+strings.TrimSpace(line), at+len(strings.TrimRight(line, " \t\r\n"))
		}
		at += len(line)
	}
	return u.text[:markerSize] + " " + claim, end
}

// indent returns the white space at the start of the comment's line.
func (u *unread) indent() string {
	before := u.source.File.Text[:u.comment.Start]
	line := before[strings.LastIndexAny(before, "\r\n")+1:]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// lineEnd returns the line break that a line comment needs in the place of this one.
func (u *unread) lineEnd() string {
	if rest := strings.TrimLeft(u.source.File.Text[u.comment.End:], " \t"); rest == "" || rest[0] == '\r' || rest[0] == '\n' {
		return ""
	}
	return "\n"
}

func (u *unread) span(from, to int) theory.Span {
	return u.source.SpanOf(syntax.Range{Start: int32(from), End: int32(to)}.Shift(u.comment.Start))
}

func (u *unread) edit(from, to int, text string) theory.Edit {
	return theory.Edit{Span: u.span(from, to), Text: text}
}

func (u *unread) warn(from, to int, cause string, edits ...theory.Edit) theory.Diagnostic {
	keyword := strings.TrimSpace(u.text[from:to])
	return theory.Diagnostic{
		Span: u.span(from, from+len(keyword)), Severity: theory.Warning, Code: codeUnread,
		Message: fmt.Sprintf("this `%s` is not read as a claim, so nothing checks it", keyword), Help: cause,
		Fixes: []theory.Fix{{Title: "Make it a claim", Edits: edits}},
	}
}
