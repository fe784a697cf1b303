package snapshot

import (
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// enter follows the change between Core Maude and the units of Full Maude, which
// has a current module of its own.
func (f *frame) enter(item *syntax.Item) {
	inUnit := item.Parens.End > 0
	switch decl := item.Decl.(type) {
	case *syntax.FullMaude:
		if inUnit = true; definesModule(decl) {
			defer f.loseUnit()
		}
	case *syntax.Module, *syntax.Command:
	default:
		return
	}
	if inUnit == f.inUnit {
		return
	}
	left := selection{f.current, f.unsure}
	if m := f.env.Scope().Module(f.outside.current); f.outside.unsure || m != nil && !m.Library {
		f.current, f.unsure = f.outside.current, f.outside.unsure
	}
	f.inUnit, f.outside = inUnit, left
}

// A selection is a current module.
type selection struct {
	current string
	unsure  bool
}

// definesModule reports whether a unit that is not Core Maude may define or select a module or view.
func definesModule(unit *syntax.FullMaude) bool {
	words := words(unit.Tokens[:min(len(unit.Tokens), 2)])
	keyword := words[len(words)-1]
	return keyword == "view" || keyword == "select" || keyword == "load" || strings.HasSuffix(keyword, "mod") || strings.HasSuffix(keyword, "th")
}

// loseUnit keeps what depends on a unit that is not analysed from being blamed.
func (f *frame) loseUnit() {
	f.env.Lose()
	f.unsure = true
}

// excuseFullMaude turns into notes the unknown modules that may be Full Maude's
// own: those outside parentheses, after it was loaded without being read.
func (s *Snapshot) excuseFullMaude() {
	for i := range s.diagnostics {
		d := &s.diagnostics[i]
		if d.Code != "unknown-module" && d.Code != "unknown-view" {
			continue
		}
		at, _ := s.Locate(d.Span)
		if !slices.ContainsFunc(at.File.Syntax.Items, func(item syntax.Item) bool { return item.Parens.End > 0 && item.Contains(at.Start) }) && len(d.Fixes) == 0 {
			d.Severity, d.Code, d.Help = theory.Info, "full-maude", "it may be part of Full Maude, which is not analysed"
		}
	}
}
