package ide

import (
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An Insertion is a text to add at an offset of a file.
type Insertion struct {
	File   *snapshot.File
	Offset int32
	Text   string
}

// Scaffold writes a module that prepares a system or strategy module for model
// checking. It reports false if that has no rules, or is already prepared.
func Scaffold(s *snapshot.Snapshot, d snapshot.Definition) (Insertion, bool) {
	m := modules.Whole(d.Module)
	if !slices.Contains([]string{"mod", "omod", "smod"}, m.Keyword) || len(m.Parameters) > 0 || d.Item.AfterEOF || checkingModule(s, m).Module != nil {
		return Insertion{}, false
	}
	state := StateSort(m)
	if state == nil {
		return Insertion{}, false
	}
	keyword, end, checker := "mod", "endm", "MODEL-CHECKER"
	if m.Keyword == "smod" {
		keyword, end = "smod", "endsm"
		if !juxtaposesQids(m) {
			checker = "STRATEGY-MODEL-CHECKER"
		}
	}
	isOp := func(name string) bool { return len(m.OpsByName[name]) > 0 }
	goal, suggested := freshName("goal", isOp), Suggest(s, m)

	var text strings.Builder
	if d.Scope.Module(checker) == nil {
		text.WriteString("\n\nsload model-checker")
	}
	name := freshName(m.Name+"-CHECK", func(name string) bool { return s.Scope().Module(name) != nil })
	if d.Item.Parens.End > 0 {
		keyword, end = "("+keyword, end+")" // Core Maude cannot import a module of Full Maude
	}
	fmt.Fprintf(&text, "\n\n%s %s is\n  protecting %s .\n  including %s .\n", keyword, name, m.Name, checker)
	if own := m.SortsByName["State"]; own == nil || !state.Leq(own) {
		fmt.Fprintf(&text, "\n  subsort %s < State .\n", state.Name)
	}
	claim := snapshot.Claim{Initial: firstOr(suggested.Initial, ""), Formula: "<> " + goal, Strategy: firstOr(suggested.Strategy, "")}
	if claim.Initial == "" {
		claim.Initial = freshName("initial", isOp)
		fmt.Fprintf(&text, "\n  *** Give the first state: eq %s = ... .\n  op %[1]s : -> %s .\n", claim.Initial, state.Name)
	}
	fmt.Fprintf(&text, "\n  *** Say in which states it is true: eq ... |= %s = true .\n  op %[1]s : -> Prop [ctor] .\n", goal)
	fmt.Fprintf(&text, "  eq S:%s |= %s = false [owise] .\n\n  %s\n%s", state.Name, goal, claim.Annotation(), end)

	// After the last command, so that each still runs in the module that it did.
	offset := d.Item.End
	for _, item := range d.File.Syntax.Items {
		if directive, ok := item.Decl.(*syntax.Directive); item.AfterEOF || ok && (directive.Verb == "eof" || directive.Verb == "quit") {
			break
		}
		offset = max(offset, item.End, item.Parens.End)
	}
	return Insertion{d.File, d.File.Lines.Range(d.File.Lines.Line(offset)).End, text.String()}, true
}

// juxtaposesQids reports whether a module has a __ of its own that would clash
// with that of QID-LIST, which STRATEGY-MODEL-CHECKER imports. Annotations do without it.
func juxtaposesQids(m *theory.Module) bool {
	return slices.ContainsFunc(m.OpsByName["__"], func(op *theory.Op) bool {
		return op.Range.Qid != nil && m.SortsByName["QidList"] == nil
	})
}

// checkingModule returns the last module that imports m and can be checked.
func checkingModule(s *snapshot.Snapshot, m *theory.Module) snapshot.Definition {
	for _, d := range slices.Backward(s.Definitions()) {
		if CanCheck(d.Module) && len(d.Module.Parameters) == 0 && importsModule(d.Module, m.Name) {
			return d.Whole()
		}
	}
	return snapshot.Definition{}
}

// ModuleToCheck returns the module in which to check a property about m: m if it
// can be checked, or else a module that prepares it, or else m.
func ModuleToCheck(s *snapshot.Snapshot, m *theory.Module) *theory.Module {
	if m = modules.Whole(m); m == nil || CanCheck(m) {
		return m
	}
	if d := checkingModule(s, m); d.Module != nil {
		return d.Module
	}
	return m
}

// AddProperty writes an @check comment at the end of the module that checks m.
// It fills an empty initial term or formula with a suggestion or a placeholder.
func AddProperty(s *snapshot.Snapshot, m *theory.Module, claim snapshot.Claim) (Insertion, bool) {
	m = ModuleToCheck(s, m)
	if m == nil {
		return Insertion{}, false
	}
	i := slices.IndexFunc(s.Definitions(), func(d snapshot.Definition) bool {
		return d.Module != nil && d.Module.Span == m.Span && d.Whole().Module == m
	})
	if i < 0 || !CanCheck(m) || !s.Definitions()[i].Item.Closer.Present() {
		return Insertion{}, false
	}
	d, suggested := s.Definitions()[i], Suggest(s, m)
	if claim.Initial == "" {
		claim.Initial = firstOr(suggested.Initial, "INITIAL")
	}
	if claim.Formula == "" {
		claim.Formula = firstOr(suggested.Formula, "FORMULA")
	}
	closer := d.Item.Closer.Start
	before := lineBefore(d.File, closer)
	if strings.TrimSpace(before) != "" {
		return Insertion{d.File, closer, "\n  " + claim.Annotation() + "\n"}, true
	}
	indent := before + "  "
	if body := d.Item.Body; len(body) > 0 {
		if own := lineBefore(d.File, body[0].Start); strings.TrimSpace(own) == "" {
			indent = own
		}
	}
	return Insertion{d.File, closer - int32(len(before)), indent + claim.Annotation() + "\n"}, true
}

func lineBefore(f *snapshot.File, offset int32) string {
	return f.Text[f.Lines.Range(f.Lines.Line(offset)).Start:offset]
}

// oneLine returns Maude text without comments and line breaks.
func oneLine(text string) string {
	var line strings.Builder
	end := int32(0)
	for _, token := range syntax.Tokenize(text) {
		if token.Start > end && end > 0 {
			line.WriteByte(' ')
		}
		line.WriteString(token.Text)
		end = token.End
	}
	return line.String()
}

func freshName(name string, taken func(string) bool) string {
	for taken(name) {
		name += "'"
	}
	return name
}

func firstOr(texts []string, otherwise string) string {
	if len(texts) == 0 {
		return otherwise
	}
	return texts[0]
}
