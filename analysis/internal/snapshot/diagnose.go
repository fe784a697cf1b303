package snapshot

import (
	"cmp"
	"errors"
	"slices"

	"maudelens/analysis/internal/lint"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// diagnose gathers the diagnostics of all that was read.
func (r *reader) diagnose() {
	s := r.snapshot
	var used []*modules.Module
	walk := modules.Walk{
		Module: func(m *modules.Module) { used = append(used, m); r.queue.Add(m) },
		View:   func(v *modules.View) { s.diagnostics = append(s.diagnostics, v.Diagnostics()...) },
	}
	for _, m := range r.modules {
		walk.FromModule(m)
	}
	for _, v := range r.views {
		walk.FromView(v)
	}
	if r.queue.Finish(); r.ctx.Err() != nil {
		return
	}
	s.used = used
	for _, m := range used {
		found := m.Diagnostics()
		if s.diagnostics = append(s.diagnostics, found...); len(found) == 0 || !m.Layered() {
			continue
		}
		// It took the whole signature to explain them.
		if r.symbols += r.once(m.Checked().Public()); r.symbols > maxSymbols {
			if fault := tooManySymbols(m.Public().Span); s.aborted == nil {
				s.diagnostics, s.aborted = append(s.diagnostics, fault), errors.New(fault.Message)
			}
			// To trust a command takes the errors of all the modules that it imports.
			s.commands, s.properties, s.diagnostics = nil, nil, s.sortDiagnostics(s.diagnostics)
			return
		}
	}
	var written []*theory.Module
	for i, d := range s.definitions {
		if d.Module == nil {
			continue
		}
		// A module that a command has is the same value in both.
		if s.definitions[i] = d.of(modules.Of(d.Module).Fullest()); !d.Module.Library && !d.Item.AfterEOF {
			written = append(written, s.definitions[i].Module)
		}
	}
	s.diagnostics = s.sortDiagnostics(append(s.diagnostics, lint.Program(written, s.commands, s.properties)...))
	r.addFixes(s.diagnostics)
}

// supersedes gives, for a code, another that says less about the same place: a
// cycle begins as a name that is not defined yet, and a slip in a renaming
// proves to be an error only when its result is needed.
var supersedes = map[string]string{"import-cycle": "unknown-module", "unknown-sort": "unused-mapping"}

// sortDiagnostics sorts diagnostics. It drops those outside the user's files, and the
// repeats that come of reading a file or elaborating a module twice.
func (s *Snapshot) sortDiagnostics(list []theory.Diagnostic) []theory.Diagnostic {
	type placed struct {
		file       int
		start, end int32
		*theory.Diagnostic
	}
	order := map[*File]int{}
	for i, file := range s.files {
		order[file] = i
	}
	superseded := map[theory.Span]string{}
	var all []placed
	for i := range list {
		if at, ok := s.Locate(list[i].Span); ok && at.File.Syntax != nil && !at.File.IsLibrary() {
			all = append(all, placed{order[at.File], at.Start, at.End, &list[i]})
		}
		if code, ok := supersedes[list[i].Code]; ok {
			superseded[list[i].Span] = code
		}
	}
	all = slices.DeleteFunc(all, func(p placed) bool { return superseded[p.Span] == p.Code })
	compare := func(a, b placed) int {
		return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end),
			cmp.Compare(a.Code, b.Code), cmp.Compare(a.Message, b.Message))
	}
	slices.SortStableFunc(all, compare)
	var sorted []theory.Diagnostic
	for _, p := range slices.CompactFunc(all, func(a, b placed) bool { return compare(a, b) == 0 }) {
		sorted = append(sorted, *p.Diagnostic)
	}
	return sorted
}
