package modules

import (
	"slices"
	"sync"

	"maudelens/analysis/theory"
)

// A block is the statements of one written module, perhaps after some
// morphisms. Importers share it, and translate it only when they are run.
type block struct {
	shape *shape // whose signature the statements are in, or its partial twin
	provenance
	byForm func(theory.StatementForm) []*theory.Statement
}

func newBlock(s *shape, p provenance, statements func(theory.StatementForm) []*theory.Statement) *block {
	return &block{s, p, perForm(statements)}
}

// perForm computes the statements of each form on first use.
func perForm(compute func(theory.StatementForm) []*theory.Statement) func(theory.StatementForm) []*theory.Statement {
	byForm := sync.OnceValue(func() (all [forms]func() []*theory.Statement) {
		for form := range all {
			all[form] = sync.OnceValue(func() []*theory.Statement { return compute(theory.StatementForm(form)) })
		}
		return all
	})
	return func(form theory.StatementForm) []*theory.Statement { return byForm()[form]() }
}

// blocks returns those of the imports, deepest first, and then the module's own.
func (m *Module) blocks() []*block {
	var blocks []*block
	seen := map[any]bool{}
	add := func(b *block) {
		if !seen[b] {
			seen[b], blocks = true, append(blocks, b)
		}
	}
	var visit func(*Module)
	visit = func(m *Module) {
		if seen[m] {
			return
		}
		seen[m] = true
		for _, part := range m.parts {
			visit(part)
		}
		for _, b := range m.baseBlocks() {
			add(b)
		}
		if len(m.statements)+len(m.given) > 0 {
			add(m.ownBlock)
		}
	}
	visit(m)
	return blocks
}

func (m *Module) mapBlocks() []*block {
	if m.base == nil {
		return nil
	}
	var images []*block
	for _, b := range m.base.blocks() {
		if image := m.via.block(b); image != nil {
			images = append(images, image)
		}
	}
	return images
}

// block returns the image of a block, or nil if it is dropped.
func (m *morphism) block(b *block) *block {
	next, fate := m.fate(b.provenance)
	switch {
	case fate == dropped:
		return nil
	case fate == kept, next == b.provenance && !m.affects(b.shape):
		return b
	}
	return newBlock(m.to, next, func(form theory.StatementForm) []*theory.Statement {
		return newTranslator(m.to, m).statements(nil, b.byForm(form))
	})
}

func (t *translator) statements(into, statements []*theory.Statement) []*theory.Statement {
	for _, s := range statements {
		if image := t.statement(s); image != nil {
			into = append(into, image)
		}
	}
	return into
}

// flatten returns the statements of one form in the module's signature, its own
// first. A statement that arrives by several instantiations or renamings that
// agree on it is kept once.
func (m *Module) flatten(form theory.StatementForm) []*theory.Statement {
	var all []*theory.Statement
	t := newTranslator(m.shape, nil)
	seen := map[theory.Span][]*theory.Statement{}
	for i, b := range append([]*block{m.ownBlock}, m.blocks()...) {
		if b == nil || i > 0 && b == m.ownBlock {
			continue
		}
		var statements []*theory.Statement
		switch {
		case i == 0 && m.def != nil:
			all = m.ownOfForm(form)
		case b.shape == m.shape:
			statements = b.byForm(form)
		default:
			statements = t.statements(nil, b.byForm(form))
		}
		for _, s := range statements {
			if s.Span.Known() && slices.ContainsFunc(seen[s.Span], func(old *theory.Statement) bool { return equalStatements(old, s) }) {
				continue
			}
			seen[s.Span], all = append(seen[s.Span], s), append(all, s)
		}
	}
	return all
}
