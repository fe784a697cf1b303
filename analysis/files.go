package analysis

import (
	"maudelens/analysis/internal/library"
	"maudelens/analysis/internal/modules"
	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// Files is where analysis reads. Paths are clean, and absolute if the root's is.
//
// It may also have a method Canonical(path string) string, which gives one path
// for all that lead to the same file. A snapshot then knows the file by that one.
type Files interface {
	// ReadFile returns the bytes of a file, or an error that is fs.ErrNotExist.
	ReadFile(path string) ([]byte, error)
}

// listable adds the listing of directories to a Files. Only Disk and Overlay have any.
type listable struct{ Files }

func (l listable) List(directory string) []string {
	if files, ok := l.Files.(interface{ list(string) []string }); ok {
		return files.list(directory)
	}
	return nil
}

func (l listable) Canonical(path string) string {
	switch files := l.Files.(type) {
	case Overlay:
		return files.internal().Canonical(path)
	case interface{ Canonical(string) string }:
		return files.Canonical(path)
	}
	return path
}

func (l listable) Real(path string) string {
	switch files := l.Files.(type) {
	case Disk:
		return snapshot.Disk{}.Real(path)
	case Overlay:
		return files.internal().Real(path)
	}
	return l.Canonical(path)
}

// Disk reads regular files from the file system.
type Disk struct{}

// ReadFile implements Files. It refuses what is too large without reading it,
// and devices and pipes, which might never end.
func (Disk) ReadFile(path string) ([]byte, error) { return snapshot.Disk{}.ReadFile(path) }

func (Disk) list(directory string) []string { return snapshot.Disk{}.List(directory) }

// An Overlay reads unsaved buffers in place of the files with the same paths.
type Overlay struct {
	Buffers map[string]string
	Base    Files // nil when there are only the buffers
}

// ReadFile implements Files.
func (o Overlay) ReadFile(path string) ([]byte, error) { return o.internal().ReadFile(path) }

func (o Overlay) list(directory string) []string { return o.internal().List(directory) }

func (o Overlay) internal() snapshot.Overlay {
	if o.Base == nil {
		return snapshot.Overlay{Buffers: o.Buffers}
	}
	return snapshot.Overlay{Buffers: o.Buffers, Base: listable{o.Base}}
}

// LibraryPrefix starts the path of every file of the embedded library.
const LibraryPrefix = modules.LibraryPrefix

// LibraryText returns the text of the library file with that path.
func LibraryText(path string) (string, bool) { return modules.LibraryText(path) }

// LibraryFiles returns the names that load finds in the embedded library.
func LibraryFiles() []string { return library.Names() }

// A File is one text of a snapshot: a file, or free text such as a formula.
type File struct {
	Path   string       // for free text, a name such as <formula>
	Text   string       // UTF-8, which all offsets count in
	Syntax *syntax.File // nil for free text
	Lines  *syntax.Lines

	file *snapshot.File // nil if the caller made the File
}

// publicFile returns the same File for a file each time, since callers compare them.
func publicFile(f *snapshot.File) *File {
	if f == nil {
		return nil
	}
	if f.Public.Load() == nil {
		f.Public.CompareAndSwap(nil, &File{f.Path, f.Text, f.Syntax, f.Lines, f})
	}
	return f.Public.Load().(*File)
}

func (f *File) internal() *snapshot.File {
	switch {
	case f == nil:
		return nil
	case f.file == nil:
		made := &snapshot.File{Path: f.Path, Text: f.Text, Syntax: f.Syntax, Lines: f.Lines}
		made.Public.Store(f)
		return made
	}
	return f.file
}

// IsLibrary reports whether the file belongs to the embedded library.
func (f *File) IsLibrary() bool { return f.internal().IsLibrary() }

// Anchor returns the anchor of a declaration of f.Syntax.
//
// Deprecated: Anchors serve the caches, and this was exported by accident. Use
// [File.SpanOf].
func (f *File) Anchor(decl syntax.Decl) theory.Anchor { return f.internal().Anchor(decl) }

// ItemAt returns the innermost item that starts at or before an offset, and
// reports whether it reaches the offset. It is nil before the first item.
func (f *File) ItemAt(offset int32) (item *syntax.Item, inside bool) {
	return f.internal().ItemAt(offset)
}

// SpanOf is the inverse of Locate. The span finds the same text in later
// snapshots, for as long as the declaration around it is not edited.
func (f *File) SpanOf(r syntax.Range) theory.Span { return f.internal().SpanOf(r) }

// Offset is the inverse of Location.Position.
func (f *File) Offset(line, column int) int32 { return f.internal().Offset(line, column) }

// A Location is a range of bytes in a file.
type Location struct {
	File *File
	syntax.Range
}

func publicLocation(l snapshot.Location) Location { return Location{publicFile(l.File), l.Range} }

func (l Location) internal() snapshot.Location {
	return snapshot.Location{File: l.File.internal(), Range: l.Range}
}

// Position returns where the location starts. Both count from 1, and the column counts characters.
func (l Location) Position() (line, column int) { return l.internal().Position() }

// EndPosition returns the position just after the location.
func (l Location) EndPosition() (line, column int) { return l.internal().EndPosition() }

// Text returns the text at the location.
func (l Location) Text() string { return l.internal().Text() }
