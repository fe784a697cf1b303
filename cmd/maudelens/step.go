package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/peterh/liner"
	"github.com/spf13/cobra"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/inspect"
)

func newStepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "step FILE TERM [STRATEGY]",
		Short: "Walk through a model, one step at a time",
		Long: `List the steps that are enabled in a state, with what each would change, and
take the one that you pick. Type help at the prompt for the other commands.

The limits apply to each command, and Control-C stops the one that is running.
When standard input is no terminal, its lines are the commands.`,
		Example: "  maudelens step rollout.maude 'fleet(2)'",
		Args:    arguments(2, 3),
	}
	flags, format := addModelFlags(cmd), formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		snapshot, err := analyzeFile(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		property, err := flags.property(cmd, snapshot, analysis.Claim{Initial: args[1], Strategy: strings.Join(args[2:], "")})
		if err != nil {
			return err
		}
		p := &prompt{cmd: cmd, json: *format == "json", progress: newProgressLine(cmd.ErrOrStderr())}
		p.session = inspect.Session{Snapshot: snapshot, Property: property, Limits: *flags.limits, Progress: p.progress.report}
		if err := p.answer(cmd.Context(), "steps"); err != nil {
			return explainError(cmd, snapshot, err)
		}
		if in, ok := cmd.InOrStdin().(*os.File); ok && isTerminal(in) && isTerminal(cmd.OutOrStdout()) {
			return p.converse()
		}
		return p.follow(cmd.InOrStdin())
	}
	return cmd
}

// A prompt is one run of the step verb.
type prompt struct {
	cmd      *cobra.Command
	json     bool
	progress *progressLine
	session  inspect.Session
}

func (p *prompt) answer(ctx context.Context, line string) error {
	outline, err := p.session.Do(ctx, line)
	p.progress.clear()
	out := p.cmd.OutOrStdout()
	switch {
	case err != nil:
		return err
	case p.json:
		return writeJSON(out, outline)
	}
	fmt.Fprintln(out, paletteFor(out).paint(bold, outline.Title))
	printNodes(out, withInputs(outline.Nodes), "  ")
	return nil
}

// withInputs gives each node that expands the command that does it.
func withInputs(nodes []inspect.Node) []inspect.Node {
	for i := range nodes {
		if withInputs(nodes[i].Children); nodes[i].Expand != "" {
			nodes[i].Detail = nodes[i].Expand
		}
	}
	return nodes
}

// take answers a line, or says why it cannot. It reports whether to go on.
func (p *prompt) take(ctx context.Context, line string) bool {
	if slices.Contains([]string{"quit", "q", "exit"}, strings.TrimSpace(line)) {
		return false
	}
	err := p.answer(ctx, line)
	if err != nil && p.json {
		err = writeJSON(p.cmd.OutOrStdout(), map[string]string{"error": inspect.ErrorText(err)})
	}
	if err != nil {
		// The prompt goes on, so the exit status is not wanted.
		_ = reportError(p.cmd.ErrOrStderr(), explainError(p.cmd, p.session.Snapshot, err))
	}
	return true
}

// follow takes the commands from a file or a pipe.
func (p *prompt) follow(in io.Reader) error {
	for lines := bufio.NewReader(in); ; {
		line, err := lines.ReadString('\n')
		switch {
		case p.cmd.Context().Err() != nil:
			return exitUnknown
		case strings.TrimSpace(line) != "" && !p.take(p.cmd.Context(), line), errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}

// converse takes the commands from a terminal.
func (p *prompt) converse() error {
	editor := liner.NewLiner()
	defer editor.Close()
	editor.SetCtrlCAborts(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	editor.SetWordCompleter(completer(p.session.Property.Module))
	fmt.Fprintln(p.cmd.OutOrStdout(), "Type a step's number, help or quit.")
	for {
		line, err := editor.Prompt("step> ")
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		editor.AppendHistory(line)
		// An interrupt ends this command, and not the verb.
		ctx, stop := signal.NotifyContext(context.WithoutCancel(p.cmd.Context()), os.Interrupt)
		more := p.take(ctx, line)
		if stop(); !more {
			return nil
		}
	}
}

// completer completes a command or a label first, and then the names that the command takes.
func completer(module *theory.Module) liner.WordCompleter {
	subjects, commands := engine.Subjects(module), []string{"quit"}
	for _, verb := range inspect.Verbs() {
		commands = append(commands, verb.Name)
	}
	var operators []string
	for _, op := range module.Ops {
		if op.Syntax == nil {
			operators = append(operators, op.Name)
		}
	}
	return func(line string, position int) (string, []string, string) {
		before, after := string([]rune(line)[:position]), string([]rune(line)[position:])
		start := strings.LastIndexAny(before, " (,") + 1
		names := subjects
		if start == 0 {
			names = slices.Concat(commands, subjects)
		} else if strings.HasPrefix(line, "reduce ") || strings.HasPrefix(line, "trace ") || strings.Contains(before, "(") {
			names = operators
		}
		names = slices.DeleteFunc(slices.Sorted(slices.Values(names)), func(name string) bool { return !strings.HasPrefix(name, before[start:]) })
		return before[:start], slices.Compact(names), after
	}
}
