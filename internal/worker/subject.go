package worker

import (
	"errors"
	"slices"
	"strings"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/internal/claimform"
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
	// Options, if set, take the place of the property's own. They have only names and values.
	Options *[]theory.Option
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
	found, err := s.findProperty(snapshot)
	if err != nil || s.Options == nil || found.Broken {
		return found, err
	}
	p := *found
	p.Options = slices.Clone(*s.Options)
	for i, option := range p.Options {
		if form, _ := claimform.OptionOf("--" + option.Name); form.Argument == claimform.StrategyArgument {
			var diagnostics []theory.Diagnostic
			p.Options[i].Strategy, diagnostics = snapshot.ParseStrategy(p.Module, option.Value)
			err = errors.Join(err, FirstError(diagnostics))
		}
	}
	return &p, err
}

func (s Subject) findProperty(snapshot *analysis.Snapshot) (*theory.Property, error) {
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
