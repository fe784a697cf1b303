package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/export"
	"maudelens/internal/present"
)

// A graphCall is one call of the graph verb.
type graphCall struct {
	*modelFlags
	*graphFlags
	out          *destination
	formula      string
	assign       *string
	propositions []string
	depth        int
	group        []string
	style        traceStyle
	show         *string
}

var graphWriters = map[string]func(io.Writer, *engine.StateGraph) error{
	"dot":     export.DOT,
	"json":    func(w io.Writer, g *engine.StateGraph) error { return writeJSON(w, g) },
	"promela": export.Promela,
	"smv":     export.SMV,
	"prism":   export.PRISM,
}

// slowToDraw is the number of edges from which Graphviz may take minutes.
const slowToDraw = 2000

func newGraphCommand() *cobra.Command {
	var call graphCall
	cmd := &cobra.Command{
		Use:   "graph FILE INITIAL [STRATEGY]",
		Short: "Write the state graph of a model",
		Long: "Graph writes the states that INITIAL reaches, under STRATEGY or by any rule, for Graphviz (dot),\n" +
			"as a picture (svg, pdf, png), as JSON, or as a model for Spin (promela) or NuSMV (smv).\n" +
			"With --assign the edges have probabilities, and the model can be written for PRISM and Storm (prism).\n\n" +
			"The exit status is 3 if a limit cut the graph short.",
		Example: "  maudelens graph philosophers.maude 'initial(2)' parity -o graph.svg",
		Args:    arguments(2, 3),
		RunE:    call.run,
	}
	call.modelFlags, call.graphFlags = addModelFlags(cmd), addGraphFlags(cmd)
	call.out = addDestination(cmd, "dot", "json", "promela", "smv", "prism", "spin", "nusmv")
	cmd.Flags().IntVar(&call.depth, "depth", -1, depthUsage)
	cmd.Flags().StringArrayVar(&call.propositions, "aprops", nil, "the propositions to evaluate in each state, separated by commas")
	cmd.Flags().StringVar(&call.formula, "formula", "", "check this formula, and mark its counterexample or witness")
	cmd.Flags().StringArrayVar(&call.group, "group", nil, "merge the states that agree on a term with %t for the state, or on fields such as '*.role' (repeatable)")
	call.show = call.style.addStateFlags(cmd)
	call.assign = assignFlag(cmd)
	cmd.Flags().StringVar(call.assign, "passign", "", "")
	cmd.Flags().Lookup("passign").Hidden = true // its name in umaudemc
	return cmd
}

func (c *graphCall) run(cmd *cobra.Command, args []string) error {
	snapshot, err := analyzeFile(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	if err := c.out.settle(cmd, snapshot); err != nil {
		return err
	}
	if len(c.group) > 0 && (c.out.format == "promela" || c.out.format == "smv" || c.out.format == "prism") {
		return errors.New("groups have paths that the model lacks, so a verdict on them proves nothing; use the format dot or json")
	}
	property, err := c.property(cmd, snapshot, analysis.Claim{Initial: args[1], Formula: c.formula, Strategy: strings.Join(args[2:], "")})
	if err != nil {
		return err
	}
	progress := newProgressLine(cmd.ErrOrStderr())
	options := engine.GraphOptions{Limits: *c.limits, ModelOptions: c.options(), Progress: progress.report}
	// NuSMV checks branching time, for which a hidden choice must not be a branch.
	if c.out.format == "smv" && options.MergeStates == "default" {
		options.PurgeFails, options.MergeStates = "yes", "state"
	}
	c.style.show = *c.show
	options.Group, options.Trees = c.group, len(c.style.pins) > 0 || c.style.show == "changes" || c.style.show == "states"
	if *c.assign != "" || c.out.format == "prism" {
		options.Assign = new(string)
		if *options.Assign, err = method(*c.assign); err != nil {
			return err
		}
	}
	if c.depth >= 0 {
		options.Depth = &c.depth
	}
	for _, list := range c.propositions {
		options.Propositions = append(options.Propositions, splitTerms(list)...)
	}
	graph, err := engine.Graph(cmd.Context(), snapshot, property, options)
	progress.clear()
	if err != nil {
		return explainError(cmd, snapshot, err)
	}
	c.style.labelStates(cmd.ErrOrStderr(), graph)
	if c.out.picture != "" && len(graph.Edges) > slowToDraw {
		fmt.Fprintf(cmd.ErrOrStderr(), "maudelens: Graphviz may take very long to draw %s; --depth asks for fewer\n", present.Count(len(graph.States), "state"))
	}
	if err := c.out.write(cmd, c.limits.Timeout, func(w io.Writer) error { return graphWriters[c.out.format](w, graph) }); err != nil {
		return err
	}
	if graph.Check != nil {
		printVerdict(cmd.ErrOrStderr(), graph.Check)
	}
	if graph.Limit != "" {
		fmt.Fprintf(cmd.ErrOrStderr(), "maudelens: the graph is incomplete: %s\n", graph.Reason)
		return exitUnknown
	}
	if !graph.Complete && (c.out.format == "promela" || c.out.format == "smv") {
		fmt.Fprintln(cmd.ErrOrStderr(), "maudelens: --depth left states unexplored, and they loop in the export, so a verdict on it proves nothing")
	}
	return nil
}

// splitTerms splits a list at the commas that are outside brackets and strings.
func splitTerms(list string) []string {
	var terms []string
	depth, start, quoted := 0, 0, false
	for i := 0; i <= len(list); i++ {
		switch {
		case i == len(list) || list[i] == ',' && depth == 0 && !quoted:
			if term := strings.TrimSpace(list[start:i]); term != "" {
				terms = append(terms, term)
			}
			start = i + 1
		case i+1 < len(list) && (list[i] == '\\' && quoted || list[i] == '`' && !quoted):
			i++
		case list[i] == '"':
			quoted = !quoted
		case !quoted && strings.ContainsRune("([{", rune(list[i])):
			depth++
		case !quoted && strings.ContainsRune(")]}", rune(list[i])):
			depth--
		}
	}
	return terms
}
