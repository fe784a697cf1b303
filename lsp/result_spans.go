package lsp

import (
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine"
	"maudelens/internal/present"
	"maudelens/syntax"
)

// resultSpans ties the locations of a result to declarations, so that they follow
// later edits. It is not changed once it is made.
type resultSpans struct {
	spans map[engine.Location]theory.Span
	// files has the texts that the locations count in, under their present paths,
	// by their places among the files of the snapshot.
	files map[int]*analysis.File
	// numbers has that place for the path that a file had in the check.
	numbers map[string]int
}

func (d *document) spansOf(result *engine.CheckResult) resultSpans {
	made := resultSpans{map[engine.Location]theory.Span{}, map[int]*analysis.File{}, map[string]int{}}
	files := d.snapshot.Files()
	add := func(l *engine.Location) {
		if l == nil || made.spans[*l].Known() {
			return
		}
		if i := slices.IndexFunc(files, func(f *analysis.File) bool { return f.Path == l.File }); i >= 0 {
			made.spans[*l], made.files[i], made.numbers[l.File] = files[i].SpanOf(rangeIn(files[i], l)), files[i], i
		}
	}
	for _, shown := range present.Traces(result) {
		for _, step := range present.Steps(shown.Trace) {
			add(step.Rule)
			add(step.Strategy)
		}
	}
	for _, doubt := range result.Doubts {
		add(doubt.Location)
	}
	for _, list := range [][]engine.Unused{result.UnfiredRules, result.NeverTrue} {
		for _, unused := range list {
			add(unused.Location)
		}
	}
	return made
}

// renamedIn returns the spans for a snapshot of the same basis, and reports
// whether any file has another path there. A span depends on the path of its file.
func (r resultSpans) renamedIn(snapshot *analysis.Snapshot) (resultSpans, bool) {
	if len(r.files) == 0 {
		return r, false
	}
	now, files, renamed := snapshot.Files(), map[int]*analysis.File{}, false
	for i, file := range r.files {
		if files[i] = file; i < len(now) && now[i].Path != file.Path {
			files[i], renamed = file.Renamed(now[i].Path), true
		}
	}
	if !renamed {
		return r, false
	}
	spans := map[engine.Location]theory.Span{}
	for l := range r.spans {
		file := files[r.numbers[l.File]]
		spans[l] = file.SpanOf(rangeIn(file, &l))
	}
	return resultSpans{spans, files, r.numbers}, true
}

// stateOf pairs a property with its outcome, whose spans follow the files that have been renamed.
func (d *document) stateOf(p *property, o outcome) propertyState {
	if o.basis != p.basis {
		return propertyState{p, o}
	}
	if spans, renamed := o.spans.renamedIn(d.snapshot); renamed {
		o.spans = spans
		store := &d.workspace.server.results
		store.update(func() {
			if kept := store.files[d.file.Path][p.id]; kept != nil && kept.check == o.check {
				kept.spans = spans
			}
		})
	}
	return propertyState{p, o}
}

// span returns the span of one of the result's locations, or the unknown one.
func (o outcome) span(l *engine.Location) theory.Span {
	if l == nil {
		return theory.Span{}
	}
	return o.spans.spans[*l]
}

// placeOf finds a location of the engine's in the snapshot that it worked on.
func (d *document) placeOf(l *engine.Location) (analysis.Location, bool) {
	if l == nil {
		return analysis.Location{}, false
	}
	file := fileIn(d.snapshot, l.File)
	if file == nil {
		return analysis.Location{}, false
	}
	return analysis.Location{File: file, Range: rangeIn(file, l)}, true
}

func rangeIn(file *analysis.File, l *engine.Location) syntax.Range {
	return syntax.Range{Start: file.Offset(l.Line, l.Column), End: file.Offset(l.EndLine, l.EndColumn)}
}
