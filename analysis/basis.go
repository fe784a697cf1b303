package analysis

import (
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
)

// A Basis sums up the text on which the result of a property or a command may
// depend, besides its own. While it stays the same, so does the result.
type Basis uint64

// Bases returns a function that gives the basis at each offset of a file. It
// covers every definition, directive and setting of the snapshot, since the
// metalevel can reach any of them, and which of them come before the offset.
func (s *Snapshot) Bases(file *File) func(offset int32) Basis {
	at := s.ModuleBases(file)
	return func(offset int32) Basis { return at(nil, offset) }
}

// ModuleBases is Bases for results in one module. Unless that has the metalevel,
// its basis leaves out the modules and views that it does not import.
func (s *Snapshot) ModuleBases(file *File) func(m *theory.Module, offset int32) Basis {
	at := s.snapshot.Bases(file.internal())
	return func(m *theory.Module, offset int32) Basis { return Basis(at(m, offset)) }
}

// LacksDefinitions reports whether a file names a module or view that is not
// defined, which a file that loads it might supply.
func (s *Snapshot) LacksDefinitions(path string) bool { return s.snapshot.LacksDefinitions(path) }

// LoadLines returns the lines of a text that may be load, sload or in
// directives. It is a quick filter, which keeps some other lines too.
func LoadLines(text string) string { return snapshot.LoadLines(text) }
