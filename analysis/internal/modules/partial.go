package modules

import (
	"cmp"
	"slices"
	"sync"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
)

// A whole signature repeats those of its imports, so many modules would take
// quadratic time and memory. A partial module has an excerpt for its signature,
// and gets a whole twin only while someone needs that: for a command, to explain
// an error, or to be renamed.

// A Policy says which written modules are partial, of those that can be.
type Policy uint8

// The policies.
const (
	NeverPartial  Policy = iota
	PartialIfMany        // once whole signatures have repeated maxRepeated declarations
	AlwaysPartial        // for tests
)

const (
	maxRepeated = 5_000
	// An edit makes a new excerpt and parses all its statements again, if they are no more than this.
	maxReparsed = 100
)

// repetition is what an Environment knows of the cost of its whole signatures.
type repetition struct {
	declarations int
	imported     map[uint64]bool // the shapes that were the largest import of a module
	// streak counts, for a whole shape, those in a row below it that might have been partial.
	streak map[uint64]int
}

// mayBePartial reports whether to try an excerpt. That has its price, so after
// each failure in a chain of imports it is tried half as often.
func (i *importer) mayBePartial(def *Definition) (try bool, streak int) {
	policy, r := i.env.cache.Policy, i.env.repetition
	if policy == NeverPartial || def.library || i.private || len(i.parts) == 0 || len(i.parameters) > 0 || i.lacking || i.traits&isTheory != 0 || i.hasStrategies(def) {
		return false, 0
	}
	if policy == AlwaysPartial {
		return true, 0
	}
	largest := largestOf(i.parts)
	if r.declarations += largest.size(); r.declarations <= maxRepeated || 2*(len(def.decls)+len(def.statements)) > largest.size() {
		return false, 0
	}
	again := r.imported[largest.id]
	r.imported[largest.id], streak = true, r.streak[largest.id]+1
	return largest.layer != nil || again || !largest.derived && streak&(streak-1) == 0, streak
}

// hasStrategies reports whether the module has any. The lints on them read all its rules and definitions.
func (i *importer) hasStrategies(def *Definition) bool {
	return slices.ContainsFunc(def.decls, isStratDecl) || slices.ContainsFunc(i.parts, func(p part) bool { return len(p.strats) > 0 })
}

// shapeFor returns the shape of a written module. It is an excerpt for the first body that it had, or whole.
func (i *importer) shapeFor(def *Definition, k key) *shape {
	cache := i.env.cache
	try, streak := i.mayBePartial(def)
	s := cache.shapes.get(k.flag(try), func() *shape {
		id := cache.nextID()
		if try {
			if l := newLayer(id, def, i.parts); l != nil {
				return l.first
			}
		}
		return declare(id, def, freeParameters(i.parameters), i.parts, i.lacking)
	})
	if streak > 0 && s.layer == nil {
		i.env.repetition.streak[s.id] = streak
	}
	return s
}

// shapeForBody returns a shape with the same declarations that serves the statements of a definition.
func (c *Cache) shapeForBody(s *shape, def *Definition) *shape {
	l := s.layer
	if l == nil || l.def.bodyKey == def.bodyKey {
		return s
	}
	if whole := c.shapes.find(wholeKey(s.id)); whole != nil || len(def.statements) > maxReparsed {
		return c.wholeShape(l)
	}
	return c.shapes.get(def.bodyKey.number(s.id), func() *shape {
		if d := l.declare(s.id, def); d != nil {
			return d.shape
		}
		return c.wholeShape(l)
	})
}

func wholeKey(id uint64) key { return newKey("whole").number(id) }

func (c *Cache) wholeShape(l *layer) *shape {
	return c.shapes.get(wholeKey(l.first.id), func() *shape {
		s := declare(l.first.id, l.def, nil, l.parts, false)
		s.layer = l
		return s
	})
}

// whole is Whole for a caller that holds the lock.
func (m *Module) whole() *Module {
	if m == nil || !m.partial {
		return m
	}
	return m.cache.modules.get(wholeKey(m.id), func() *Module {
		w := m.cache.newModule(m.cache.wholeShape(m.layer))
		w.id, w.twin = m.id, m
		w.def, w.parts, w.views, w.needs, w.imports, w.importRefs, w.userText = m.def, m.parts, m.views, m.needs, m.imports, m.importRefs, m.userText
		w.takeStatements()
		w.ownBlock = m.ownBlock
		w.describe(m.public.Parameters, m.public.Imports)
		return w
	})
}

// Whole returns the module with its whole signature. The result is the same for
// as long as anyone holds it.
func (m *Module) Whole() *Module {
	if m == nil || !m.partial {
		return m
	}
	m.cache.mu.Lock()
	defer m.cache.mu.Unlock()
	return m.whole()
}

// Whole is Module.Whole for a public module.
func Whole(m *theory.Module) *theory.Module {
	if inner := Of(m); inner != nil {
		return inner.Whole().Public()
	}
	return m
}

// Partial reports whether the signature is an excerpt.
func (m *Module) Partial() bool { return m.partial }

// Layered reports whether the module may be partial. Its declarations then have nothing to report.
func (m *Module) Layered() bool { return m.layer != nil }

// OwnsLabel reports whether the module is partial, and has a label that no import has.
func (m *Module) OwnsLabel(label string) bool {
	return m.partial && m.HasLabel(label) && !m.layer.imports.labels.get(label)
}

// Symbols returns the number of sorts and operators that the module cannot do without.
func (m *Module) Symbols() int {
	sig := m.sig
	if m.layer != nil {
		sig = m.layer.first.sig
	}
	return len(sig.Sorts) + len(sig.Ops)
}

// Checked returns the module that has all the statements and diagnostics: this
// one, unless it is partial and its statements have any.
func (m *Module) Checked() *Module {
	if !m.partial {
		return m
	}
	m.checked.once.Do(func() {
		if m.checked.module = m.knownWhole(); m.checked.module != nil {
			return
		}
		if m.checked.module = m; !m.fits() {
			m.checked.module = m.Whole()
		}
	})
	return m.checked.module
}

// Fullest is Checked, or the whole module if someone holds that.
func (m *Module) Fullest() *Module {
	if !m.partial {
		return m
	}
	return cmp.Or(m.knownWhole(), m.Checked())
}

type checked struct {
	once   sync.Once
	module *Module
}

// knownWhole returns the whole twin of a partial module if there is one already.
func (m *Module) knownWhole() *Module {
	m.cache.mu.Lock()
	defer m.cache.mu.Unlock()
	return m.cache.modules.find(wholeKey(m.id))
}

// fits reports whether all statements of a partial module parse without a
// finding. The parser is not kept, as it is larger than most such modules.
func (m *Module) fits() bool {
	scope := sync.OnceValue(func() *mixfix.Scope { return mixfix.NewScope(mixfix.NewTrialGrammar(m.sig), m.variables, nil) })
	return !slices.ContainsFunc(m.statements, func(own *ownStatement) bool {
		return own.parseWith(m.shape, scope) == nil || own.faulted
	})
}
