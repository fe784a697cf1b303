package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
)

// A traceStyle says what to show of a trace. The zero value is the usual.
type traceStyle struct {
	present.Filter
	show   string // changes, states or terms; anything else chooses by the size of the states
	pins   []string
	unfold bool
}

// addStateFlags adds the flags that say how to show a state.
func (s *traceStyle) addStateFlags(cmd *cobra.Command) (show *string) {
	cmd.Flags().StringArrayVar(&s.pins, "pin", nil, "an object or a field to show for each state, such as 'n(0).role' (repeatable)")
	return choiceFlag(cmd, "show", "show each state as its changes, as a tree or as a term", "default", "changes", "states", "terms")
}

// addStepFlags adds the flags that say which steps of a trace to show.
func (s *traceStyle) addStepFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&s.Only, "only", nil, "show only the steps of this rule or object, or those that change this field (repeatable)")
	flags.StringVar(&s.Find, "find", "", "show only the steps whose label, changes or values have this text")
	flags.BoolVar(&s.unfold, "unfold", false, "show a trace beyond the state in which the formula has failed")
}

// pin adds the pinned places to the columns of a result's traces, and warns of those that none has.
func (s *traceStyle) pin(warnings io.Writer, result *engine.CheckResult) {
	traces := present.Traces(result)
	for _, place := range s.pins {
		known := false
		for _, shown := range traces {
			known = present.Pin(shown.Trace, place) || known
		}
		if !known && len(traces) > 0 {
			warnOfPlace(warnings, place, traces[0].Parts, present.Steps(traces[0].Trace)[0].Tree)
		}
	}
}

func warnOfPlace(w io.Writer, place string, parts report.Parts, root int) {
	const mostListed = 12
	advice := "the states have no named parts, so use --column or --slabel"
	if places := present.Places(parts, root); len(places) > 0 {
		owner, _, _ := strings.Cut(place, ".")
		if near := slices.DeleteFunc(slices.Clone(places), func(other string) bool { return !strings.HasPrefix(other, owner) }); len(near) > 0 {
			places = near
		}
		advice = "the first has " + strings.Join(places[:min(len(places), mostListed)], ", ")
	}
	fmt.Fprintln(w, present.Printable("maudelens: --pin: no state has `"+place+"`; "+advice))
}

// printTraces writes each trace of a result. What explains the first, or a doubt, has been said before.
func (s *traceStyle) printTraces(w io.Writer, result *engine.CheckResult) {
	for _, shown := range present.Traces(result) {
		fmt.Fprintln(w)
		notes := shown.Fairness
		switch {
		case shown.Trace == present.TraceOf(result):
		case shown.Kind == "path":
			fmt.Fprintf(w, "%s\n\n", paletteFor(w).paint(bold, shown.Title))
		default:
			fmt.Fprintln(w, paletteFor(w).paint(bold, shown.Title))
			printSentences(w, "  ", shown.Explanation, shown.Notes[0])
			fmt.Fprintln(w)
		}
		s.print(w, shown.Trace)
		if s.unfold || shown.Violation == nil {
			printSentences(w, "  ", notes...)
		}
	}
}

// labelStates has each state of a graph drawn as its pinned fields or its changes.
func (s *traceStyle) labelStates(warnings io.Writer, graph *engine.StateGraph) {
	for _, place := range present.LabelStates(graph, s.pins, s.show) {
		warnOfPlace(warnings, place, graph.Parts, *graph.States[0].Tree)
	}
}
