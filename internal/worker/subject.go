package worker

import (
	"errors"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

// A Subject is the property or command that starts at an offset of a file, or
// else free text for the module of that name there.
type Subject struct {
	Path   string
	Offset int32

	Module       string
	Claim        *analysis.Claim
	FullMatchrew bool
	Term         string // to reduce
}

func (s Subject) startsAt(snapshot *analysis.Snapshot, span theory.Span) bool {
	at, ok := snapshot.Locate(span)
	return ok && at.File.Path == s.Path && at.Start == s.Offset
}

// FindModule prefers the module at the subject's place, since a name may be redefined.
func (s Subject) FindModule(snapshot *analysis.Snapshot) (*theory.Module, error) {
	if m := snapshot.ModuleAt(s.Path, s.Offset); m != nil && (s.Module == "" || m.Name == s.Module) {
		return m, nil
	}
	return snapshot.Module(s.Module)
}

// FindProperty returns the written property, or parses the claim.
func (s Subject) FindProperty(snapshot *analysis.Snapshot) (*theory.Property, error) {
	if s.Claim == nil {
		all := snapshot.Properties()
		i := slices.IndexFunc(all, func(p *theory.Property) bool { return s.startsAt(snapshot, p.Span) })
		if i < 0 {
			return nil, errors.New("there is no property at that place")
		}
		return all[i], nil
	}
	m, err := s.FindModule(snapshot)
	if err != nil {
		return nil, err
	}
	p, _, diagnostics := snapshot.ParseProperty(m, *s.Claim)
	if err := FirstError(diagnostics); err != nil {
		return nil, err
	}
	p.FullMatchrew = s.FullMatchrew
	return p, nil
}

// FindCommand returns the written command, or parses the term into a reduction.
func (s Subject) FindCommand(snapshot *analysis.Snapshot) (*theory.Command, error) {
	if s.Term == "" {
		all := snapshot.Commands()
		i := slices.IndexFunc(all, func(c *theory.Command) bool { return s.startsAt(snapshot, c.Span) })
		if i < 0 {
			return nil, errors.New("there is no command at that place")
		}
		return all[i], nil
	}
	m, err := s.FindModule(snapshot)
	if err != nil {
		return nil, err
	}
	term, diagnostics := snapshot.ParseTerm(m, s.Term)
	if err := FirstError(diagnostics); err != nil {
		return nil, err
	}
	return &theory.Command{Verb: "reduce", Module: m, Scope: snapshot.Scope(), Term: term, Bounds: [2]int64{-1, -1}}, nil
}

// FirstError words the first error among diagnostics on one line, or is nil.
func FirstError(diagnostics []theory.Diagnostic) error {
	for _, d := range diagnostics {
		if d.Severity == theory.Error {
			return errors.New(strings.ReplaceAll(strings.TrimSpace(d.Message+"\n"+d.Help), "\n", "; "))
		}
	}
	return nil
}
