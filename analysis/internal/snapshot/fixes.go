package snapshot

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

func (f *frame) unknownFile(at theory.Span, directory, name string) theory.Diagnostic {
	fault := theory.Diagnostic{
		Span: at, Severity: theory.Error, Code: "unknown-file", Message: fmt.Sprintf("cannot find the file `%s`", name),
		Help: "it is looked for beside this file, in the library, and in the directories of MAUDE_LIB",
	}
	folder, base := filepath.Split(name)
	candidates := slices.DeleteFunc(f.files.List(resolve(directory, folder)), func(other string) bool {
		return !slices.Contains(extensions, filepath.Ext(other)) || resolve(directory, folder+other) == f.file.Path
	})
	if folder == "" {
		for _, other := range library.Names() {
			candidates = append(candidates, other+".maude")
		}
	}
	for i, other := range candidates {
		if !slices.Contains(extensions, filepath.Ext(base)) {
			candidates[i] = strings.TrimSuffix(other, filepath.Ext(other))
		}
	}
	if nearest := mixfix.Nearest(base, candidates); nearest != "" {
		fault.Help = fmt.Sprintf("did you mean `%s`?", folder+nearest)
		if text := folder + nearest; !strings.ContainsAny(text, " \t") {
			fault.Fixes = []theory.Fix{{Title: fmt.Sprintf("Change to `%s`", text), Edits: []theory.Edit{{Span: at, Text: text}}}}
		}
	}
	return fault
}

// The limits on the search for fixes, which is repeated on every keystroke.
const (
	maxFixed      = 20
	maxNeighbours = 100
)

// addFixes adds the fixes that depend on more than a module and its imports: an
// import of one of the user's modules, or a load of a neighbouring file.
func (r *reader) addFixes(list []theory.Diagnostic) {
	fixed := 0
	for i := 0; i < len(list) && fixed < maxFixed; i++ {
		d := &list[i]
		at, _ := r.snapshot.Locate(d.Span)
		switch name := strings.Join(strings.Fields(at.Text()), ""); d.Code {
		case "unknown-sort":
			r.suggestImport(d, at, name)
		case "unknown-module", "unknown-view":
			r.suggestLoad(d, at.File, name)
		default:
			continue
		}
		fixed++
	}
}

func (r *reader) suggestImport(d *theory.Diagnostic, at Location, sort string) {
	var declarer *theory.Module
	for _, def := range r.snapshot.definitions {
		switch m := def.Module; {
		case m == nil:
		case def.File == at.File && def.Item.Contains(at.Start):
			if declarer != nil && declarer.Name != m.Name {
				d.Help = fmt.Sprintf("import `%s`, which declares it", declarer.Name)
				d.Fixes = append([]theory.Fix{modules.Of(m).ImportFix(declarer.Name)}, d.Fixes...)
			}
			return
		case len(m.Parameters) == 0 && strings.HasSuffix(m.Keyword, "mod") && slices.Contains(m.Declared.Sorts, m.SortsByName[sort]):
			declarer = m
		}
	}
}

func (r *reader) suggestLoad(d *theory.Diagnostic, file *File, name string) {
	if slices.ContainsFunc(d.Fixes, func(fix theory.Fix) bool { return strings.HasPrefix(fix.Title, "Load") }) {
		return
	}
	keyword := "[fso]?(mod|th)"
	if d.Code == "unknown-view" {
		keyword = "view"
	}
	header, err := regexp.Compile(`(?m)^\s*` + keyword + `\s+` + regexp.QuoteMeta(name) + `[\s{]`)
	if err != nil {
		return // the name is too long to be a slip
	}
	directory := filepath.Dir(file.Path)
	neighbours := slices.DeleteFunc(r.files.List(directory), func(other string) bool {
		return filepath.Ext(other) != ".maude" || strings.ContainsAny(other, " \t") || r.opened[filepath.Join(directory, other)] != nil
	})
	for _, other := range neighbours[:min(len(neighbours), maxNeighbours)] {
		if data, _ := r.read(filepath.Join(directory, other)); bytes.Contains(data, []byte(name)) && header.Match(data) {
			other = strings.TrimSuffix(other, ".maude")
			d.Help = fmt.Sprintf("add `load %s` before this use", other)
			d.Fixes = append([]theory.Fix{file.source.LoadFix(other)}, d.Fixes...)
			return
		}
	}
}
