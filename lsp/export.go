package lsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"go.lsp.dev/uri"

	"maudelens/engine"
	"maudelens/internal/export"
	"maudelens/internal/page"
	"maudelens/internal/present"
)

// exportParams ask for a picture as a file, for an editor that cannot draw one.
type exportParams struct {
	traceReference
	page.Choices
	Format string   `json:"format"` // html or dot
	To     uri.URI  `json:"to"`     // a file that does not exist yet
	Group  []string `json:"group,omitzero"`
}

func exportPicture(ctx context.Context, w *workspace, params *exportParams) (any, error) {
	path, ok := filePath(params.To)
	if !ok {
		return nil, errors.New("`to` must be the URI of a file")
	}
	prepare := map[string]func(context.Context, *exportParams) (func(io.Writer) error, error){"html": w.tracePage, "dot": w.graphPicture}[params.Format]
	if prepare == nil {
		return nil, fmt.Errorf("there is no format %q; there are html and dot", params.Format)
	}
	write, err := prepare(ctx, params)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return nil, errors.Join(write(file), file.Close())
}

func (w *workspace) tracePage(ctx context.Context, params *exportParams) (func(io.Writer) error, error) {
	_, s, shown, err := w.findTrace(ctx, params.traceReference)
	if err != nil || shown.Trace == nil {
		return nil, cmp.Or(err, errNoTrace)
	}
	place := func(l *engine.Location) string {
		if l == nil {
			return ""
		}
		return fmt.Sprintf("%s:%d", filepath.Base(l.File), l.Line)
	}
	return func(out io.Writer) error {
		return page.Write(out, page.Options{Place: place, Trace: params.Trace, Choices: params.Choices}, s.outcome.check)
	}, nil
}

func (w *workspace) graphPicture(ctx context.Context, params *exportParams) (func(io.Writer) error, error) {
	_, _, built, err := w.explore(ctx, &graphParams{reference: params.reference, Group: params.Group}, false)
	if err != nil {
		return nil, err
	}
	if len(built.States) > mostDrawn {
		return nil, fmt.Errorf("the counterexample and its surroundings are %s, which are too many to draw; group them", present.Count(len(built.States), "state"))
	}
	show := "changes"
	if len(params.Pins) > 0 || !slices.ContainsFunc(built.States, func(s engine.GraphState) bool { return len(s.Term) > longestInBox }) {
		show = ""
	}
	present.LabelStates(built, params.Pins, show)
	return func(out io.Writer) error { return export.DOT(out, built) }, nil
}

// longestInBox is the length up to which a state tells more than its changes.
const longestInBox = 40
