package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sort"
	"sync"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/internal/project"
	"maudelens/syntax"
)

// A Snapshot is the result of analysing one root file.
type Snapshot struct {
	files       []*File
	missing     []string
	loads       []Load
	aliases     map[string]string
	definitions []Definition
	commands    []*theory.Command
	properties  []*theory.Property
	diagnostics []theory.Diagnostic
	scope       *modules.Scope
	current     string
	checkpoints map[*File][]checkpoint
	aborted     error // the limit at which reading stopped, if it did

	config *project.Config

	texts sync.Map // theory.Anchor → *File, for free text

	// These keep the cache's entries alive for the next analysis.
	kept []modules.Finding
	used []*modules.Module
}

// A checkpoint is what is current once the item at an offset has been read.
type checkpoint struct {
	offset  int32
	scope   *modules.Scope
	current string
}

// Root returns the file that was analysed.
func (s *Snapshot) Root() *File { return s.files[0] }

// Files returns the root and then the files that it loads, without the library's.
func (s *Snapshot) Files() []*File { return slices.Clip(s.files) }

// Missing returns the paths that a load tried in vain.
func (s *Snapshot) Missing() []string { return slices.Clip(s.missing) }

// Aliases returns, for each other path by which a file was loaded, its path in Files.
func (s *Snapshot) Aliases() map[string]string { return maps.Clone(s.aliases) }

// A Load is a load, sload or in directive that found its file.
type Load struct {
	Span theory.Span // the file's name
	Path string
}

// Loads returns the directives of all files that found their file.
func (s *Snapshot) Loads() []Load { return slices.Clip(s.loads) }

var libraryFiles sync.Map // *modules.Source → *File

// Locate returns the place of a span.
func (s *Snapshot) Locate(span theory.Span) (Location, bool) {
	file, offset := s.findAnchor(span.Anchor)
	if file == nil {
		return Location{}, false
	}
	size := int32(len(file.Text))
	start := min(max(offset+span.Start, 0), size)
	return Location{file, syntax.Range{Start: start, End: min(max(offset+span.End, start), size)}}, true
}

func (s *Snapshot) findAnchor(anchor theory.Anchor) (*File, int32) {
	if anchor == 0 {
		return nil, 0
	}
	for _, file := range s.files {
		if offset, ok := file.source.Offset(anchor); ok {
			return file, offset
		}
	}
	if text, ok := s.texts.Load(anchor); ok {
		return text.(*File), 0
	}
	source := modules.LibrarySource(anchor)
	if source == nil {
		return nil, 0
	}
	file, ok := libraryFiles.Load(source)
	if !ok {
		file, _ = libraryFiles.LoadOrStore(source, newFile(source))
	}
	offset, _ := source.Offset(anchor)
	return file.(*File), offset
}

// Diagnostics returns the findings in Files, by file and then by position.
func (s *Snapshot) Diagnostics() []theory.Diagnostic { return slices.Clip(s.diagnostics) }

// A Definition is a module or a view where it is written.
type Definition struct {
	Module *theory.Module // nil for a view
	View   *theory.View   // nil for a module
	Scope  theory.Scope   // what is defined just after it
	File   *File
	Item   *syntax.Item // its Range covers the whole definition

	references func() []theory.Reference
}

func (d Definition) of(m *modules.Module) Definition {
	d.Module, d.references = m.Public(), m.References
	return d
}

// Whole returns the definition with the whole signature of its module.
func (d Definition) Whole() Definition {
	if m := modules.Of(d.Module); m != nil && m.Partial() {
		return d.of(m.Whole())
	}
	return d
}

// Definitions returns the modules and views of Files, in the order of reading. A module may be partial.
func (s *Snapshot) Definitions() []Definition { return slices.Clip(s.definitions) }

// References returns the names in the declarations of a definition, in order.
func (d Definition) References() []theory.Reference {
	if d.references == nil {
		return nil
	}
	start := func(r theory.Reference) int32 {
		offset, _ := d.File.source.Offset(r.Span.Anchor)
		return offset + r.Span.Start
	}
	references := d.references()
	slices.SortStableFunc(references, func(a, b theory.Reference) int { return cmp.Compare(start(a), start(b)) })
	return references
}

// Scope returns the modules and views that are defined at the end.
func (s *Snapshot) Scope() theory.Scope { return s.scope }

// Names returns the names of the modules and of the views in Scope, sorted.
func (s *Snapshot) Names() (modules, views []string) {
	return s.scope.Names(false), s.scope.Names(true)
}

// Module returns the module of that name as it is at the end. For "" it
// returns the current one. The error suggests the nearest name.
func (s *Snapshot) Module(name string) (*theory.Module, error) {
	if s.aborted != nil {
		return nil, s.aborted
	}
	name = cmp.Or(name, s.current)
	if m := s.scope.Module(name); m != nil {
		return m, nil
	}
	if why := s.scope.Skipped(name); why != "" {
		return nil, errors.New(why)
	}
	// One that is defined after eof is there for the properties beside it.
	for _, d := range slices.Backward(s.definitions) {
		if d.Module != nil && d.Module.Name == name {
			return d.Whole().Module, nil
		}
	}
	message := fmt.Sprintf("unknown module `%s`", name)
	if nearest := mixfix.Nearest(name, s.scope.Names(false)); nearest != "" {
		message += fmt.Sprintf(": did you mean `%s`?", nearest)
	}
	return nil, errors.New(message)
}

// ModuleAt returns the module around an offset of a file, or else the one that is current there, or nil.
func (s *Snapshot) ModuleAt(path string, offset int32) *theory.Module {
	i := slices.IndexFunc(s.files, func(f *File) bool { return f.Path == path })
	if i < 0 {
		return nil
	}
	checkpoints := s.checkpoints[s.files[i]]
	at := checkpoints[max(sort.Search(len(checkpoints), func(i int) bool { return checkpoints[i].offset > offset })-1, 0)]
	return at.scope.Module(at.current)
}

// Commands returns the commands and echoes of all files, in the order of reading.
func (s *Snapshot) Commands() []*theory.Command { return slices.Clip(s.commands) }

// Properties returns the properties of all files, in the order of reading.
func (s *Snapshot) Properties() []*theory.Property { return slices.Clip(s.properties) }

// DefinitionAt returns the module whose text holds an offset.
func (s *Snapshot) DefinitionAt(file *File, offset int32) (Definition, bool) {
	for _, d := range s.Definitions() {
		if d.File == file && d.Module != nil && d.Item.Contains(offset) {
			return d.Whole(), true
		}
	}
	return Definition{}, false
}
