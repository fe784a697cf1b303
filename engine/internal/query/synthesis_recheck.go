package query

import (
	"cmp"
	"slices"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/check/linear"
	"maudelens/engine/internal/mode"
	"maudelens/engine/report"
)

// An extendedText is the files of a snapshot, with one more module.
type extendedText struct {
	texts, aliases map[string]string
}

func (e extendedText) Canonical(path string) string { return cmp.Or(e.aliases[path], path) }

func (e extendedText) ReadFile(path string) ([]byte, error) {
	return analysis.Overlay{Buffers: e.texts}.ReadFile(e.Canonical(path))
}

// withModule returns the specification with the new module right after the one that it imports.
func (s *synthesizer) withModule() extendedText {
	files := extendedText{map[string]string{}, s.snapshot.Aliases()}
	for _, file := range s.snapshot.Files() {
		files.texts[file.Path] = file.Text
	}
	file := s.snapshot.Root()
	offset := len(file.Text)
	for _, definition := range s.snapshot.Definitions() {
		if m := definition.Module; m != nil && m.Span == s.property.Module.Span {
			file, offset = definition.File, int(definition.Item.End)
		}
	}
	files.texts[file.Path] = file.Text[:offset] + "\n" + s.out.Text + file.Text[offset:]
	return files
}

// checkAgain reads the strategy from its text, as the user's tools will, and has
// the model checker confirm the property. That shares no code with the game.
func (s *synthesizer) checkAgain() error {
	session := analysis.NewSession()
	session.Partial, session.Unedited = true, true
	defer session.Close()
	snapshot, err := session.Analyze(s.Context, s.withModule(), s.snapshot.Root().Path)
	if err != nil {
		return err
	}
	module, err := snapshot.Module(s.out.Module)
	if err != nil {
		return &unwritableError{"no module can import " + s.property.Module.Name + " to hold it"}
	}
	property, _, diagnostics := snapshot.ParseProperty(module, s.claim())
	for _, d := range slices.Concat(module.Errors(), diagnostics) {
		if d.Severity == theory.Error {
			return &unwritableError{"its text cannot be read in the syntax of " + s.property.Module.Name + ": " + d.Message}
		}
	}
	limits := s.limits
	limits.Timeout = 0 // the context has what is left of it
	p, err := open(s.Context, mode.Fast(), snapshot, property, limits, report.ModelOptions{}, nil)
	if err != nil {
		return err
	}
	defer p.Stop()
	var found linear.Result
	if err = p.prepare(nil, needs{}); err == nil {
		found, err = linear.Check(p.Context, p.model.Space, p.formula, linear.Options{Budget: p.budget(), FinitePaths: true, Doubts: true})
	}
	switch {
	case err != nil:
		s.model = p.model // what says how far the work got must look at this one
		s.worker, s.printer = p.worker, p.printer
		return err
	case !found.Holds || found.Vacuity == linear.Vacuous:
		return &unwritableError{"the one that was written did not pass the check, and is not shown; this is a fault of maudelens"}
	}
	return nil
}
