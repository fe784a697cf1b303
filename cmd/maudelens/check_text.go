package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"maudelens/engine"
	"maudelens/internal/present"
)

var outcomeColours = map[present.Outcome]string{
	present.Passed: green, present.Vacuous: yellow, present.Failed: red, present.Faulty: red, present.Unknown: yellow,
}

// printResult writes the outcome of one check for a person.
func (s *traceStyle) printResult(w io.Writer, result *engine.CheckResult) {
	colours := paletteFor(w)
	fmt.Fprintf(w, "%s: %s  %s\n", colours.paint(outcomeColours[present.OutcomeOf(result)], present.Verdict(result)),
		present.Printable(present.Claim(result.Property)), colours.paint(faint, "("+present.Method(result)+")"))
	printSentences(w, "  ", result.Reason, result.Explanation)
	printSentences(w, "  ", present.Details(result.Quantity)...)
	printDoubts(w, "  ", result)
	s.printTraces(w, result)
}

// printVerdict writes the verdict of a check whose output is a graph.
func printVerdict(w io.Writer, result *engine.CheckResult) {
	printSentences(w, "", strings.TrimSpace(present.Verdict(result)+": "+present.Claim(result.Property)+" "+result.Reason))
	printDoubts(w, "  ", result)
}

// printDoubts writes all that qualifies a verdict. Every form of text has it.
func printDoubts(w io.Writer, indent string, result *engine.CheckResult) {
	printSentences(w, indent, present.Caveats(result)...)
	printSentences(w, indent, present.Doubts(result, briefLocation)...)
	for _, hint := range present.Hints(result, briefLocation) {
		fmt.Fprintf(w, "%s%s\n", indent, paletteFor(w).paint(faint, present.Printable("hint: "+hint)))
	}
}

func printSentences(w io.Writer, indent string, sentences ...string) {
	for _, sentence := range sentences {
		if sentence != "" {
			fmt.Fprintf(w, "%s%s\n", indent, present.Printable(sentence))
		}
	}
}

func locationText(location *engine.Location) string {
	if location == nil {
		return ""
	}
	return fmt.Sprintf("%s:%d", displayPath(location.File), location.Line)
}

// briefLocation is for places that are named again and again. It gives only the
// name of a file that is not below the working directory.
func briefLocation(location *engine.Location) string {
	text := locationText(location)
	if filepath.IsAbs(text) {
		return filepath.Base(text)
	}
	return text
}
