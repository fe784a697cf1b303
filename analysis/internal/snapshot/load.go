package snapshot

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// The limits on loading. Files that each load the next twice would otherwise
// take time exponential in their number.
const (
	maxLoadDepth = 64
	maxLoads     = 2000
)

func isLoad(d *syntax.Directive) bool {
	return (d.Verb == "load" || d.Verb == "sload" || d.Verb == "in") && d.Path.Present()
}

// canonical returns the one path by which the snapshot knows a file.
func (r *reader) canonical(path string) string {
	known := r.files.Canonical(path)
	if len(r.snapshot.files) > 0 && known == r.files.Canonical(r.snapshot.Root().Path) {
		known = r.snapshot.Root().Path
	}
	if known != path {
		r.snapshot.aliases[path] = known
	}
	return known
}

// read returns the bytes of a file, the same each time in one analysis.
func (r *reader) read(path string) ([]byte, error) {
	if data, ok := r.contents[path]; ok {
		return data, nil
	}
	data, err := r.files.ReadFile(path)
	if text, ok := modules.LibraryText(path); ok {
		data, err = []byte(text), nil
	}
	if err == nil {
		r.contents[path] = data
	}
	return data, err
}

// open returns a parsed file, which becomes part of the snapshot.
func (r *reader) open(path string) (*File, error) {
	if file := r.opened[path]; file != nil {
		return file, nil
	}
	data, err := r.read(path)
	if err != nil {
		return nil, err
	}
	d := r.session.acquire(path)
	r.documents = append(r.documents, d)
	file, err := d.parse(data, r.session.unedited)
	if err != nil {
		return nil, err
	}
	r.opened[path], r.snapshot.files = file, append(r.snapshot.files, file)
	return file, nil
}

// load follows a load, sload or in directive.
func (f *frame) load(p modules.Placed, d *syntax.Directive) {
	name, at, directory := d.Path.Text, p.Span(d.Path.Range), f.directories[len(f.directories)-1]
	if f.loadCount++; f.loadCount > maxLoads {
		f.abort(theory.Diagnostic{
			Span: at, Severity: theory.Error, Code: "load-limit",
			Message: fmt.Sprintf("there are more than %d loads", maxLoads), Help: "use `sload`, which reads a file only once",
		})
		return
	}
	target := f.find(directory, name)
	if target.path == "" && d.LoadsFullMaude() {
		f.lacksFullMaude = true
		return
	}
	if target.path == "" {
		f.failLoad(f.unknownFile(at, directory, name))
		return
	}
	// What the file loads in turn is found from where this load found it.
	directory = filepath.Dir(target.path)
	if target.library == "" {
		target.path = f.canonical(target.path)
	}
	if !slices.Contains(f.snapshot.loads, Load{at, target.path}) {
		f.snapshot.loads = append(f.snapshot.loads, Load{at, target.path})
	}
	if target.library != "" {
		f.report(f.env.Replaced(target.library, d.Verb == "sload", at)...)
		if current, _ := f.env.LoadLibrary(target.library, d.Verb == "sload"); current != "" {
			f.current = current
		}
		return
	}
	if f.afterEOF || d.Verb == "sload" && f.visited[f.files.Real(target.path)] {
		return
	}
	if fault, ok := f.refuseLoad(at, target); ok {
		f.report(fault)
		return
	}
	file, err := f.open(target.path)
	if err = errors.Join(target.err, err); err != nil {
		f.failLoad(theory.Diagnostic{Span: at, Severity: theory.Error, Code: "unreadable-file", Message: fmt.Sprintf("cannot read `%s`: %v", name, cause(err))})
		return
	}
	f.state = f.readFile(file, directory, f.state)
}

// cause returns an error without the path that it repeats.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func (f *frame) failLoad(fault theory.Diagnostic) {
	f.report(fault)
	f.env.Lose()
}

// refuseLoad returns the error for a load that would not end.
func (f *frame) refuseLoad(at theory.Span, target found) (fault theory.Diagnostic, refused bool) {
	fault = theory.Diagnostic{Span: at, Severity: theory.Error, Code: "load-limit"}
	switch start := slices.Index(f.stack, target.path); {
	case start >= 0:
		var names []string
		for _, path := range append(slices.Clone(f.stack[start:]), target.path) {
			names = append(names, filepath.Base(path))
		}
		fault.Code, fault.Message = "load-cycle", "these files load each other for ever: "+strings.Join(names, " → ")
		fault.Help = "remove one of the loads, or use `sload`, which reads a file only once"
		return fault, true
	case len(f.stack) >= maxLoadDepth:
		fault.Message = fmt.Sprintf("loads are nested more than %d deep", maxLoadDepth)
	default:
		return fault, false
	}
	f.env.Lose()
	return fault, true
}
