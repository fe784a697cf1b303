package ide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Replacement is a new text for a place.
type Replacement struct {
	snapshot.Location
	Text string
}

var errNothingToRename = errors.New("there is no name here to rename")

// Renameable returns the range and the whole name of what is at an offset, or
// the reason why it cannot be renamed.
func (p *Program) Renameable(f *snapshot.File, offset int32) (syntax.Range, string, error) {
	o := p.occurrenceAt(f, offset)
	if o == nil {
		return syntax.Range{}, "", errNothingToRename
	}
	return o.place().Range, o.name(), p.checkOwnership(o, targetOf(o, sameSpelling))
}

// name returns what a user would call the thing, and type to rename it.
func (o *occurrence) name() string {
	switch {
	case len(o.Ops) == 0 || o.qualified:
		return o.text()
	case o.isField():
		return wordsOf(o.Ops[0])[0]
	}
	return spelled(o.Ops[0].Name)
}

// isField reports whether the operator is a :_, for the attribute a of a class.
func (o *occurrence) isField() bool {
	op := o.Ops[0]
	origin := op.Decls[0].Origin
	place, ok := o.unit.program.locate(cmp.Or(origin.Alias, origin.Span))
	return ok && len(op.Syntax) == len("a:_") && op.Syntax[1] == ":" && place.File.Slice(place.Range) == op.Syntax[0]
}

func (p *Program) checkOwnership(o *occurrence, t target) error {
	if len(t.keys) == 0 {
		return fmt.Errorf("`%s` has no declaration to rename", o.name())
	}
	for k := range t.keys {
		if place, ok := p.locate(k.span); ok && place.File.IsLibrary() {
			return fmt.Errorf("`%s` is declared in the library; give it another name with a renaming, as in `M * (… to …)`", o.name())
		}
	}
	return nil
}

// Rename returns the edits that give another name to what is at an offset, and
// to all that must keep the same name as it. It refuses, with the reason, unless
// a trial shows that everything parses as before.
func (p *Program) Rename(ctx context.Context, files snapshot.Files, searchPath []string, f *snapshot.File, offset int32, name string, workspace Workspace) ([]Replacement, error) {
	at := p.occurrenceAt(f, offset)
	if at == nil {
		return nil, errNothingToRename
	}
	programs, err := at.reach(workspace)
	if err != nil {
		return nil, err
	}
	r := renaming{at: at, old: at.name(), name: strings.TrimSpace(name), programs: programs}
	if err := r.collect(); err != nil {
		return nil, err
	}
	if r.name == r.old {
		return nil, nil
	}
	if err := r.checkName(); err != nil {
		return nil, err
	}
	edits := r.edits()
	if err := verify(ctx, files, searchPath, programs, edits); err != nil {
		return nil, fmt.Errorf("renaming `%s` to `%s` %w", r.old, r.name, err)
	}
	return edits, nil
}

type renaming struct {
	at        *occurrence
	old, name string
	programs  []*Program
	found     []*occurrence

	// The runs of tokens between the arguments of the operator, before and after.
	oldRuns, newRuns [][]string
}

// collect finds the occurrences. Declarations that are one operator in any
// module are renamed together, so the target grows until it is closed.
func (r *renaming) collect() error {
	t := targetOf(r.at, sameSpelling)
	var candidates []*occurrence
	for o := range everywhere(r.programs) {
		if o.guessed && t.matches(o) || !o.guessed && o.name() == r.old {
			candidates = append(candidates, o)
		}
	}
	mapped := r.implicitMappings()
	for known := 0; known < len(t.keys); {
		known = len(t.keys)
		for _, pair := range mapped {
			if t.matches(pair[0]) || t.matches(pair[1]) {
				t.include(pair[0])
				t.include(pair[1])
			}
		}
		for _, o := range candidates {
			if !o.guessed && t.matches(o) {
				t.include(o)
			}
		}
	}
	for _, p := range r.programs {
		if err := p.checkOwnership(r.at, t); err != nil {
			return err
		}
	}
	r.found = distinct(slices.DeleteFunc(candidates, func(o *occurrence) bool { return !t.matches(o) }))
	for _, o := range r.found {
		if o.guessed && !o.unit.item.AfterEOF {
			return fmt.Errorf("`%s` may be used at %s, which does not parse; mend that first", r.old, position(o.place()))
		}
	}
	r.found = slices.DeleteFunc(r.found, func(o *occurrence) bool { return o.guessed })
	return nil
}

// implicitMappings returns the pairs that a view maps only because both have the
// old name. They can be renamed together, unless one belongs to the library.
func (r *renaming) implicitMappings() [][2]*occurrence {
	name := r.old
	switch {
	case r.at.Sort != nil && len(r.at.Sort.Origins) > 0:
		name = r.at.Sort.Origins[0].Name
	case len(r.at.Ops) > 0:
		name = r.at.Ops[0].Name
	}
	var pairs [][2]*occurrence
	for _, p := range r.programs {
		for _, d := range p.Definitions() {
			if d.View == nil || d.View.From == nil || d.View.To == nil || slices.ContainsFunc(d.View.Mappings, func(m theory.Mapping) bool {
				return m.From.Text == name || m.FromTerm != nil && m.FromTerm.Op != nil && m.FromTerm.Op.Name == name
			}) {
				continue
			}
			pair := [2]*occurrence{r.namesake(p, d.View.From, name), r.namesake(p, d.View.To, name)}
			if len(pair[0].origins()) > 0 && len(pair[1].origins()) > 0 {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// namesake returns what a module has of the kind being renamed under a name,
// apart from what the library declares.
func (r *renaming) namesake(p *Program, m *theory.Module, name string) *occurrence {
	own := func(origin theory.Origin) bool {
		place, ok := p.locate(cmp.Or(origin.Alias, origin.Span))
		return ok && !place.File.IsLibrary()
	}
	o := &occurrence{}
	switch s := m.SortsByName[name]; {
	case r.at.Sort != nil && s != nil && len(s.Origins) > 0 && own(s.Origins[0]):
		o.Sort = s
	case len(r.at.Ops) > 0:
		o.Ops = slices.DeleteFunc(slices.Clone(m.OpsByName[name]), func(op *theory.Op) bool { return !own(op.Decls[0].Origin) })
	case len(r.at.Strats) > 0:
		o.Strats = m.StratsByName[name]
	}
	return o
}

func position(place snapshot.Location) string {
	path := place.File.Path
	return fmt.Sprintf("%s:%d", path[strings.LastIndexAny(path, `/\`)+1:], place.File.Lines.Line(place.Start)+1)
}
