package script

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
)

func (r *Runner) show(c *theory.Command) error {
	if len(c.Words) == 0 {
		return errors.New("`show` needs to be told what to show")
	}
	switch c.Words[0] {
	case "path", "search":
		return r.showSearch(c.Words)
	case "module", "mod", "view":
		return r.showSource(c)
	case "modules", "views":
		r.showNames(c)
		return nil
	}
	lines := r.listing(c.Words[0])
	if lines == nil {
		return skipped(fmt.Sprintf("`show %s` is skipped: maudelens does not show this", c.Words[0]))
	}
	if c.Module == nil {
		return fmt.Errorf("`show %s` needs a module, and none is current", c.Words[0])
	}
	for _, line := range lines(c.Module) {
		r.printf("%s\n", line)
	}
	return nil
}

// listing returns the function that gives the lines of a part of a module, or nil.
func (r *Runner) listing(part string) func(*theory.Module) []string {
	statements := func(form theory.StatementForm) func(*theory.Module) []string {
		return func(m *theory.Module) []string { return r.statementLines(m, form) }
	}
	switch part {
	case "sorts", "sort":
		return sortLines
	case "kinds", "components":
		return kindLines
	case "ops", "op":
		return r.opLines
	case "vars", "var":
		return variableLines
	case "strats":
		return stratLines
	case "mbs", "mb":
		return statements(theory.Membership)
	case "eqs", "eq":
		return statements(theory.Equation)
	case "rls", "rl", "rules", "rule":
		return statements(theory.Rule)
	case "sds", "sd":
		return statements(theory.Definition)
	case "all":
		return r.moduleLines
	}
	return nil
}

func (r *Runner) showNames(c *theory.Command) {
	modules, views := r.snapshot.Names()
	for _, name := range modules {
		if m := c.Scope.Module(name); c.Words[0] == "modules" && m != nil {
			r.printf("%s %s\n", m.Keyword, name)
		}
	}
	for _, name := range views {
		if c.Words[0] == "views" && c.Scope.View(name) != nil {
			r.printf("view %s\n", name)
		}
	}
}

// showSource prints a module or a view as it is written.
func (r *Runner) showSource(c *theory.Command) error {
	var view *theory.View
	module := c.Module
	if c.Words[0] == "view" {
		if len(c.Words) != 2 {
			return errors.New("`show view` needs the name of a view")
		}
		if module, view = nil, c.Scope.View(c.Words[1]); view == nil {
			return fmt.Errorf("there is no view %s", c.Words[1])
		}
	}
	for _, d := range r.snapshot.Definitions() {
		if d.View == view && (view != nil || module != nil && d.Module.Span == module.Span) {
			r.printf("%s\n", d.File.Text[d.Item.Start:d.Item.End])
			return nil
		}
	}
	return skipped(fmt.Sprintf("`show %s` is skipped: it shows only what your files define; try `show all`", words(c)))
}

func (r *Runner) showSearch(what []string) error {
	if r.graph == nil || r.job == nil {
		return fmt.Errorf("`show %s` needs the last command to be a search", strings.Join(what, " "))
	}
	j := r.job
	if what[0] == "search" {
		return j.try(j.showGraph)
	}
	state, err := strconv.Atoi(what[len(what)-1])
	if err != nil || state < 0 || state >= r.graph.States() {
		return fmt.Errorf("`show path` needs the number of a state, from 0 to %d", r.graph.States()-1)
	}
	path := r.graph.Path(state)
	style := strings.Join(what[1:len(what)-1], " ")
	if style == "labels" && len(path) == 1 {
		r.printf("Empty path.\n")
	}
	for _, step := range path {
		j.showStep(style, step.Rule)
		if style != "labels" {
			j.showState(step.State)
		}
	}
	return nil
}

func (j *job) showStep(style string, rule *theory.Statement) {
	switch {
	case rule == nil:
	case style == "":
		j.printf("===[ %s ]===>\n", j.printer(j.command.Module).Statement(rule))
	case style == "labels" && rule.Label.Text == "":
		j.printf("(unlabeled rule)\n")
	case style == "labels":
		j.printf("%s\n", rule.Label.Text)
	case rule.Label.Text == "":
		j.printf("------>\n")
	default:
		j.printf("--- %s --->\n", rule.Label.Text)
	}
}

func (j *job) showState(state int) {
	t := j.graph.Term(state)
	j.printf("state %d, %s: %s\n", state, j.w.Sort(t), j.text(t))
}

func (j *job) showGraph() {
	j.w.OnPrint = nil // the arcs are found again
	for state := range j.graph.States() {
		if state > 0 {
			j.printf("\n")
		}
		j.showState(state)
		for i, arc := range j.graph.Arcs(state) {
			j.printf("arc %d ===> state %d", i, arc.Target)
			for _, rule := range arc.Rules {
				j.printf(" (%s)", j.printer(j.command.Module).Statement(rule))
			}
			j.printf("\n")
		}
	}
}

// statementLines lists the module's own statements before those it imports.
func (r *Runner) statementLines(m *theory.Module, form theory.StatementForm) []string {
	var own, imported []string
	for _, s := range m.StatementsOf(form) {
		if line := r.printer(m).Statement(s); s.Module == m.Name {
			own = append(own, line)
		} else {
			imported = append(imported, line)
		}
	}
	return slices.Concat(own, imported)
}
