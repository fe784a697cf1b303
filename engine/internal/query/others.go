package query

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/report"
)

// Each search for another counterexample may visit this many times the states
// that the first did, and some more.
const (
	otherShare = 4
	leastOther = 100_000
)

// mostAvoidances bounds the searches for each further loop.
const mostAvoidances = 16

// A substance is what tells counterexamples apart: the rules up to the violation
// and the bad state, or the rules and the states of the loop.
type substance struct {
	rules, loopRules []string                   // sorted
	ends             map[[sha256.Size]byte]bool // of the terms, which may be many and long
}

func substanceOf(trace *report.Trace) substance {
	steps := slices.Concat(trace.Prefix, trace.Cycle)
	firstEnd, lastEnd := len(trace.Prefix), len(steps)-1
	if at := trace.Violation; at != nil {
		steps, firstEnd, lastEnd = steps[:*at], *at, *at
	}
	s := substance{rules: labelsOf(steps), ends: map[[sha256.Size]byte]bool{}}
	if trace.Violation == nil {
		s.loopRules = labelsOf(trace.Cycle)
	}
	for i, step := range trace.Whole(firstEnd) {
		if i > lastEnd {
			break
		}
		s.ends[sha256.Sum256([]byte(step.Term))] = true
	}
	return s
}

func labelsOf(steps []report.Step) []string {
	labels := map[string]bool{}
	for _, step := range steps {
		if step.Label != "" && step.Label != "deadlock" && step.Label != "solution" {
			labels[step.Label] = true
		}
	}
	return slices.Sorted(maps.Keys(labels))
}

func (s substance) hasRulesOf(other substance) bool {
	return slices.Equal(s.rules, other.rules) && slices.Equal(s.loopRules, other.loopRules)
}

func (s substance) repeats(other substance) bool {
	return s.hasRulesOf(other) && slices.ContainsFunc(slices.Collect(maps.Keys(s.ends)), func(end [sha256.Size]byte) bool { return other.ends[end] })
}

// otherSearch collects counterexamples that differ in substance from all before them.
type otherSearch struct {
	*Problem
	result   *report.CheckResult
	wanted   int
	states   int64
	explorer model.Explorer
	found    []substance
}

// others adds to a violated result until it has so many counterexamples. A limit
// ends the search, and takes nothing away. The first ones do not depend on the number.
func (p *Problem) others(result *report.CheckResult, wanted int) {
	if p.logic != logic.LTL {
		result.Notes = append(result.Notes, "Only a formula of LTL gets further counterexamples.")
		return
	}
	s := &otherSearch{
		Problem: p, result: result, wanted: wanted, states: otherShare*result.States + leastOther,
		explorer: p.model.NewWorker(p.Context).Explorer, found: []substance{substanceOf(result.Counterexample)},
	}
	if p.limits.MaxStates > 0 {
		s.states = min(s.states, p.limits.MaxStates)
	}
	if result.Counterexample.Violation != nil {
		s.badPrefixes()
	} else {
		s.loops()
	}
	if !s.done() {
		result.Notes = append(result.Notes, fmt.Sprintf("A bounded search found %d of the %d counterexamples that were asked for, "+
			"and no more with other rules or another end.", len(s.found), wanted))
	}
}

func (s *otherSearch) done() bool { return len(s.found) >= s.wanted }

// badPrefixes prefers a way that lacks a rule of each earlier one, as that is most
// likely another fault. Next comes any other set of rules, and then another bad state.
func (s *otherSearch) badPrefixes() {
	bits := map[string]uint64{}
	bitOf := func(name string) uint64 {
		if bits[name] == 0 {
			bits[name] = 1 << (len(bits) % 64)
		}
		return bits[name]
	}
	taken := []uint64{0}
	for _, name := range s.found[0].rules {
		taken[0] |= bitOf(name)
	}
	all := linear.FindBadPrefixes(s.Context, s.model.Space, s.formula, s.states, func(label model.Label) uint64 {
		if label < model.FirstNamed {
			return 0
		}
		return bitOf(model.Name(s.explorer, label))
	})
	tried := make([]bool, len(all.Found))
	for _, alike := range []func(rules, earlier uint64) bool{
		func(rules, earlier uint64) bool { return earlier&^rules == 0 },
		func(rules, earlier uint64) bool { return earlier == rules },
		func(uint64, uint64) bool { return false },
	} {
		for i, prefix := range all.Found {
			if tried[i] || s.done() || slices.ContainsFunc(taken, func(earlier uint64) bool { return alike(prefix.Rules, earlier) }) {
				continue
			}
			tried[i] = true
			if path, ok := all.Complete(prefix); ok && s.add(path, len(prefix.Hops)) {
				taken = append(taken, prefix.Rules)
			}
		}
	}
}

// loops searches again without each rule of each counterexample, and then without
// the states of all the loops so far.
func (s *otherSearch) loops() {
	var queue [][]string
	queued, looped := map[string]bool{}, map[uint32]bool{}
	branch := func(without []string, from substance) {
		for _, rule := range slices.Concat(from.loopRules, from.rules) {
			next := slices.Sorted(slices.Values(append(slices.Clone(without), rule)))
			if key := strings.Join(next, " "); !queued[key] {
				queued[key], queue = true, append(queue, next)
			}
		}
	}
	search := func(avoid func(model.Edge) bool) (added, exists bool) {
		found, err := linear.CheckAvoiding(s.Context, s.model.Space, s.formula, s.states, avoid)
		if err != nil || found.Holds {
			return false, false
		}
		for _, hop := range found.Counterexample.Cycle {
			looped[s.model.State(hop.State).Term] = true
		}
		return s.add(found.Counterexample, found.Violation), true
	}
	branch(nil, s.found[0])
	for misses := 0; len(queue) > 0 && misses < mostAvoidances && !s.done(); queue, misses = queue[1:], misses+1 {
		without := queue[0]
		if added, _ := search(func(edge model.Edge) bool { return slices.Contains(without, model.Name(s.explorer, edge.Label)) }); added {
			branch(without, s.found[len(s.found)-1])
			misses = 0
		}
	}
	for misses := 0; misses < mostAvoidances && !s.done(); misses++ {
		added, exists := search(func(edge model.Edge) bool { return looped[edge.To.Term] })
		if !exists {
			return
		} else if added {
			misses = 0
		}
	}
}

// add replays a path, and keeps it if it is a counterexample of a new substance.
func (s *otherSearch) add(path space.Path, violation int) bool {
	trace, err := s.trace(path, &report.CheckResult{})
	if err != nil || trace.replay.Refutes(s.formula) != nil {
		return false
	}
	if violation != linear.NoViolation && violation < len(trace.execution.Steps) {
		trace.Violation = &violation
	}
	found := substanceOf(trace.Trace)
	if slices.ContainsFunc(s.found, found.repeats) {
		return false
	}
	s.result.Others = append(s.result.Others, report.Counterexample{
		Trace: trace.Trace, Explanation: logic.WhyNot(s.formula, &trace.replay.Word, s.names), Difference: s.difference(found),
	})
	s.found = append(s.found, found)
	return true
}

func (s *otherSearch) difference(found substance) string {
	if twin := slices.IndexFunc(s.found, found.hasRulesOf); twin >= 0 {
		return fmt.Sprintf("It takes the rules of counterexample %d, and ends elsewhere.", twin+1)
	}
	var parts []string
	tell := func(verb string, rules, others []string) {
		if rules = slices.DeleteFunc(slices.Clone(rules), func(rule string) bool { return slices.Contains(others, rule) }); len(rules) > 0 {
			parts = append(parts, verb+" "+strings.Join(rules, ", "))
		}
	}
	first := s.found[0]
	tell("takes", found.rules, first.rules)
	if tell("does without", first.rules, found.rules); len(parts) == 0 {
		tell("loops through", found.loopRules, first.loopRules)
		tell("loops without", first.loopRules, found.loopRules)
	}
	return "Unlike the first, it " + strings.Join(parts, " and ") + "."
}
