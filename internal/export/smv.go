package export

import (
	"bufio"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

// SMV writes a graph as a model for NuSMV, whose variable state has the number
// of the state.
func SMV(out io.Writer, g *report.StateGraph) error {
	// NuSMV takes quadratic time over a range of integers, and recurses over the
	// arms of a case until its stack overflows.
	const mostCases = 500
	return writeSMV(out, g, mostCases)
}

// An smvModel is a model on its way out.
type smvModel struct {
	*bufio.Writer
	states       []kripkeState
	propositions []string
}

func writeSMV(out io.Writer, g *report.StateGraph, mostCases int) error {
	states, err := kripke(g)
	if err != nil {
		return err
	}
	m := smvModel{bufio.NewWriter(out), states, g.Propositions}
	if !g.Complete {
		fmt.Fprintln(m, "--", incomplete)
	}
	if len(states) <= mostCases {
		m.writeCases()
	} else {
		m.writeTrees()
	}
	return m.Flush()
}

// writeHead declares the state, and defines each proposition as define writes it.
func (m smvModel) writeHead(stateType string, define func(proposition int)) {
	fmt.Fprintf(m, "MODULE main\nVAR\n  state : %s;\n", stateType)
	if len(m.propositions) > 0 {
		fmt.Fprint(m, "DEFINE\n")
	}
	for i, name := range identifiers(m.propositions) {
		fmt.Fprintf(m, "  -- %s\n  %s := ", present.Printable(m.propositions[i]), name)
		define(i)
		fmt.Fprint(m, ";\n")
	}
}

// writeCases makes the state an integer, and gives each its own arm of a case.
func (m smvModel) writeCases() {
	m.writeHead(fmt.Sprintf("0..%d", max(len(m.states)-1, 1)), func(i int) {
		var where []int
		for n, state := range m.states {
			if state.holds[i] {
				where = append(where, n)
			}
		}
		if len(where) == 0 {
			fmt.Fprint(m, "FALSE")
		} else {
			fmt.Fprint(m, "state in ", smvSet(where))
		}
	})
	fmt.Fprint(m, "ASSIGN\n  init(state) := 0;\n  next(state) := case\n")
	for n, state := range m.states {
		fmt.Fprintf(m, "    -- %s\n    state = %d : %s;\n", state.comment, n, smvSet(state.successors))
	}
	fmt.Fprint(m, "    TRUE : state;\n  esac;\n")
}

func smvSet(numbers []int) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = strconv.Itoa(n)
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

// writeTrees makes the state a word, and each function of it a decision tree on
// its bits, so that no expression is deeper than the logarithm of the size.
func (m smvModel) writeTrees() {
	width := max(bits.Len(uint(len(m.states)-1)), 1)
	m.writeHead(fmt.Sprintf("unsigned word[%d]", width), func(i int) {
		m.writeTree(0, width, func(states []kripkeState) bool {
			value := states[0].holds[i]
			if slices.ContainsFunc(states, func(s kripkeState) bool { return s.holds[i] != value }) {
				return false
			}
			fmt.Fprint(m, strings.ToUpper(strconv.FormatBool(value)))
			return true
		})
	})
	fmt.Fprint(m, "DEFINE\n")
	for bit := range width {
		fmt.Fprintf(m, "  b%d := bool(state[%[1]d:%[1]d]);\n", bit)
	}
	fmt.Fprintf(m, "INIT\n  state = 0ud%d_0\nTRANS", width)
	next := 0
	m.writeTree(0, width, func(states []kripkeState) bool {
		if len(states) > 1 {
			return false
		}
		fmt.Fprintf(m, "\n  -- %d: %s\n  ", next, states[0].comment)
		m.writeSuccessors(states[0].successors, width)
		next++
		return true
	})
	fmt.Fprintln(m)
}

// writeTree decides among the states whose numbers differ from start only in the
// lowest bits. The function leaf either writes the value for a run of states, or
// declines. A number that is no state's falls in with one that is, so every
// value of the word has a successor, as NuSMV demands.
func (m smvModel) writeTree(start, lowest int, leaf func([]kripkeState) bool) {
	if leaf(m.states[start:min(start+1<<lowest, len(m.states))]) {
		return
	}
	bit := lowest - 1
	if start+1<<bit >= len(m.states) {
		m.writeTree(start, bit, leaf)
		return
	}
	fmt.Fprintf(m, "(!b%d ? ", bit)
	m.writeTree(start, bit, leaf)
	fmt.Fprint(m, " : ")
	m.writeTree(start+1<<bit, bit, leaf)
	fmt.Fprint(m, ")")
}

// writeSuccessors writes a balanced disjunction.
func (m smvModel) writeSuccessors(successors []int, width int) {
	if len(successors) == 1 {
		fmt.Fprintf(m, "next(state) = 0ud%d_%d", width, successors[0])
		return
	}
	fmt.Fprint(m, "(")
	m.writeSuccessors(successors[:len(successors)/2], width)
	fmt.Fprint(m, " | ")
	m.writeSuccessors(successors[len(successors)/2:], width)
	fmt.Fprint(m, ")")
}
