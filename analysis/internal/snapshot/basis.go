package snapshot

import (
	"encoding/binary"
	"hash/fnv"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Basis sums up the text on which the result of a property or a command may
// depend, besides its own. While it stays the same, so does the result.
type Basis uint64

// Bases returns a function that gives the basis at each offset of a file. It
// covers every definition, directive and setting of the snapshot, since the
// metalevel can reach any of them, and which of them come before the offset.
func (s *Snapshot) Bases(file *File) func(offset int32) Basis {
	hash := fnv.New64a()
	var starts []int32
	var words []byte
	for _, f := range s.Files() {
		words = append(append(words[:0], f.Path...), 0)
		for _, item := range f.Syntax.Items {
			if !affectsResults(item) {
				continue
			}
			if f == file {
				starts = append(starts, item.Start)
			}
			words = binary.LittleEndian.AppendUint64(words, item.Decl.Base().Hash)
			for _, inner := range item.Body {
				if affectsResults(inner) {
					words = binary.LittleEndian.AppendUint64(words, inner.Decl.Base().Hash)
				}
			}
			words = append(append(words, item.Closer.Text...), 0)
		}
		hash.Write(words)
	}
	sum := hash.Sum64()
	return func(offset int32) Basis {
		before, _ := slices.BinarySearch(starts, offset)
		return Basis(sum + uint64(before))
	}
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
