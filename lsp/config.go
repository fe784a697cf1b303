package lsp

import (
	"cmp"
	"fmt"
	"slices"

	"go.lsp.dev/protocol"

	"maudelens/analysis/theory"
	"maudelens/internal/project"
)

const codeBadConfiguration = "bad-configuration"

// config returns the maudelens.toml for a file.
func (w *workspace) config(path string) *project.Config {
	return project.Find(w.reader().ReadFile, path)
}

// entriesFor returns the configured entries among the files that load one.
func (w *workspace) entriesFor(path string, loaders []string) []string {
	entries := slices.Clone(w.config(path).Entries)
	if slices.Contains(entries, path) {
		loaders = append(slices.Clip(loaders), path)
	}
	return slices.DeleteFunc(entries, func(entry string) bool { return !slices.Contains(loaders, entry) })
}

// configFaults shows each fault at its line, and once in the document, whose results it may change.
func (d *document) configFaults(byPath map[string][]protocol.Diagnostic) {
	config := d.workspace.config(d.file.Path)
	for i, fault := range config.FaultsOnDisk() {
		line := uint32(fault.Line - 1)
		at := protocol.Range{Start: protocol.Position{Line: line}, End: protocol.Position{Line: line + 1}}
		byPath[config.Path] = append(byPath[config.Path], newDiagnostic(at, theory.Error, codeBadConfiguration, fault.Message))
		if i == 0 {
			message := fmt.Sprintf("%s:%d: %s", project.FileName, fault.Line, fault.Message)
			byPath[d.file.Path] = append(byPath[d.file.Path], newDiagnostic(d.rangeOf(d.lines.Range(0)), theory.Error, codeBadConfiguration, message))
		}
	}
}

// configured applies the severities and the silencing comments to what the checks of a document have to say.
func (d *document) configured(path string, all []protocol.Diagnostic) (kept []protocol.Diagnostic) {
	config, file := d.workspace.config(d.file.Path), fileIn(d.snapshot, path)
	if file == nil || file.IsLibrary() {
		return all
	}
	silences := project.ReadSilences(file.Syntax)
	for _, diagnostic := range all {
		code, _ := diagnostic.Code.(protocol.String)
		if severity := config.Severity(string(code), ""); !isError(diagnostic) {
			if severity == project.Off || silences.Cover(string(code), d.workspace.mapper(file).offset(diagnostic.Range.Start)) {
				continue
			}
			diagnostic.Severity = cmp.Or(severities[severity], diagnostic.Severity)
		}
		kept = append(kept, diagnostic)
	}
	return kept
}
