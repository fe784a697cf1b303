package analysis

// Renamed returns the file as it would be under another path. Its spans are
// those of the snapshots that have the same declarations there.
func (f *File) Renamed(path string) *File { return publicFile(f.internal().Renamed(path)) }
