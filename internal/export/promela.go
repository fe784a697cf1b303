package export

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

// A promelaLayout has the sizes at which a model for Spin changes its form.
type promelaLayout struct {
	// Spin's parser overflows at 10,000 options, and the C compiler takes minutes
	// long before. With more edges than this, the graph becomes tables in C.
	mostOptions int
	// A choice among more successors than this is made in several rounds.
	widestChoice int
	// A fragment of C must be under 64 kB, so a table has parts of this many numbers.
	longestPart int
}

// Promela writes a graph as a model for Spin. A step of its one process is an
// edge, and the variable state has the number of the state.
func Promela(out io.Writer, g *report.StateGraph) error {
	return promelaLayout{mostOptions: 1000, widestChoice: 64, longestPart: 4096}.write(out, g)
}

// A promelaModel is a model on its way out.
type promelaModel struct {
	*bufio.Writer
	promelaLayout
	states []kripkeState
	names  []string
}

func (l promelaLayout) write(out io.Writer, g *report.StateGraph) error {
	states, err := kripke(g)
	if err != nil {
		return err
	}
	m := promelaModel{bufio.NewWriter(out), l, states, identifiers(g.Propositions)}
	if !g.Complete {
		fmt.Fprintln(m, promelaComment(incomplete))
	}
	fmt.Fprint(m, "int state = 0;\n")
	for i, name := range m.names {
		fmt.Fprintf(m, "bool %s = %t; %s\n", name, states[0].holds[i], promelaComment(g.Propositions[i]))
	}
	if edgeCount(states) <= l.mostOptions {
		m.writeDepth(1)
		m.writeOptions()
	} else {
		m.writeTables()
	}
	return m.Flush()
}

// promelaComment replaces in two passes, since parting /* can leave a */.
func promelaComment(text string) string {
	return "/* " + strings.ReplaceAll(strings.ReplaceAll(present.Printable(text), "/*", "/ *"), "*/", "* /") + " */"
}

// writeDepth changes two defaults of the verifier. It searches 10,000 steps deep,
// and beyond them it reports "errors: 0" for a property that is violated there.
func (m promelaModel) writeDepth(stepsPerEdge int) {
	// A path may pass each state in several states of the claim, and again in the
	// nested search, and the claim takes a step before each of the model's.
	const visits, shallow, deepest = 8, 100, 20_000_000
	if len(m.states) <= shallow {
		return
	}
	fmt.Fprintf(m, `
/* The verifier's defaults: search deep enough (-m), and call it an error if that is not (-b). */
c_decl {
	extern long maxdepth;
	extern unsigned char bounded;
	__attribute__((constructor)) static void search_deep(void) { maxdepth = %d; bounded = 1; }
}
`, min(10_000+visits*(stepsPerEdge+1)*len(m.states), deepest))
}

// writeOptions gives each edge an option of its own, in plain Promela.
func (m promelaModel) writeOptions() {
	fmt.Fprint(m, "\nactive proctype model() {\n\tdo\n")
	for from, state := range m.states {
		fmt.Fprintf(m, "\t%s\n", promelaComment(state.comment))
		for _, to := range state.successors {
			fmt.Fprintf(m, "\t:: d_step { state == %d -> state = %d", from, to)
			for i, name := range m.names {
				if value := m.states[to].holds[i]; value != state.holds[i] {
					fmt.Fprintf(m, "; %s = %t", name, value)
				}
			}
			fmt.Fprint(m, " }\n")
		}
	}
	fmt.Fprint(m, "\tod\n}\n")
}
