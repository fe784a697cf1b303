package snapshot

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"maudelens/syntax"
)

// MoveLoads returns a file, and the edits that keep its directives naming the
// same files and folders when each path goes to the one that moved gives.
func (s *Session) MoveLoads(files Files, searchPath []string, path string, moved func(string) string) (*File, []syntax.Edit) {
	r := newReader(context.Background(), s, files, configurationOf(files, path).SearchPath(searchPath))
	defer func() { s.release(r.documents) }()
	file, err := r.open(cleanPath(path))
	if err != nil {
		return nil, nil
	}
	var edits []syntax.Edit
	before, after := []string{filepath.Dir(file.Path)}, []string{filepath.Dir(moved(file.Path))}
	for _, item := range file.Syntax.Items {
		d, ok := item.Decl.(*syntax.Directive)
		if !ok || r.entersNowhere(before, d) {
			continue
		}
		from, to, edited := before[len(before)-1], after[len(after)-1], *d
		switch {
		case isLoad(d):
			edited.Path.Text = r.movedLoad(d.Path.Text, from, to, moved)
		case d.Path.Present() && (d.Verb == "cd" || d.Verb == "pushd"):
			edited.Path.Text = respell(d.Path.Text, to, moved(resolve(from, d.Path.Text)))
		}
		if name := edited.Path.Text; name != d.Path.Text {
			at := d.Path.Shift(item.Start)
			if strings.ContainsAny(name, " \t") || file.Text[at.Start] == '"' {
				name = `"` + name + `"`
			}
			edits = append(edits, syntax.Edit{Range: at, Text: name})
		}
		before, after = changeDirectory(before, d), changeDirectory(after, &edited)
	}
	return file, edits
}

// movedLoad returns the name for a load that ran in one folder and will run in another.
func (r *reader) movedLoad(name, from, to string, moved func(string) string) string {
	target := r.find(from, name)
	if target.path == "" || target.library != "" {
		return name
	}
	goal := moved(target.path)
	if searched := r.findIn(from, name).path == ""; searched && goal == target.path {
		return name
	}
	// An extension that was left out stays out.
	if extension := filepath.Ext(target.path); extension != filepath.Ext(name) && extension == filepath.Ext(goal) {
		goal = strings.TrimSuffix(goal, extension)
	}
	return respell(name, to, goal)
}

// respell names a goal from a folder, in the manner of an earlier name.
func respell(name, directory, goal string) string {
	if resolve(directory, name) == goal {
		return name
	}
	prefix := ""
	if strings.HasPrefix(name, "~/") {
		directory, _ = os.UserHomeDir() // without one, the name becomes absolute
		prefix = "~/"
	}
	if relative, err := filepath.Rel(directory, goal); err == nil && !filepath.IsAbs(name) {
		goal = prefix + relative
	}
	return filepath.ToSlash(goal)
}
