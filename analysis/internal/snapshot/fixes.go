package snapshot

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
)

// unknownFile explains a load that finds nothing.
func (f *frame) unknownFile(at theory.Span, directory, name string) theory.Diagnostic {
	const mostListed = 3
	fault := theory.Diagnostic{
		Span: at, Severity: theory.Error, Code: "unknown-file", Message: fmt.Sprintf("cannot find the file `%s`", name),
		Help: "it is looked for beside this file, in the directories of MAUDE_LIB, and in the library",
	}
	place, _ := f.snapshot.Locate(at)
	item, _ := f.file.ItemAt(place.Start)
	if whole := strings.TrimSpace(f.file.Text[place.Start:item.End]); strings.ContainsAny(whole, " \t") && !strings.Contains(whole, `"`) && f.find(directory, whole).path != "" {
		fault.Span.End = at.Start + int32(len(whole))
		fault.Help, fault.Fixes = "a path with a space needs quotes: write `"+quotePath(whole)+"`", []theory.Fix{changePath(fault.Span, whole)}
		fault.Fixes[0].Certain = true
		return fault
	}
	folder, base := filepath.Split(name)
	stem, neighbours := stemOf(base), f.neighbours(directory, folder)
	stems := slices.Sorted(maps.Keys(neighbours))
	candidates := stems
	if folder == "" {
		candidates = slices.Concat(stems, library.Names())
	}
	write := func(other string) string {
		if stem == base {
			return folder + other
		}
		return folder + cmp.Or(neighbours[other], other+".maude")
	}
	nearest := mixfix.Nearest(stem, candidates)
	if neighbours[stem] != "" && stem != base {
		nearest = stem // only the extension is wrong
	}
	switch {
	case nearest != "":
		fault.Help, fault.Fixes = fmt.Sprintf("did you mean `%s`?", write(nearest)), []theory.Fix{changePath(at, write(nearest))}
	case len(stems) > 0:
		var names []string
		for _, other := range stems[:min(len(stems), mostListed)] {
			names, fault.Fixes = append(names, "`"+write(other)+"`"), append(fault.Fixes, changePath(at, write(other)))
		}
		if fault.Help += "; its folder has " + strings.Join(names, ", "); len(stems) > mostListed {
			fault.Help += fmt.Sprintf(" and %d more", len(stems)-mostListed)
		}
	}
	return fault
}

// neighbours returns the Maude files of a folder by their stems, except those being read.
func (f *frame) neighbours(directory, folder string) map[string]string {
	found := map[string]string{}
	for _, name := range f.files.List(resolve(directory, folder)) {
		if stemOf(name) != name && !slices.Contains(f.stack, resolve(directory, folder+name)) {
			found[stemOf(name)] = name
		}
	}
	return found
}

// stemOf drops an extension that load would add.
func stemOf(name string) string {
	if extension := filepath.Ext(name); slices.Contains(extensions, extension) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}

func quotePath(path string) string {
	if strings.ContainsAny(path, " \t") {
		return `"` + path + `"`
	}
	return path
}

func changePath(at theory.Span, path string) theory.Fix {
	return theory.Fix{Title: "Change to `" + quotePath(path) + "`", Edits: []theory.Edit{{Span: at, Text: quotePath(path)}}}
}

// punctuationCodes are the slips whose one fix changes no word.
var punctuationCodes = []string{"missing-period", "glued-period", "missing-space", "missing-end", "wrong-end", "foreign-comment", "typographic-character"}

// markCertain says so of the fixes of punctuation, which package syntax makes.
func markCertain(list []theory.Diagnostic) {
	for i := range list {
		if d := &list[i]; len(d.Fixes) == 1 && slices.Contains(punctuationCodes, d.Code) {
			d.Fixes = []theory.Fix{{Title: d.Fixes[0].Title, Edits: d.Fixes[0].Edits, Certain: true}} // the cache shares the list
		}
	}
}

// The limits on the search for fixes, which is repeated on every keystroke.
const (
	maxFixed      = 20
	maxNeighbours = 100
)

// addFixes adds the fixes that depend on more than a module and its imports: an
// import of one of the user's modules, or a load of a neighbouring file.
func (r *reader) addFixes(list []theory.Diagnostic) {
	markCertain(list)
	fixed := 0
	for i := 0; i < len(list) && fixed < maxFixed; i++ {
		d := &list[i]
		at, _ := r.snapshot.Locate(d.Span)
		switch name := strings.Join(strings.Fields(at.Text()), ""); d.Code {
		case "unknown-sort":
			r.suggestImport(d, at, name)
		case "unknown-module", "unknown-view":
			r.suggestLoad(d, at.File, name)
		case "unknown-token":
			if !r.suggestLiteralImport(d, at) {
				continue
			}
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

// suggestLiteralImport reports whether a token is a literal that an import would give.
func (r *reader) suggestLiteralImport(d *theory.Diagnostic, at Location) bool {
	m := r.snapshot.ModuleAt(at.File.Path, at.Start)
	if m == nil || m.Library || m.Signature == nil {
		return false
	}
	module := modules.Of(m).Parser().ModuleOfLiteral(at.Text())
	if module != "" {
		d.Fixes = append([]theory.Fix{modules.Of(m).ImportFix(module)}, d.Fixes...)
	}
	return module != ""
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
