package analysis

import (
	"slices"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Snapshot is the result of analysing one root file.
type Snapshot struct {
	snapshot    *snapshot.Snapshot
	files       []*File
	loads       []Load
	definitions []Definition
}

func publicSnapshot(s *snapshot.Snapshot) *Snapshot {
	return &Snapshot{
		snapshot:    s,
		files:       convert(s.Files(), publicFile),
		loads:       convert(s.Loads(), func(l snapshot.Load) Load { return Load(l) }),
		definitions: convert(s.Definitions(), publicDefinition),
	}
}

// convert maps a list, and keeps nil as nil.
func convert[From, To any](list []From, one func(From) To) []To {
	if list == nil {
		return nil
	}
	converted := make([]To, len(list))
	for i, element := range list {
		converted[i] = one(element)
	}
	return converted
}

// Root returns the file that was analysed.
func (s *Snapshot) Root() *File { return s.files[0] }

// Files returns the root and then the files that it loads, without the library's.
func (s *Snapshot) Files() []*File { return slices.Clip(s.files) }

// Configuration returns the maudelens.toml nearest above the root, or an empty path.
// Its library folders and severities are already applied.
func (s *Snapshot) Configuration() (path, text string) {
	return s.snapshot.Config().Path, s.snapshot.Config().Text
}

// Missing returns the paths that a load tried in vain.
func (s *Snapshot) Missing() []string { return s.snapshot.Missing() }

// Aliases returns, for each other path by which a file was loaded, its path in Files.
func (s *Snapshot) Aliases() map[string]string { return s.snapshot.Aliases() }

// A Load is a load, sload or in directive that found its file.
type Load struct {
	Span theory.Span // the file's name
	Path string
}

// Loads returns the directives of all files that found their file.
func (s *Snapshot) Loads() []Load { return slices.Clip(s.loads) }

// Locate returns the place of a span.
func (s *Snapshot) Locate(span theory.Span) (Location, bool) {
	at, ok := s.snapshot.Locate(span)
	return publicLocation(at), ok
}

// Diagnostics returns the findings in Files, by file and then by position.
func (s *Snapshot) Diagnostics() []theory.Diagnostic { return s.snapshot.Diagnostics() }

// A Definition is a module or a view where it is written.
type Definition struct {
	Module *theory.Module // nil for a view
	View   *theory.View   // nil for a module
	Scope  theory.Scope   // what is defined just after it
	File   *File
	Item   *syntax.Item // its Range covers the whole definition

	references func() []theory.Reference
}

func publicDefinition(d snapshot.Definition) Definition {
	return Definition{d.Module, d.View, d.Scope, publicFile(d.File), d.Item, d.References}
}

// Definitions returns the modules and views of Files, in the order of reading.
func (s *Snapshot) Definitions() []Definition { return slices.Clip(s.definitions) }

// DefinitionAt returns the module whose text holds an offset.
func (s *Snapshot) DefinitionAt(file *File, offset int32) (Definition, bool) {
	d, ok := s.snapshot.DefinitionAt(file.internal(), offset)
	return publicDefinition(d), ok
}

// References returns the names in the declarations of a definition, in order.
//
// Deprecated: It serves navigation, and was exported by accident. Use
// [Inquiry.References] or [Inquiry.Definition].
func (d Definition) References() []theory.Reference {
	if d.references == nil {
		return nil
	}
	return d.references()
}

// Scope returns the modules and views that are defined at the end.
func (s *Snapshot) Scope() theory.Scope { return s.snapshot.Scope() }

// Names returns the names of the modules and of the views in Scope, sorted.
func (s *Snapshot) Names() (modules, views []string) { return s.snapshot.Names() }

// Module returns the module of that name as it is at the end. For "" it
// returns the current one. The error suggests the nearest name.
func (s *Snapshot) Module(name string) (*theory.Module, error) { return s.snapshot.Module(name) }

// ModuleAt returns the module around an offset of a file, or else the one that is current there, or nil.
func (s *Snapshot) ModuleAt(path string, offset int32) *theory.Module {
	return s.snapshot.ModuleAt(path, offset)
}

// Commands returns the commands and echoes of all files, in the order of reading.
func (s *Snapshot) Commands() []*theory.Command { return s.snapshot.Commands() }

// Properties returns the properties of all files, in the order of reading.
func (s *Snapshot) Properties() []*theory.Property { return s.snapshot.Properties() }
