// Package inspect is the dialogue of `maudelens step`, and of the editors' view
// of it. A line of input goes in, and an outline comes out.
//
// What always holds: a session's only state is its path, which each outline
// repeats, so any process can take the next line. A line that fails changes nothing.
package inspect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/engine/report"
	"maudelens/internal/present"
)

// A Session is at a point of an execution of a property's model.
type Session struct {
	Snapshot *analysis.Snapshot
	Property *theory.Property
	Command  *theory.Command // that the property stands for, or nil
	Limits   engine.Limits
	Progress func(engine.Progress)
	Path     []report.Move
}

// A Verb is the first word of a line.
type Verb struct {
	Name, Argument, Help string

	do func(s *Session, ctx context.Context, argument string) (*Outline, error)
}

// Verbs returns those that a user types, in the order of the help.
func Verbs() []Verb {
	return []Verb{
		{"steps", "", "list the enabled steps; take one by its number or its label", (*Session).steps},
		{"back", "[N]", "undo the last N steps", (*Session).back},
		{"random", "[N [SEED]]", "take N steps at random", (*Session).random},
		{"until", "PROPOSITION", "take a shortest way to a state where it is true", (*Session).until},
		{"path", "", "list the steps so far", (*Session).path},
		{"why", "[RULE|PROPOSITION|STRATEGY]", "say why it does not apply here, or why the state is stuck", (*Session).why},
		{"never", "RULE|PROPOSITION", "find its nearest miss from here on", (*Session).never},
		{"reduce", "TERM", "reduce a term, with %t for the state", (*Session).reduce},
		{"trace", "[TERM]", "likewise, with the tree of calls", (*Session).trace},
		{"help", "", "list these", (*Session).help},
	}
}

// Do answers a line.
func (s *Session) Do(ctx context.Context, line string) (*Outline, error) {
	line = strings.TrimSpace(line)
	name, argument, _ := strings.Cut(line, " ")
	do := (*Session).take
	verbs := append(Verbs(), Verb{Name: "calls", do: (*Session).calls}, Verb{Name: "profile", do: (*Session).profile}, Verb{do: (*Session).steps})
	if i := slices.IndexFunc(verbs, func(v Verb) bool { return v.Name == name }); i >= 0 {
		do, line = verbs[i].do, strings.TrimSpace(argument)
	}
	outline, err := do(s, ctx, line)
	if err != nil {
		return nil, err
	}
	outline.Path, outline.Nodes = append([]report.Move{}, s.Path...), append([]Node{}, outline.Nodes...)
	return outline, nil
}

func (s *Session) help(context.Context, string) (*Outline, error) {
	o := &Outline{Title: "Type one of these"}
	for _, v := range Verbs() {
		o.Nodes = append(o.Nodes, Node{Text: strings.TrimSpace(v.Name + " " + v.Argument), Detail: v.Help})
	}
	return o, nil
}

func (s *Session) fork(ctx context.Context, options report.StepOptions) (*report.Fork, error) {
	options.Limits, options.Progress = s.Limits, s.Progress
	return engine.Steps(ctx, s.Snapshot, s.Property, options)
}

// stateWidth is the width that the tree of a state is laid out for.
const stateWidth = 100

// move goes where some options lead, and lists the steps there.
func (s *Session) move(ctx context.Context, options report.StepOptions) (*Outline, error) {
	fork, err := s.fork(ctx, options)
	if err != nil {
		return nil, err
	}
	o := &Outline{Title: "At the start"}
	if n := len(fork.Path); n > 0 {
		o.Title = fmt.Sprintf("After %s: %s", present.Count(n, "step"), Labels(fork.Path))
	}
	s.Path = fork.Path
	state := Node{Text: "state"}
	for _, line := range present.Tree(fork.Parts, fork.Tree, stateWidth) {
		state.Children = append(state.Children, Node{Text: line})
	}
	if o.Nodes = []Node{state}; fork.Pending != "" {
		o.Nodes = append(o.Nodes, Node{Text: "next: " + fork.Pending})
	}
	for i, choice := range fork.Choices {
		changes := strings.Join(present.ChangeTexts(choice.Changes), "; ")
		if changes == "" {
			changes = "no change"
		}
		number := strconv.Itoa(i + 1)
		o.Nodes = append(o.Nodes, Node{Text: number + ". " + choice.Label, Detail: present.Shorten(changes, 400), Location: choice.Rule, Open: number})
	}
	if fork.Solution {
		o.Nodes = append(o.Nodes, Node{Text: "the strategy may end here"})
	} else if len(fork.Choices) == 0 {
		o.Nodes = append(o.Nodes, Node{Text: "no step is enabled", Detail: "`why` says what is in the way", Open: "why"})
	}
	return o, nil
}

func (s *Session) steps(ctx context.Context, _ string) (*Outline, error) {
	return s.move(ctx, report.StepOptions{Path: s.Path})
}

func (s *Session) take(ctx context.Context, text string) (*Outline, error) {
	fork, err := s.fork(ctx, report.StepOptions{Path: s.Path})
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(fork.Choices, func(c report.Choice) bool { return c.Label == text })
	number, err := strconv.Atoi(text)
	switch {
	case err == nil && (number < 1 || number > len(fork.Choices)):
		return nil, fmt.Errorf("there is no step %d: this state has %s", number, present.Count(len(fork.Choices), "step"))
	case err == nil:
		i = number - 1
	case i < 0 && slices.Contains(engine.Subjects(s.Property.Module), text):
		return nil, fmt.Errorf("`%s` is not enabled here; `why %[1]s` says why", text)
	case i < 0:
		return nil, fmt.Errorf("`%s` is no step and no command; `help` lists the commands", text)
	}
	return s.move(ctx, report.StepOptions{Path: append(slices.Clip(s.Path), fork.Choices[i].Move)})
}

// numbers reads up to as many numbers as it has defaults for.
func numbers(text string, defaults ...int64) ([]int64, error) {
	for i, word := range strings.Fields(text) {
		n, err := strconv.ParseInt(word, 10, 64)
		if err != nil || n < 0 || i >= len(defaults) {
			return nil, fmt.Errorf("`%s` is not a number of steps; `help` lists the commands", text)
		}
		defaults[i] = n
	}
	return defaults, nil
}

func (s *Session) back(ctx context.Context, text string) (*Outline, error) {
	n, err := numbers(text, 1)
	if err != nil {
		return nil, err
	}
	return s.move(ctx, report.StepOptions{Path: s.Path[:max(0, int64(len(s.Path))-n[0])]})
}

func (s *Session) random(ctx context.Context, text string) (*Outline, error) {
	n, err := numbers(text, 1, rand.Int64())
	if err != nil {
		return nil, err
	}
	return s.move(ctx, report.StepOptions{Path: s.Path, Random: int(n[0]), Seed: uint64(n[1])})
}

func (s *Session) until(ctx context.Context, text string) (*Outline, error) {
	if text == "" {
		return nil, errors.New("`until` needs a proposition, or a Boolean term with %t for the state")
	}
	return s.move(ctx, report.StepOptions{Path: s.Path, Until: text})
}

func (s *Session) path(context.Context, string) (*Outline, error) {
	o := &Outline{Title: present.Count(len(s.Path), "step") + " so far"}
	for i, move := range s.Path {
		o.Nodes = append(o.Nodes, Node{Text: fmt.Sprintf("%d. %s", i+1, move.Label), Detail: move.Term, Open: fmt.Sprint("back ", len(s.Path)-i-1)})
	}
	return o, nil
}

func (s *Session) why(ctx context.Context, subject string) (*Outline, error) {
	return s.explain(ctx, report.WhyOptions{Subject: subject})
}

// never moves to the nearest miss, so that the user can look around there.
func (s *Session) never(ctx context.Context, subject string) (*Outline, error) {
	return s.explain(ctx, report.WhyOptions{Subject: subject, Reachable: true})
}

func (s *Session) explain(ctx context.Context, options report.WhyOptions) (*Outline, error) {
	options.Limits, options.Progress, options.Path = s.Limits, s.Progress, s.Path
	answer, err := engine.Why(ctx, s.Snapshot, s.Property, options)
	if err != nil {
		return nil, err
	}
	o := &Outline{Title: answer.Summary, Nodes: Reasons(answer.Reasons)}
	if len(answer.Path) > 0 {
		o.Nodes = append(o.Nodes, Node{Text: "after " + Labels(answer.Path), Detail: present.Shorten(answer.Term, 400)})
	}
	if options.Reachable {
		s.Path = slices.Concat(s.Path, answer.Path)
	}
	return o, nil
}

func (s *Session) reduction(ctx context.Context, text string, options report.ReduceOptions) (*report.Reduction, error) {
	property := *s.Property
	if strings.Contains(text, "%t") {
		fork, err := s.fork(ctx, report.StepOptions{Path: s.Path})
		if err != nil {
			return nil, err
		}
		text = strings.ReplaceAll(text, "%t", "("+fork.Term+")")
	}
	if text != "" {
		var faults []theory.Diagnostic
		if property.Initial, faults = s.Snapshot.ParseTerm(property.Module, text); property.Initial == nil {
			return nil, &engine.InputError{Message: "cannot read the term `" + present.Brief(text, 80) + "`", Diagnostics: faults}
		}
	}
	options.Limits, options.Progress = s.Limits, s.Progress
	return engine.Reduce(ctx, s.Snapshot, &property, options)
}

func (s *Session) reduce(ctx context.Context, text string) (*Outline, error) {
	return s.reduced(ctx, text, report.ReduceOptions{})
}

func (s *Session) trace(ctx context.Context, text string) (*Outline, error) {
	return s.reduced(ctx, text, report.ReduceOptions{Trace: true, Depth: prefetched})
}

// prefetched is how many levels of calls an outline has before one must be expanded.
const prefetched = 8

func (s *Session) reduced(ctx context.Context, text string, options report.ReduceOptions) (*Outline, error) {
	r, err := s.reduction(ctx, text, options)
	if err != nil {
		return nil, err
	}
	o := &Outline{Title: "result " + r.Sort + ": " + r.Result, Nodes: append(Reasons(r.Stuck), Calls(r.Calls, 0, 0, r.Count, text)...)}
	if r.Result == "" {
		o.Title = "unknown: " + r.Reason
	} else if r.Reason != "" {
		o.Nodes = append(o.Nodes, Node{Text: "the trace is incomplete: " + r.Reason})
	}
	if len(r.Calls) == 1 {
		o.Nodes[len(r.Stuck)].Folded = false
	}
	return o, nil
}

func (s *Session) calls(ctx context.Context, text string) (*Outline, error) {
	words := append(strings.SplitN(text, " ", 4), "", "", "")
	n, err := numbers(strings.Join(words[:3], " "), 0, 0, report.CallsPerPage)
	if err != nil {
		return nil, err
	}
	under, from, to := n[0], n[1], n[2]
	if to-from > report.CallsPerPage {
		return &Outline{Nodes: ranges(under, from, to, words[3])}, nil
	}
	r, err := s.reduction(ctx, words[3], report.ReduceOptions{Trace: true, Under: under, From: from, Depth: prefetched})
	if err != nil {
		return nil, err
	}
	if len(r.Calls) == 0 && r.Reason != "" {
		return nil, &engine.LimitError{Limit: r.Limit, Reason: r.Reason}
	}
	return &Outline{Nodes: Calls(r.Calls[:max(0, min(int64(len(r.Calls)), to-from))], under, from, 0, words[3])}, nil
}

func (s *Session) profile(ctx context.Context, _ string) (*Outline, error) {
	var entries []report.ProfileEntry
	if s.Command != nil {
		options := engine.RunOptions{Limits: s.Limits, Progress: s.Progress, MaxSolutions: report.CallsPerPage, Profile: true}
		runner := engine.NewRunner(s.Snapshot, io.Discard, options)
		if _, err := runner.Execute(ctx, s.Command); err != nil {
			return nil, err
		}
		entries = runner.Profile()
	} else {
		var err error
		if entries, err = engine.Profile(ctx, s.Snapshot, s.Property, engine.CheckOptions{Limits: s.Limits, Progress: s.Progress}); err != nil {
			return nil, err
		}
	}
	return &Outline{Title: "Where the time goes, without the engine's caches", Nodes: Profile(entries)}, nil
}
