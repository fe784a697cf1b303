package query

import (
	"context"
	"fmt"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/search"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// TestIn runs an @test in a mode.
func TestIn(ctx context.Context, m mode.Mode, snapshot *analysis.Snapshot, property *theory.Property, options report.CheckOptions) (*report.CheckResult, error) {
	p, err := open(ctx, m, snapshot, property, options.Limits, options.ModelOptions, options.Progress)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	if p.view, err = p.newView(options.Columns); err != nil {
		return nil, err
	}
	t := &tester{Problem: p, result: &report.CheckResult{Verdict: report.Holds, Test: &report.TestResult{}}}
	if property.Test.Form == theory.Replays {
		err = t.replay()
	} else {
		err = t.compare()
	}
	details := t.result.Test
	result, err := p.conclude(t.result, err)
	if err != nil {
		return nil, err
	}
	if result.Test = details; property.Test.Form != theory.Replays {
		result.Property.Initial, result.Property.Formula = "", property.Test.Text
	}
	return result, nil
}

// A tester runs one test, and fills in its result.
type tester struct {
	*Problem
	result *report.CheckResult
}

// A mismatch is a term that is not the expected one. Either may be None.
type mismatch struct {
	actual, expected term.Term
	explanation      string
}

// An instance gives values to variables.
type instance map[theory.Variable]*theory.Term

func (in instance) of(t *theory.Term) *theory.Term {
	if value := in[t.Variable()]; t.IsVariable() && value != nil {
		return value
	}
	copied := *t
	copied.Args = slices.Clone(t.Args)
	for i, arg := range t.Args {
		copied.Args[i] = in.of(arg)
	}
	return &copied
}

func (t *tester) compare() error {
	test := t.property.Test
	variables := theory.Variables(t.property.Initial)
	if test.Form == theory.Equals {
		variables = theory.Variables(t.property.Initial, test.Expected)
	}
	for _, v := range test.Condition.Variables() {
		if !slices.Contains(variables, v) {
			variables = append(variables, v)
		}
	}
	if len(variables) > 0 || len(test.Condition) > 0 {
		return t.sample(variables)
	}
	return t.worker.Try(func() { t.record(t.try(nil)) })
}

// try returns how an instance of the test fails, or nil. It runs inside Try.
func (t *tester) try(values instance) *mismatch {
	defer t.worker.Release(t.worker.Mark())
	start, goal := t.reduce(values.of(t.property.Initial)), values.of(t.property.Test.Expected)
	expected := term.None
	if len(theory.Variables(goal)) == 0 {
		expected = t.reduce(goal)
	}
	switch {
	case t.property.Test.Form == theory.Reaches:
		return t.reach(start, goal, expected)
	case start == expected:
		return nil
	}
	return &mismatch{start, expected, "The two sides have different normal forms."}
}

// mostCompared bounds the terms among which the most alike is sought.
const mostCompared = 500

// reach looks for the expected term, or if that is None for a match of the goal.
func (t *tester) reach(start term.Term, goal *theory.Term, expected term.Term) *mismatch {
	w := t.worker
	isGoal := func(found term.Term) bool { return found == expected }
	if expected == term.None {
		pattern, err := w.Program.Pattern(rewrite.PatternSpec{Pattern: goal})
		t.must(err)
		isGoal = func(found term.Term) bool { return w.Matches(pattern, found, nil) }
	}
	next, noun := t.reachable(start)
	var seen []term.Term
	count := 0
	for found := next(); found != term.None; found = next() {
		count++
		t.result.States++
		if t.States.Store(t.result.States); isGoal(found) {
			return nil
		}
		if len(seen) < mostCompared {
			seen = append(seen, found)
		}
	}
	if count == 0 {
		return &mismatch{term.None, expected, "The strategy has no solution."}
	}
	// Without a term to compare with, the last is the one that got furthest.
	miss := &mismatch{seen[len(seen)-1], expected, fmt.Sprintf("None of the %d %ss is the expected one.", count, noun)}
	if count == 1 {
		miss.explanation = fmt.Sprintf("The only %s is not the expected one.", noun)
	} else if expected != term.None {
		miss.actual, miss.explanation = t.mostAlike(seen, expected), miss.explanation+" The most alike is shown."
	}
	return miss
}

// reachable returns a function that gives the solutions of the strategy, or else
// the terms that the rules reach, and then None.
func (t *tester) reachable(start term.Term) (next func() term.Term, noun string) {
	if t.property.Strategy != nil {
		solutions, err := strategy.NewSolutions(t.worker, start, t.property.Strategy, strategy.Fair)
		t.must(err)
		return solutions.Next, "solution"
	}
	anything := &theory.Term{Text: "State", Sort: t.worker.Sort(start).Kind.Top()}
	states, err := search.New(t.worker, start, search.Query{Arrow: "=>*", Pattern: anything, MaxDepth: -1})
	t.must(err)
	return func() term.Term {
		if found, ok := states.Next(); ok {
			return states.Term(found.State)
		}
		return term.None
	}, "reachable term"
}

func (t *tester) mostAlike(terms []term.Term, expected term.Term) (best term.Term) {
	reader, least := structure.NewReader(t.worker, t.printer), 0
	for i, candidate := range terms {
		distance := 0
		for _, change := range reader.Changes(expected, candidate) {
			distance += len(change.Before) + len(change.After)
		}
		if i == 0 || distance <= least {
			best, least = candidate, distance
		}
	}
	return best
}

func (t *tester) must(err error) {
	if err != nil {
		t.worker.Fail(err)
	}
}

// record puts a failure in the result. It runs inside Try.
func (t *tester) record(miss *mismatch) {
	if miss == nil {
		return
	}
	details := t.result.Test
	t.result.Verdict, t.result.Explanation = report.Violated, miss.explanation
	if miss.actual != term.None {
		details.Actual = t.value(miss.actual)
	}
	if miss.expected != term.None {
		details.Expected = t.value(miss.expected)
	}
	if miss.actual != term.None && miss.expected != term.None {
		details.Changes = structure.NewReader(t.worker, t.printer).Changes(miss.expected, miss.actual)
	}
}

// value is text for a reader who knows the term's kind.
func (t *tester) value(kept term.Term) string {
	t.worker.CheckPrintable(kept, rewrite.TextBytes)
	return t.print(analysis.Printer.TermOfKnownKind, t.worker.Export(kept))
}
