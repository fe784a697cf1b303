package lsp

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis/theory"
)

// republish asks for what the client shows to be brought up to date.
func (s *server) republish() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// A publisher sends the client what differs from what it last sent. It derives
// everything from the newest workspace and the results, so nothing is invalidated
// by hand, and a burst of edits costs one pass with no need for a delay.
type publisher struct {
	server      *server
	diagnostics sent
	properties  sent
	refreshes   refreshes

	tracked map[string]uri.URI // the files that were open or had results at the last pass
	texts   map[string]string  // their last texts
	index   *index             // under which the listed files were last seen to exist
}

// sent holds the parameters of the last notification about each document.
type sent map[uri.URI][]byte

// gracePeriod is how long an analysis goes on after its text has been superseded.
// Most end well within it, and leave their caches to the next.
const gracePeriod = 500 * time.Millisecond

func (p *publisher) run() {
	s := p.server
	p.diagnostics, p.properties, p.texts = sent{}, sent{}, map[string]string{}
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-s.wake:
		}
		w := s.current.Load()
		ctx, cancel := context.WithCancel(s.ctx)
		stop := context.AfterFunc(w.superseded, func() { time.AfterFunc(gracePeriod, cancel) })
		p.pass(ctx, w)
		stop()
		cancel()
	}
}

// pass publishes for the open documents, the files that they load, and the
// files that have results. The document being edited goes first.
func (p *publisher) pass(ctx context.Context, w *workspace) {
	paths := slices.AppendSeq(p.server.results.paths(), maps.Keys(w.buffers))
	slices.Sort(paths)
	paths = slices.DeleteFunc(slices.Compact(paths), isLibrary)
	if i := slices.Index(paths, w.focus); i > 0 {
		paths[0], paths[i] = paths[i], paths[0]
	}

	// Results first: they may put hints in any file. Only a checked file needs analysis for it.
	verdicts := map[string][]protocol.Diagnostic{}
	for _, path := range p.server.results.paths() {
		_ = p.guarded(func() error {
			d, err := w.documentAt(ctx, path)
			if err == nil {
				d.verdictDiagnostics(verdicts)
			}
			return err
		}) // reported below
	}

	live, loaded := map[uri.URI]bool{}, map[string][]protocol.Diagnostic{}
	decorations, tracked := map[string]decoration{}, map[string]uri.URI{}
	for i, path := range paths {
		if i > 0 && w.superseded.Err() != nil {
			return
		}
		var own []protocol.Diagnostic
		err := p.guarded(func() error {
			d, err := w.documentAt(ctx, path)
			if err == nil {
				findings := d.findings()
				d.noteOrphans()
				p.texts[path] = d.text
				own, decorations[path] = findings[path], d.decoration()
				p.sendProperties(d.propertyList)
				maps.Copy(loaded, findings)
			}
			return err
		})
		if ctx.Err() != nil {
			return
		}
		if err != nil && w.buffers[path] == nil {
			p.followGone(w, path)
			continue
		}
		tracked[path] = w.uri(path)
		if err != nil {
			own = []protocol.Diagnostic{newDiagnostic(protocol.Range{}, theory.Error, codeUnreadable, err.Error())}
			p.sendProperties(noProperties(w.uri(path)))
		}
		live[w.uri(path)] = true
		p.sendDiagnostics(w, path, slices.Concat(own, verdicts[path]))
	}
	for path := range verdicts {
		if _, ok := loaded[path]; !ok {
			loaded[path] = nil
		}
	}
	for path, findings := range loaded {
		if !isLibrary(path) && !live[w.uri(path)] {
			live[w.uri(path)] = true
			if slices.ContainsFunc(findings, isError) && len(w.loaders(path)) > 1 {
				// Another of its loaders may supply what this one lacks.
				_ = p.guarded(func() error {
					d, err := w.documentAt(ctx, path)
					if err == nil {
						findings = d.findings()[path]
					}
					return err
				}) // the findings at hand will do
			}
			p.sendDiagnostics(w, path, slices.Concat(findings, verdicts[path]))
		}
	}
	if ctx.Err() != nil {
		return
	}
	p.withdraw(live)
	p.release(p.server.ctx, w, tracked)
	p.refreshes.update(p.server, decorations)
}

// release sends the last word on the properties of each file that is no longer
// tracked, and on each that the client has listed and that has gone.
func (p *publisher) release(ctx context.Context, w *workspace, tracked map[string]uri.URI) {
	for path, u := range p.tracked {
		if tracked[path] != "" {
			continue
		}
		p.sendProperties(func() *propertyList {
			list := &propertyList{URI: u}
			_ = p.guarded(func() error {
				d, err := w.documentAt(ctx, path)
				if err == nil {
					list.Properties = d.propertyList().Properties
				}
				return err
			}) // what cannot be read has none
			return list
		})
		delete(p.properties, u)
		delete(p.texts, path)
		p.server.forget(path)
	}
	p.tracked = tracked
	if p.index == w.index {
		return
	}
	p.index = w.index
	for key := range p.server.listed.Range {
		if path := key.(string); tracked[path] == "" && p.server.disk.read(path) == missing {
			p.server.listed.Delete(path)
			p.sendProperties(noProperties(w.uri(path)))
			delete(p.properties, w.uri(path))
		}
	}
}

func noProperties(u uri.URI) func() *propertyList {
	return func() *propertyList { return &propertyList{URI: u} }
}

// guarded turns a panic into an error, so that one document cannot stop the rest.
func (p *publisher) guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = p.server.internalError("analysis", cause)
		}
	}()
	return work()
}

func (p *publisher) send(last sent, method string, u uri.URI, params any) {
	data := raw(params)
	if !bytes.Equal(last[u], data) && p.server.phase.Load() == serving {
		last[u] = data
		p.server.notify(method, data)
	}
}

func (p *publisher) sendDiagnostics(w *workspace, path string, diagnostics []protocol.Diagnostic) {
	params := &protocol.PublishDiagnosticsParams{URI: w.uri(path), Diagnostics: append([]protocol.Diagnostic{}, diagnostics...)}
	if open := w.buffers[path]; open != nil {
		params.Version.Set(open.version)
	}
	p.send(p.diagnostics, protocol.MethodTextDocumentPublishDiagnostics, params.URI, params)
}

// sendProperties makes a list only for a client that wants it.
func (p *publisher) sendProperties(build func() *propertyList) {
	if p.server.client.propertyNotifications {
		list := build()
		p.send(p.properties, methodDidChangeProperties, list.URI, list)
	}
}

// withdraw empties what was published for files that are no longer in use.
func (p *publisher) withdraw(live map[uri.URI]bool) {
	for u := range p.diagnostics {
		if !live[u] {
			delete(p.diagnostics, u)
			p.server.notify(protocol.MethodTextDocumentPublishDiagnostics, &protocol.PublishDiagnosticsParams{URI: u, Diagnostics: []protocol.Diagnostic{}})
		}
	}
}
