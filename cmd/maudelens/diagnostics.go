package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/present"
)

// excerptReach is how many bytes of a long line are shown on each side of a place.
const excerptReach = 120

var severityColours = map[theory.Severity]string{
	theory.Error: red, theory.Warning: yellow, theory.Info: blue, theory.Hint: faint,
}

func onlyErrors(diagnostics []theory.Diagnostic) []theory.Diagnostic {
	return slices.DeleteFunc(slices.Clone(diagnostics), func(d theory.Diagnostic) bool { return d.Severity != theory.Error })
}

// printDiagnostics writes each finding with its place, its line of source, the
// way out and its notes.
func printDiagnostics(w io.Writer, snapshot *analysis.Snapshot, diagnostics []theory.Diagnostic) {
	colours := paletteFor(w)
	for _, d := range diagnostics {
		colour := severityColours[d.Severity]
		fmt.Fprintf(w, "%s: %s: %s", colours.paint(bold, placeOf(snapshot, d.Span)), colours.paint(colour, string(d.Severity)), d.Message)
		if d.Code != "" {
			fmt.Fprint(w, " ", colours.paint(faint, "["+d.Code+"]"))
		}
		fmt.Fprintln(w)
		if location, ok := snapshot.Locate(d.Span); ok {
			printExcerpt(w, location, colour, d.Help)
		} else if d.Help != "" {
			fmt.Fprintf(w, "  %s\n", d.Help)
		}
		for _, note := range d.Related {
			fmt.Fprintf(w, "  %s: note: %s\n", placeOf(snapshot, note.Span), note.Message)
		}
	}
}

// A place is the JSON form of a span. Lines and columns start at 1, columns count
// characters, and the end is exclusive.
type place struct {
	File      string `json:"file"`
	Line      int    `json:"line"`
	Column    int    `json:"column"`
	EndLine   int    `json:"endLine"`
	EndColumn int    `json:"endColumn"`
}

// newPlace puts a span that is nowhere at the start of the root file.
func newPlace(snapshot *analysis.Snapshot, span theory.Span) place {
	location, ok := snapshot.Locate(span)
	if !ok {
		location = analysis.Location{File: snapshot.Root()}
	}
	p := place{File: displayPath(location.File.Path)}
	p.Line, p.Column = location.Position()
	p.EndLine, p.EndColumn = location.EndPosition()
	return p
}

// placeOf gives file:line:column, or the program's name for a span that is nowhere.
func placeOf(snapshot *analysis.Snapshot, span theory.Span) string {
	location, ok := snapshot.Locate(span)
	if !ok {
		return "maudelens"
	}
	line, column := location.Position()
	return fmt.Sprintf("%s:%d:%d", displayPath(location.File.Path), line, column)
}

// printExcerpt writes the first line of a location, and a remark under it.
func printExcerpt(w io.Writer, location analysis.Location, colour, remark string) {
	line, _ := location.Position()
	before, marked, after := excerpt(location.File.Text, int(location.Start), int(location.End))
	carets := strings.Repeat("^", max(1, cells(marked)))
	number := fmt.Sprintf("%5d", line)
	fmt.Fprintf(w, "%s | %s%s%s\n", number, before, marked, after)
	fmt.Fprintf(w, "%s | %s%s\n", strings.Repeat(" ", len(number)), strings.Repeat(" ", cells(before)),
		paletteFor(w).paint(colour, strings.TrimSpace(carets+" "+remark)))
}

// excerpt cuts the line on which a range starts into three printable parts.
func excerpt(text string, start, end int) (before, marked, after string) {
	before = text[max(0, start-excerptReach):start]
	if at := strings.LastIndexAny(before, "\r\n"); at >= 0 {
		before = before[at+1:]
	} else if start > excerptReach {
		before = "…" + before
	}
	rest := text[start:min(len(text), start+2*excerptReach)]
	if at := strings.IndexAny(rest, "\r\n"); at >= 0 {
		rest = rest[:at]
	} else if start+len(rest) < len(text) {
		after = "…"
	}
	size := min(end-start, len(rest))
	return strings.TrimLeft(present.Printable(before), " "), present.Printable(rest[:size]), present.Printable(rest[size:]) + after
}

// cells is the width of a text on a terminal.
func cells(text string) int {
	total := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			total += 2
		default:
			total++
		}
	}
	return total
}
