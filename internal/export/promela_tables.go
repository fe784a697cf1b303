package export

import (
	"fmt"
	"slices"
	"strconv"
)

// bitsPerWord is how many propositions share a number, which stays a positive int.
const bitsPerWord = 30

// writeTables writes the graph in compressed sparse rows, and a process whose
// size does not depend on it. The process picks the index of a successor, one
// digit in each round. Neither choice nor degree adds states: between edges the
// one is 0, and the other depends on the state.
func (m promelaModel) writeTables() {
	words := (len(m.names) + bitsPerWord - 1) / bitsPerWord
	first, targets, values := []int{0}, []int{}, make([]int, words*len(m.states))
	degree := 0
	for n, state := range m.states {
		targets = append(targets, state.successors...)
		first, degree = append(first, len(targets)), max(degree, len(state.successors))
		for i, holds := range state.holds {
			if holds {
				values[n*words+i/bitsPerWord] |= 1 << (i % bitsPerWord)
			}
		}
	}
	strides := []int{1} // of the rounds, from the largest
	for stride := m.widestChoice; stride < degree; stride *= m.widestChoice {
		strides = slices.Insert(strides, 0, stride)
	}

	fmt.Fprintf(m, "int degree = %d; /* the number of successors */\nint choice = 0; /* the index of the next */\n", first[1])
	m.writeDepth(len(strides) + 1)
	fmt.Fprint(m, "\nactive proctype model() {\n\tdo\n\t:: atomic {\n")
	for _, stride := range strides {
		m.writeRound(stride, degree)
	}
	m.writeMove(words)
	fmt.Fprint(m, "\t}\n\tod\n}\n\n")

	m.writeTable("graph_first", first)
	m.writeTable("graph_target", targets)
	m.writeTable("graph_values", values)
	fmt.Fprintln(m)
	for n, state := range m.states {
		fmt.Fprintln(m, promelaComment(strconv.Itoa(n)+": "+state.comment))
	}
}

func (m promelaModel) writeRound(stride, degree int) {
	fmt.Fprint(m, "\t\tif\n")
	for digit := 0; digit < m.widestChoice && digit*stride < degree; digit++ {
		fmt.Fprintf(m, "\t\t:: d_step { choice + %d < degree -> choice = choice + %[1]d }\n", digit*stride)
	}
	fmt.Fprint(m, "\t\tfi;\n")
}

// writeMove takes the chosen edge. Each word of propositions has a fragment of
// its own, which keeps the fragments short.
func (m promelaModel) writeMove(words int) {
	fmt.Fprint(m, `		d_step { c_code {
			now.state = graph_target(graph_first(now.state) + now.choice);
			now.degree = graph_first(now.state + 1) - graph_first(now.state);
			now.choice = 0;
`)
	for i, name := range m.names {
		if i > 0 && i%bitsPerWord == 0 {
			fmt.Fprint(m, "\t\t}; c_code {\n")
		}
		fmt.Fprintf(m, "\t\t\tnow.%s = (graph_values(now.state * %d + %d) >> %d) & 1;\n", name, words, i/bitsPerWord, i%bitsPerWord)
	}
	fmt.Fprint(m, "\t\t} }\n")
}

// writeTable defines a function of C that returns the number at an index.
func (m promelaModel) writeTable(name string, numbers []int) {
	const perLine = 32
	var parts []byte
	for start := 0; start < len(numbers); start += m.longestPart {
		part := start / m.longestPart
		parts = fmt.Appendf(parts, "%s%d,", name, part)
		fmt.Fprintf(m, "c_decl { static const int %s%d[] = {", name, part)
		for i, number := range numbers[start:min(start+m.longestPart, len(numbers))] {
			if i%perLine == 0 {
				fmt.Fprintln(m)
			}
			fmt.Fprintf(m, "%d,", number)
		}
		fmt.Fprint(m, "\n}; }\n")
	}
	if len(parts) > 0 {
		fmt.Fprintf(m, "c_decl {\n\tstatic const int *const %s_parts[] = {%s};\n", name, parts)
		fmt.Fprintf(m, "\tstatic int %s(int i) { return %[1]s_parts[i / %d][i %% %[2]d]; }\n}\n", name, m.longestPart)
	}
}
