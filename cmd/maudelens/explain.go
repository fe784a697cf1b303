package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

func newExplainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain FILE STRATEGY",
		Short: "Say whether checking a strategy terminates, and why",
		Long: `Say whether a strategy has finitely many execution states, and why.

STRATEGY is any strategy expression, or the bare name of a strategy that takes
arguments. The verdict is finite, finite-if-terms-finite or not-guaranteed.`,
		Args: arguments(2, 2),
	}
	moduleName, format := moduleFlag(cmd), formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		snapshot, err := analyzeFile(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		module, err := findModule(cmd, snapshot, *moduleName)
		if err != nil {
			return err
		}
		// A broken definition would be missing from the call graph.
		if err := refuseErrors(cmd, snapshot, module.Errors()); err != nil {
			return err
		}
		var finiteness theory.Finiteness
		strategy, diagnostics := snapshot.ParseStrategy(module, args[1])
		if named := module.StratsByName[args[1]]; len(onlyErrors(diagnostics)) > 0 && len(named) == 1 {
			finiteness = analysis.StratFiniteness(module, named[0])
		} else if err := refuseErrors(cmd, snapshot, diagnostics); err != nil {
			return err
		} else {
			finiteness = analysis.Finiteness(module, strategy)
		}
		if *format == "json" {
			return writeJSON(cmd.OutOrStdout(), newExplanation(snapshot, finiteness))
		}
		printFiniteness(cmd.OutOrStdout(), snapshot, args[1], finiteness)
		return nil
	}
	return cmd
}

// An explanation is the JSON form of a finiteness verdict.
type explanation struct {
	Finiteness       theory.Verdict      `json:"finiteness"`
	Decidable        theory.Decidability `json:"decidable"`
	DecidableBecause string              `json:"decidableBecause,omitempty"`
	BoundedDepth     bool                `json:"boundedDepth,omitempty"`
	Criterion        string              `json:"criterion"`
	MustStayFinite   string              `json:"mustStayFinite,omitempty"`
	Breaking         []explainedCall     `json:"breaking,omitempty"`
	Growing          []explainedCall     `json:"growing,omitempty"`
}

type explainedCall struct {
	Caller string `json:"caller"`
	Callee string `json:"callee"`
	Reason string `json:"reason"`
	place
}

func newExplanation(snapshot *analysis.Snapshot, f theory.Finiteness) explanation {
	convert := func(calls []theory.RecursiveCall) (result []explainedCall) {
		for _, call := range calls {
			result = append(result, explainedCall{call.Caller, call.Callee, call.Reason, newPlace(snapshot, call.Span)})
		}
		return result
	}
	return explanation{f.Verdict, f.Decidable, f.DecidableBecause, f.BoundedDepth, f.Criterion, f.MustStayFinite, convert(f.Breaking), convert(f.Growing)}
}

func printFiniteness(w io.Writer, snapshot *analysis.Snapshot, subject string, f theory.Finiteness) {
	colour := map[theory.Verdict]string{theory.Finite: green, theory.FiniteIfTermsFinite: blue, theory.NotGuaranteed: yellow}[f.Verdict]
	fmt.Fprintf(w, "%s: %s\n\n%s\n", subject, paletteFor(w).paint(colour, string(f.Verdict)), f.Criterion)
	printSentences(w, "", f.MustStayFinite, f.DecidableBecause)
	var evidence []theory.Note
	for _, call := range f.Breaking {
		evidence = append(evidence, theory.Note{Span: call.Span, Message: call.Reason})
	}
	if len(evidence) == 0 {
		evidence = append(evidence, f.Loops...)
	}
	for _, call := range f.Growing {
		evidence = append(evidence, theory.Note{Span: call.Span, Message: call.Reason})
	}
	for _, note := range evidence {
		fmt.Fprintf(w, "\n%s: %s\n", placeOf(snapshot, note.Span), note.Message)
		if location, ok := snapshot.Locate(note.Span); ok {
			printExcerpt(w, location, colour, "")
		}
	}
	fmt.Fprintf(w, "\n%s\n", f.Assumption)
}
