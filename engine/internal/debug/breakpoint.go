package debug

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/report"
)

// A breakpoint is at the span of a statement, a fragment or a step of a strategy.
// All the copies of a statement that importation makes have one span.
type breakpoint struct {
	span      theory.Span
	condition *theory.Term // or nil
}

// SetBreakpoints replaces those of a file, and returns them with the lines that they are on.
func (d *Debugger) SetBreakpoints(file string, wanted []report.Breakpoint) []report.Breakpoint {
	wanted = slices.Clone(wanted)
	var set []breakpoint
	for i := range wanted {
		b, line := &wanted[i], wanted[i].Line
		b.Problem = "no equation, membership, rule or strategy definition of " + d.module.Name + " is on this line"
		for _, s := range d.module.Statements() {
			at := machine.Locate(d.snapshot, s.Span)
			if at == nil || at.File != file || line < at.Line || line > at.EndLine {
				continue
			}
			found := breakpoint{span: d.partAt(s, at.Line, line)}
			if b.Line, b.Problem = machine.Locate(d.snapshot, found.span).Line, ""; b.Condition != "" {
				var err error
				if found.condition, err = d.parseCondition(b.Condition, s); err != nil {
					b.Problem = err.Error()
					continue
				}
			}
			set = append(set, found)
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.byFile[file] = set
	all := map[theory.Span][]breakpoint{}
	for _, ofFile := range d.byFile {
		for _, b := range ofFile {
			all[b.span] = append(all[b.span], b)
		}
	}
	d.breakpoints.Store(&all)
	return wanted
}

// partAt returns the first fragment or step that starts on a later line of a statement, or else the statement.
func (d *Debugger) partAt(s *theory.Statement, first, line int) theory.Span {
	var parts []theory.Span
	if s.Form == theory.Definition {
		s.Body.Walk(func(e *theory.Strategy) bool {
			if isStep(e) {
				parts = append(parts, e.Span)
			}
			return true
		})
	} else {
		for _, f := range s.Condition {
			parts = append(parts, f.Span)
		}
	}
	for _, span := range parts {
		if at := machine.Locate(d.snapshot, span); line > first && at != nil && at.Line == line {
			return span
		}
	}
	return s.Span
}

func (d *Debugger) parseCondition(text string, s *theory.Statement) (*theory.Term, error) {
	terms := []*theory.Term{s.Left}
	condition := slices.Clone(s.Condition)
	if s.Form == theory.Definition {
		terms = slices.Clone(s.Call.Args)
		s.Body.Walk(func(e *theory.Strategy) bool {
			terms, condition = append(terms, e.Pattern), append(condition, e.Condition...)
			return true
		})
	}
	for _, f := range condition {
		terms = append(terms, f.Left, f.Right)
	}
	var variables []theory.Variable
	for _, t := range slices.DeleteFunc(terms, func(t *theory.Term) bool { return t == nil }) {
		variables = append(variables, variablesOf(t)...)
	}
	parsed, err := d.parse(text, variables)
	if err != nil {
		return nil, err
	}
	if truth := d.module.True; truth == nil || parsed.Sort.Kind != truth.Range {
		return nil, fmt.Errorf("the condition has the sort %s, and not Bool", parsed.Sort)
	}
	for _, v := range variablesOf(parsed) {
		if !slices.Contains(variables, v) {
			return nil, fmt.Errorf("this statement has no variable `%s`", v.Name)
		}
	}
	return parsed, nil
}

// hits reports whether a breakpoint is at the present moment. One whose condition
// is neither true nor false is hit, with a message, since passing it would hide the mistake.
func (r *run) hits() bool {
	f := r.current()
	for _, b := range (*r.breakpoints.Load())[f.span] {
		if b.condition == nil {
			return true
		}
		value, err := r.reduce(r.ctx, b.condition, f)
		switch {
		case err != nil:
			r.message = "the breakpoint's condition has no value: " + err.Error()
		case value.Values[0].Text == r.module.False.Name:
			continue
		case value.Values[0].Text != r.module.True.Name:
			r.message = "the breakpoint's condition is `" + value.Values[0].Text + "`, which is neither true nor false"
		}
		return true
	}
	return false
}
