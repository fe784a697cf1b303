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
	header := words(unit.Tokens)
	if len(header) < 3 {
		return
	}
	keyword, name := header[1], header[2]
	switch in := slices.Index(header[:min(len(header), mostBeforeIn)], "in"); {
	case keyword == "view", strings.HasSuffix(keyword, "mod"), strings.HasSuffix(keyword, "th"):
		f.env.Lose()
	case keyword == "load":
		f.env.Lose()
		f.unsure = true
		return
	case keyword == "select":
		name = strings.TrimSuffix(strings.Join(header[2:len(header)-1], ""), ".")
	case in == 2 || in > 2 && header[in-1] == "]":
		name, _, _ = strings.Cut(strings.Join(header[in+1:], ""), ":")
		if f.env.Scope().Find(name) != nil {
			f.unsure = true
			return
		}
	default:
		return
	}
	file, start := f.file, item.Start
	f.env.Skip(name, keyword == "view", sync.OnceValue(func() string {
		return fmt.Sprintf("`%.60s` in %s is not Core Maude, and is not analysed: %s", name, filepath.Base(file.Path), unit.Cause(file.Text, start))
	}))
	if f.unsure = true; keyword != "view" {
		f.current = name
	}
	if f.current == name && (keyword == "select" || name == header[2]) {
		f.subject = name
	}
}

// mostBeforeIn is the tokens of a unit's command up to its `in`, with two bounds.
const mostBeforeIn = 8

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

var fullMaudeModules = strings.Fields(`FULL-MAUDE FULL-MAUDE-SIGN META-FULL-MAUDE-SIGN UNIT EXT-SORT EXT-TERM EXT-DECL MOD-EXPRS DATABASE
	DATABASE-HANDLING PREDEF-UNITS COMMAND-PROCESSING META-PRETTY-PRINT UNIT-META-PRETTY-PRINT AX-COHERENCE-COMPLETION META-NARROWING-SEARCH`)

// excuseFullMaude turns into notes the unknown modules that may be Full Maude's
// own, after it was loaded or selected without being read: those outside
// parentheses, and the well-known ones anywhere.
func (s *Snapshot) excuseFullMaude() {
	for i := range s.diagnostics {
		d := &s.diagnostics[i]
		if d.Code != "unknown-module" && d.Code != "unknown-view" {
			continue
		}
		at, _ := s.Locate(d.Span)
		inUnit := slices.ContainsFunc(at.File.Syntax.Items, func(item syntax.Item) bool { return item.Parens.End > 0 && item.Contains(at.Start) })
		if !inUnit && len(d.Fixes) == 0 || slices.Contains(fullMaudeModules, at.Text()) {
			d.Severity, d.Code, d.Help, d.Fixes = theory.Info, "full-maude", "it may be part of Full Maude, which is not analysed", nil
		}
	}
}
