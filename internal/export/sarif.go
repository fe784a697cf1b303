package export

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/report"
	"maudelens/internal/present"
	"maudelens/internal/suite"
)

type object = map[string]any

// A SARIF is a log in the making, of version 2.1.0.
type SARIF struct {
	Version string              // of the tool
	Display func(string) string // names the file of a step
	rules   []string
	results []object
	fault   string
}

var sarifLevels = map[theory.Severity]string{theory.Error: "error", theory.Warning: "warning", theory.Info: "note", theory.Hint: "note"}

// sarifMessage escapes what a reader would take for a placeholder, {0}, or for a link, [a](b).
func sarifMessage(text string) object {
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return object{"text": strings.NewReplacer("{", "{{", "}", "}}").Replace(text)}
}

func sarifLocation(at report.Location) object {
	address := url.URL{Path: filepath.ToSlash(at.File)}
	if filepath.IsAbs(at.File) {
		address.Scheme, address.Path = "file", "/"+strings.TrimPrefix(address.Path, "/")
	}
	return object{"physicalLocation": object{
		"artifactLocation": object{"uri": address.String()},
		"region":           object{"startLine": at.Line, "startColumn": at.Column, "endLine": at.EndLine, "endColumn": at.EndColumn},
	}}
}

// Add adds a result.
func (s *SARIF) Add(f suite.Finding) {
	if !slices.Contains(s.rules, f.Code) {
		s.rules = append(s.rules, f.Code)
	}
	s.results = append(s.results, object{
		"ruleId": f.Code, "ruleIndex": slices.Index(s.rules, f.Code), "level": sarifLevels[f.Severity],
		"message": sarifMessage(strings.TrimSpace(f.Message + "\n" + f.Help)), "locations": []object{sarifLocation(f.Location)},
	})
}

// AddReport adds the tests that did not pass, each with its trace, and the diagnostics.
func (s *SARIF) AddReport(r *suite.Report) {
	for _, test := range r.Tests {
		if test.Status == suite.Passed {
			continue
		}
		f := suite.Finding{Location: test.Location, Severity: theory.Error, Code: "test-" + string(test.Status), Message: test.Title() + ": " + test.Message}
		if test.Check != nil {
			f.Help = strings.Join(present.TestDetails(test.Check), "\n")
		}
		if s.Add(f); test.Check != nil && test.Check.Counterexample != nil {
			s.results[len(s.results)-1]["codeFlows"] = []object{{"threadFlows": []object{{"locations": s.flow(test)}}}}
		}
	}
	for _, f := range otherFindings(r) {
		s.Add(f)
	}
	s.fault = wholeFault(r)
}

func (s *SARIF) flow(test *suite.Result) (steps []object) {
	trace := test.Check.Counterexample
	for i, step := range trace.Whole(0) {
		at, loop := test.Location, ""
		if step.Rule != nil && !strings.HasPrefix(step.Rule.File, analysis.LibraryPrefix) {
			at = *step.Rule
			at.File = s.Display(at.File)
		}
		if i >= len(trace.Prefix) {
			loop = " (loop)"
		}
		location := sarifLocation(at)
		location["message"] = sarifMessage(fmt.Sprintf("%s%s, in %s", cmp.Or(step.Label, "ends"), loop, present.Brief(step.Term, 300)))
		steps = append(steps, object{"location": location})
	}
	return steps
}

// Write writes the log.
func (s *SARIF) Write(w io.Writer) error {
	rules := []object{}
	for _, code := range s.rules {
		rules = append(rules, object{"id": code})
	}
	invocation := object{"executionSuccessful": s.fault == ""}
	if s.fault != "" {
		invocation["toolExecutionNotifications"] = []object{{"level": "error", "message": sarifMessage(s.fault)}}
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object{
		"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0",
		"runs": []object{{
			"tool":       object{"driver": object{"name": "maudelens", "version": s.Version, "rules": rules}},
			"columnKind": "unicodeCodePoints", "invocations": []object{invocation}, "results": append([]object{}, s.results...),
		}},
	})
}
