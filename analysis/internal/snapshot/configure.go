package snapshot

import (
	"fmt"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/internal/project"
)

func configurationOf(files Files, path string) *project.Config {
	return project.Find(files.ReadFile, path)
}

// Config returns the configuration of the root, which may be the empty one.
func (s *Snapshot) Config() *project.Config { return s.config }

// configure gives the diagnostics their configured severities, and drops those that are silenced.
func (s *Snapshot) configure(config *project.Config) {
	s.config = config
	silences := map[*File]project.Silences{}
	var faults []theory.Diagnostic
	for _, file := range s.files {
		silences[file] = project.ReadSilences(file.Syntax)
		for _, silence := range silences[file] {
			if project.IsCode(silence.Code) {
				continue
			}
			fault := theory.Diagnostic{
				Span: file.source.SpanOf(silence.Range), Severity: theory.Warning, Code: "bad-annotation",
				Message: fmt.Sprintf("`%s` is not the code of a diagnostic, so nothing is silenced", silence.Code), Help: "write `@ignore CODE`, and then the reason",
			}
			if near := mixfix.Nearest(silence.Code, project.Codes); near != "" {
				fault.Help = "did you mean `" + near + "`?"
			}
			faults = append(faults, fault)
		}
	}
	if faults != nil {
		s.diagnostics = s.sortDiagnostics(append(s.diagnostics, faults...))
	}
	var kept []theory.Diagnostic
	for _, d := range s.diagnostics {
		if at, ok := s.Locate(d.Span); ok && d.Severity != theory.Error && silences[at.File].Cover(d.Code, at.Start) {
			continue
		}
		if d.Severity = config.Severity(d.Code, d.Severity); d.Severity != project.Off {
			kept = append(kept, d)
		}
	}
	s.diagnostics = kept
}
