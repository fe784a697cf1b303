package snapshot

import (
	"slices"

	"maudelens/analysis/internal/modules"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// rejoin returns the reader's snapshot, or a second one if the signatures in
// the first show that the parser split a correct statement or command.
func (r *reader) rejoin(root string) (*Snapshot, error) {
	second := newReader(r.ctx, r.session, r.files, r.searchPath)
	second.contents = r.contents
	changed := false
	for _, file := range r.snapshot.files {
		if joined := file.Syntax.Rejoin(judge{r.snapshot, file}); joined != file.Syntax {
			file, changed = newFile(modules.NewSource(file.Path, joined)), true
		}
		second.opened[file.Path], second.snapshot.files = file, append(second.snapshot.files, file)
	}
	if !changed {
		return r.snapshot, nil
	}
	snapshot, err := second.analyze(root)
	r.documents = append(r.documents, second.documents...)
	return snapshot, err
}

// A judge is the syntax.Judge of one file of a snapshot.
type judge struct {
	snapshot *Snapshot
	file     *File
}

func (j judge) Knows(item syntax.Item, token string) bool {
	m := j.snapshot.ModuleAt(j.file.Path, item.Start)
	return m != nil && (slices.ContainsFunc(m.Ops, func(op *theory.Op) bool { return op.Name == token || slices.Contains(op.Syntax, token) }) ||
		slices.ContainsFunc(m.Variables, func(v *theory.Term) bool { return v.Text == token }) ||
		slices.ContainsFunc(m.Strats, func(s *theory.Strat) bool { return s.Name == token }) ||
		slices.ContainsFunc(m.StatementsOf(theory.Rule), func(s *theory.Statement) bool { return s.Label.Text == token }))
}

func (j judge) Parses(item syntax.Item) bool {
	parser := modules.Of(j.snapshot.ModuleAt(j.file.Path, item.Start)).Parser()
	var findings []theory.Diagnostic
	switch decl := item.Decl.(type) {
	case *syntax.Statement:
		_, findings = parser.Statement(0, decl)
	case *syntax.Command:
		findings = parser.Command(0, decl, &theory.Command{Verb: decl.Verb})
	}
	return !slices.ContainsFunc(findings, func(d theory.Diagnostic) bool { return d.Severity == theory.Error })
}
