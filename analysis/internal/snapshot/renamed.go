package snapshot

import "maudelens/analysis/internal/modules"

// Renamed returns the file as it would be under another path.
func (f *File) Renamed(path string) *File {
	if f.Syntax == nil {
		return &File{Path: path, Text: f.Text, Lines: f.Lines}
	}
	return newFile(modules.NewSource(path, f.Syntax))
}
