package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/internal/query/change"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

// A shownPath is a path in the form that people read, and what that came from.
type shownPath struct {
	*report.Trace
	execution *problem.Execution
	replay    *problem.Replay
}

// trace replays a path, and returns it in the form that people read.
func (p *Problem) trace(path space.Path, result *report.CheckResult) (shownPath, error) {
	execution, err := p.model.Execution(p.Context, path)
	if err != nil {
		return shownPath{}, err
	}
	return p.present(execution, result)
}

// present is trace for a path whose rewrites are worked out.
func (p *Problem) present(execution *problem.Execution, result *report.CheckResult) (shownPath, error) {
	replay, err := p.model.Replay(p.Context, p.initial, execution)
	if err != nil {
		return shownPath{}, err
	}
	if len(replay.InContext) > 0 {
		result.Notes = append(result.Notes, fmt.Sprintf("Step %d rewrites a subterm that a matchrew had taken apart, "+
			"and is no step of the whole term once equations have rearranged that.", replay.InContext[0]+1))
	}
	steps := make([]report.Step, len(execution.Steps))
	var fairness []string
	reader := structure.NewReader(p.worker, p.printer)
	err = p.worker.Try(func() {
		if !p.sparse {
			p.describeSteps(steps, reader, execution, replay)
		}
		for i, step := range execution.Steps {
			steps[i].Label, steps[i].Propositions = step.Name, replay.Word.Letters[i]
		}
		if execution.Loop < len(steps) {
			fairness = p.howFair(replay.Fairness)
		}
	})
	loop := execution.Loop
	trace := &report.Trace{Propositions: append([]string{}, p.names...), Columns: p.view.heads, Prefix: steps[:loop:loop], Cycle: steps[loop:], Fairness: fairness, Parts: reader.Parts}
	p.showCalls(trace, steps, execution)
	return shownPath{trace, execution, replay}, err
}

// describeSteps fills in the steps. A term is printed once it has been compared with both
// its neighbours, since only then are all the subterms known that need a place in its text.
func (p *Problem) describeSteps(steps []report.Step, reader *structure.Reader, execution *problem.Execution, replay *problem.Replay) {
	exporter, printer := change.Exporter{Heap: &p.worker.Heap}, p.printer.WithContext(p.worker.Context()).Remembering()
	treeOf := func(t term.Term) *change.Tree {
		p.worker.CheckPrintable(t, unfoldedBytes)
		return exporter.Tree(t)
	}
	show := func(tree *change.Tree) (shown shownTerm) {
		shown.text, shown.places = printer.Ranges(tree.Term)
		p.worker.Interrupted(term.Printing)
		return shown
	}
	var texts compactor
	var added []*theory.Term // by the step before
	next := treeOf(execution.Steps[0].Term())
	for i := range steps {
		from, step, tree, produced := &execution.Steps[i], &steps[i], next, added
		*step = p.step(reader, from, i)
		var gone, matched []*theory.Term
		if added = nil; from.Next != term.None {
			next = treeOf(from.Next)
			gone, added = change.Between(tree, next)
		}
		at := replay.Positions[i]
		if at != nil {
			matched = tree.At(at.Path, at.Args)
		}
		state := show(tree)
		step.Term, step.Rewritten = state.text, state.textRanges(gone)
		if at != nil {
			step.Position = &report.Position{Path: append([]int{}, at.Path...), Items: at.Args, Place: reader.Place(from.Term(), at.Path), Ranges: state.textRanges(matched)}
		}
		if i > 0 {
			steps[i-1].Replacement = state.textRanges(produced)
		}
		if p.options.Compact {
			texts.compact(step)
		}
		if i < execution.Loop {
			from.Substitution = nil // only those of the loop are needed again, for fairness
		}
		p.worker.Poll()
	}
	if added != nil {
		steps[len(steps)-1].Replacement = show(next).textRanges(added)
	}
}

func (p *Problem) step(reader *structure.Reader, from *problem.Step, index int) report.Step {
	step := report.Step{Columns: p.view.cells(from.Term()), Tree: reader.Tree(from.Term())}
	if from.Rule != nil {
		step.Rule = p.locate(from.Rule.Span)
		step.Substitution, step.Objects = reader.Bindings(from.Rule, from.Substitution), reader.Objects(from.Rule, from.Substitution)
	}
	if from.Strategy != nil {
		step.Strategy = p.locate(from.Strategy.Span)
	}
	if p.options.ShowStrategy {
		step.Pending = p.strategyText(from.Pending)
	}
	step.StateLabel = p.view.stateLabel(from.Term(), from.Pending, index+1)
	if from.Next != term.None {
		step.Changes = reader.Changes(from.Term(), from.Next)
		step.EdgeLabel = p.view.edgeLabel(from.Name, from.Action)
	}
	return step
}

func (p *Problem) strategyText(expression *theory.Strategy) string {
	if expression == nil {
		return ""
	}
	return p.printer.Strategy(expression)
}

// A shownTerm is a term with its text, and the place there of each subterm.
type shownTerm struct {
	text   string
	places map[*theory.Term]theory.Range
}

// unfoldedBytes is about what a shownTerm takes for each subterm.
const unfoldedBytes = 200

// textRanges returns the ranges of some disjoint subterms, in order, with
// neighbours joined.
func (t shownTerm) textRanges(subterms []*theory.Term) []report.TextRange {
	var places []theory.Range
	for _, subterm := range subterms {
		if place, ok := t.places[subterm]; ok {
			places = append(places, t.withParentheses(place))
		}
	}
	slices.SortFunc(places, func(a, b theory.Range) int { return cmp.Compare(a.Start, b.Start) })
	var ranges []report.TextRange
	var done int32
	position := 0
	for _, place := range places {
		gap := t.text[done:max(done, place.Start)]
		start := position + utf8.RuneCountInString(gap)
		position, done = start+utf8.RuneCountInString(t.text[max(done, place.Start):max(done, place.End)]), max(done, place.End)
		if len(ranges) > 0 && strings.TrimSpace(gap) == "" {
			ranges[len(ranges)-1].End = position
		} else {
			ranges = append(ranges, report.TextRange{Start: start, End: position})
		}
	}
	return ranges
}

// withParentheses widens a range over those that group it, but not over those of a call.
func (t shownTerm) withParentheses(r theory.Range) theory.Range {
	before := t.text[:r.Start]
	if strings.HasPrefix(t.text[r.End:], ")") && (before == "(" || strings.HasSuffix(before, " (")) {
		return theory.Range{Start: r.Start - 1, End: r.End + 1}
	}
	return r
}
