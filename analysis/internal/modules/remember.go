package modules

import (
	"sync"

	"maudelens/analysis/theory"
)

// A Finding is the diagnostics on a command or a claim.
type Finding struct {
	Diagnostics []theory.Diagnostic
	// Kept is what the cache holds for it, which lasts as long as this refers to it.
	Kept any
}

// A remembered is a result that another package computes once.
type remembered struct {
	once  sync.Once
	value any
}

func (r *remembered) get(compute func() any) any {
	r.once.Do(func() { r.value = compute() })
	return r.value
}

// PerDeclaration computes the meaning of a declaration once for each version of
// a module. The result is remembered for as long as the caller holds on to kept.
func PerDeclaration[T any](s *Scope, m *Module, at theory.Anchor, compute func() T) (value T, kept any) {
	unlock := s.lock()
	r := s.env.cache.meanings.get(key(at).number(m.id), func() *remembered { return &remembered{} })
	unlock()
	return r.get(func() any { return compute() }).(T), r
}

// PerSignature computes a result of one type once for all the versions of a
// module that differ only in their statements.
func PerSignature[T any](m *Module, compute func() T) T {
	r, _ := m.results.LoadOrStore((*T)(nil), &remembered{})
	return r.(*remembered).get(func() any { return compute() }).(T)
}
