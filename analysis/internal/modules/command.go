package modules

import (
	"sync"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/unbound"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

type parsedCommand struct {
	once   sync.Once
	body   theory.Command
	report Report
}

// Select returns the module that a command names, or nil and the reason.
func (s *Scope) Select(p Placed, x *syntax.ModuleExpr, file *Source) (*Module, []theory.Diagnostic) {
	defer s.lock()()
	e := &evaluator{Scope: s, lossy: s.lossy, file: file.start, at: p}
	if x.Form != syntax.Named {
		e.errorf(x.Range, codeBadImport, "a command takes the name of a module, not an expression").Help = "import the expression in a module, and name that"
		return nil, e.report.Shown
	}
	return e.named(p.name(x.Name)).whole(), e.report.Shown
}

// ParseCommand parses the terms of a command in a module.
func (s *Scope) ParseCommand(m *Module, p Placed, into *theory.Command) Finding {
	decl := p.Decl.(*syntax.Command)
	unlock := s.lock()
	parsed := s.env.cache.commands.get(key(p.Anchor).number(m.shape.id).flag(decl.Broken), func() *parsedCommand { return &parsedCommand{} })
	unlock()
	parsed.once.Do(func() {
		parsed.body.Verb = decl.Verb
		findings := m.scope().Command(p.Anchor, decl, &parsed.body)
		if !parsed.body.Broken {
			findings = append(findings, unbound.Command(&parsed.body)...)
		}
		parsed.body.Broken = parsed.body.Broken || hasError(findings)
		parsed.report.add(len(findings) > 0 && m.explains(decl.Tokens), findings...)
	})
	body := &parsed.body
	into.Term, into.Pattern, into.Arrow, into.Condition, into.Strategy = body.Term, body.Pattern, body.Arrow, body.Condition, body.Strategy
	into.Broken = into.Broken || body.Broken
	return Finding{parsed.report.Shown, parsed}
}

// ParseTerm parses free text. The term is nil after an error.
func (m *Module) ParseTerm(run mixfix.Run) (*theory.Term, []theory.Diagnostic) {
	return m.scope().Term(run, nil)
}

// ParseStrategy parses free text. The expression is nil after an error.
func (m *Module) ParseStrategy(run mixfix.Run) (*theory.Strategy, []theory.Diagnostic) {
	strategy, findings := m.scope().Strategy(run)
	if strategy != nil {
		findings = append(findings, unbound.Strategy(strategy)...)
	}
	if hasError(findings) {
		return nil, findings
	}
	return strategy, findings
}
