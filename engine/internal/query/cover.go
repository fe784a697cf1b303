package query

import (
	"context"
	"slices"
	"strings"
	"sync"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/report"
)

// counts are by span, which survives importation, renaming and instantiation.
type counts struct {
	mu sync.Mutex
	// applied is for statements; entered and passed are for strategy expressions.
	applied, entered, passed map[theory.Span]int64
}

func (c *counts) observe(_ *rewrite.Worker, e rewrite.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case e.Statement != nil && (e.Kind == rewrite.Applied || e.Kind == rewrite.Reached):
		c.applied[e.Statement.Span]++
	case e.Kind == rewrite.Entered:
		c.entered[e.Strategy.Span]++
	case e.Kind == rewrite.Passed:
		c.passed[e.Strategy.Span]++
	}
}

// Cover decides a property, which may be nil, without any cache, and counts what that uses.
func Cover(ctx context.Context, snapshot *analysis.Snapshot, property *theory.Property, options report.CheckOptions) (*report.Coverage, error) {
	c := &counts{applied: map[theory.Span]int64{}, entered: map[theory.Span]int64{}, passed: map[theory.Span]int64{}}
	coverage := &report.Coverage{Uses: []report.Use{}}
	if property != nil {
		// The search keeps its own shortcuts, without which it may not end.
		m, fast, decide := mode.Traced(), mode.Fast(), CheckIn
		m.MinPremises, m.FirstShallow = fast.MinPremises, fast.FirstShallow
		if options.Limits.Workers = 1; property.Test != nil {
			decide = TestIn
		}
		result, err := decide(machine.Observing(ctx, c.observe), m, snapshot, property, options)
		if err != nil {
			return nil, err
		}
		if result.Verdict == report.Unknown {
			coverage.Incomplete = []string{result.Reason}
		}
	}
	seen := map[theory.Span]bool{}
	add := func(kind, name string, span theory.Span, count int64) {
		if location := machine.Locate(snapshot, span); location != nil && !seen[span] {
			seen[span], coverage.Uses = true, append(coverage.Uses, report.Use{Kind: kind, Name: name, Location: *location, Count: count})
		}
	}
	for _, definition := range snapshot.Definitions() {
		if m := definition.Module; m != nil && !m.Library && !strings.HasSuffix(m.Keyword, "th") {
			for _, statement := range m.Own() {
				c.list(statement, add)
			}
		}
	}
	return coverage, nil
}

// list adds a statement and its branches, unless it is not meant to run.
func (c *counts) list(s *theory.Statement, add func(kind, name string, span theory.Span, count int64)) {
	if s.Nonexec && s.Form != theory.Rule {
		return
	}
	name := s.Label.Text
	switch {
	case s.Form == theory.Definition:
		name = s.Call.Name.Text
	case name != "" || s.Form == theory.Rule:
	case s.Form == theory.Membership:
		name = s.Sort.Name
	case s.Left.Op != nil:
		name = strings.ReplaceAll(s.Left.Op.Name, "`", "")
	}
	add([]string{theory.Membership: "membership", theory.Equation: "equation", theory.Rule: "rule", theory.Definition: "strategy"}[s.Form], name, s.Span, c.applied[s.Span])
	if s.Form != theory.Definition {
		return
	}
	s.Body.Walk(func(e *theory.Strategy) bool {
		branches := e.Subs
		if e.Form == theory.Conditional {
			branches = e.Subs[1:]
		}
		if slices.Contains([]theory.StrategyForm{theory.Union, theory.OrElse, theory.Conditional}, e.Form) {
			for _, branch := range branches {
				// The branches of `a | (b | c)` are three.
				if branch.Form != theory.Union && branch.Form != theory.OrElse {
					add("branch", name, branch.Span, c.taken(branch))
				}
			}
		}
		return true
	})
}

// taken counts how often an expression got past its first rule or match. Every
// branch of a choice is entered, so that alone would say nothing.
func (c *counts) taken(e *theory.Strategy) (count int64) {
	switch e.Form {
	case theory.All, theory.Apply, theory.Match:
		return c.passed[e.Span]
	case theory.Sequence, theory.Matchrew, theory.Plus, theory.One, theory.Test:
		return c.taken(e.Subs[0])
	case theory.Union, theory.OrElse:
		for _, sub := range e.Subs {
			count += c.taken(sub)
		}
		return count
	}
	return c.entered[e.Span]
}
