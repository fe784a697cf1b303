package analysis

import (
	"maudelens/analysis/internal/ide"
	"maudelens/syntax"
)

// A Kind says what a name is: module, theory, view, parameter, sort, class,
// field, operator, constant, variable, strategy, label, property, keyword,
// attribute, number or string. It is a string type.
type Kind = ide.Kind

// A Symbol is an entry of a file's outline.
type Symbol struct {
	Name, Detail string
	Kind         Kind
	Whole, At    syntax.Range // the declaration, and the name in it
	Children     []Symbol
}

func publicSymbol(s ide.Symbol) Symbol {
	return Symbol{s.Name, s.Detail, s.Kind, s.Whole, s.At, convert(s.Children, publicSymbol)}
}

// Symbols returns the outline of the file.
func (f *File) Symbols() []Symbol { return convert(ide.Symbols(f.Syntax), publicSymbol) }

// A SymbolMatch is a symbol that a query found, with its module or class.
type SymbolMatch struct {
	Symbol
	Container string
	Score     int // the lower, the better
}

// SearchSymbols returns the symbols whose names hold the query's characters in order.
func (f *File) SearchSymbols(query string) []SymbolMatch {
	return convert(ide.Search(f.Syntax, query), func(m ide.Match) SymbolMatch {
		return SymbolMatch{publicSymbol(m.Symbol), m.Container, m.Score}
	})
}

// A Fold is a run of lines that can be hidden, counted from zero. The first stays in view.
type Fold struct {
	First, Last int
	Kind        string // "comment", "imports" or ""
}

// Folds returns the modules, long declarations, runs of imports and comments of the file.
func (f *File) Folds() []Fold {
	return convert(ide.Folds(f.Syntax, f.Lines), func(fold ide.Fold) Fold { return Fold(fold) })
}
