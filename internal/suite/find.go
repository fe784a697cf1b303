package suite

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/project"
)

// A Suite is the tests below some paths, as the files were when it was made.
type Suite struct {
	Options
	Tests    []*Test
	Findings []Finding

	sources []Source
	input   string
}

// A Test is a claim in its file.
type Test struct {
	Source
	Property *theory.Property
	At       analysis.Location
	config   *project.Config
	// key stays the same for as long as no edit can affect the result.
	key string
}

// ClaimText returns a claim on one line, without its name and its recorded steps.
func ClaimText(snapshot *analysis.Snapshot, p *theory.Property) string {
	claim := snapshot.ClaimOf(p)
	switch {
	case p.Broken || p.Test == nil && claim.Formula == "":
		return strings.TrimLeft(strings.Join(strings.Fields(p.Text), " "), "*- ")
	case p.Test != nil && p.Test.Form == theory.Replays:
		return "replay against " + p.Test.Text
	case p.Test != nil:
		return p.Test.Text
	case p.Refute:
		return "refute " + claim.String()
	}
	return claim.String()
}

// Find reads the files below some absolute paths. The error is about the call or a configuration.
func Find(ctx context.Context, session *analysis.Session, paths []string, options Options) (*Suite, error) {
	s := &Suite{Options: options, Findings: []Finding{}}
	files, err := expand(paths)
	if err != nil {
		return nil, err
	}
	reader := &Reader{Session: session, Neighbours: withNeighbours(files)}
	listed := map[string]bool{}
	for _, file := range files {
		listed[realPath(file)] = true
	}
	for _, path := range slices.Concat(paths, files) {
		if err := ConfigOf(path).Err(s.Display); err != nil {
			return nil, err
		}
	}
	digest := sha256.New()
	fmt.Fprint(digest, s.Pattern, s.Seed, s.Strict, s.Cover, s.Mutate)
	for _, path := range files {
		source, err := reader.Read(ctx, path)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			start := report.Location{File: s.Display(path), Line: 1, Column: 1, EndLine: 1, EndColumn: 1}
			s.Findings = append(s.Findings, Finding{start, theory.Error, "unreadable-file", err.Error(), ""})
			continue
		}
		s.sources = append(s.sources, source)
		s.addTests(source)
		s.addFindings(source, listed)
		for _, file := range source.Snapshot.Files() {
			fmt.Fprintf(digest, "%x", sha256.Sum256([]byte(file.Text)))
		}
		_, text := source.Snapshot.Configuration()
		fmt.Fprintf(digest, "%q%q", s.Display(path), text)
	}
	s.input = fmt.Sprintf("%x", digest.Sum(nil)[:8])
	return s, nil
}

// withNeighbours adds the other files of each folder, since a file that is named alone may be a part of one.
func withNeighbours(files []string) []string {
	all, seen := slices.Clone(files), map[string]bool{}
	for _, file := range files {
		if folder := filepath.Dir(file); !seen[folder] {
			seen[folder] = true
			entries, _ := os.ReadDir(folder) // what could be read is enough
			for _, entry := range entries {
				if path := filepath.Join(folder, entry.Name()); filepath.Ext(path) == ".maude" && !ConfigOf(file).Excludes(path) {
					all = append(all, path)
				}
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (s *Suite) addTests(source Source) {
	config := project.Parse(source.Snapshot.Configuration())
	basis, seen := source.Snapshot.ModuleBases(source.File), map[int32]bool{}
	for _, p := range source.Snapshot.Properties() {
		// A file that is loaded twice gives each of its properties twice.
		at, ok := source.Snapshot.Locate(p.Span)
		if !ok || at.File != source.File || seen[at.Start] {
			continue
		}
		seen[at.Start] = true
		if s.Pattern != nil && (p.Name == "" || !s.Pattern.MatchString(p.Name)) && !s.Pattern.MatchString(ClaimText(source.Snapshot, p)) {
			continue
		}
		key := fmt.Sprintf("%q %q %q %d %v", at.File.Path, at.Text(), moduleName(p), basis(p.Module, at.Start), config.Limits)
		s.Tests = append(s.Tests, &Test{source, p, at, config, key})
	}
}

func moduleName(p *theory.Property) string {
	if p.Module == nil {
		return ""
	}
	return p.Module.Name
}

// addFindings adds the errors and warnings of a file, and the errors of what it loads from elsewhere.
func (s *Suite) addFindings(source Source, listed map[string]bool) {
	for _, d := range source.Snapshot.Diagnostics() {
		at, ok := source.Snapshot.Locate(d.Span)
		if ok && (at.File == source.File && d.Severity == theory.Warning ||
			d.Severity == theory.Error && (at.File == source.File || !listed[realPath(at.File.Path)])) {
			s.Findings = append(s.Findings, Finding{s.location(at), d.Severity, d.Code, d.Message, d.Help})
		}
	}
}

func (s *Suite) location(at analysis.Location) report.Location {
	location := report.Location{File: s.Display(at.File.Path)}
	location.Line, location.Column = at.Position()
	location.EndLine, location.EndColumn = at.EndPosition()
	return location
}
