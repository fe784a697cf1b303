package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/term"

	"maudelens/engine"
	"maudelens/internal/present"
)

const (
	widestHeads  = 48  // beyond this, propositions are numbered in a legend
	mostColumns  = 12  // beyond this, each state lists its true propositions instead
	usualWidth   = 120 // of a line, where there is no terminal to ask
	leastRoom    = 40  // for a term, however wide the columns are
	longestValue = 32  // of a variable
)

// What is new is green, and what is about to be rewritten is underlined.
var pieceColours = map[present.Piece]string{{Changed: true}: green, {Redex: true}: "4", {Changed: true, Redex: true}: green + ";4"}

// A traceTable lays a trace out for a terminal.
type traceTable struct {
	*bufio.Writer
	*engine.Trace
	colours palette
	heads   []string // of the propositions that have a column, then of the user's columns
	widths  []int
	digits  int
	room    int // for a line of a term
}

// printTrace writes each state with its propositions, and under it the step
// that follows. A bracket in the margin marks the loop.
func printTrace(w io.Writer, trace *engine.Trace) {
	rows := present.Rows(trace)
	t := &traceTable{Writer: bufio.NewWriter(w), Trace: trace, colours: paletteFor(w), digits: len(strconv.Itoa(len(rows)))}
	defer t.Flush()
	t.chooseColumns(rows)
	t.room = max(lineWidth(w)-cells(t.margin(" ", "", nil))-2, leastRoom)
	if len(t.heads) > 0 {
		fmt.Fprintln(t, t.colours.paint(bold, strings.TrimRight(t.margin(" ", "", t.heads), " ")))
	}
	for _, r := range rows {
		t.printRow(r)
	}
	if len(trace.Cycle) > 0 {
		fmt.Fprintln(t, t.colours.paint(blue, fmt.Sprintf("╰─ back to step %d, for ever", len(trace.Prefix)+1)))
	}
}

func (t *traceTable) chooseColumns(rows []present.Row) {
	if len(t.Propositions) <= mostColumns {
		t.heads = slices.Clone(t.Propositions)
	}
	if cells(strings.Join(t.heads, "  ")) > widestHeads {
		for i, name := range t.heads {
			t.heads[i] = "#" + strconv.Itoa(i+1)
			fmt.Fprintf(t, "  %s is %s\n", t.heads[i], present.Printable(name))
		}
		fmt.Fprintln(t)
	}
	t.heads = append(t.heads, t.Columns...)
	for _, head := range t.heads {
		t.widths = append(t.widths, cells(head))
	}
	for _, r := range rows {
		for i, value := range t.values(r) {
			t.widths[i] = max(t.widths[i], cells(value))
		}
	}
}

func (t *traceTable) values(r present.Row) []string {
	var values []string
	for _, holds := range r.Propositions[:len(t.heads)-len(t.Columns)] {
		values = append(values, map[bool]string{true: "✓", false: "·"}[holds])
	}
	return append(values, r.Columns...)
}

// margin returns all that stands to the left of a term.
func (t *traceTable) margin(bracket, number string, values []string) string {
	text := fmt.Sprintf("%s %*s  ", bracket, t.digits, number)
	for i, width := range t.widths {
		value := ""
		if values != nil {
			value = present.Printable(values[i])
		}
		gap := width - cells(value)
		text += strings.Repeat(" ", gap/2) + value + strings.Repeat(" ", gap-gap/2+2)
	}
	return text
}

func (t *traceTable) printRow(r present.Row) {
	bracket, below := " ", " "
	if r.InLoop {
		below = t.colours.paint(blue, "│")
		if bracket = below; r.First {
			bracket = t.colours.paint(blue, "╭")
		}
	}
	margin := t.margin(below, "", nil)
	left := t.margin(bracket, strconv.Itoa(r.Number), t.values(r))
	for _, line := range wrap(r.Pieces, t.room) {
		t.printLine(left, margin, line)
		left = margin
	}
	if names := present.TrueNames(t.Propositions, r.Propositions); len(t.Propositions) > mostColumns && len(names) > 0 {
		fmt.Fprintf(t, "%s  true: %s\n", margin, present.Printable(strings.Join(names, ", ")))
	}
	if r.Pending != "" {
		fmt.Fprintf(t, "%s  next: %s\n", margin, present.Printable(r.Pending))
	}
	if r.Label != "" {
		t.printStep(margin, r.Step)
	}
}

func (t *traceTable) printStep(margin string, step engine.Step) {
	label := present.Printable(step.Label)
	lead := "  ↓ " + t.colours.paint(bold, label)
	for _, line := range wrap([]present.Piece{{Text: stepDetails(step)}}, max(t.room-cells(label)-6, leastRoom)) {
		if len(line) > 0 {
			lead += "  " + t.colours.paint(faint, strings.TrimRight(line[0].Text, " "))
		}
		fmt.Fprintf(t, "%s%s\n", margin, lead)
		lead = strings.Repeat(" ", 4+cells(label))
	}
}

// printLine writes a line of a term. Without colours, carets mark what is rewritten.
func (t *traceTable) printLine(left, margin string, line []present.Piece) {
	var text, carets strings.Builder
	for _, p := range line {
		under := " "
		if p.Redex {
			under = "^"
		}
		carets.WriteString(strings.Repeat(under, cells(p.Text)))
		if colour := pieceColours[present.Piece{Changed: p.Changed, Redex: p.Redex}]; colour != "" {
			p.Text = t.colours.paint(colour, p.Text)
		}
		text.WriteString(p.Text)
	}
	fmt.Fprintf(t, "%s%s\n", left, strings.TrimRight(text.String(), " "))
	if marks := strings.TrimRight(carets.String(), " "); !bool(t.colours) && marks != "" {
		fmt.Fprintf(t, "%s%s\n", margin, marks)
	}
}

// wrap breaks a term into lines at spaces, so that it keeps clear of the margin.
func wrap(pieces []present.Piece, room int) [][]present.Piece {
	lines, used, afterSpace := make([][]present.Piece, 1), 0, false
	for _, p := range pieces {
		for word := range strings.SplitAfterSeq(present.Printable(p.Text), " ") {
			if word == "" {
				continue
			}
			if afterSpace && used+cells(word) > room {
				lines, used = append(lines, nil), 0
			}
			line := &lines[len(lines)-1]
			if n := len(*line); n > 0 && (*line)[n-1].Changed == p.Changed && (*line)[n-1].Redex == p.Redex {
				(*line)[n-1].Text += word
			} else {
				*line = append(*line, present.Piece{Text: word, Changed: p.Changed, Redex: p.Redex})
			}
			used, afterSpace = used+cells(word), strings.HasSuffix(word, " ")
		}
	}
	return lines
}

func lineWidth(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			return width
		}
	}
	return usualWidth
}

// stepDetails tells where a step is written, and the values of its variables.
func stepDetails(step engine.Step) string {
	var parts, values []string
	if step.Rule != nil {
		parts = append(parts, briefLocation(step.Rule))
	}
	if step.Strategy != nil {
		place := briefLocation(step.Strategy)
		if step.Rule != nil && step.Rule.File == step.Strategy.File {
			place = "line " + strconv.Itoa(step.Strategy.Line)
		}
		parts = append(parts, "from "+place)
	}
	for _, binding := range step.Substitution {
		values = append(values, binding.Variable+" = "+present.Shorten(binding.Value, longestValue))
	}
	if len(values) > 0 {
		parts = append(parts, "with "+strings.Join(values, ", "))
	}
	return strings.Join(parts, " ")
}
