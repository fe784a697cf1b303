package inspect

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

// An Outline is the answer to a line of input.
type Outline struct {
	Title string `json:"title"`
	Nodes []Node `json:"nodes"`
	// Path is where the session is afterwards.
	Path []report.Move `json:"path"`
}

// A Node is a line of an outline, with those under it.
type Node struct {
	Text     string           `json:"text"`
	Detail   string           `json:"detail,omitempty"` // of less weight
	Location *report.Location `json:"location,omitempty"`
	// Beside is a remark to show in the source, at Location.
	Beside   string `json:"beside,omitempty"`
	Children []Node `json:"children,omitempty"`
	// Folded says that the children should be hidden at first.
	Folded bool `json:"folded,omitempty"`
	// Expand is the input whose nodes are this one's children, and Open the input
	// that choosing the node stands for.
	Expand string `json:"expand,omitempty"`
	Open   string `json:"open,omitempty"`
}

// BindingsText words a substitution on a line.
func BindingsText(bindings []report.Binding) string {
	var texts []string
	for _, b := range bindings {
		if !present.IsCarried(b) {
			texts = append(texts, b.Variable+" = "+present.Shorten(b.Value, 60))
		}
	}
	return strings.Join(texts, "; ")
}

// ReasonText words a reason with what it is about.
func ReasonText(r report.Reason) string {
	if r.About == "" {
		return r.Message
	}
	return r.About + ": " + r.Message
}

// Reasons returns a node for each reason.
func Reasons(reasons []report.Reason) (nodes []Node) {
	for _, r := range reasons {
		nodes = append(nodes, Node{Text: ReasonText(r), Detail: BindingsText(r.Bindings), Location: r.Location, Children: Reasons(r.Because)})
	}
	return nodes
}

// Labels words the labels of a path.
func Labels(path []report.Move) string {
	const most = 30
	var labels []string
	for _, move := range path[max(0, len(path)-most):] {
		labels = append(labels, move.Label)
	}
	if len(path) > most {
		labels[0] = "…"
	}
	return strings.Join(labels, ", ")
}

// Calls returns the nodes for some of the count calls under one, from a position
// on. The others get nodes that expand, by an input that ends in the term.
func Calls(calls []report.Call, under, from, count int64, term string) (nodes []Node) {
	for _, c := range calls {
		n := Node{Text: c.Term + " = " + c.Result, Location: c.Location, Folded: true}
		switch {
		case c.Result == "":
			n.Text = c.Term + " has not ended"
		case c.By == "":
			n.Text = c.Term + " stays: no equation applies"
		case c.By != "equation":
			n.Detail = c.By
		}
		for _, failed := range Reasons(c.Failed) {
			failed.Text = "✗ " + failed.Text
			n.Children = append(n.Children, failed)
		}
		if c.Equation != "" {
			n.Children = append(n.Children, Node{Text: "✓ " + present.Shorten(c.Equation, 200), Detail: BindingsText(c.Bindings), Location: c.Location})
		}
		for _, condition := range c.Conditions {
			n.Children = append(n.Children, Node{Text: "if " + condition.Text, Detail: strings.Join(condition.Values, " = "), Location: condition.Location})
		}
		n.Children = append(n.Children, Calls(c.Calls, c.ID, 0, c.Count, term)...)
		nodes = append(nodes, n)
	}
	if from += int64(len(calls)); from < count {
		text := present.Count(count-from, "more call")
		if from == 0 {
			text = present.Count(count, "call")
		}
		nodes = append(nodes, Node{Text: "… " + text, Expand: callsInput(under, from, count, term)})
	}
	return nodes
}

func callsInput(under, from, to int64, term string) string {
	return strings.TrimSpace(fmt.Sprintf("calls %d %d %d %s", under, from, to, term))
}

// ranges divides more calls than a page has into at most a page of ranges.
func ranges(under, from, to int64, term string) (nodes []Node) {
	size := int64(report.CallsPerPage)
	for (to-from)/size >= report.CallsPerPage {
		size *= report.CallsPerPage
	}
	for ; from < to; from += size {
		end := min(from+size, to)
		nodes = append(nodes, Node{Text: fmt.Sprintf("calls %d to %d", from+1, end), Expand: callsInput(under, from, end, term)})
	}
	return nodes
}

// Profile returns a node for each statement that took time, the slowest first.
func Profile(entries []report.ProfileEntry) (nodes []Node) {
	var total float64
	for _, e := range entries {
		total += e.Seconds
	}
	for _, e := range entries {
		share := fmt.Sprintf("%.1f%%", 100*e.Seconds/cmp.Or(total, 1))
		counts := fmt.Sprintf("%s, tried %s", present.Count(e.Rewrites, "rewrite"), present.Count(e.Tries, "time"))
		n := Node{Text: fmt.Sprintf("%6s  %s", share, present.Shorten(e.Statement, 70)), Detail: counts, Location: e.Location}
		if !e.Library {
			n.Beside = share + " of the time, " + counts
		}
		nodes = append(nodes, n)
	}
	return nodes
}

// ErrorText words an error on one line, with the first fault in the input that caused it.
func ErrorText(err error) string {
	text := err.Error()
	if input, ok := errors.AsType[*report.InputError](err); ok && len(input.Diagnostics) > 0 && !strings.Contains(text, input.Diagnostics[0].Message) {
		text += ": " + input.Diagnostics[0].Message
	}
	return text
}

// mostWholeMoves is how many of the last moves of a path keep their terms. A client sends all of it with each request.
const mostWholeMoves = 200

// PathTo returns the moves of a trace up to its state with an index, through the
// prefix and then the cycle. One past the last is the start of the cycle again.
func PathTo(t *report.Trace, index int) (path []report.Move) {
	label := ""
	arrive := func(step report.Step) {
		if label != "" && label != "solution" && label != "deadlock" {
			path = append(path, report.Move{Label: label, Term: step.Term})
			if old := len(path) - 1 - mostWholeMoves; old >= 0 {
				path[old] = path[old].Abridged()
			}
		}
		label = step.Label
	}
	for i, step := range t.Whole(0) {
		if i > index {
			return path
		}
		arrive(step)
	}
	if again, ok := present.StepAt(t, len(t.Prefix)); ok && index >= len(t.Prefix)+len(t.Cycle) {
		arrive(again)
	}
	return path
}
