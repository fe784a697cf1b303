package lsp

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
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
	// What the lenses and hints of each open document were last derived from.
	decorations map[string]decoration

	lenses, hints refresher
}

// sent holds the parameters of the last notification about each document.
type sent map[uri.URI][]byte

type decoration struct {
	content  *content
	snapshot *analysis.Snapshot
	results  string
}

// gracePeriod is how long an analysis goes on after its text has been superseded.
// Most end well within it, and leave their caches to the next.
const gracePeriod = 500 * time.Millisecond

func (p *publisher) run() {
	s := p.server
	p.diagnostics, p.properties = sent{}, sent{}
	p.lenses.method, p.hints.method = protocol.MethodWorkspaceCodeLensRefresh, protocol.MethodWorkspaceInlayHintRefresh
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
	decorations := map[string]decoration{}
	for i, path := range paths {
		if i > 0 && w.superseded.Err() != nil {
			return
		}
		var own []protocol.Diagnostic
		err := p.guarded(func() error {
			d, err := w.documentAt(ctx, path)
			if err == nil {
				findings := d.findings()
				own, decorations[path] = findings[path], p.publishProperties(d)
				maps.Copy(loaded, findings)
			}
			return err
		})
		if ctx.Err() != nil {
			return
		}
		if err != nil && w.buffers[path] == nil {
			p.server.results.clear(path, "") // the file has gone
			continue
		}
		if err != nil {
			own = []protocol.Diagnostic{newDiagnostic(protocol.Range{}, theory.Error, codeUnreadable, err.Error())}
			p.sendProperties(&propertyList{URI: w.uri(path)})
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
			p.sendDiagnostics(w, path, slices.Concat(findings, verdicts[path]))
		}
	}
	p.withdraw(live)
	p.redecorate(decorations)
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

func (p *publisher) sendProperties(list *propertyList) {
	if p.server.client.propertyNotifications {
		p.send(p.properties, methodDidChangeProperties, list.URI, list)
	}
}

func (p *publisher) publishProperties(d *document) decoration {
	if p.server.client.propertyNotifications {
		p.sendProperties(d.propertyList())
	}
	results := raw(d.workspace.settings)
	outcomes := p.server.results.of(d.file.Path)
	for _, id := range slices.Sorted(maps.Keys(outcomes)) {
		o := outcomes[id]
		results = append(results, raw([]any{o.number, o.running, o.progress, d.basis(0)})...)
	}
	for _, s := range d.propertyStates() {
		if s.outcome.number > 0 {
			results = append(results, s.id+string(s.status())...)
		}
	}
	return decoration{d.workspace.content(d.file.Path), d.snapshot, string(results)}
}

// withdraw empties what was published for files that are no longer in use.
func (p *publisher) withdraw(live map[uri.URI]bool) {
	for u := range p.diagnostics {
		if !live[u] {
			delete(p.diagnostics, u)
			p.server.notify(protocol.MethodTextDocumentPublishDiagnostics, &protocol.PublishDiagnosticsParams{URI: u, Diagnostics: []protocol.Diagnostic{}})
		}
	}
	maps.DeleteFunc(p.properties, func(u uri.URI, _ []byte) bool { return !live[u] })
}

// redecorate asks the client to fetch lenses and hints again if they may have
// changed for another reason than an edit of their own document, after which it
// asks by itself.
func (p *publisher) redecorate(now map[string]decoration) {
	changed := false
	for path, before := range p.decorations {
		after := now[path]
		changed = changed || before.results != after.results || before.content == after.content && before.snapshot != after.snapshot
	}
	for path := range now {
		_, known := p.decorations[path]
		changed = changed || !known && len(p.server.results.of(path)) > 0
	}
	p.decorations = now
	capabilities := p.server.client.workspace
	if changed && yes(present(capabilities.CodeLens).RefreshSupport) {
		p.lenses.request(p.server)
	}
	if changed && yes(present(capabilities.InlayHint).RefreshSupport) {
		p.hints.request(p.server)
	}
}

// A refresher keeps at most one refresh request open, and sends one more if
// there were changes meanwhile.
type refresher struct {
	method string
	wanted atomic.Int64
}

func (r *refresher) request(s *server) {
	if r.wanted.Add(1) > 1 {
		return
	}
	s.spawn(r.method, func() {
		for served := r.wanted.Load(); served > 0; served = r.wanted.Add(-served) {
			ctx, cancel := context.WithTimeout(s.ctx, 5*time.Second)
			s.call(ctx, r.method, nil, nil)
			cancel()
		}
	})
}
