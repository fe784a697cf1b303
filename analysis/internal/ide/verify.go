package ide

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// verify analyses the edited files, and compares what they mean with what they
// meant. Its error completes the sentence "renaming a to b …".
func verify(ctx context.Context, files snapshot.Files, searchPath []string, programs []*Program, edits []Replacement) error {
	byPath, texts := map[string][]syntax.Edit{}, map[string]string{}
	for _, edit := range edits {
		byPath[edit.File.Path] = append(byPath[edit.File.Path], syntax.Edit{Range: edit.Range, Text: edit.Text})
		texts[edit.File.Path] = edit.File.Text
	}
	for path, text := range texts {
		texts[path] = syntax.Apply(text, byPath[path])
	}
	// The trial has a session of its own, to leave the editor's caches as they are.
	var session snapshot.Session
	defer session.Close()
	session.Configure(snapshot.Options{Policy: modules.PartialIfMany, Unedited: true})
	for _, before := range programs {
		if !slices.ContainsFunc(before.Files(), func(f *snapshot.File) bool { return byPath[f.Path] != nil }) {
			continue
		}
		edited, err := session.Analyze(ctx, snapshot.Overlay{Buffers: texts, Base: files}, searchPath, before.Root().Path)
		if err != nil {
			return fmt.Errorf("cannot be tried: %w", err)
		}
		after := NewProgram(edited)
		if err := compareDiagnostics(before, after); err != nil {
			return err
		}
		if err := compareMeanings(before, after); err != nil {
			return err
		}
	}
	return nil
}

// compareDiagnostics finds a new error or warning. A rename keeps every line
// where it is, so lines tell old ones from new.
func compareDiagnostics(before, after *Program) error {
	identify := func(p *Program, d theory.Diagnostic) string {
		if place, ok := p.locate(d.Span); ok {
			return d.Code + " " + position(place)
		}
		return d.Code
	}
	old := map[string]int{}
	for _, d := range before.Diagnostics() {
		old[identify(before, d)]++
	}
	for _, d := range after.Diagnostics() {
		id := identify(after, d)
		if old[id]--; old[id] >= 0 || d.Severity != theory.Error && d.Severity != theory.Warning {
			continue
		}
		if place, ok := after.locate(d.Span); ok {
			return fmt.Errorf("would cause a problem at %s: %s", position(place), d.Message)
		}
		return fmt.Errorf("would cause a problem: %s", d.Message)
	}
	return nil
}

// A meaning is the shape of a declaration's terms and what its names denote, with
// each declaration numbered in the order that it is first met. Names and
// positions play no part, so a faithful rename leaves it the same.
type meaning struct {
	place   snapshot.Location
	numbers []int
}

func (p *Program) meaningsInOrder() []meaning {
	var all []meaning
	numbers := map[key]int{}
	for _, f := range p.Files() {
		for u := range p.units(f, whole(f)) {
			m := meaning{place: snapshot.Location{File: f, Range: u.extent()}}
			denote := func(o *occurrence) {
				m.numbers = append(m.numbers, -1)
				for _, k := range p.inOrder(o.keys(anySpelling)) {
					if _, known := numbers[k]; !known {
						numbers[k] = len(numbers)
					}
					m.numbers = append(m.numbers, numbers[k])
				}
			}
			u.walkTerms(func(t *theory.Term) {
				if m.numbers = append(m.numbers, len(t.Args)); !t.IsVariable() {
					denote(&occurrence{Reference: theory.Reference{Ops: []*theory.Op{t.Op}}, unit: u})
				}
			})
			for _, s := range u.strategies {
				m.numbers = append(m.numbers, int(s.Form), len(s.Subs))
			}
			for _, o := range u.occurrences() {
				if !o.guessed && (o.term == nil || o.term.IsVariable()) {
					denote(o)
				}
			}
			all = append(all, m)
		}
	}
	return all
}

// inOrder sorts keys by their places, since a partial module has declarations in another order.
func (p *Program) inOrder(keys []key) []key {
	slices.SortStableFunc(keys, func(a, b key) int {
		x, knownX := p.locate(a.span)
		y, knownY := p.locate(b.span)
		if !knownX || !knownY {
			return 0
		}
		return cmp.Or(cmp.Compare(x.File.Path, y.File.Path), cmp.Compare(x.Start, y.Start))
	})
	return keys
}

func compareMeanings(before, after *Program) error {
	old, now := before.meaningsInOrder(), after.meaningsInOrder()
	for i, m := range old {
		if i >= len(now) || !slices.Equal(m.numbers, now[i].numbers) {
			return fmt.Errorf("would change the meaning of %s at %s", inline(summary(m.place.File.Slice(m.place.Range))), position(m.place))
		}
	}
	if len(now) > len(old) {
		return fmt.Errorf("would start a new declaration at %s", position(now[len(old)].place))
	}
	return nil
}
