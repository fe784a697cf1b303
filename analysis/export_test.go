package analysis

import (
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
)

// NewPartialSession returns a session in which every module is partial that can be.
func NewPartialSession() *Session {
	s := NewSession()
	s.session.Configure(snapshot.Options{Policy: modules.AlwaysPartial, Unedited: true})
	return s
}

// IsPartial reports whether a module has only an excerpt of its imports.
func IsPartial(m *theory.Module) bool { return m != nil && modules.Of(m).Partial() }
