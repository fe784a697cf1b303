package export

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"maudelens/engine/report"
	"maudelens/internal/present"
)

// mermaidText writes as an entity whatever Mermaid or HTML could take for
// syntax, and the spaces that they would drop.
func mermaidText(text string) string {
	var out strings.Builder
	previous := ' '
	text = present.Printable(text)
	for i, r := range text {
		switch {
		case r == ' ' && previous == ' ':
			out.WriteString("#160;")
		case r == ':' && strings.HasPrefix(text[i:], ": ") && !strings.HasSuffix(text[:i], "wrap"),
			r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)), strings.ContainsRune(" (),.'=+-/→−", r):
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, "#%d;", r)
		}
		previous = r
	}
	return out.String()
}

// Mermaid writes a trace as a sequence diagram, up to its violation unless unfold
// is set. Mermaid has no slanted arrows, so a message stands at the step that
// consumes it, and names the step that sent it.
func Mermaid(out io.Writer, result *report.CheckResult, trace *report.Trace, unfold bool) error {
	m := mermaid{Writer: bufio.NewWriter(out)}
	var steps []*report.Step
	if trace != nil {
		steps, m.chart = present.Steps(trace), present.ChartOf(trace)
	}
	if m.chart == nil {
		m.chart = &present.Chart{Lifelines: []string{cmp.Or(result.Property.Module, "model")}, Actors: make([]int, len(steps))}
	}
	folded := trace != nil && trace.Violation != nil && !unfold
	if folded {
		steps = steps[:*trace.Violation]
	}
	fmt.Fprintln(m, "sequenceDiagram")
	for i, name := range m.chart.Lifelines {
		fmt.Fprintf(m, "  participant p%d as %s\n", i, mermaidText(name))
	}
	if slices.ContainsFunc(m.chart.Arrows, func(a present.Arrow) bool {
		return a.From == present.Nobody || a.Ended != present.Nobody && a.To == present.Nobody
	}) {
		fmt.Fprintln(m, "  participant outside as (outside)")
	}
	m.note(present.Nobody, present.Verdict(result)+": "+present.Claim(result.Property))
	ending := map[int][]present.Arrow{}
	for _, arrow := range m.chart.Arrows {
		if arrow.Ended >= len(steps) {
			arrow.Ended = present.Nobody
		}
		if arrow.Sent < len(steps) {
			ending[arrow.Ended] = append(ending[arrow.Ended], arrow)
		}
	}
	for i, step := range steps {
		if i == len(trace.Prefix) && !folded {
			fmt.Fprintln(m, "  loop for ever")
		}
		m.step(i, step, ending[i])
	}
	if trace != nil && len(trace.Cycle) > 0 && !folded {
		fmt.Fprintln(m, "  end")
	}
	for _, arrow := range ending[present.Nobody] {
		fate := "pending: "
		if arrow.Later > 0 && !folded {
			fate = fmt.Sprintf("for step %d of a later turn: ", arrow.Later)
		}
		m.note(arrow.From, fate+arrow.Text+sentAt(arrow))
	}
	if folded {
		m.note(present.Nobody, result.Explanation)
	}
	return m.Flush()
}

type mermaid struct {
	*bufio.Writer
	chart *present.Chart
}

func participant(lifeline int) string {
	if lifeline == present.Nobody {
		return "outside"
	}
	return fmt.Sprintf("p%d", lifeline)
}

func sentAt(arrow present.Arrow) string {
	if arrow.Sent == present.Nobody {
		return ""
	}
	return fmt.Sprintf(", from step %d", arrow.Sent+1)
}

func (m mermaid) step(index int, step *report.Step, consumed []present.Arrow) {
	for _, arrow := range consumed {
		shape, text := "->>", arrow.Text+sentAt(arrow)
		if arrow.Fate == present.Lost {
			shape, text = "--x", "lost: "+text
		}
		fmt.Fprintf(m, "  %s%s%s: %s\n", participant(arrow.From), shape, participant(arrow.To), mermaidText(text))
	}
	if step.Label == "" {
		return
	}
	lines := []string{fmt.Sprintf("%d. %s", index+1, step.Label)}
	actor := m.chart.Actors[index]
	for _, change := range step.Changes {
		if actor != present.Nobody && change.Object == m.chart.Lifelines[actor] {
			_, change.Place, _ = strings.Cut(change.Place, change.Object+".")
		}
		if !change.Message {
			lines = append(lines, present.Shorten(present.ChangeText(change), longestNote))
		}
	}
	m.note(actor, lines...)
}

const longestNote = 80

// note writes over one lifeline, or over all.
func (m mermaid) note(lifeline int, lines ...string) {
	over := participant(max(lifeline, 0))
	if last := len(m.chart.Lifelines) - 1; lifeline == present.Nobody && last > 0 {
		over += "," + participant(last)
	}
	for i, line := range lines {
		lines[i] = mermaidText(line)
	}
	fmt.Fprintf(m, "  Note over %s: %s\n", over, strings.Join(lines, "<br>"))
}
