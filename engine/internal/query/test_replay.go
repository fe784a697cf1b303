package query

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/digraph"
	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/model/history"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/problem"
	"maudelens/engine/report"
)

// Recorded steps may stand for many executions, and their loop may take several
// rounds to return to a state. Beyond these bounds the verdict is unknown.
const (
	mostRounds = 100
	mostVisits = 200_000
)

// A follower looks for an execution that takes the recorded steps and violates the formula.
type follower struct {
	*tester
	w      *space.Worker
	steps  []theory.RecordedStep
	loop   int // the index of the first step of the loop
	viable history.Viability

	path    []space.Hop
	letters [][]bool
	// visited has the histories that the formula cannot tell from one before.
	visited map[visit]bool
	// What is known so far: the most steps that could be taken, and why a whole execution was no violation.
	taken    int
	harmless string
}

// A visit is a state, and a digest of all that matters about the way there.
type visit struct {
	state space.ID
	past  string
}

func (t *tester) replay() error {
	if err := t.prepare(nil, needs{columns: space.Labels}); err != nil {
		return err
	}
	if t.logic != logic.LTL {
		return machine.InputErrorf("one execution cannot decide a formula of %s, so `replay` needs one of LTL", t.logic)
	}
	test := t.property.Test
	f := &follower{tester: t, w: t.model.NewWorker(t.Context), steps: slices.Concat(test.Prefix, test.Cycle), loop: len(test.Prefix), visited: map[visit]bool{}}
	f.viable.MaxStates = t.limits.MaxStates
	initial, err := f.w.Initial()
	if err == nil {
		err = f.follow(initial, "")
	}
	switch {
	case errors.Is(err, errViolates):
		return nil
	case err != nil:
		return err
	case f.harmless != "":
		t.result.Explanation = f.harmless
	default:
		index := f.stepAt(f.taken)
		t.result.Test.Step = index + 1
		t.result.Explanation = fmt.Sprintf("Step %d, %s, cannot be taken.", index+1, f.steps[index].Text)
		if f.taken > index {
			t.result.Explanation = fmt.Sprintf("Step %d, %s, cannot be taken when the loop is repeated.", index+1, f.steps[index].Text)
		}
		f.doubtLabel(f.steps[index].Label)
	}
	return nil
}

// errViolates ends the search once the result has a violation.
var errViolates = errors.New("the execution violates the formula")

// stepAt returns the index of the step that follows so many others.
func (f *follower) stepAt(taken int) int {
	if taken < len(f.steps) {
		return taken
	}
	return f.loop + (taken-f.loop)%(len(f.steps)-f.loop)
}

// follow goes on from the state at the end of the path. The past sums up the
// propositions along the path, and the states in which rounds of the loop began.
func (f *follower) follow(state space.ID, past string) error {
	taken, round := len(f.path), len(f.steps)-f.loop
	if f.visited[visit{state, past}] {
		return nil
	}
	if len(f.visited) > mostVisits || taken > f.loop+round*mostRounds {
		return &report.LimitError{Limit: report.DepthLimit, Reason: "the recorded steps stand for too many executions, or their loop never returns to a state"}
	}
	f.visited[visit{state, past}], f.taken = true, max(f.taken, taken)
	if round > 0 && taken >= f.loop && f.stepAt(taken) == f.loop {
		for start := f.loop; start < taken; start += round {
			if f.path[start].State == state {
				if err := f.judge(space.Path{Prefix: f.path[:start], Cycle: f.path[start:]}); err != nil {
					return err
				}
				// An unfair loop does not excuse what went wrong before it.
				f.letters = f.letters[:taken]
				return f.judgePrefix(f.path[taken-1].State)
			}
		}
		past += fmt.Sprint(state, ";")
	}
	letter := make([]bool, len(f.propositions))
	for prop := range letter {
		var err error
		if letter[prop], err = f.w.Valuation(state).Value(prop); err != nil {
			return err
		}
	}
	f.letters, past = append(f.letters[:taken], letter), digest(past, letter)
	var hops []int32
	if round > 0 || taken < len(f.steps) {
		var err error
		if hops, err = f.matching(state, f.steps[f.stepAt(taken)]); err != nil {
			return err
		}
	} else {
		f.harmless = "The steps can be taken, and do not violate the formula."
	}
	if len(hops) == 0 {
		return f.judgePrefix(state)
	}
	for _, edge := range hops {
		targets, err := f.w.Successors(state)
		if err == nil {
			f.path = append(f.path[:taken], space.Hop{State: state, Edge: edge})
			err = f.follow(targets[edge], past)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func digest(past string, letter []bool) string {
	sum := sha256.Sum256(fmt.Append(nil, past, letter))
	return string(sum[:])
}

// matching returns the edges of a state that a recorded step stands for.
func (f *follower) matching(state space.ID, step theory.RecordedStep) (hops []int32, err error) {
	targets, err := f.w.Successors(state)
	if err != nil {
		return nil, err
	}
	edges, ways, err := f.w.Explorer.Explained(f.w.State(state))
	if err != nil {
		return nil, err
	}
	err = f.worker.Try(func() {
		for i, edge := range edges {
			if model.Name(f.w.Explorer, edge.Label) != step.Label.Text || !f.agree(step.Bindings, ways[i].Substitution) {
				continue
			}
			for hop, target := range targets {
				if f.w.State(target) == edge.To && f.w.Label(state, hop) == edge.Label && !slices.Contains(hops, int32(hop)) {
					hops = append(hops, int32(hop))
				}
			}
		}
	})
	return hops, err
}

func (f *follower) agree(recorded, found []theory.Binding) bool {
	for _, want := range recorded {
		for _, have := range found {
			if have.Variable.Variable() == want.Variable.Variable() && f.reduce(have.Value) != f.reduce(want.Value) {
				return false
			}
		}
	}
	return true
}

// judgePrefix looks at a path that the steps do not continue. It is a violation if
// the formula has failed whatever comes next, and some execution starts so.
func (f *follower) judgePrefix(last space.ID) error {
	length := logic.BadPrefix(f.formula, f.letters)
	if length == 0 {
		return nil
	}
	hops := append(slices.Clone(f.path[:len(f.letters)-1]), space.Hop{State: last})[:length]
	hops[length-1].Edge = digraph.NoEdge
	if viable, err := f.viable.Viable(f.w, hops[length-1].State); err != nil || !viable {
		return err
	}
	return f.judge(space.Path{Prefix: hops})
}

// judge looks at an execution that the steps stand for.
func (f *follower) judge(path space.Path) error {
	shown, err := f.trace(path, f.result)
	if errors.Is(err, problem.ErrUnfairLoop) || err == nil && !f.isFair(path) {
		f.harmless = "The steps can be taken, but their loop is not fair."
		return nil
	}
	if err != nil {
		return err
	}
	word := &shown.replay.Word
	length := logic.BadPrefix(f.formula, word.Letters)
	if word.Satisfies(f.formula) {
		f.harmless = "The steps can be taken, and do not violate the formula."
		return nil
	}
	where := "The recorded loop can be repeated for ever"
	if length > 0 {
		shown.Violation, f.result.Test.Step = new(length-1), length-1
		if where = "The initial state is a violation"; length > 1 {
			where = fmt.Sprintf("Step %d, %s, leads to the violation", length-1, f.steps[f.stepAt(length-2)].Text)
		}
	}
	f.result.Verdict, f.result.Counterexample = report.Violated, shown.Trace
	f.result.Explanation = where + ": " + logic.WhyNot(f.formula, word, f.names)
	return errViolates
}

// isFair reports whether a loop leaves each iteration that it repeats, where those must be finite.
func (f *follower) isFair(path space.Path) bool {
	var marks []accept.Mark
	for _, hop := range path.Cycle {
		marks = append(marks, f.w.Marks(hop.State, int(hop.Edge))...)
	}
	return !slices.ContainsFunc(marks, func(m accept.Mark) bool { return !slices.Contains(marks, accept.Mark{Pair: m.Pair, Granted: true}) })
}

// doubtLabel warns of a step that cannot be taken only because its rule has another name.
func (f *follower) doubtLabel(label theory.Name) {
	hasLabel := func(rule *theory.Statement) bool { return rule.Label.Text == label.Text }
	if slices.Contains([]string{"solution", "deadlock", "unlabeled"}, label.Text) || strings.HasPrefix(label.Text, "opaque(") ||
		slices.ContainsFunc(f.property.Module.StatementsOf(theory.Rule), hasLabel) {
		return
	}
	f.result.Doubts = append(f.result.Doubts, report.Doubt{
		Code: "impossible-action", Location: f.locate(label.Span),
		Message: fmt.Sprintf("no rule has the label `%s`; if it was renamed, the test needs the new name", label.Text),
	})
}
