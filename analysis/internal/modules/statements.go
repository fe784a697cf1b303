package modules

import (
	"slices"
	"sync"
	"sync/atomic"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/unbound"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

const forms = int(theory.Definition) + 1

var formOf = map[string]theory.StatementForm{
	"mb": theory.Membership, "cmb": theory.Membership,
	"eq": theory.Equation, "ceq": theory.Equation, "cq": theory.Equation,
	"rl": theory.Rule, "crl": theory.Rule,
	"sd": theory.Definition, "csd": theory.Definition,
}

// An ownStatement is a statement of a written module, parsed on first use.
type ownStatement struct {
	Placed
	form theory.StatementForm

	mu        sync.Mutex
	done      atomic.Bool
	statement *theory.Statement // nil after an error
	report    Report
	faulted   bool // it had a finding, which the report may have muted
}

// takeStatements lists the module's statements. Those that the last module with
// the same shape had are not parsed again.
func (m *Module) takeStatements() {
	parsed := make(map[theory.Anchor]*ownStatement, len(m.parsed))
	for _, own := range m.parsed {
		parsed[own.Anchor] = own
	}
	m.statements = make([]*ownStatement, len(m.def.statements))
	for i, p := range m.def.statements {
		own := parsed[p.Anchor]
		if own == nil || own.Decl.Base().Broken != p.Decl.Base().Broken {
			own = &ownStatement{Placed: p, form: formOf[p.Decl.Base().Keyword.Text]}
		}
		m.statements[i] = own
	}
	m.parsed = m.statements
	m.ownBlock = newBlock(m.shape, provenance{loose: m.isTheory(), open: len(m.free) > 0}, func(form theory.StatementForm) []*theory.Statement {
		return m.Checked().ownOfForm(form)
	})
}

// give adds statements that have no text to a private module.
func (m *Module) give(statements []*theory.Statement) {
	m.given = statements
	for _, s := range statements {
		if s.Label.Text != "" {
			m.labels = append(m.labels, s.Label.Text)
		}
	}
	slices.Sort(m.labels)
	m.labels = slices.Compact(m.labels)
}

// parse returns the statement, or nil after an error. A parse that panics
// leaves no result, so a later analysis cannot take the statement for absent.
func (o *ownStatement) parse(s *shape) *theory.Statement { return o.parseWith(s, s.scope) }

func (o *ownStatement) parseWith(s *shape, scope func() *mixfix.Scope) *theory.Statement {
	if o.done.Load() {
		return o.statement
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if decl := o.Decl.(*syntax.Statement); !o.done.Load() && !decl.Broken {
		statement, findings := scope().Statement(o.Anchor, decl)
		var report Report
		if statement != nil {
			statement.Module = s.name
			if s.traits&hasObjects != 0 {
				statement = s.completeObjects(statement, &report)
			}
			findings = append(findings, unbound.Statement(statement)...)
		}
		report.add(len(findings) > 0 && s.explains(decl.Tokens), findings...)
		o.faulted = len(findings)+len(report.Shown) > 0
		if o.report = report; !hasError(findings) {
			o.statement = statement
		}
	}
	o.done.Store(true)
	return o.statement
}

func (m *Module) own() []*theory.Statement {
	var all []*theory.Statement
	for _, own := range m.statements {
		if statement := own.parse(m.shape); statement != nil {
			all = append(all, statement)
		}
	}
	return append(all, m.given...)
}

func (m *Module) ownOfForm(form theory.StatementForm) []*theory.Statement {
	var all []*theory.Statement
	for _, own := range m.statements {
		if own.form == form && own.parse(m.shape) != nil {
			all = append(all, own.statement)
		}
	}
	for _, given := range m.given {
		if given.Form == form {
			all = append(all, given)
		}
	}
	return all
}

func (m *Module) checkStatements(r *Report) {
	reported := traitIf(slices.ContainsFunc(m.def.decls, isStratDecl), hasStrategies)
	for _, own := range m.statements {
		own.parse(m.shape)
		r.merge(&own.report)
		needs := traitIf(own.form == theory.Rule, hasRules) | traitIf(own.form == theory.Definition, hasStrategies)
		if needs&^m.traits&^reported != 0 {
			r.add(false, misplaced(m.def, own.Placed, needs))
			reported |= needs
		}
	}
}

func isStratDecl(p Placed) bool {
	_, ok := p.Decl.(*syntax.StratDecl)
	return ok
}
