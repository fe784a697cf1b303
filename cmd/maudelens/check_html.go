package main

import (
	"io"
	"strings"

	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/page"
	"maudelens/internal/present"
)

func (s *traceStyle) writeHTML(w io.Writer, results ...*engine.CheckResult) error {
	return page.Write(w, page.Options{Place: briefLocation, Text: s.startAsText, Filter: s.Filter, Choices: page.Choices{Unfolded: s.unfold, WholeStates: s.show == "states"}}, results...)
}

// mostStepsAsText bounds the text of a page, which repeats what its script has.
const mostStepsAsText = 500

func (s *traceStyle) startAsText(trace *report.Trace) string {
	var text strings.Builder
	steps := present.Steps(trace)
	if len(steps) <= mostStepsAsText {
		s.print(&text, trace)
		return text.String()
	}
	start := *trace
	start.Prefix, start.Cycle, start.Violation = make([]report.Step, mostStepsAsText), nil, nil
	for i, step := range steps[:mostStepsAsText] {
		start.Prefix[i] = *step
	}
	s.print(&text, &start)
	return text.String() + "… and " + present.Count(len(steps)-mostStepsAsText, "more step") + ", which need the page's script\n"
}
