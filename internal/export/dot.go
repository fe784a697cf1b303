package export

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

var (
	dotEscapes   = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "")
	traceColours = map[string]string{"prefix": "#d9730d", "cycle": "#c5222f"}
)

// dotQuote returns a text as a string of DOT. Graphviz has a limit on the length
// of one, so a long text is a sum of several.
func dotQuote(text string) string {
	const longest = 2000
	var parts []string
	for runes := []rune(text); len(runes) > 0 || len(parts) == 0; runes = runes[min(len(runes), longest):] {
		parts = append(parts, `"`+dotEscapes.Replace(string(runes[:min(len(runes), longest)]))+`"`)
	}
	return strings.Join(parts, " + ")
}

// DOT writes a graph for Graphviz.
func DOT(out io.Writer, g *report.StateGraph) error { return writeDOT(out, g, "") }

// TraceDOT writes the trace of a result for Graphviz, under its verdict, which
// is all that there is to see if it has no trace.
func TraceDOT(out io.Writer, result *report.CheckResult) error {
	return writeDOT(out, traceGraph(result), present.Verdict(result)+": "+present.Claim(result.Property))
}

func writeDOT(out io.Writer, g *report.StateGraph, caption string) error {
	w := bufio.NewWriter(out)
	fmt.Fprint(w, "digraph {\n\tnode [shape=box, style=rounded];\n")
	if caption != "" {
		fmt.Fprintf(w, "\tlabel=%s;\n\tlabelloc=t;\n", dotQuote(caption))
	}
	if len(g.States) > 0 {
		fmt.Fprint(w, "\tstart [shape=point];\n\tstart -> 0;\n")
	}
	for _, state := range g.States {
		lines := []string{cmp.Or(state.Label, state.Term)}
		if state.Count > 0 {
			lines = append(lines, "("+present.Count(state.Count, "state")+")")
		}
		if state.Pending != "" {
			lines = append(lines, "next: "+state.Pending)
		}
		if names := present.TrueNames(g.Propositions, state.Propositions); len(names) > 0 {
			lines = append(lines, "true: "+strings.Join(names, ", "))
		}
		style := dotStyle(state)
		if state.Tree != nil {
			style += ", tooltip=" + dotQuote(state.Term)
		}
		fmt.Fprintf(w, "\t%d [label=%s%s%s];\n", state.ID, dotQuote(strings.Join(lines, "\n")), style, dotMark(state.Trace))
	}
	for _, edge := range g.Edges {
		fmt.Fprintf(w, "\t%d -> %d [label=%s%s];\n", edge.From, edge.To, dotQuote(present.EdgeText(edge)), dotMark(edge.Trace))
	}
	fmt.Fprint(w, "}\n")
	return w.Flush()
}

func dotStyle(state report.GraphState) string {
	switch {
	case state.Solution:
		return ", class=solution, peripheries=2"
	case state.Deadlock:
		return ", class=deadlock, shape=octagon, style=solid"
	case state.Failed:
		return `, class=failed, style="rounded,filled", fillcolor=gray90, fontcolor=gray40`
	case state.Frontier:
		return `, class=frontier, style="rounded,dashed"`
	}
	return ""
}

func dotMark(part string) string {
	if part == "" {
		return ""
	}
	return fmt.Sprintf(", color=%q, penwidth=2", traceColours[part])
}

// traceGraph returns the trace of a result as a graph, which is empty if it has none.
func traceGraph(result *report.CheckResult) *report.StateGraph {
	trace := cmp.Or(present.TraceOf(result), &report.Trace{})
	g := &report.StateGraph{Propositions: trace.Propositions}
	for i, r := range present.Rows(trace) {
		part, next := "prefix", i+1
		if r.InLoop {
			part = "cycle"
		}
		if r.Last {
			next = len(trace.Prefix)
		}
		g.States = append(g.States, report.GraphState{
			ID: i, Term: r.Term, Label: r.StateLabel, Pending: r.Pending, Propositions: r.Propositions, Trace: part,
		})
		if r.InLoop || next < len(trace.Prefix)+len(trace.Cycle) {
			g.Edges = append(g.Edges, report.GraphEdge{From: i, To: next, Label: r.Label, Trace: part})
		}
	}
	return g
}
