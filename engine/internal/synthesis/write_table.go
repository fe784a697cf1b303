package synthesis

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/engine/internal/rewrite"
)

// A tableWriter collects the long tables. Each is a multiset, in which a row is
// found by binary search, where equations would be tried one by one. The answers are
// memoised, since many steps lead to one state.
type tableWriter struct {
	sort, row, join, one, rest string // the names that they share
	tests, names, equations    []string
	pairs                      bool
	rows                       int // of all tables, the short ones too
}

const mostInline = 4

func (w *writer) termText(t int32) string {
	w.worker.CheckPrintable(w.terms.Keys[t], rewrite.TextBytes)
	return w.printer.Term(w.worker.Export(w.terms.Keys[t]))
}

// listed returns the sequences that allow a step as a table says.
func (w *writer) listed(t *table, step string) (bodies [][]string) {
	w.tables.rows += len(t.rows)
	if len(t.rows) > mostInline {
		return [][]string{w.lookUp(t, step)}
	}
	is := func(t int32) string { return "(match " + w.termText(t) + ")" }
	if t.form == exceptTarget {
		bodies = [][]string{{step}}
	}
	for _, row := range t.rows {
		switch t.form {
		case byTarget:
			bodies = append(bodies, []string{step, is(row[1])})
		case exceptTarget:
			bodies[0] = append(bodies[0], "not"+is(row[1]))
		case bySource:
			bodies = append(bodies, []string{is(row[0]), step})
		case byBoth:
			bodies = append(bodies, []string{is(row[0]), step, is(row[1])})
		}
	}
	return bodies
}

// lookUp declares a long table, and returns the sequence that consults it.
func (w *writer) lookUp(t *table, step string) []string {
	all, fresh := &w.tables, w.variables.fresh
	if all.sort == "" {
		all.sort, all.row, all.join, all.one, all.rest = fresh("Rows"), fresh("row"), fresh("rows"), fresh("Row"), fresh("Rest")
	}
	rows := make([]string, len(t.rows))
	for i, row := range t.rows {
		w.worker.Poll()
		switch t.form {
		case bySource:
			rows[i] = w.termText(row[0])
		case byBoth:
			rows[i] = "(" + w.termText(row[0]) + "), (" + w.termText(row[1]) + ")"
		default:
			rows[i] = w.termText(row[1])
		}
		if t.form != byBoth && hasBareComma(rows[i]) {
			rows[i] = "(" + rows[i] + ")"
		}
		rows[i] = all.row + "(" + rows[i] + ")"
	}
	name, constant := fresh("listed"), fresh("table")
	all.tests, all.names = append(all.tests, name), append(all.names, constant)
	all.equations = append(all.equations,
		fmt.Sprintf("ceq %s(%s) = %s if %s(%[2]s, %[5]s) := %s .", name, all.one, w.worker.Program.Module.True.Name, all.join, all.rest, constant),
		fmt.Sprintf("eq %s = %s .", constant, nest(all.join, rows)))

	state := w.text(w.variables.nth(w.state, 0))
	test := func(subject, row string) string {
		return fmt.Sprintf("(match %s s.t. %s(%s(%s)))", subject, name, all.row, row)
	}
	switch t.form {
	case byTarget:
		return []string{step, test(state, state)}
	case exceptTarget:
		return []string{step, "not" + test(state, state)}
	case bySource:
		return []string{test(state, state), step}
	}
	all.pairs = true
	next := w.text(w.variables.nth(w.state, 1))
	return []string{fmt.Sprintf("(matchrew %s by %[1]s using (%s ; %s))", state, step, test(next, state+", "+next))}
}

// nest applies an associative operator to at least two arguments, a few at a time.
// Maude takes cubic time to parse one long list.
func nest(op string, args []string) string {
	const widest = 24
	for len(args) > 1 {
		var groups []string
		for group := range slices.Chunk(args, widest) {
			if len(group) > 1 {
				group = []string{op + "(\n    " + strings.Join(group, ",\n    ") + ")"}
			}
			groups = append(groups, group...)
		}
		args = groups
	}
	return args[0]
}

// hasBareComma reports whether the text of a term might be taken for several arguments.
func hasBareComma(text string) bool {
	depth := 0
	for _, c := range text {
		switch {
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == ',' && depth <= 0:
			return true
		}
	}
	return false
}

func (w *writer) tableDeclarations() []string {
	all := &w.tables
	if all.sort == "" {
		return nil
	}
	lines := []string{"", "sort " + all.sort + " .", fmt.Sprintf("op %s : %s -> %s [ctor] .", all.row, w.state.Name, all.sort)}
	if all.pairs {
		lines = append(lines, fmt.Sprintf("op %s : %s %[2]s -> %s [ctor] .", all.row, w.state.Name, all.sort))
	}
	return append(append(lines,
		fmt.Sprintf("op %s : %s %[2]s -> %[2]s [ctor assoc comm] .", all.join, all.sort),
		declaration("var", []string{all.one, all.rest}, ": "+all.sort),
		declaration("op", all.tests, ": "+all.sort+" ~> "+w.worker.Program.Module.True.LeastSort().Name+" [memo]"),
		declaration("op", all.names, ": -> "+all.sort+" [memo]"),
	), all.equations...)
}
