package export

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"maudelens/engine/report"
)

// PRISM writes a graph with probabilities in the language of PRISM and Storm. A
// proposition is a label, and a state that was not explored loops.
func PRISM(out io.Writer, g *report.StateGraph) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "%s\n\nmodule model\n\tstate : [0..%d] init 0;\n", g.Model, max(len(g.States)-1, 1))
	edges := g.Edges
	for _, state := range g.States {
		fmt.Fprintf(w, "\n\t// %s\n", strings.Join(strings.Fields(state.Term), " "))
		if state.Frontier {
			fmt.Fprintf(w, "\t[] state=%d -> 1:(state'=%[1]d);\n", state.ID)
		}
		for len(edges) > 0 && edges[0].From == state.ID {
			var updates []string
			for choice := edges[0].Choice; len(edges) > 0 && edges[0].From == state.ID && edges[0].Choice == choice; edges = edges[1:] {
				updates = append(updates, fmt.Sprintf("%s:(state'=%d)", prismNumber(edges[0].Weight), edges[0].To))
			}
			fmt.Fprintf(w, "\t[] state=%d -> %s;\n", state.ID, strings.Join(updates, " + "))
		}
	}
	fmt.Fprint(w, "endmodule\n\n")
	for i, name := range identifiers(g.Propositions) {
		var states []string
		for _, state := range g.States {
			if state.Propositions[i] {
				states = append(states, fmt.Sprintf("state=%d", state.ID))
			}
		}
		fmt.Fprintf(w, "label %q = %s;\n", name, disjunction(states))
	}
	fmt.Fprint(w, "\nrewards \"steps\"\n\ttrue : 1;\nendrewards\n")
	return w.Flush()
}

// prismNumber keeps a fraction from being divided as integers, or overflowing them.
func prismNumber(fraction string) string {
	if strings.Contains(fraction, "/") || len(fraction) > 9 {
		return strings.Replace(fraction, "/", ".0/", 1) + ".0"
	}
	return fraction
}

// disjunction nests evenly, since the tools recurse on a long one.
func disjunction(terms []string) string {
	switch half := len(terms) / 2; {
	case len(terms) == 0:
		return "false"
	case len(terms) > 16:
		return "(" + disjunction(terms[:half]) + ") | (" + disjunction(terms[half:]) + ")"
	}
	return strings.Join(terms, " | ")
}
