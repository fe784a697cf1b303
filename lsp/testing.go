package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"maudelens/analysis"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/suite"
	"maudelens/internal/worker"
)

const (
	commandKeepTest = "maudelens.keepAsTest"
	commandCoverage = "maudelens.coverage"
)

// recording returns the insertion of a test that replays a property's current counterexample.
func (d *document) recording(s propertyState) (analysis.Insertion, bool) {
	if !suite.CanRecord(s.result()) {
		return analysis.Insertion{}, false
	}
	p, err := s.subject.FindProperty(d.snapshot)
	if err != nil {
		return analysis.Insertion{}, false
	}
	lines := suite.Record(d.snapshot, p, s.result().Counterexample)
	if s.written != nil {
		return suite.Below(d.snapshot, p, lines)
	}
	insertion, ok := d.insertionFor(s)
	if !ok || suite.IsRecorded(insertion.File, lines) {
		return insertion, false
	}
	before, after, _ := strings.Cut(insertion.Text, s.claim.Annotation())
	insertion.Text = before + strings.Join(lines, "\n"+before[strings.LastIndex(before, "\n")+1:]) + after
	return insertion, true
}

func keepAsTest(ctx context.Context, w *workspace, _ protocol.ProgressToken, ref *reference) (any, error) {
	d, s, err := w.findProperty(ctx, *ref)
	if err != nil {
		return nil, err
	}
	if !suite.CanRecord(s.result()) {
		return nil, errors.New("only the current counterexample of a formula of LTL that should hold can be kept as a test")
	}
	insertion, ok := d.recording(s)
	if !ok {
		return nil, errors.New("the test is in the file already, or a comment there would be about another module")
	}
	return nil, w.server.apply(ctx, "Keep as a test", w.insert(insertion))
}

// mostOfferedSteps bounds the tests that are offered unasked, since each offer writes its test out.
const mostOfferedSteps = 1000

func isTooLongToOffer(s propertyState) bool {
	t := traceOf(s.result())
	return t != nil && len(t.Prefix)+len(t.Cycle) > mostOfferedSteps
}

// addRecording leaves a plain client with one lens, which one key runs. That has the code action.
func (l *lensList) addRecording(s propertyState) {
	client := l.workspace.client
	if !client.implements(clientShowTrace) || !yes(client.workspace.ApplyEdit) || isTooLongToOffer(s) {
		return
	}
	if _, ok := l.recording(s); ok {
		l.add(s.at, invocation("keep as a test", commandKeepTest, reference{l.uri(), s.id}))
	}
}

func (l *actionList) addRecordings() {
	for _, s := range l.shownStates() {
		if !overlaps(s.at, l.selected) && !l.onLine(s.at) || isTooLongToOffer(s) {
			continue
		}
		if insertion, ok := l.recording(s); ok {
			l.addEdit("Keep as a test", kindWrite, l.workspace.insert(insertion))
		}
	}
}

type coverageArguments struct {
	Properties []reference `json:"properties"`
}

type coverageResult struct {
	Summary    string    `json:"summary"`
	Uses       []useInfo `json:"uses"`
	Incomplete []string  `json:"incomplete"`
}

// A useInfo does not embed protocol.Location, whose encoder would leave out the other fields.
type useInfo struct {
	URI   uri.URI        `json:"uri"`
	Range protocol.Range `json:"range"`
	Kind  string         `json:"kind"`
	Text  string         `json:"text"`
	Count int64          `json:"count"`
}

// coverage adds up what some properties use, in the files that their documents load.
func coverage(ctx context.Context, w *workspace, token protocol.ProgressToken, args *coverageArguments) (*coverageResult, error) {
	documents, subjects := make([]*document, len(args.Properties)), make([]propertyState, len(args.Properties))
	for i, ref := range args.Properties {
		var err error
		if documents[i], subjects[i], err = w.findProperty(ctx, ref); err != nil {
			return nil, err
		}
	}
	ctx, work := w.server.begin(ctx, token, "Measuring coverage")
	defer work.end("")
	parts := make([]*report.Coverage, len(subjects))
	var jobs sync.WaitGroup
	for i, d := range documents {
		jobs.Add(1)
		w.server.spawn("measuring coverage", func() {
			defer jobs.Done()
			parts[i] = d.cover(ctx, subjects[i].property)
		})
	}
	jobs.Wait()
	sum := suite.SumCoverage(parts...)
	result := &coverageResult{Summary: present.CoverageSummary(sum), Incomplete: sum.Incomplete}
	for _, use := range sum.Uses {
		if i := slices.IndexFunc(documents, func(d *document) bool { return fileIn(d.snapshot, use.Location.File) != nil }); i >= 0 {
			at, _ := documents[i].placeOf(&use.Location)
			place := w.location(at)
			result.Uses = append(result.Uses, useInfo{place.URI, place.Range, use.Kind, present.UseText(use), use.Count})
		}
	}
	return result, ctx.Err()
}

func (d *document) cover(ctx context.Context, p *property) *report.Coverage {
	j := d.job(p.subject)
	j.Test = &worker.TestOptions{Cover: true}
	answer, err := d.workspace.server.perform(ctx, j, worker.Observer{})
	part := answer.Coverage
	switch {
	case err != nil:
		part = &report.Coverage{Incomplete: []string{err.Error()}}
	case part == nil:
		part = &report.Coverage{Incomplete: []string{answer.Check.Reason}}
	}
	for i, reason := range part.Incomplete {
		part.Incomplete[i] = fmt.Sprintf("%s: %s", present.Brief(p.label, 60), reason)
	}
	return part
}
