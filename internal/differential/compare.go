package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

var errNoMaude = errors.New("there is no Maude to compare with: run `pip install maude`, or name a binary in $MAUDE")

// patience is how long a tool may take for a batch, which usually needs a second.
const patience = 2 * time.Minute

// A tool is a command line that lacks only the file to run.
type tool []string

// A transcript holds the answers to the commands of each module, by its name.
type transcript map[string][]string

// run returns what the tool has answered, even if it then failed or was stopped.
func (t tool) run(ctx context.Context, file string) (transcript, error) {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	output, err := exec.CommandContext(limited, t[0], append(slices.Clone(t[1:]), file)...).Output()
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		err = ctx.Err()
	}
	return readTranscript(string(output)), err
}

var (
	separator = regexp.MustCompile(`(?m)^=====+$`)
	echo      = regexp.MustCompile(`^[^:]* in (\S+) :`)
	answering = regexp.MustCompile(`^(result |Matched portion|\S+ --> |empty substitution)`)
)

func readTranscript(output string) transcript {
	answers := transcript{}
	// Maude indents the continuation of a line that it has wrapped.
	for _, block := range separator.Split(strings.ReplaceAll(output, "\n    ", " "), -1) {
		if name := echo.FindStringSubmatch(block); name != nil {
			answers[name[1]] = append(answers[name[1]], readAnswer(block))
		}
	}
	return answers
}

// readAnswer returns the set of a command's solutions, in a form that depends
// neither on their order nor on spaces beside punctuation.
func readAnswer(block string) string {
	var solutions []string
	for paragraph := range strings.SplitSeq(block, "\n\n") {
		lines := slices.DeleteFunc(strings.Split(paragraph, "\n"), func(line string) bool { return !answering.MatchString(line) })
		if slices.Sort(lines); len(lines) > 0 {
			solutions = append(solutions, tighten.Replace(strings.Join(strings.Fields(strings.Join(lines, " & ")), " ")))
		}
	}
	if slices.Sort(solutions); solutions == nil {
		return "no solution"
	}
	return strings.Join(slices.Compact(solutions), " | ")
}

var tighten = strings.NewReplacer("( ", "(", " )", ")", " ,", ",")

// compare runs a batch in both tools, and returns the number of modules on which they differ.
func compare(ctx context.Context, ours, maude tool, batch []module, file string, out io.Writer) (int, error) {
	var script strings.Builder
	script.WriteString(batch[0].preamble)
	for _, m := range batch {
		fmt.Fprintf(&script, "%s%s\n", m.text, strings.Join(m.commands, "\n"))
	}
	if err := os.WriteFile(file, []byte(script.String()), 0o600); err != nil {
		return 0, err
	}
	got, err := ours.run(ctx, file)
	if err != nil {
		return 0, err
	}
	want, err := maude.run(ctx, file)
	if err != nil {
		return 0, err
	}
	if len(batch) > 1 && (!got.covers(batch) || !want.covers(batch)) {
		// One module has stopped a tool, which must not count against the others.
		first, err := compare(ctx, ours, maude, batch[:len(batch)/2], file, out)
		if err != nil {
			return 0, err
		}
		second, err := compare(ctx, ours, maude, batch[len(batch)/2:], file, out)
		return first + second, err
	}
	differing := 0
	for _, m := range batch {
		if report := m.differences(got, want); report != "" {
			differing++
			fmt.Fprintf(out, "*** seed %d\n%s%s\n", m.seed, m.text, report)
		}
	}
	return differing, nil
}

func (t transcript) covers(batch []module) bool {
	last := batch[len(batch)-1]
	return len(t[last.name()]) == len(last.commands)
}

// answer returns false if the tool did not get as far as the command.
func (t transcript) answer(m module, command int) (string, bool) {
	if answers := t[m.name()]; command < len(answers) {
		return answers[command], true
	}
	return "no answer", false
}

// differences returns the commands that differ, each with both answers as
// comments, so that a report can be run as it stands.
func (m module) differences(ours, maude transcript) string {
	var report strings.Builder
	for i, command := range m.commands {
		got, answered := ours.answer(m, i)
		if want, _ := maude.answer(m, i); got != want || !answered {
			fmt.Fprintf(&report, "%s\n*** maudelens: %s\n*** Maude:     %s\n", command, got, want)
		}
	}
	return report.String()
}
