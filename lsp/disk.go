package lsp

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"maudelens/analysis"
	"maudelens/syntax"
)

// A content is what reading a path gave. Contents are compared by pointer: an
// analysis stands for as long as each path that it read has the same content.
type content struct {
	text string // for a file on disk, its bytes before decoding
	err  error

	real string // the path without symbolic links

	scanned sync.Once
	lines   string
}

// directives returns the lines that may load another file.
func (c *content) directives() string {
	c.scanned.Do(func() {
		text, _ := syntax.Decode([]byte(c.text)) // what is no text loads nothing
		c.lines = analysis.LoadLines(text)
	})
	return c.lines
}

// A disk remembers files, and reads one again only when it looks different.
type disk struct {
	mu    sync.Mutex
	files map[string]diskEntry
}

type diskEntry struct {
	content *content
	info    fs.FileInfo // nil when it cannot vouch for the content
}

// clockGrain is the coarsest unit of the dates of files. One that is read within
// it may be written again under the same date.
const clockGrain = 2 * time.Second

// missing is the content of every path that names nothing. It is not remembered
// by path, since typing a load directive tries a new one at each keystroke.
var missing = &content{err: fs.ErrNotExist}

func (d *disk) read(path string) *content {
	info, err := os.Stat(path)
	d.mu.Lock()
	defer d.mu.Unlock()
	if err != nil {
		delete(d.files, path)
		return missing
	}
	entry := d.files[path]
	if entry.info != nil && sameVersion(entry.info, info) {
		return entry.content
	}
	if entry.info = info; time.Since(info.ModTime()).Abs() < clockGrain {
		entry.info = nil
	}
	data, err := analysis.Disk{}.ReadFile(path)
	real := realPath(path)
	if old := entry.content; old == nil || old.text != string(data) || old.real != real || fmt.Sprint(old.err) != fmt.Sprint(err) {
		entry.content = &content{text: string(data), err: err, real: real}
	}
	if d.files == nil {
		d.files = map[string]diskEntry{}
	}
	d.files[path] = entry
	return entry.content
}

// distrust has the next read look at the bytes of a file.
func (d *disk) distrust(path string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if entry, ok := d.files[path]; ok {
		d.files[path] = diskEntry{content: entry.content}
	}
}

func sameVersion(a, b fs.FileInfo) bool {
	return a.ModTime().Equal(b.ModTime()) && a.Size() == b.Size() && a.Mode() == b.Mode() && os.SameFile(a, b)
}

func realPath(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	return path
}
