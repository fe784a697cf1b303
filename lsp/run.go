package lsp

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/internal/present"
	"maudelens/internal/worker"
	"maudelens/syntax"
)

// The verbs that get a lens.
var runnableVerbs = []string{
	"reduce", "rewrite", "frewrite", "erewrite", "search", "srewrite", "dsrewrite", "match", "xmatch", "parse", "continue", "show",
}

// A runnable is a command at its place in a document.
type runnable struct {
	id    string
	verb  string
	at    syntax.Range
	basis analysis.Basis
}

func (d *document) writtenCommands() []*runnable {
	var all []*runnable
	seen, placed := identities{}, map[int32]bool{}
	for _, p := range d.properties() {
		placed[p.at.Start] = true
	}
	commands := d.snapshot.Commands()
	for i, c := range commands {
		at, ok := d.bytesOf(c.Span)
		if !ok || c.Broken || placed[at.Start] || !slices.Contains(runnableVerbs, c.Verb) {
			continue
		}
		placed[at.Start] = true
		texts, m := []string{"command", nameOf(c.Module), spelling(d.text[at.Start:at.End])}, c.Module
		if c.Term == nil {
			m = nil // it may be about any module
		}
		if worker.Resumes(c) {
			for _, earlier := range worker.Resumed(commands[:i]) {
				if place, ok := d.snapshot.Locate(earlier.Span); ok {
					texts = append(texts, nameOf(earlier.Module), spelling(place.Text()))
				}
			}
		}
		all = append(all, &runnable{seen.of(texts...), c.Verb, at, d.basis(m, at.Start)})
	}
	return all
}

// finished reports whether an outcome is the command's result in the present text.
func (r *runnable) finished(o outcome) bool { return o.number > 0 && !o.running && o.basis == r.basis }

type runResult struct {
	Output string `json:"output"`
}

func runCommand(ctx context.Context, w *workspace, token protocol.ProgressToken, ref *reference) (*runResult, error) {
	d, err := w.reread(ctx, ref.URI).document(ctx, ref.URI)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(d.commands(), func(r *runnable) bool { return r.id == ref.ID })
	if i < 0 {
		return nil, errors.New("the command is no longer in the file")
	}
	r := d.commands()[i]
	ctx, work := w.server.begin(ctx, token, "Running "+present.Brief(d.text[r.at.Start:r.at.End], 60))
	defer work.end("")
	o := w.server.results.record(ctx, d.file.Path, r.id, outcome{basis: r.basis}, work.observer(), func(ctx context.Context, recorder worker.Observer) outcome {
		return d.run(ctx, worker.Subject{Path: d.file.Path, Offset: r.at.Start}, recorder)
	})
	w.server.announce(o.summary())
	return &runResult{o.text()}, nil
}

func (d *document) run(ctx context.Context, s worker.Subject, observer worker.Observer) outcome {
	j := d.job(s)
	j.Run = &worker.RunOptions{MaxSolutions: d.workspace.settings.MaxSolutions}
	answer, err := d.workspace.server.perform(ctx, j, observer)
	o := outcome{output: strings.TrimLeft(answer.Output, "=\n"), cut: answer.Cut}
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
	// Counts by how lines start.
	lines := func(prefixes ...string) (n int) {
		for line := range strings.Lines(o.output) {
			if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(line, prefix) }) {
				n++
			}
		}
		return n
	}
	solutions := lines("Solution ", "Matcher ")
	_, result, found := strings.Cut("\n"+o.output, "\nresult ")
	result, _, _ = strings.Cut(result, "\n\n")
	switch {
	case o.failure != "" && solutions > 0:
		return present.Count(solutions, "solution") + " so far: " + present.Brief(o.failure, 80)
	case o.failure != "":
		return "stopped: " + present.Brief(o.failure, 80)
	case solutions > 0 && (o.cut || lines("Stopped after ") > 0):
		return "first " + present.Count(solutions, "solution") + "; there may be more"
	case found && solutions <= 1:
		return present.Brief(result, 80)
	case lines("Solution ") > 0 && lines("No more solutions.") == 0:
		return "first " + present.Count(solutions, "solution") // as many as its bound asks for
	case solutions > 0:
		return present.Count(solutions, "solution")
	case lines("No solution.", "No match.") > 0:
		return "no solution"
	case lines("state ") > 0:
		return present.Count(lines("state "), "state")
	}
	return cmp.Or(present.Brief(o.output, 80), "no output")
}

type reduceArguments struct {
	URI      uri.URI            `json:"uri"`
	Range    *protocol.Range    `json:"range,omitzero"`
	Term     string             `json:"term,omitzero"`
	Module   string             `json:"module,omitzero"`
	Position *protocol.Position `json:"position,omitzero"`
}

func reduceTerm(ctx context.Context, w *workspace, token protocol.ProgressToken, args *reduceArguments) (*runResult, error) {
	d, err := w.reread(ctx, args.URI).document(ctx, args.URI)
	if err != nil {
		return nil, err
	}
	s := worker.Subject{Path: d.file.Path, Offset: d.offsetMeant(args.Position), Module: args.Module, Term: args.Term}
	if args.Range != nil {
		s = d.selection(d.offsets(*args.Range))
	}
	if strings.TrimSpace(s.Term) == "" {
		return nil, errors.New("there is no term to reduce")
	}
	if _, err := s.FindCommand(d.snapshot); err != nil {
		return nil, err
	}
	ctx, work := w.server.begin(ctx, token, "Reducing "+present.Brief(s.Term, 60))
	defer work.end("")
	o := d.run(ctx, s, work.observer())
	if args.Range != nil {
		// A client shows nothing of what the command of a code action returns.
		message := present.Brief(s.Term, 60) + " ⇒ " + o.summary()
		if _, result, ok := strings.Cut(o.output, "\nresult "); ok {
			message = present.Brief(s.Term, 60) + " ⇒ " + present.Brief(result, 1000)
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
			return codeBlock(present.Shorten(outcomes[r.id].text(), 20_000)), r.at
		}
	}
	return "", syntax.Range{}
}
