package lsp

import (
	"context"
	"errors"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/engine"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

// The verbs that get a lens.
var runnableVerbs = []string{"reduce", "rewrite", "frewrite", "search", "srewrite", "dsrewrite", "match", "xmatch"}

// A runnable is a command at its place in a document.
type runnable struct {
	id    string
	at    syntax.Range
	basis analysis.Basis
}

func (d *document) writtenCommands() []*runnable {
	var all []*runnable
	seen, placed := identities{}, map[int32]bool{}
	for _, p := range d.properties() {
		placed[p.at.Start] = true
	}
	for _, c := range d.snapshot.Commands() {
		if at, ok := d.bytesOf(c.Span); ok && !c.Broken && !placed[at.Start] && slices.Contains(runnableVerbs, c.Verb) {
			placed[at.Start] = true
			all = append(all, &runnable{seen.of("command", nameOf(c.Module), d.text[at.Start:at.End]), at, d.basis(at.Start)})
		}
	}
	return all
}

// finished reports whether an outcome is the command's result in the present text.
func (r *runnable) finished(o outcome) bool { return o.number > 0 && !o.running && o.basis == r.basis }

type runResult struct {
	Output string `json:"output"`
}

func runCommand(ctx context.Context, w *workspace, token protocol.ProgressToken, ref *reference) (*runResult, error) {
	d, err := w.document(ctx, ref.URI)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(d.commands(), func(r *runnable) bool { return r.id == ref.ID })
	if i < 0 {
		return nil, errors.New("the command is no longer in the file")
	}
	r := d.commands()[i]
	ctx, work := w.server.begin(ctx, token, "Running "+brief(d.text[r.at.Start:r.at.End], 60))
	defer work.end("")
	o := w.server.results.record(ctx, d.file.Path, r.id, outcome{basis: r.basis}, func(ctx context.Context, record func(engine.Progress)) outcome {
		return d.run(ctx, worker.Subject{Path: d.file.Path, Offset: r.at.Start}, func(p engine.Progress) {
			record(p)
			work.report(effort(p))
		})
	})
	w.server.announce(o.summary())
	return &runResult{o.text()}, nil
}

func (d *document) run(ctx context.Context, s worker.Subject, progress func(engine.Progress)) outcome {
	j := d.job(s)
	j.Run = &worker.RunOptions{MaxSolutions: d.workspace.settings.MaxSolutions}
	answer, err := d.workspace.server.perform(ctx, j, worker.Observer{Progress: progress})
	o := outcome{output: strings.TrimLeft(answer.Output, "=\n")}
	if err != nil {
		o.failure = err.Error()
	}
	return o
}

// text returns a command's output, and then why it is incomplete.
func (o outcome) text() string {
	if o.failure == "" {
		return o.output
	}
	return o.output + "Stopped: " + o.failure + "\n"
}

// summary words a command's output in a line.
func (o outcome) summary() string {
	solutions := 0
	for line := range strings.Lines(o.output) {
		if strings.HasPrefix(line, "Solution ") || strings.HasPrefix(line, "Matcher ") {
			solutions++
		}
	}
	_, result, found := strings.Cut("\n"+o.output, "\nresult ")
	result, _, _ = strings.Cut(result, "\n\n")
	switch {
	case o.failure != "" && solutions > 0:
		return count(solutions, "solution") + " so far: " + brief(o.failure, 80)
	case o.failure != "":
		return "stopped: " + brief(o.failure, 80)
	case found && solutions <= 1:
		return brief(result, 80)
	case solutions == 0:
		return "no solution"
	}
	return count(solutions, "solution")
}

type reduceArguments struct {
	URI      uri.URI            `json:"uri"`
	Range    *protocol.Range    `json:"range,omitzero"`
	Term     string             `json:"term,omitzero"`
	Module   string             `json:"module,omitzero"`
	Position *protocol.Position `json:"position,omitzero"`
}

func reduceTerm(ctx context.Context, w *workspace, token protocol.ProgressToken, args *reduceArguments) (*runResult, error) {
	d, err := w.document(ctx, args.URI)
	if err != nil {
		return nil, err
	}
	s := worker.Subject{Path: d.file.Path, Offset: d.offsetOrEnd(args.Position), Module: args.Module, Term: args.Term}
	if args.Range != nil {
		s = d.selection(d.offsets(*args.Range))
	}
	if strings.TrimSpace(s.Term) == "" {
		return nil, errors.New("there is no term to reduce")
	}
	if _, err := s.FindCommand(d.snapshot); err != nil {
		return nil, err
	}
	ctx, work := w.server.begin(ctx, token, "Reducing "+brief(s.Term, 60))
	defer work.end("")
	o := d.run(ctx, s, func(p engine.Progress) { work.report(effort(p)) })
	if args.Range != nil {
		// A client shows nothing of what the command of a code action returns.
		message := brief(s.Term, 60) + " ⇒ " + o.summary()
		if _, result, ok := strings.Cut(o.output, "\nresult "); ok {
			message = brief(s.Term, 60) + " ⇒ " + brief(result, 1000)
		}
		w.server.inform(message)
	}
	return &runResult{o.text()}, nil
}

// selection returns a range of the document as a term to reduce.
func (d *document) selection(r syntax.Range) worker.Subject {
	s := worker.Subject{Path: d.file.Path, Offset: r.Start, Term: d.text[r.Start:r.End]}
	for _, c := range d.snapshot.Commands() {
		if at, ok := d.bytesOf(c.Span); ok && at.Contains(r.Start) {
			s.Module = nameOf(c.Module)
		}
	}
	return s
}

// hoverOutput shows the whole output of a command on its keyword.
func hoverOutput(d *document, offset int32) (string, syntax.Range) {
	outcomes := d.workspace.server.results.of(d.file.Path)
	if len(outcomes) == 0 {
		return "", syntax.Range{}
	}
	for _, r := range d.commands() {
		if r.at.Contains(offset) && r.finished(outcomes[r.id]) && !strings.ContainsAny(d.text[r.at.Start:offset], " \t\n") {
			return codeBlock(shorten(outcomes[r.id].text(), 20_000)), r.at
		}
	}
	return "", syntax.Range{}
}
