package lsp

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/internal/present"
)

const (
	methodProperties          = "maudelens/properties"
	methodDidChangeProperties = "maudelens/didChangeProperties"
)

type propertyList struct {
	URI        uri.URI        `json:"uri"`
	Version    *int32         `json:"version"`
	Properties []propertyInfo `json:"properties"`
}

type propertyInfo struct {
	ID       string         `json:"id"`
	Kind     string         `json:"kind"`
	Range    protocol.Range `json:"range"`
	Label    string         `json:"label"`
	Name     string         `json:"name,omitzero"`
	Actual   string         `json:"actual,omitzero"`
	Expected string         `json:"expected,omitzero"`
	Module   string         `json:"module"`
	Initial  string         `json:"initial"`
	Formula  string         `json:"formula"`
	Strategy string         `json:"strategy"`
	Broken   bool           `json:"broken"`
	Status   status         `json:"status"`
	Title    string         `json:"title"`
	Queued   bool           `json:"queued,omitzero"`
	Passed   *bool          `json:"passed,omitzero"`
	States   int64          `json:"states,omitzero"`
	Seconds  float64        `json:"seconds,omitzero"`
	Message  string         `json:"message,omitzero"`
	Doubts   []string       `json:"doubts,omitzero"`
	HasTrace bool           `json:"hasTrace"`
	// Arguments ask for an ad-hoc property again, also of a server that has not seen it.
	Arguments *checkArguments `json:"arguments,omitzero"`
}

func listProperties(ctx context.Context, w *workspace, ref *reference) (*propertyList, error) {
	d, err := w.document(ctx, ref.URI)
	if err != nil {
		return nil, err
	}
	if !d.file.IsLibrary() {
		w.server.listed.Store(d.file.Path, nil)
	}
	return d.propertyList(), nil
}

// listWorkspaceProperties lists the files that have properties, open or not.
func listWorkspaceProperties(ctx context.Context, w *workspace, _ *struct{}) ([]*propertyList, error) {
	lists := []*propertyList{}
	for _, path := range w.paths() {
		// Only a file that may have one is worth analysing.
		mentions := func(word string) bool { return strings.Contains(w.content(path).text, word) }
		if !slices.ContainsFunc([]string{"@check", "@refute", "@test", "modelCheck"}, mentions) && len(w.server.results.of(path)) == 0 {
			continue
		}
		if w.buffers[path] == nil && w.config(path).Excludes(path) {
			continue
		}
		if list, err := listProperties(ctx, w, &reference{URI: canonical(string(w.uri(path)))}); err == nil && len(list.Properties) > 0 {
			lists = append(lists, list)
		}
	}
	return lists, ctx.Err()
}

func (d *document) propertyList() *propertyList {
	list := &propertyList{URI: d.uri()}
	if open := d.workspace.buffers[d.file.Path]; open != nil {
		list.Version = &open.version
	}
	for _, s := range d.propertyStates() {
		info := propertyInfo{
			ID: s.id, Kind: s.kind, Range: d.rangeOf(s.at), Label: s.label,
			Module: s.subject.Module, Initial: s.claim.Initial, Formula: s.claim.Formula, Strategy: s.claim.Strategy,
			Broken: s.written != nil && s.written.Broken, Status: s.status(), Title: s.title(),
			HasTrace: firstTrace(s.outcome.check) != nil,
		}
		if s.written != nil {
			info.Name = s.written.Name
		} else {
			info.Arguments = d.argumentsFor(s.property)
		}
		if s.outcome.running {
			info.Queued, info.States, info.Seconds = s.outcome.queued, s.outcome.progress.States, s.outcome.progress.Seconds
		} else if result := s.result(); result != nil {
			info.States, info.Seconds = result.States, result.Seconds
			info.Message = strings.TrimSpace(strings.Join(append([]string{cmp.Or(result.Reason, result.Explanation)}, result.Notes...), "\n"))
			if result.Test != nil {
				info.Message = strings.Join(append([]string{info.Message}, present.TestDetails(result)...), "\n")
				info.Actual, info.Expected = result.Test.Actual, result.Test.Expected
			}
			for _, unfair := range result.Unfair {
				info.Message += "\n" + present.Unfair(unfair)
			}
			for _, doubt := range result.Doubts {
				info.Doubts = append(info.Doubts, doubt.Message)
			}
			if info.Status != statusUnknown {
				info.Passed = new(result.Passed())
			}
		}
		list.Properties = append(list.Properties, info)
	}
	return list
}

// lostListedFile reports whether a file whose properties the client has listed has gone.
func (s *server) lostListedFile() bool {
	w := s.current.Load()
	for key := range s.listed.Range {
		if path := key.(string); w.buffers[path] == nil && s.disk.read(path) == missing {
			return true
		}
	}
	return false
}
