package snapshot

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// enter follows the change between Core Maude and the units of Full Maude, which
// has a current module of its own.
func (f *frame) enter(item *syntax.Item) {
	inUnit := item.Parens.End > 0
	switch decl := item.Decl.(type) {
	case *syntax.FullMaude:
		inUnit = true
		defer f.skip(item, decl)
	case *syntax.Module, *syntax.Command:
	default:
		return
	}
	if inUnit == f.inUnit {
		return
	}
	left := selection{f.current, f.unsure}
	scope := f.env.Scope()
	if m := scope.Module(f.outside.current); f.outside.unsure || scope.Skipped(f.current) != "" || m != nil && !m.Library {
		f.current, f.unsure = f.outside.current, f.outside.unsure
	}
	f.inUnit, f.outside = inUnit, left
}

// A selection is a current module.
type selection struct {
	current string
	unsure  bool
}

// skip keeps what depends on a unit that is not analysed from being blamed, and
// from being checked in an earlier module.
func (f *frame) skip(item *syntax.Item, unit *syntax.FullMaude) {
	header := words(unit.Tokens[:min(len(unit.Tokens), 3)])
	keyword := header[min(1, len(header)-1)]
	isModule := strings.HasSuffix(keyword, "mod") || strings.HasSuffix(keyword, "th")
	if !isModule && keyword != "view" && keyword != "select" && keyword != "load" {
		return
	}
	f.env.Lose()
	f.unsure = true
	if !isModule && keyword != "view" || len(header) < 3 {
		return
	}
	name, file, start := header[2], f.file, item.Start
	f.env.Skip(name, !isModule, sync.OnceValue(func() string {
		return fmt.Sprintf("`%s` in %s is not Core Maude, and is not analysed: %s", name, filepath.Base(file.Path), unit.Cause(file.Text, start))
	}))
	if isModule {
		f.current, f.subject = name, name
	}
}

// refuseSkipped gives a property the reason if its module was not read. A comment
// is written for us alone, so it gets a warning too.
func (f *frame) refuseSkipped(p *theory.Property, module string) {
	if p.Refusal = f.env.Scope().Skipped(module); p.Refusal != "" && p.Command == nil {
		f.report(theory.Diagnostic{
			Span: p.Span, Severity: theory.Warning, Code: "unread-claim", Message: "this claim cannot be checked, since " + p.Refusal,
			Help: "write the module in Core Maude; it may keep its parentheses",
		})
	}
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
