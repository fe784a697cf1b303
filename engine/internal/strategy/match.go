package strategy

import (
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// An activation is a node whose matches are being enumerated.
type activation struct {
	config
	yield func(config) bool
}

// An openMatch stands for a context that has not been built.
type openMatch struct {
	site    *site
	match   *rewrite.Match
	env     []term.Term
	context term.Term // once it has been
}

func (m *machine) subject(c config) term.Term {
	if c.node.matcher.spec.Pattern == nil {
		return term.None
	}
	return c.term
}

// test reports whether the node's pattern matches.
func (m *machine) test(c config) bool {
	return m.w.Matches(c.node.matcher.pattern, c.term, m.gather(c.env, c.node.matcher.given))
}

// match calls yield with the config after each match of an opBind, opFocus or
// opRedex, until it returns false, and reports whether it ran to the end. The
// context of such a config can be used only during that call.
func (m *machine) match(c config, yield func(config) bool) bool {
	m.running = append(m.running, activation{c, yield})
	finished := m.w.Match(c.node.matcher.pattern, m.subject(c), m.gather(c.env, c.node.matcher.given), m.onMatch)
	m.running = m.running[:len(m.running)-1]
	return finished
}

func (m *machine) matched(match *rewrite.Match) bool {
	a := m.running[len(m.running)-1]
	n := a.node
	c := config{a.term, a.stack, n.next, m.extend(a.config)}
	if sort := n.matcher.portion; sort != nil {
		portion := m.w.Normalize(match.Portion())
		if !m.w.Sort(portion).Leq(sort) {
			return true
		}
		c.env[n.matcher.first-1] = portion
	}
	values := match.Values()
	for _, b := range n.matcher.binds {
		c.env[b.slot] = values[b.value]
	}
	site := n.site
	if site == nil {
		return a.yield(c)
	}

	m.open = append(m.open, openMatch{site: site, match: match, env: c.env})
	c.env[site.context], c.env[site.context+1] = term.None, term.Term(len(m.open))
	if len(site.sources) == 1 {
		c.term = m.subterm(site, c.env, 0)
		if m.w.Equal(c.term, a.term) && m.w.Equal(m.context(c.env, site.context), m.w.Hole(site.kinds[0], 0)) {
			c.env[site.context+1] = term.None
		}
	}
	more := a.yield(c)
	m.open = m.open[:len(m.open)-1]
	return more
}

// subterm returns a subterm that a matchrew has picked out. It is reduced
// already, unless a lazy operator above it says that it must not be.
func (m *machine) subterm(s *site, env []term.Term, i int) term.Term {
	return m.w.Normalize(env[s.sources[i]])
}

// isBare reports whether the site's context is only the hole.
func (s *site) isBare(env []term.Term) bool {
	return env[s.context] == term.None && env[s.context+1] == term.None
}

// context builds the context that a slot stands for.
func (m *machine) context(env []term.Term, slot int) term.Term {
	i := env[slot+1] - 1
	if open := m.open[i]; open.context == term.None {
		holes := m.allocate(len(open.site.kinds))
		for j, kind := range open.site.kinds {
			holes[j] = m.w.Hole(kind, j)
		}
		// It is kept, since the heap may be released while the match is open.
		m.open[i].context = m.w.Keep(open.match.Plug(m.instance(open, holes)))
	}
	return m.open[i].context
}

// instance returns the pattern of a match with other values for the subterms.
func (m *machine) instance(open openMatch, subterms []term.Term) term.Term {
	shape := open.site.shape
	if shape == nil {
		return subterms[0]
	}
	values := m.gather(open.env, shape.slots)
	for i, slot := range shape.slots {
		if j := slices.Index(open.site.sources, slot); j >= 0 {
			values[i] = subterms[j]
		}
	}
	return m.w.Build(shape.compiled, values)
}

// plug returns the reduced term that has one subterm in the context of a site.
func (m *machine) plug(s *site, env []term.Term, subterm term.Term) term.Term {
	if s.isBare(env) {
		return subterm
	}
	subterms := m.allocate(1)
	subterms[0] = subterm
	return m.fill(s, env, subterms)
}

// fill is plug for any number of subterms.
func (m *machine) fill(s *site, env, subterms []term.Term) term.Term {
	if context := env[s.context]; context != term.None {
		return m.w.Reduce(m.w.Fill(context, subterms...))
	}
	open := m.open[env[s.context+1]-1]
	return open.match.Replace(m.instance(open, subterms))
}

// finishRule takes the step of an opRewrite.
func (m *machine) finishRule(c config) config {
	n := c.node
	m.w.Rewrites++
	m.fired[n.label] = true
	if rule := m.Action(n.label).Rule; m.w.OnPrint != nil && len(rule.Print) > 0 {
		env := c.env
		m.w.OnPrint(rule, func(v theory.Variable) term.Term {
			if slot := slices.Index(n.scope, v); slot >= 0 {
				return env[slot]
			}
			return term.None
		})
	}
	right := m.build(n.terms[0], c.env)
	if m.program.Mode.Traced {
		m.w.ObserveRule(m.Action(n.label).Rule, n.scope, c.env, right)
	}
	c.term, c.node = m.plug(n.site, c.env, right), n.next
	return c
}

// succeeds reports whether shallow code has a solution. The result of a rewrite
// cannot matter there, so it is not built.
func (m *machine) succeeds(c config) bool {
	for {
		switch n := c.node; n.op {
		case opReturn:
			return true
		case opSkip, opPlug:
		case opChoice:
			return slices.ContainsFunc(n.branches, func(branch *node) bool { return m.succeeds(c.at(branch)) })
		case opApply:
			return m.applies(c)
		case opTest:
			if !m.test(c) {
				return false
			}
		case opBind, opFocus:
			return !m.match(c, m.onSucceeds)
		case opSucceeds:
			if !m.succeeds(c.at(n.sub)) {
				c.node = n.otherwise
				continue
			}
		default:
			return false
		}
		c.node = c.node.next
	}
}

func (m *machine) applies(c config) bool {
	given := m.arguments(c)
	outcomes, key, known := m.recall(c, given)
	if known {
		return len(outcomes) > 0
	}
	m.applying = c.node.rules
	none := m.w.Steps(c.node.rules.set, c.term, given, nil, m.onStep)
	if none {
		m.memo.remember(key, nil)
	}
	return !none
}

// applied notes the rule that applies has found, and stops the search.
func (m *machine) applied(match *rewrite.Match) bool {
	m.fired[m.applying.labels[match.Rule.Index]] = true
	return false
}
