package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/term"

	"maudelens/engine"
	"maudelens/engine/report"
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
	traceStyle
	steps   []*engine.Step
	colours palette
	heads   []string // of the propositions that have a column, then of the user's columns
	widths  []int
	digits  int
	room    int // for a line of a term
}

// printTrace writes a trace in the usual style.
func printTrace(w io.Writer, trace *engine.Trace) { new(traceStyle).print(w, trace) }

// print writes each state with its propositions, and under it the step that
// follows. A bracket in the margin marks the loop.
func (s *traceStyle) print(w io.Writer, trace *engine.Trace) {
	t := &traceTable{Writer: bufio.NewWriter(w), Trace: trace, traceStyle: *s, steps: present.Steps(trace), colours: paletteFor(w)}
	defer t.Flush()
	switch chosen := slices.Contains([]string{"changes", "states", "terms"}, t.show); {
	case len(trace.Parts) == 0, !chosen && present.ReadsAsTerms(trace):
		t.show = "terms"
	case !chosen:
		t.show = "changes"
	}
	last := len(t.steps) - 1
	if trace.Violation != nil && !t.unfold {
		last = *trace.Violation
	}
	folded := trace.Violation != nil && !t.unfold && t.steps[last].Label != ""
	t.digits = len(strconv.Itoa(last + 1))
	t.chooseColumns(t.steps[:last+1])
	t.room = max(lineWidth(w)-cells(t.margin(" ", "", nil))-2, leastRoom)
	if len(t.heads) > 0 {
		fmt.Fprintln(t, t.colours.paint(bold, strings.TrimRight(t.margin(" ", "", t.heads), " ")))
	}
	t.printRows(last, folded)
	switch {
	case folded:
		rest := fmt.Sprintf("to step %d", len(t.steps))
		if last == len(t.steps)-1 {
			rest = "round the loop"
		}
		fmt.Fprintln(t, t.colours.paint(faint, fmt.Sprintf("  The formula has failed at step %d, whatever comes next. --unfold goes on %s.",
			last+1, rest)))
	case len(trace.Cycle) > 0:
		fmt.Fprintln(t, t.colours.paint(blue, fmt.Sprintf("╰─ back to step %d, for ever", len(trace.Prefix)+1)))
	}
}

// printRows writes the steps that the filter admits, each with the state that it leads to.
func (t *traceTable) printRows(last int, folded bool) {
	hidden, arrived := 0, false
	flush := func(i int) {
		if hidden > 0 {
			fmt.Fprintf(t, "%s%s\n", t.margin(t.bracket(i, folded, false), "", nil), t.colours.paint(faint, "  ⋮ "+present.Count(hidden, "other step")))
		}
		hidden = 0
	}
	for i, whole := range t.Whole(0) {
		if i > last {
			break
		}
		step := &whole
		below := t.bracket(i, folded, false)
		leaves := step.Label != "" && (!folded || i < last)
		admitted := leaves && t.Admits(step)
		if i == 0 || arrived || admitted || i == len(t.Prefix) && !folded || i == last && !leaves {
			flush(i - 1)
			t.printState(i, step, t.margin(t.bracket(i, folded, true), strconv.Itoa(i+1), t.values(step)), t.margin(below, "", nil), arrived)
		}
		if arrived = admitted; admitted {
			t.printStep(t.margin(below, "", nil), step)
		} else if leaves {
			hidden++
		}
	}
	if flush(last); arrived && t.show == "changes" {
		margin := t.margin(t.bracket(last, folded, false), "", nil)
		t.printChanges(margin, margin, t.steps[last].Changes)
	}
}

func (t *traceTable) bracket(index int, folded, atState bool) string {
	switch {
	case folded || index < len(t.Prefix):
		return " "
	case atState && index == len(t.Prefix):
		return t.colours.paint(blue, "╭")
	}
	return t.colours.paint(blue, "│")
}

func (t *traceTable) chooseColumns(steps []*engine.Step) {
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
	for _, step := range steps {
		for i, value := range t.values(step) {
			t.widths[i] = max(t.widths[i], cells(value))
		}
	}
}

func (t *traceTable) values(r *engine.Step) []string {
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

// printState writes a state after the left of its first line. Arrived says that
// the step before it stands just above.
func (t *traceTable) printState(index int, step *engine.Step, left, margin string, arrived bool) {
	switch {
	case t.show == "terms":
		for _, line := range wrap(present.Pieces(step, t.steps[:index]), t.room) {
			t.printLine(left, margin, line)
			left = margin
		}
	case t.show == "states" || index == 0:
		for _, line := range present.Tree(t.Parts, step.Tree, t.room) {
			fmt.Fprintf(t, "%s%s\n", left, present.Printable(line))
			left = margin
		}
	case !arrived:
		fmt.Fprintln(t, strings.TrimRight(left, " "))
	case len(t.steps[index-1].Changes) == 0:
		fmt.Fprintf(t, "%s%s\n", left, t.colours.paint(faint, "no change"))
	default:
		t.printChanges(left, margin, t.steps[index-1].Changes)
	}
	if names := present.TrueNames(t.Propositions, step.Propositions); len(t.Propositions) > mostColumns && len(names) > 0 {
		fmt.Fprintf(t, "%s  true: %s\n", margin, present.Printable(strings.Join(names, ", ")))
	}
	for _, fact := range present.Facts(step) {
		if fact.Name != present.AtFact {
			fmt.Fprintf(t, "%s  %s: %s\n", margin, fact.Name, present.Printable(fact.Value))
		}
	}
}

func (t *traceTable) printChanges(left, margin string, changes []report.Change) {
	for _, change := range changes {
		colour := map[[2]bool]string{{false, true}: green, {true, false}: red}[[2]bool{change.Before != "", change.After != ""}]
		for i, line := range wrap([]present.Piece{{Text: present.ChangeText(change)}}, t.room-4) {
			text := strings.Repeat("    ", min(i, 1)) + strings.TrimRight(line[0].Text, " ")
			if colour != "" {
				text = t.colours.paint(colour, text)
			}
			fmt.Fprintf(t, "%s%s\n", left, text)
			left = margin
		}
	}
}

func (t *traceTable) printStep(margin string, step *engine.Step) {
	label := present.Printable(cmp.Or(step.EdgeLabel, step.Label))
	lead := "  ↓ " + t.colours.paint(bold, label)
	for _, line := range fill(stepDetails(step), max(t.room-cells(label)-6, leastRoom)) {
		if line != "" {
			lead += "  " + t.colours.paint(faint, line)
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

// fill puts phrases on lines, and breaks none of them.
func fill(phrases []string, room int) []string {
	lines := []string{""}
	for _, phrase := range phrases {
		switch last, text := &lines[len(lines)-1], present.Printable(phrase); {
		case *last == "":
			*last = text
		case cells(*last)+1+cells(text) > room:
			lines = append(lines, text)
		default:
			*last += " " + text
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

// stepDetails tells where a step is written, and the values of its variables but for those that repeat the state.
func stepDetails(step *engine.Step) []string {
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
	if step.Position != nil && step.Position.Place != "" {
		parts = append(parts, "at "+step.Position.Place)
	}
	for _, binding := range step.Substitution {
		if !present.IsCarried(binding) {
			values = append(values, binding.Variable+" = "+present.Shorten(binding.Value, longestValue))
		}
	}
	for i, value := range values {
		if i == 0 {
			value = "with " + value
		}
		if i < len(values)-1 {
			value += ","
		}
		parts = append(parts, value)
	}
	return parts
}
