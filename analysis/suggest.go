package analysis

import (
	"maudelens/analysis/internal/ide"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// ClaimOf returns the parts of a property as they are written. A part that did
// not parse is empty.
func (s *Snapshot) ClaimOf(p *theory.Property) Claim { return Claim(ide.ClaimOf(s.snapshot, p)) }

// Suggestions are texts for the parts of a property, the likeliest first.
type Suggestions struct{ Initial, Formula, Strategy []string }

// Suggest returns what a user may want to check in a module: the parts of the
// properties and commands written for it, and then what its signature offers.
func (s *Snapshot) Suggest(m *theory.Module) Suggestions {
	return Suggestions(ide.Suggest(s.snapshot, m))
}

// CanCheck reports whether a module has the satisfaction relation that properties need.
func CanCheck(m *theory.Module) bool { return ide.CanCheck(m) }

// StateSort returns the sort of a module's states: State if it can be checked,
// and otherwise a guess from its strategies and rules, or nil.
//
// Deprecated: It serves the suggestions for a prompt, and was exported by
// accident. Use [Snapshot.Suggest].
func StateSort(m *theory.Module) *theory.Sort { return ide.StateSort(m) }

// FormulaConstants returns the constants of sort Formula that a module declares.
func FormulaConstants(m *theory.Module) []theory.Name { return ide.FormulaConstants(m) }

// ModuleToCheck returns the module in which to check a property about m: m if it
// can be checked, or else a module that prepares it, or else m.
func (s *Snapshot) ModuleToCheck(m *theory.Module) *theory.Module {
	return ide.ModuleToCheck(s.snapshot, m)
}

// An Insertion is a text to add at an offset of a file.
type Insertion struct {
	File   *File
	Offset int32
	Text   string
}

func publicInsertion(i ide.Insertion, ok bool) (Insertion, bool) {
	return Insertion{publicFile(i.File), i.Offset, i.Text}, ok
}

// Scaffold writes a module that prepares a system or strategy module for model
// checking. It reports false if that has no rules, or is already prepared.
func (s *Snapshot) Scaffold(d Definition) (Insertion, bool) {
	return publicInsertion(ide.Scaffold(s.snapshot, snapshot.Definition{Module: d.Module, Scope: d.Scope, File: d.File.internal(), Item: d.Item}))
}

// AddProperty writes an @check comment at the end of the module that checks m.
// It fills an empty initial term or formula with a suggestion or a placeholder.
func (s *Snapshot) AddProperty(m *theory.Module, claim Claim) (Insertion, bool) {
	return publicInsertion(ide.AddProperty(s.snapshot, m, snapshot.Claim(claim)))
}

// A StrategyUse is a strategy at a place in a file: a name where it is declared
// or defined, or an expression.
type StrategyUse struct {
	Module     *theory.Module
	Strat      *theory.Strat    // the strategy named there, if any
	Expression *theory.Strategy // nil in a declaration and on the left of a definition
	Range      syntax.Range
	// Example is a way to write it that has no free variables, or "".
	Example string
}

// StrategyAt returns the innermost strategy at an offset. Inside a term, such as
// a pattern or an argument, there is none.
func (s *Snapshot) StrategyAt(file *File, offset int32) (StrategyUse, bool) {
	use, ok := ide.StrategyAt(s.snapshot, file.internal(), offset)
	return StrategyUse(use), ok
}
