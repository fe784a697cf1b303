package lsp

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"go.lsp.dev/protocol"
)

// A decoration is what the lenses, hints and semantic tokens of a document
// depend on, besides its own text.
type decoration struct {
	others   []*content // the other files of its snapshot
	results  string
	progress string
}

func (d *document) decoration() decoration {
	var made decoration
	for _, file := range d.snapshot.Files() {
		if file != d.file {
			made.others = append(made.others, d.workspace.content(file.Path))
		}
	}
	results := raw(d.workspace.settings)
	for _, s := range d.propertyStates() {
		if s.outcome.number > 0 {
			results = fmt.Append(results, s.id, s.status(), s.outcome.basis == s.basis)
		}
	}
	outcomes := d.workspace.server.results.of(d.file.Path)
	for _, id := range slices.Sorted(maps.Keys(outcomes)) {
		o := outcomes[id]
		results = fmt.Append(results, o.number, o.running, o.queued)
		if o.running {
			made.progress += fmt.Sprint(o.progress)
		}
	}
	made.results = string(results)
	return made
}

// progressRefresh is the least time between two refreshes of lenses that show
// only progress. VS Code waits for a pause before it fetches lenses, so a steady
// stream of refreshes would keep the old ones on show.
const progressRefresh = 3 * time.Second

// fetchLenses lets progress refresh the lenses again. The pause that VS Code waits
// for grows on a busy machine, so no fixed time between refreshes is long enough.
func fetchLenses(ctx context.Context, w *workspace, params *protocol.CodeLensParams) ([]protocol.CodeLens, error) {
	w.server.lensesUnfetched.Store(false)
	return codeLens(ctx, w, params)
}

// refreshes knows what the client last had reason to fetch.
type refreshes struct {
	decorations           map[string]decoration
	lenses, hints, tokens refresher
	lastLenses            time.Time
	patience              time.Duration // after which a refresh of lenses that led to no fetch is repeated
	reminder              *time.Timer
}

// update asks the client to fetch again what may have changed for another reason
// than an edit of its own document, after which it asks by itself.
func (r *refreshes) update(s *server, now map[string]decoration) {
	var meanings, results, progress bool
	for path, before := range r.decorations {
		if after, ok := now[path]; ok {
			meanings = meanings || !slices.Equal(before.others, after.others)
			results, progress = results || before.results != after.results, progress || before.progress != after.progress
		} else {
			results = true // its counterexample may have put hints in other files
		}
	}
	for path := range now {
		_, known := r.decorations[path]
		results = results || !known && len(s.results.of(path)) > 0
	}
	r.decorations = now
	able := s.client.workspace
	waited, unfetched := time.Since(r.lastLenses), s.lensesUnfetched.Load()
	switch {
	case !yes(orZero(able.CodeLens).RefreshSupport):
	case meanings || results || progress && waited >= progressRefresh && !unfetched:
		r.refreshLenses(s, progressRefresh)
	case unfetched && waited >= r.patience && r.patience <= longestPatience:
		r.refreshLenses(s, 2*r.patience)
	}
	if (meanings || results) && yes(orZero(able.InlayHint).RefreshSupport) {
		r.hints.request(s, protocol.MethodWorkspaceInlayHintRefresh)
	}
	if meanings && yes(orZero(able.SemanticTokens).RefreshSupport) {
		r.tokens.request(s, protocol.MethodWorkspaceSemanticTokensRefresh)
	}
}

// longestPatience ends the repeats for a client that shows no lenses at the moment.
const longestPatience = 30 * time.Second

// refreshLenses asks for a fetch, and arranges to ask again if none comes: VS Code
// drops the fetch that it has planned when its editor loses the focus.
func (r *refreshes) refreshLenses(s *server, patience time.Duration) {
	r.lastLenses, r.patience = time.Now(), patience
	if r.reminder != nil {
		r.reminder.Stop()
	}
	r.reminder = time.AfterFunc(patience, s.republish)
	s.lensesUnfetched.Store(true)
	r.lenses.request(s, protocol.MethodWorkspaceCodeLensRefresh)
}

// A refresher keeps at most one refresh request open, and sends one more if
// there were changes meanwhile.
type refresher struct{ wanted atomic.Int64 }

func (r *refresher) request(s *server, method string) {
	if r.wanted.Add(1) > 1 {
		return
	}
	s.spawn(method, func() {
		for served := r.wanted.Load(); served > 0; served = r.wanted.Add(-served) {
			ctx, cancel := context.WithTimeout(s.ctx, 5*time.Second)
			s.call(ctx, method, nil, nil)
			cancel()
		}
	})
}
