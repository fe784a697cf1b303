package snapshot

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"
	"sync"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Basis sums up the text on which the result of a property or a command may
// depend, besides its own. While it stays the same, so does the result.
type Basis uint64

// Bases returns a function that gives the basis of a result in a module, at an
// offset of a file. It covers the directives and settings of the snapshot, the
// definitions that the module can reach, and which of those come before the
// offset. Without a module it covers every definition. It knows a file by its
// place in Files, so it outlasts a renaming that keeps the loads right.
func (s *Snapshot) Bases(file *File) func(m *theory.Module, offset int32) Basis {
	type summary struct {
		sum    uint64
		starts []int32 // of the parts that lie in the file
	}
	parts := sync.OnceValue(s.parts)
	var summaries sync.Map
	return func(m *theory.Module, offset int32) Basis {
		known, ok := summaries.Load(m)
		if !ok {
			var made summary
			hash := fnv.New64a()
			for _, p := range reachable(parts(), m) {
				hash.Write(binary.LittleEndian.AppendUint64(nil, p.hash))
				if p.file == file {
					made.starts = append(made.starts, p.start)
				}
			}
			if made.sum = hash.Sum64(); s.aborted != nil {
				made.sum = ^made.sum
			}
			known, _ = summaries.LoadOrStore(m, made)
		}
		before, _ := slices.BinarySearch(known.(summary).starts, offset)
		return Basis(known.(summary).sum + uint64(before))
	}
}

// A part is an item at the top of a file that may affect results.
type part struct {
	file     *File
	start    int32
	hash     uint64
	defines  string   // the name of a module or view; empty for what affects all results
	mentions []string // the words that may name a module or view
}

func (s *Snapshot) parts() []part {
	var parts []part
	targets := s.loadTargets()
	for number, f := range s.Files() {
		for i, item := range f.Syntax.Items {
			if _, invalid := item.Decl.(*syntax.Invalid); !invalid && affectsResults(item) {
				parts = append(parts, partOf(f, number, item, targets[f.source.Items[i].Anchor]))
			}
		}
	}
	return parts
}

// loadTargets names what each directive has loaded, without the paths of the user's files.
func (s *Snapshot) loadTargets() map[theory.Anchor]string {
	numbers, targets := map[string]string{}, map[theory.Anchor]string{}
	for number, f := range s.files {
		numbers[f.Path] = strconv.Itoa(number)
	}
	for _, load := range s.loads {
		targets[load.Span.Anchor] += cmp.Or(numbers[load.Path], load.Path) + "\x00"
	}
	return targets
}

func partOf(f *File, number int, item syntax.Item, loaded string) part {
	p := part{file: f, start: item.Start, mentions: words(item.Decl.Base().Tokens)}
	text := binary.LittleEndian.AppendUint64(nil, item.Decl.Base().Hash)
	switch header := item.Decl.(type) {
	case *syntax.Module:
		p.defines = header.Name.Text
	case *syntax.View:
		p.defines = header.Name.Text
	case *syntax.Directive:
		// A change of folder matters only for what the loads after it find.
		if p.mentions = nil; loaded != "" || header.Verb == "cd" || header.Verb == "pushd" {
			text = []byte(header.Verb + " " + loaded)
		}
	}
	text = binary.LittleEndian.AppendUint64(text, uint64(number))
	for _, inner := range item.Body {
		if affectsResults(inner) {
			text = binary.LittleEndian.AppendUint64(text, inner.Decl.Base().Hash)
		}
		if _, ok := inner.Decl.(*syntax.Import); ok {
			p.mentions = append(p.mentions, words(inner.Decl.Base().Tokens)...)
		}
	}
	hash := fnv.New64a()
	hash.Write(append(text, item.Closer.Text...))
	p.hash = hash.Sum64()
	return p
}

func affectsResults(item syntax.Item) bool {
	switch decl := item.Decl.(type) {
	case *syntax.Annotation, *syntax.Echo:
		return false
	case *syntax.Command:
		return decl.Verb == "set" || decl.Verb == "print"
	}
	return true
}

// reachable returns the parts that may affect a module. It goes by spelling, so
// that every definition of a name counts, whichever one an import gets.
func reachable(parts []part, m *theory.Module) []part {
	if m == nil || slices.ContainsFunc(m.Ops, reflects) {
		return parts
	}
	pending := []string{m.Name, ""}
	mentions := map[string][]string{}
	for _, p := range parts {
		mentions[p.defines] = append(mentions[p.defines], p.mentions...)
		// The library's own imports find a redefinition, and they are not among the parts.
		if libraryNames()[p.defines] {
			pending = append(pending, p.defines)
		}
	}
	reached := map[string]bool{}
	for i := 0; i < len(pending); i++ {
		if name := pending[i]; !reached[name] {
			reached[name], pending = true, append(pending, mentions[name]...)
		}
	}
	return slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return !reached[p.defines] })
}

// reflects reports whether an operator can reach any module by its name.
func reflects(op *theory.Op) bool {
	return op.Hook() == "MetaLevelOpSymbol" || op.Hook() == "InterpreterManagerSymbol"
}

var libraryNames = sync.OnceValue(func() map[string]bool {
	names := map[string]bool{}
	for _, file := range library.Names() {
		for _, source := range library.Lookup(file).Sources {
			for _, name := range slices.Concat(source.Modules, source.Views) {
				names[name] = true
			}
		}
	}
	return names
})

// LacksDefinitions reports whether a file names a module or view that is not
// defined, which a file that loads it might supply.
func (s *Snapshot) LacksDefinitions(path string) bool {
	return slices.ContainsFunc(s.Diagnostics(), func(d theory.Diagnostic) bool {
		at, ok := s.Locate(d.Span)
		return ok && at.File.Path == path && (d.Code == "unknown-module" || d.Code == "unknown-view")
	})
}

// LoadLines returns the lines of a text that may be load, sload or in
// directives. It is a quick filter, which keeps some other lines too.
func LoadLines(text string) string {
	var kept strings.Builder
	for line := range strings.Lines(text) {
		rest, in := strings.CutPrefix(strings.TrimSpace(line), "in")
		if in && rest != "" && rest[0] <= ' ' || strings.Contains(line, "load") {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
