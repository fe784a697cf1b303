package synthesis

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/game"
	"maudelens/engine/internal/logic/rabin"
	"maudelens/engine/internal/rewrite"
)

// A Request says what to write.
type Request struct {
	Solution *game.Solution // which the controller wins
	Model
	Propositions []*theory.Term // those that guards should prefer
	Module, Name string         // of the new module, and of its strategy
	Comment      string         // the last line of the module
}

// A writer words clauses.
type writer struct {
	Request
	*plan
	worker    *rewrite.Worker
	variables *variables
	printer   analysis.Printer
	state     *theory.Sort // of every term
	modes     []string
	tables    tableWriter
}

const lineWidth = 100

// A Written is a module that imports the worker's.
type Written struct {
	Text       string
	Listed     int  // how many states or pairs of states it names
	Permissive bool // it allows all the moves of a permissive solution
}

// Write must run inside the worker's Try.
func Write(worker *rewrite.Worker, r Request) (Written, error) {
	p, err := newPlan(r.Solution, r.Model, worker.Poll)
	if err != nil {
		return Written{}, err
	}
	module := worker.Program.Module
	w := &writer{Request: r, plan: p, worker: worker, variables: newVariables(module)}
	w.printer = analysis.NewPrinter(module, theory.PrintOptions{NoFormat: true})
	w.state = w.commonSort()
	w.nameModes()
	var definitions []string
	complete := true
	if r.Steps == nil && r.Solution.Positions()[0].Memory == rabin.Satisfied {
		definitions = []string{"sd " + r.Name + " := all ! ."}
	} else {
		var clauses []*clause
		clauses, complete = learn(p, &features{plan: p, worker: worker, propositions: r.Propositions, variables: w.variables})
		definitions = w.definitions(clauses)
	}
	var out strings.Builder
	fmt.Fprintf(&out, "smod %s is\n  including %s .\n", r.Module, module.Name)
	tables := w.tableDeclarations()
	if all := w.variables.declarations(); len(all) > 0 {
		fmt.Fprintf(&out, "  %s\n", wrap(all, " ", "\n  "))
	}
	for _, line := range slices.Concat([]string{declaration("strat", w.modes, "@ "+w.state.Name)}, definitions, []string{r.Comment}, tables) {
		fmt.Fprintln(&out, strings.TrimRight("  "+line, " "))
	}
	return Written{out.String() + "endsm\n", w.tables.rows, r.Solution.Permissive && complete}, nil
}

// commonSort returns the least sort of all the terms.
func (w *writer) commonSort() *theory.Sort {
	var sorts []*theory.Sort
	for _, t := range w.terms.Keys {
		if sort := w.worker.Sort(t); !slices.Contains(sorts, sort) {
			sorts = append(sorts, sort)
		}
	}
	common := sorts[0].Kind.Top()
	for _, candidate := range common.Kind.Sorts {
		if !slices.ContainsFunc(sorts, func(sort *theory.Sort) bool { return !sort.Leq(candidate) }) {
			common = candidate
		}
	}
	return common
}

func (w *writer) nameModes() {
	w.modes = []string{w.Name}
	for i := 2; len(w.modes) < int(w.plan.modes); i++ {
		if name := w.Name + "-" + strconv.Itoa(i); !IsTaken(w.worker.Program.Module, name) {
			w.modes = append(w.modes, name)
		}
	}
}

// IsTaken reports whether a strategy or a rule of a module has a name.
func IsTaken(module *theory.Module, name string) bool {
	return len(module.StratsByName[name]) > 0 ||
		slices.ContainsFunc(module.StatementsOf(theory.Rule), func(rule *theory.Statement) bool { return rule.Label.Text == name })
}

// definitions words the clauses of the modes that they reach, and leaves only those modes.
// Each mode gets one definition: with several, Maude does not notice that a call repeats.
func (w *writer) definitions(clauses []*clause) (lines []string) {
	rank := func(c *clause) int {
		switch {
		case c.next < 0:
			return 2
		case c.guard != nil || c.table != nil:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(clauses, func(a, b *clause) int { return cmp.Compare(rank(a), rank(b)) })
	reached := []int32{0}
	for i := 0; i < len(reached); i++ {
		var alternatives []string
		for _, c := range clauses {
			if c.mode != reached[i] {
				continue
			}
			if c.next >= 0 && !slices.Contains(reached, c.next) {
				reached = append(reached, c.next)
			}
			next := "all !"
			if c.next >= 0 {
				next = w.modes[slices.Index(reached, c.next)]
			}
			for _, parts := range w.bodies(c) {
				if c.next != stopped {
					parts = append(parts, next)
				}
				alternatives = append(alternatives, wrap(parts, " ; ", "\n        ; "))
			}
		}
		if w.Steps == nil {
			alternatives = append(alternatives, "not(all)")
		}
		lines = append(lines, "sd "+w.modes[i]+" := "+strings.Join(alternatives, "\n    | ")+" .")
	}
	w.modes = w.modes[:len(reached)]
	return lines
}

// bodies returns the sequences that a clause stands for.
func (w *writer) bodies(c *clause) [][]string {
	step := w.step(c)
	if c.table != nil {
		return w.listed(c.table, step)
	}
	var before, after []string
	for _, lit := range c.guard {
		if lit.after {
			after = append(after, w.literal(lit))
		} else {
			before = append(before, w.literal(lit))
		}
	}
	if c.next == stopped && c.guard != nil {
		return [][]string{slices.Concat(before, after)}
	}
	return [][]string{slices.Concat(before, []string{step}, after)}
}

func (w *writer) step(c *clause) string {
	var names []string
	for _, action := range c.actions {
		names = append(names, string(w.actions.Keys[action]))
	}
	switch {
	case slices.Contains(names, string(AnyRule)) && c.guard == nil && c.table == nil:
		return string(AnyRule)
	case len(names) == 1:
		return names[0]
	}
	return "(" + strings.Join(names, " | ") + ")"
}

func (w *writer) literal(lit literal) string {
	var test string
	switch {
	case lit.rule != "" && lit.value:
		return "test(" + string(lit.rule) + ")"
	case lit.rule != "":
		test = string(lit.rule)
	case lit.proposition != nil:
		state := w.variables.nth(w.state, 0)
		test = "match " + w.text(state) + " s.t. " + w.text(apply(w.worker.Program.Module.Temporal.Satisfies, state, lit.proposition))
	default:
		if test = "match " + w.text(lit.shape.pattern); lit.shape.reach == theory.Anywhere {
			test = "a" + test
		}
		if lit.shape.bound != nil {
			test += " s.t. " + w.text(lit.shape.bound)
		}
	}
	if lit.value {
		return "(" + test + ")"
	}
	return "not(" + test + ")"
}

func (w *writer) text(t *theory.Term) string {
	w.variables.note(t)
	return w.printer.WithVariables(w.variables.printed).Term(t)
}

// wrap joins some parts, with another separator where a line would grow too long.
func wrap(parts []string, separator, lineBreak string) string {
	var text strings.Builder
	column := 2
	for i, part := range parts {
		switch width := utf8.RuneCountInString(part); {
		case i == 0:
			column += width
		case column+len(separator)+width > lineWidth-2:
			text.WriteString(lineBreak)
			column = len(lineBreak) - 1 + width
		default:
			text.WriteString(separator)
			column += len(separator) + width
		}
		text.WriteString(part)
	}
	return text.String()
}
