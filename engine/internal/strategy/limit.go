package strategy

import (
	"fmt"
	"slices"

	"maudelens/analysis/theory"
)

// These bounds stop a strategy whose control grows for ever. They are far above
// what one that ends needs, and are reached within a second or so.
const (
	maxGrowth = 1 << 20 // calls that have not returned, or that have no rewrite between them
	maxFrames = 1 << 17 // calls that have not returned, in a transition system
	maxNested = 1 << 12 // matchrews around a step of a transition system
)

// A LimitError says that a strategy cannot be followed to its end, so that the
// answer is unknown.
type LimitError struct {
	Reason string      // a sentence for the user
	Span   theory.Span // the expression at fault
	Deep   bool        // too many calls were waiting to return
}

func (e *LimitError) Error() string { return e.Reason }

func limitAt(n *node, format string, args ...any) *LimitError {
	err := &LimitError{Reason: fmt.Sprintf(format, args...)}
	if n.source != nil {
		err.Span = n.source.Span
	}
	return err
}

// growing blames a call, or the entry of a strategy, for having passed a bound.
func (m *machine) growing(c config) *LimitError {
	name := c.node.source.Strat.Name
	if frames := m.depth(c.stack) / 2; frames > m.growth/16 {
		return limitAt(c.node, "the strategy `%s` keeps growing: %d calls that are not tail calls are waiting to return", name, frames)
	}
	return limitAt(c.node, "the strategy `%s` keeps growing: %s changed in %d calls with no rewrite between them", name, m.changing(c.node.source.Strat), m.growth)
}

// tooManyFrames blames a call for having passed the bound on frames.
func (m *machine) tooManyFrames(c config) *LimitError {
	err := m.growing(c)
	err.Deep = true
	return err
}

// changing names what can differ between two calls of a strategy when no rule fires in between.
func (m *machine) changing(strat *theory.Strat) string {
	searches := slices.ContainsFunc(m.w.Program.Module.StatementsOf(theory.Rule), func(rule *theory.Statement) bool {
		return slices.ContainsFunc(rule.Condition, func(f theory.Fragment) bool { return f.Form == theory.Rewrite })
	})
	switch hasArguments := len(strat.Domain) > 0; {
	case searches && hasArguments:
		return "its arguments or the terms of a rewriting condition"
	case searches:
		return "the terms of a rewriting condition"
	case hasArguments:
		return "its arguments"
	}
	return "the arguments of the strategies around it"
}

func tooDeep(s *site) *LimitError {
	return &LimitError{Reason: fmt.Sprintf("a matchrew keeps growing: recursion has nested it %d deep", maxNested), Span: s.span}
}

func paradox(conditional *node) *LimitError {
	return limitAt(conditional, "a conditional strategy depends on itself: "+
		"whether its condition fails cannot be decided without knowing whether it fails")
}
