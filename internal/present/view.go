package present

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"maudelens/engine/report"
)

// A Shown is one of the traces of a result, with what is said about it.
type Shown struct {
	*report.Trace
	Kind        string // counterexample, witness or path
	Title       string
	Explanation string
	Notes       []string // how its loop is fair, or unfair
}

// Traces lists the traces of a result: its own, those of its doubts, and the further counterexamples.
func Traces(result *report.CheckResult) []Shown {
	if result == nil {
		return nil
	}
	var all []Shown
	switch trace := TraceOf(result); trace {
	case nil:
	case result.Counterexample:
		all = append(all, Shown{trace, "counterexample", "Counterexample", result.Explanation, slices.Concat(trace.Fairness, unfairness(result))})
	case result.Witness:
		all = append(all, Shown{trace, "witness", "Witness", result.Explanation, trace.Fairness})
	default:
		all = append(all, Shown{trace, "path", "Path", result.Reason, nil})
	}
	for _, doubt := range result.Doubts {
		if doubt.Trace != nil {
			all = append(all, Shown{doubt.Trace, "path", "Doubt: " + doubt.Code, doubt.Message, nil})
		}
	}
	for i, other := range result.Others {
		all = append(all, Shown{
			other.Trace, "counterexample", fmt.Sprintf("Counterexample %d", i+2), other.Explanation,
			append([]string{other.Difference}, other.Trace.Fairness...),
		})
	}
	return all
}

func unfairness(result *report.CheckResult) []string {
	var lines []string
	for _, unfair := range result.Unfair {
		lines = append(lines, Unfair(unfair))
	}
	return lines
}

// A View is a trace as the editors and the HTML page draw it. Its size goes with
// the first state and the changes, as it has no text of a long state.
type View struct {
	Kind         string       `json:"kind"`
	Title        string       `json:"title"`
	Explanation  string       `json:"explanation"`
	Notes        []string     `json:"notes,omitzero"`
	Propositions []string     `json:"propositions"`
	Columns      []Column     `json:"columns,omitzero"`
	LoopStart    int          `json:"loopStart"` // or -1
	Violation    int          `json:"violation"` // or -1
	Parts        report.Parts `json:"parts,omitzero"`
	Steps        []ViewStep   `json:"steps,omitzero"`
	Chart        *Chart       `json:"chart,omitzero"`
	Packed       *Packed      `json:"packed,omitzero"`
	// Sites holds each place in the source that a step refers to.
	Sites []report.Location `json:"-"`
	sites map[report.Location]int
}

// A Column is the value of a term in each state.
type Column struct {
	Term   string   `json:"term"`
	Values []string `json:"values"`
}

// A ViewStep is a state, and the step that leaves it.
type ViewStep struct {
	Label   string          `json:"label"`
	Tree    int             `json:"tree"`
	Values  []bool          `json:"values"`
	Changes []report.Change `json:"changes,omitzero"`
	Pieces  []Piece         `json:"pieces,omitzero"`  // only if all states are short, or have a label
	Objects []string        `json:"objects,omitzero"` // those that it matches or changes
	// Rule and Strategy count the sites from 1.
	Rule     int              `json:"rule,omitzero"`
	Strategy int              `json:"strategy,omitzero"`
	Bindings []report.Binding `json:"bindings,omitzero"`
	Facts    []Fact           `json:"facts,omitzero"`
}

// A Fact is something more to know about a step. Every view lists the facts, whatever they are.
type Fact struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// AtFact names the fact that says where in the state the rule applied.
const AtFact = "at"

// Facts returns the facts of a step.
func Facts(step *report.Step) []Fact {
	var facts []Fact
	if step.Position != nil && step.Position.Place != "" {
		facts = append(facts, Fact{AtFact, step.Position.Place})
	}
	if step.Pending != "" {
		facts = append(facts, Fact{"next", step.Pending})
	}
	return facts
}

// Steps returns the steps of the prefix and then the cycle, without copying them.
// In a compact trace, their terms and values must come from Trace.Whole.
func Steps(trace *report.Trace) []*report.Step {
	steps := make([]*report.Step, 0, len(trace.Prefix)+len(trace.Cycle))
	for _, part := range [][]report.Step{trace.Prefix, trace.Cycle} {
		for i := range part {
			steps = append(steps, &part[i])
		}
	}
	return steps
}

// ViewOf prepares a trace for drawing.
func ViewOf(shown Shown) *View {
	v := Heading(shown)
	v.AddSteps(shown)
	v.Parts, v.Chart = shown.Parts, ChartOf(shown.Trace)
	return v
}

// Heading returns a view without anything that grows with the trace.
func Heading(shown Shown) *View {
	v := &View{
		Kind: shown.Kind, Title: shown.Title, Explanation: shown.Explanation, Notes: shown.Notes, Propositions: append([]string{}, shown.Propositions...),
		LoopStart: -1, Violation: -1, sites: map[report.Location]int{},
	}
	if len(shown.Cycle) > 0 {
		v.LoopStart = len(shown.Prefix)
	}
	if shown.Violation != nil {
		v.Violation = *shown.Violation
	}
	for _, step := range Steps(shown.Trace) {
		v.site(step.Rule)
		v.site(step.Strategy)
	}
	return v
}

// site returns the number of a place in the source, from 1, or 0 for none.
func (v *View) site(l *report.Location) int {
	if l == nil {
		return 0
	}
	if v.sites[*l] == 0 {
		v.Sites, v.sites[*l] = append(v.Sites, *l), len(v.Sites)+1
	}
	return v.sites[*l]
}

// AddSteps adds the steps and the columns to the heading of a trace.
func (v *View) AddSteps(shown Shown) {
	for _, head := range shown.Columns {
		v.Columns = append(v.Columns, Column{Term: head})
	}
	asTerms, steps := ReadsAsTerms(shown.Trace), Steps(shown.Trace)
	v.Steps = make([]ViewStep, 0, len(steps))
	for index, whole := range shown.Whole(0) {
		step := &whole
		out := ViewStep{
			Label: cmp.Or(step.EdgeLabel, step.Label), Tree: step.Tree, Values: append([]bool{}, step.Propositions...), Changes: step.Changes,
			Objects: Involved(step), Rule: v.site(step.Rule), Strategy: v.site(step.Strategy), Bindings: Values(step), Facts: Facts(step),
		}
		if asTerms {
			out.Pieces = Pieces(step, steps[:index])
		}
		for i, value := range step.Columns {
			v.Columns[i].Values = append(v.Columns[i].Values, value)
		}
		v.Steps = append(v.Steps, out)
	}
}

const (
	longestBinding = 120
	longestCarried = 32
)

// IsCarried reports whether a variable only takes many items from one state to the next,
// as the rest of a configuration does. Its value would repeat the state.
func IsCarried(b report.Binding) bool {
	return b.Items > 0 && Shorten(b.Value, longestCarried) != b.Value
}

// Values returns the substitution of a whole step as the views show it. What is carried comes last, as a count.
func Values(step *report.Step) []report.Binding {
	values := slices.Grow([]report.Binding(nil), len(step.Substitution))
	var carried []report.Binding
	for _, b := range step.Substitution {
		if IsCarried(b) {
			carried = append(carried, report.Binding{Variable: b.Variable, Value: "(" + Count(b.Items, "item") + ")"})
		} else {
			values = append(values, report.Binding{Variable: b.Variable, Value: Shorten(b.Value, longestBinding)})
		}
	}
	return append(values, carried...)
}

// longestWhole is the length up to which a state is easier to read than its changes.
const longestWhole = 60

// ReadsAsTerms reports whether a trace is best shown state by state: all its
// states are short and have no objects, or the user has said how to show them.
func ReadsAsTerms(trace *report.Trace) bool {
	steps := Steps(trace)
	if len(trace.Parts) == 0 || steps[0].StateLabel != "" {
		return true
	}
	return !slices.ContainsFunc(trace.Parts, func(part report.Part) bool { return part.Class != "" }) &&
		!slices.ContainsFunc(steps, func(step *report.Step) bool {
			return step.Delta != "" || utf8.RuneCountInString(step.Term) > longestWhole
		})
}

// Involved returns the objects that a step matches or changes.
func Involved(step *report.Step) []string {
	objects := slices.Clone(step.Objects)
	for _, c := range step.Changes {
		if c.Object != "" && !slices.Contains(objects, c.Object) {
			objects = append(objects, c.Object)
		}
	}
	return objects
}

// A Filter chooses steps. The zero value chooses all.
type Filter struct {
	Only []string `json:"only,omitzero"` // rules, objects and places, of which a step must concern one
	Find string   `json:"find,omitzero"` // a text that its label, changes or values must have, in any case
}

// Admits reports whether a filter chooses a whole step.
func (f Filter) Admits(step *report.Step) bool {
	concerns := func(name string) bool {
		return name == step.Label || slices.Contains(Involved(step), name) ||
			slices.ContainsFunc(step.Changes, func(c report.Change) bool { return alters(c, name) })
	}
	if len(f.Only) > 0 && !slices.ContainsFunc(f.Only, concerns) {
		return false
	}
	if f.Find == "" {
		return true
	}
	texts := append(ChangeTexts(step.Changes), step.Label)
	for _, binding := range Values(step) {
		texts = append(texts, binding.Variable+" = "+binding.Value)
	}
	return strings.Contains(strings.ToLower(strings.Join(texts, "\n")), strings.ToLower(f.Find))
}

// alters reports whether a change is at or below a place, or replaces a value above it.
func alters(c report.Change, place string) bool {
	return isWithin(c.Place, place) || c.Before != "" && c.After != "" && c.Place != "" && isWithin(place, c.Place)
}

func isWithin(inner, outer string) bool {
	rest, ok := strings.CutPrefix(inner, outer)
	return ok && startsPlace(rest)
}

// Track returns what each state has at a place, and the steps that change it.
// It reports whether any state has the place.
func Track(trace *report.Trace, place string) (values []string, changing []int, known bool) {
	steps := Steps(trace)
	found := make([]int, len(steps))
	for i, step := range steps {
		text := ""
		if found[i] = Find(trace.Parts, step.Tree, place); i > 0 && found[i] == found[i-1] {
			text = values[i-1]
		} else if found[i] >= 0 {
			text, known = partText(trace.Parts, found[i]), true
		}
		if values = append(values, text); i > 0 && found[i] != found[i-1] {
			changing = append(changing, i-1)
		}
	}
	if last := len(steps) - 1; len(trace.Cycle) > 0 && found[last] != found[len(trace.Prefix)] {
		changing = append(changing, last)
	}
	return values, changing, known
}

// Pin adds a place to the columns of a trace, if any state has it.
func Pin(trace *report.Trace, place string) bool {
	values, _, known := Track(trace, place)
	if known {
		trace.Columns = append(slices.Clip(trace.Columns), place)
		for i, step := range Steps(trace) {
			step.Columns = append(step.Columns, values[i])
		}
	}
	return known
}

// Places lists the places of a state that have a line when it is taken apart.
func Places(parts report.Parts, root int) []string {
	var places []string
	for _, line := range TreeLines(parts, root, 0) {
		if line.Place != "" {
			places = append(places, line.Place)
		}
	}
	return slices.Compact(places)
}
