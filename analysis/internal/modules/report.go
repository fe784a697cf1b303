package modules

import (
	"fmt"
	"slices"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
)

// The codes of this package's diagnostics. docs/diagnostics.md lists them.
const (
	codeUnknownSort        = "unknown-sort"
	codeUnknownModule      = "unknown-module"
	codeUnknownView        = "unknown-view"
	codeSubsortCycle       = "subsort-cycle"
	codeKindMismatch       = "kind-mismatch"
	codeInvalidName        = "invalid-name"
	codeRedeclared         = "redeclared"
	codeClashingAttributes = "clashing-attributes"
	codeBadAttribute       = "bad-attribute"
	codeIgnoredAttribute   = "ignored-attribute"
	codeUnderscores        = "underscore-count"
	codeMisplaced          = "misplaced-declaration"
	codeImportCycle        = "import-cycle"
	codeBadImport          = "bad-import"
	codeBadParameter       = "bad-parameter"
	codeBadInstantiation   = "bad-instantiation"
	codeBadView            = "bad-view"
	codeIncompleteView     = "incomplete-view"
	codeBadMapping         = "bad-mapping"
	codeUnusedMapping      = "unused-mapping"
	codeObjectNotCompleted = "object-not-completed"
	codeLibraryName        = "library-name"
	codeModuleLimit        = "module-limit"
	codeSyntax             = "syntax-error"
)

// A Report collects diagnostics.
type Report struct {
	Shown []theory.Diagnostic
	// muted holds the errors that may follow from one that is shown elsewhere.
	// They still make the module unfit for a verdict.
	muted []theory.Diagnostic
}

func (r *Report) add(mute bool, list ...theory.Diagnostic) {
	for _, d := range list {
		switch {
		case !mute:
			r.Shown = append(r.Shown, d)
		case d.Severity == theory.Error:
			r.muted = append(r.muted, d)
		}
	}
}

func (r *Report) merge(other *Report) {
	r.Shown = append(r.Shown, other.Shown...)
	r.muted = append(r.muted, other.muted...)
}

// errorf shows an error, and returns it for details until the next addition.
func (r *Report) errorf(at theory.Span, code, format string, args ...any) *theory.Diagnostic {
	r.Shown = append(r.Shown, failure(at, code, format, args...))
	return &r.Shown[len(r.Shown)-1]
}

func (r *Report) warnf(at theory.Span, code, format string, args ...any) *theory.Diagnostic {
	r.Shown = append(r.Shown, warning(at, code, format, args...))
	return &r.Shown[len(r.Shown)-1]
}

func (r *Report) failed() bool { return len(r.muted) > 0 || hasError(r.Shown) }

func (r *Report) key(k key) key { return k.diagnostics(r.Shown).diagnostics(r.muted) }

func failure(at theory.Span, code, format string, args ...any) theory.Diagnostic {
	return theory.Diagnostic{Span: at, Severity: theory.Error, Code: code, Message: fmt.Sprintf(format, args...)}
}

func warning(at theory.Span, code, format string, args ...any) theory.Diagnostic {
	d := failure(at, code, format, args...)
	d.Severity = theory.Warning
	return d
}

func isError(d theory.Diagnostic) bool { return d.Severity == theory.Error }

func hasError(list []theory.Diagnostic) bool { return slices.ContainsFunc(list, isError) }

func note(at theory.Span, message string) []theory.Note {
	if !at.Known() {
		return nil
	}
	return []theory.Note{{Span: at, Message: message}}
}

func replacement(title string, at theory.Span, text string) theory.Fix {
	return theory.Fix{Title: title, Edits: []theory.Edit{{Span: at, Text: text}}}
}

// suggest adds the nearest of some names to a diagnostic about an unknown one.
func suggest(d *theory.Diagnostic, name string, candidates []string) bool {
	nearest := mixfix.Nearest(name, candidates)
	if nearest != "" {
		d.Help = fmt.Sprintf("did you mean `%s`?", nearest)
		d.Fixes = append(d.Fixes, replacement(fmt.Sprintf("Change to `%s`", nearest), d.Span, nearest))
	}
	return nearest != ""
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
