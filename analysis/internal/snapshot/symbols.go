package snapshot

import (
	"fmt"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// A whole signature repeats its imports, so memory is bounded by the sum of all
// signatures. The limit is under a gigabyte, or 700 whole ones at the metalevel.
const (
	maxSymbols = 2_000_000
	overhead   = 100 // of a module, in symbols
)

func tooManySymbols(at theory.Span) theory.Diagnostic {
	return theory.Diagnostic{
		Span: at, Severity: theory.Error, Code: "module-limit", Help: "nothing after this definition is checked",
		Message: fmt.Sprintf("the modules have more than %d sorts and operators in all, counting those that each imports", maxSymbols),
	}
}

func (f *frame) count(at theory.Span, symbols int) {
	if f.symbols += symbols; f.symbols > maxSymbols && f.snapshot.aborted == nil {
		f.abort(tooManySymbols(at))
	}
}

func symbolsOf(m *theory.Module) int { return len(m.Sorts) + len(m.Ops) + overhead }

// once returns the symbols of a module, or 0 if it has done so before.
func (r *reader) once(m *theory.Module) int {
	if r.counted[m] {
		return 0
	}
	r.counted[m] = true
	return symbolsOf(m)
}

func (f *frame) countDefinition(def *modules.Definition, d Definition) {
	switch m := modules.Of(d.Module); {
	case d.View != nil && d.View.To != nil:
		f.count(def.Name.Span, symbolsOf(d.View.To))
	case m == nil:
	case m.Layered():
		f.count(def.Name.Span, m.Symbols()+overhead)
		for _, i := range d.Module.Imports {
			if i.Expr.Form != theory.Named {
				f.count(def.Name.Span, f.once(i.Module))
			}
		}
	default:
		f.count(def.Name.Span, symbolsOf(d.Module))
	}
}
