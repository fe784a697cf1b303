package script

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// traceSettings are those of set trace, trace select and set profile. The zero value has Maude's defaults.
type traceSettings struct {
	on, selecting, profile, keepProfile bool
	// hidden has the parts that set trace has turned off, such as condition or eq.
	hidden             map[string]bool
	selected, excluded []string
}

// set follows a setting, and reports whether it is one of these.
func (s *traceSettings) set(name string, enable bool) bool {
	part, isTrace := strings.CutPrefix(name, "trace ")
	switch {
	case name == "trace":
		s.on = enable
	case name == "trace select":
		s.selecting = enable
	case name == "profile":
		s.profile = enable
	case name == "clear profile":
		s.keepProfile = !enable
	case isTrace && traceParts[part] != "":
		if s.hidden == nil {
			s.hidden = map[string]bool{}
		}
		s.hidden[traceParts[part]] = !enable
	default:
		return false
	}
	return true
}

var traceParts = map[string]string{
	"condition": "condition", "substitution": "substitution", "rewrite": "rewrite", "body": "body", "builtin": "builtin",
	"mb": "mb", "mbs": "mb", "eq": "eq", "eqs": "eq", "rl": "rl", "rls": "rl", "sd": "sd", "sds": "sd",
}

// choose follows trace select, deselect, exclude and include.
func (s *traceSettings) choose(words []string) error {
	if len(words) == 0 || !slices.Contains([]string{"select", "deselect", "exclude", "include"}, words[0]) {
		return errors.New("`trace` needs `select` or `deselect` and then operators or labels, or `exclude` or `include` and then modules")
	}
	list, names := &s.selected, operatorNames(words[1:])
	if strings.HasSuffix(words[0], "clude") {
		list = &s.excluded
	}
	if *list = slices.DeleteFunc(*list, func(name string) bool { return slices.Contains(names, name) }); words[0] == "select" || words[0] == "exclude" {
		*list = append(*list, names...)
	}
	return nil
}

// tracing reports whether the present command prints a trace. There is no prompt
// for a debug command to stop at, so it prints all that the prompt would step through.
func (r *Runner) tracing() bool {
	return r.settings.trace.on || r.command != nil && slices.Contains(r.command.Modifiers, "debug")
}

func (r *Runner) mode() mode.Mode {
	switch {
	case r.Observer != nil:
		return mode.Stepped()
	case r.tracing() || r.settings.trace.profile || r.options.Profile:
		return mode.Traced()
	}
	return mode.Fast()
}

// observe gives the job's events to all that want them.
func (j *job) observe() {
	var observers []rewrite.Observer
	if j.Observer != nil {
		observers = append(observers, j.Observer)
	}
	if j.options.Profile {
		j.profile.Rest()
		observers = append(observers, j.profile.Observe)
	}
	if j.settings.trace.profile {
		observers = append(observers, j.commandProfile.Observe)
	}
	if j.tracing() && j.Observer == nil {
		observers = append(observers, (&tracer{job: j}).observe)
	}
	j.w.Program.Observer = func(w *rewrite.Worker, e rewrite.Event) {
		for _, observer := range observers {
			observer(w, e)
		}
	}
}

// A tracer prints events as Maude does.
type tracer struct {
	*job
	trials  int
	solving int   // the fragments in progress
	open    []int // the number of each match in progress, or 0 if it is not printed
}

const stars = "*********** "

func (t *tracer) shows(w *rewrite.Worker, e rewrite.Event) bool {
	s, names, part := &t.settings.trace, []string{}, "builtin"
	if statement := e.Statement; statement != nil {
		names, part = append(names, statement.Label.Text), [...]string{"mb", "eq", "rl", "sd"}[statement.Form]
		if statement.Form == theory.Definition {
			names = append(names, statement.Call.Strat.Name)
		} else if statement.Left.Op != nil {
			names = append(names, statement.Left.Op.Name)
		}
	} else if s.hidden["eq"] {
		return false
	} else if op := w.Op(e.Subject); op != nil {
		names = append(names, op.Name)
	}
	return !s.hidden[part] && !slices.Contains(s.excluded, t.command.Module.Name) && (e.Statement == nil || !slices.Contains(s.excluded, e.Statement.Module)) &&
		(!s.selecting || slices.ContainsFunc(names, func(name string) bool { return slices.Contains(s.selected, name) }))
}

func (t *tracer) observe(w *rewrite.Worker, e rewrite.Event) {
	// Without conditions, all that happens inside one is left out.
	inside := t.settings.trace.hidden["condition"] && t.solving > 0
	switch e.Kind {
	case rewrite.Solving, rewrite.Resolving:
		t.solving++
	case rewrite.Solved, rewrite.Failed:
		t.solving--
	default:
	}
	// A model checker has a worker of its own, and only that can read its terms.
	own := t.w
	t.w = w
	defer func() { t.w = own }()
	switch e.Kind {
	case rewrite.Matched:
		if t.open = append(t.open, 0); len(e.Statement.Condition) > 0 && !t.settings.trace.hidden["condition"] && t.shows(w, e) {
			t.trials++
			t.open[len(t.open)-1] = t.trials
			t.statement("trial #"+strconv.Itoa(t.trials), e.Statement, e.Bindings())
		}
	case rewrite.Ended:
		t.open = t.open[:max(len(t.open)-1, 0)]
	case rewrite.Applied, rewrite.Remembered:
		if !inside && t.shows(w, e) {
			t.applied(e)
		}
	case rewrite.Reached:
		if e.Statement != nil && t.shows(w, e) {
			t.statement("strategy call", e.Statement, e.Calls()[0].Bindings)
			t.printf("subject --> %s\n", t.text(e.Subject))
		}
	default:
		if len(t.open) > 0 && t.open[len(t.open)-1] > 0 {
			t.condition(e, t.open[len(t.open)-1])
		}
	}
	t.must(t.flushNowAndThen())
}

var fragmentHeadings = map[rewrite.EventKind]string{
	rewrite.Solving: "solving", rewrite.Resolving: "re-solving", rewrite.Solved: "success for", rewrite.Failed: "failure for",
}

func (t *tracer) condition(e rewrite.Event, trial int) {
	switch heading := fragmentHeadings[e.Kind]; {
	case e.Kind == rewrite.Satisfied:
		t.printf(stars+"success #%d\n", trial)
	case e.Kind == rewrite.Exhausted:
		t.printf(stars+"failure #%d\n", trial)
	case heading != "":
		t.printf(stars+"%s condition fragment\n%s\n", heading, t.printer(t.command.Module).Condition(e.Statement.Condition[e.Fragment:e.Fragment+1]))
		if e.Kind == rewrite.Solved {
			t.substitution(e.Bindings())
		}
	}
}

func (t *tracer) applied(e rewrite.Event) {
	switch s := e.Statement; {
	case s != nil:
		t.statement([...]string{"membership axiom", "equation", "rule"}[s.Form], s, e.Bindings())
	case t.settings.trace.hidden["body"]:
	case e.Kind == rewrite.Remembered:
		t.printf(stars+"equation\n(memo table lookup for symbol %s)\n", t.w.Op(e.Subject).Name)
	default:
		t.printf(stars+"equation\n(built-in equation for symbol %s)\n", t.w.Op(e.Subject).Name)
	}
	switch {
	case t.settings.trace.hidden["rewrite"]:
	case e.Result == term.None:
		t.printf("%s: %s becomes %s\n", t.w.Sort(e.Subject), t.text(e.Subject), e.Statement.Sort)
	default:
		t.printf("%s\n--->\n%s\n", t.text(e.Subject), t.text(e.Result))
	}
}

func (t *tracer) statement(heading string, s *theory.Statement, bindings []rewrite.Binding) {
	if !t.settings.trace.hidden["body"] {
		t.printf(stars+"%s\n%s\n", heading, t.printer(t.command.Module).Statement(s))
		t.substitution(bindings)
	} else if s.Label.Text != "" {
		t.printf("%s\n", s.Label.Text)
	} else {
		t.printf("(unlabeled %s)\n", heading)
	}
}

func (t *tracer) substitution(bindings []rewrite.Binding) {
	if t.settings.trace.hidden["substitution"] {
		return
	}
	if len(bindings) == 0 {
		t.printf("empty substitution\n")
	}
	for _, b := range bindings {
		value := "(unbound)"
		if b.Value != term.None {
			value = t.text(b.Value)
		}
		t.printf("%s --> %s\n", t.printer(t.command.Module).Term(&theory.Term{Text: b.Variable.Name, Sort: b.Variable.Sort}), value)
	}
}
