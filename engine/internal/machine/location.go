package machine

import (
	"fmt"
	"path/filepath"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/report"
)

// Locate returns the place of a span in a file, and nil for one in free text.
func Locate(snapshot *analysis.Snapshot, span theory.Span) *report.Location {
	found, ok := snapshot.Locate(span)
	if !ok || found.File.Syntax == nil {
		return nil
	}
	location := &report.Location{File: found.File.Path}
	location.Line, location.Column = found.Position()
	location.EndLine, location.EndColumn = found.EndPosition()
	return location
}

// At names a place for the end of a sentence, or is empty.
func At(snapshot *analysis.Snapshot, span theory.Span) string {
	location := Locate(snapshot, span)
	if location == nil {
		return ""
	}
	return fmt.Sprintf(" at %s:%d", filepath.Base(location.File), location.Line)
}
