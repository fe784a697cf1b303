package suite

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/claimform"
	"maudelens/syntax"
)

const (
	recordWidth  = 100
	longestValue = 40
)

// CanRecord reports whether a result has a counterexample that a test can replay, and should not have.
func CanRecord(result *report.CheckResult) bool {
	return result != nil && result.Counterexample != nil && result.Logic == "LTL" && result.Test == nil && !result.Property.Refute
}

// Record returns the comment lines of a test that replays the counterexample of a property.
func Record(snapshot *analysis.Snapshot, p *theory.Property, trace *report.Trace) []string {
	claim := snapshot.ClaimOf(p)
	if _, said := p.Option("full-matchrew"); p.FullMatchrew && !said {
		claim.Options = strings.TrimSpace(claim.Options + " --full-matchrew")
	}
	groups, size := [2][]string{}, 0
	for i, step := range trace.Whole(0) {
		group := &groups[0]
		if i >= len(trace.Prefix) {
			group = &groups[1]
		}
		if text := stepText(p.Module, step); text != "" {
			*group, size = append(*group, text), size+len(text)+len(" ; ")
		}
	}
	// A long trace gets longer lines, since a claim has only so many.
	width := max(recordWidth, 3*size/claimform.MaxLines)
	lines := slices.Concat([]string{"*** @test " + claim.String() + " replay ("}, fill(groups[0], width))
	if len(groups[1]) > 0 {
		lines = slices.Concat(lines, []string{"*** ) loop ("}, fill(groups[1], width))
	}
	return append(lines, "*** )")
}

func fill(steps []string, width int) (lines []string) {
	for i, step := range steps {
		if i < len(steps)-1 {
			step += " ;"
		}
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(step) < width {
			lines[last] += " " + step
		} else {
			lines = append(lines, "***   "+step)
		}
	}
	return lines
}

// stepText has the label, and the values that say who acts. Collections and large
// values are left out, since they change with any edit, and the test would then pass.
func stepText(m *theory.Module, step report.Step) string {
	var bindings []string
	for _, b := range step.Substitution {
		if len(b.Value) <= longestValue && !strings.Contains(b.Variable, ":") && !isCollection(m, step.Label, b.Variable) && isOneItem(b.Value) {
			bindings = append(bindings, b.Variable+" <- "+b.Value)
		}
	}
	if bindings == nil {
		return step.Label
	}
	return step.Label + "[" + strings.Join(bindings, ", ") + "]"
}

func isCollection(m *theory.Module, label, name string) bool {
	for _, rule := range m.StatementsOf(theory.Rule) {
		if cmp.Or(rule.Label.Text, "unlabeled") != label {
			continue
		}
		for _, v := range append(theory.Variables(rule.Left), rule.Condition.Variables()...) {
			if v.Name == name && slices.ContainsFunc(m.Ops, func(op *theory.Op) bool { return collects(op, v.Sort) }) {
				return true
			}
		}
	}
	return false
}

func collects(op *theory.Op, sort *theory.Sort) bool {
	return op.Range == sort.Kind && op.Flags.Has(theory.Assoc) && (op.Special == nil && op.Identity != nil || op.Flags.Has(theory.Ctor)) &&
		slices.ContainsFunc(op.Decls, func(d theory.OpDecl) bool { return d.Range.Leq(sort) })
}

// isOneItem reports whether a value can stand in a list with commas.
func isOneItem(value string) bool {
	depth := 0
	for _, token := range syntax.Tokenize(value) {
		switch token.Text {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			depth--
		}
		if depth < 0 || depth == 0 && token.Text == "," {
			return false
		}
	}
	return depth == 0
}

// Below returns the insertion of some lines below a claim, or false if they would be
// about another module there, or are in the file already.
func Below(snapshot *analysis.Snapshot, p *theory.Property, lines []string) (analysis.Insertion, bool) {
	at, ok := snapshot.Locate(p.Span)
	if !ok || IsRecorded(at.File, lines) || p.Command != nil && !isSubject(snapshot, at, p.Module) {
		return analysis.Insertion{}, false
	}
	first := at.File.Lines.Text(at.File.Lines.Line(at.Start))
	indent := "\n" + first[:len(first)-len(strings.TrimLeft(first, " \t"))]
	end := at.File.Lines.Range(at.File.Lines.Line(at.End)).End
	return analysis.Insertion{File: at.File, Offset: end, Text: indent + strings.Join(lines, indent)}, true
}

// isSubject reports whether a comment after a command is about the command's module.
func isSubject(snapshot *analysis.Snapshot, at analysis.Location, m *theory.Module) bool {
	subject := m
	for _, definition := range snapshot.Definitions() {
		if definition.File == at.File && definition.Module != nil && definition.Item.Start < at.Start {
			subject = definition.Module
		}
	}
	return subject == m && snapshot.ModuleAt(at.File.Path, at.End) == m
}

// IsRecorded reports whether a file has the lines of a test, with a name or without.
func IsRecorded(file *analysis.File, lines []string) bool {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	return strings.Contains(squeeze(file.Text), squeeze(strings.TrimPrefix(strings.Join(lines, " "), "*** @test")))
}
