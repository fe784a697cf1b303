package script

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/term"
)

// printf ignores errors, since the writer remembers the first until it is flushed.
func (r *Runner) printf(format string, args ...any) { _, _ = fmt.Fprintf(r.out, format, args...) }

// rule prints the line that Maude puts before the output of a command.
func (r *Runner) rule() {
	if !r.settings.hideCommand || r.command.Verb == "echo" {
		r.printf("==========================================\n")
	}
}

// flushNowAndThen shows solutions as they come, without a write for each of a flood.
func (r *Runner) flushNowAndThen() error {
	const flood = 1000
	if r.flushes++; r.flushes > flood && time.Since(r.flushed) < time.Millisecond {
		return nil
	}
	r.flushed = time.Now()
	return r.out.Flush()
}

func words(c *theory.Command) string { return strings.Join(c.Words, " ") }

func (j *job) text(t term.Term) string {
	printer := j.printer(j.command.Module)
	if j.settings.printGraph {
		text := graphText(&j.w.Heap, t, printer.WithContext(j.w.Context()))
		j.w.Interrupted(term.Printing)
		return text
	}
	j.w.CheckPrintable(t, rewrite.TextBytes)
	text := printer.WithContext(j.w.Context()).Term(j.w.Export(t))
	j.w.Interrupted(term.Printing)
	return text
}

// echo prints the command as it was understood.
func (j *job) echo() {
	if j.settings.hideCommand {
		return
	}
	c, p := j.command, j.printer(j.command.Module)
	body := p.Term(c.Term)
	switch {
	case c.Strategy != nil:
		body += " using " + p.Strategy(c.Strategy)
	case c.Arrow != "":
		body += " " + c.Arrow + " " + p.Term(c.Pattern)
	case c.Pattern != nil:
		body = p.Term(c.Pattern) + " <=? " + body
	}
	if len(c.Condition) > 0 {
		body += " such that " + p.Condition(c.Condition)
	}
	j.printf("%s %sin %s : %s .\n", c.Verb, boundsText(c.Bounds), c.Module.Name, body)
}

func boundsText(bounds [2]int64) string {
	text := ""
	if bounds[0] >= 0 {
		text = strconv.FormatInt(bounds[0], 10)
	}
	if bounds[1] >= 0 {
		text += ", " + strconv.FormatInt(bounds[1], 10)
	}
	if text == "" {
		return ""
	}
	return "[" + text + "] "
}

func (j *job) printStatistics() {
	if j.settings.hideStatistics {
		return
	}
	if j.graph != nil {
		j.printf("states: %d  ", j.graph.States())
	}
	j.printf("rewrites: %d", j.w.Rewrites)
	if !j.settings.hideTiming {
		elapsed, rate := time.Since(j.started), "~"
		if elapsed >= time.Millisecond {
			rate = strconv.FormatInt(int64(float64(j.w.Rewrites)/elapsed.Seconds()), 10)
		}
		j.printf(" in %dms (%s rewrites/second)", elapsed.Milliseconds(), rate)
	}
	j.printf("\n")
}

func (j *job) printResult(t term.Term, sorted bool) {
	j.printStatistics()
	sort := "(sort not calculated)"
	if sorted {
		sort = j.w.Sort(t).Name
	}
	j.printf("result %s: %s\n", sort, j.text(t))
}

func (j *job) printSubstitution(variables []theory.Variable, values []term.Term) {
	if len(variables) == 0 {
		j.printf("empty substitution\n")
	}
	for i, v := range variables {
		name := j.printer(j.command.Module).Term(&theory.Term{Text: v.Name, Sort: v.Sort})
		j.printf("%s --> %s\n", name, j.text(values[i]))
	}
}

func (j *job) printAttribute(s *theory.Statement, value func(theory.Variable) term.Term) {
	for _, item := range s.Print {
		if item.Variable == nil {
			j.printf("%s", item.Text)
		} else if t := value(item.Variable.Variable()); t != term.None {
			j.printf("%s", j.text(t))
		}
	}
	if !j.settings.joinAttributes {
		j.printf("\n")
	}
	j.must(j.flushNowAndThen())
}
