package modules

import (
	"fmt"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// sortNamed returns the sort that a declaration names, or reports it.
func (d *declarer) sortNamed(p Placed, name syntax.Name) *theory.Sort {
	at := p.Span(name.Range)
	if sort := d.sig.SortsByName[name.Text]; sort != nil {
		d.sortUses = append(d.sortUses, sortUse{at, sort})
		return sort
	}
	mute := d.gaps.all || d.gaps.words[name.Text] || p.Decl.Base().Broken
	fault := failure(at, codeUnknownSort, "unknown sort `%s`", name.Text)
	if !mute && len(d.report.Shown) < maxSuggestions {
		d.suggestSort(&fault, name.Text)
	}
	d.report.add(mute, fault)
	d.gaps.lose(name.Text)
	return nil
}

func (d *declarer) suggestSort(fault *theory.Diagnostic, name string) {
	if d.blameRenaming(fault, name) {
		return
	}
	if module := libraryModuleWith(name); module != "" {
		fault.Help = fmt.Sprintf("import `%s`, which declares it", module)
		fault.Fixes = append(fault.Fixes, d.def.insertion("Import "+module, importFor(module)))
		if file := libraryOf(identifier{name: module}); file != nil && file.Name != library.Prelude {
			fault.Help += fmt.Sprintf(", after `load %s`", file.Name)
		}
	} else if !suggest(fault, name, d.sortNames()) {
		fault.Help = fmt.Sprintf("declare it with `sort %s .`, or import a module that does", name)
	}
	fault.Fixes = append(fault.Fixes, d.def.insertion(fmt.Sprintf("Declare the sort `%s`", name), "sort "+name+" ."))
}

// blameRenaming moves the error to a renaming that was meant to give the sort its name.
func (d *declarer) blameRenaming(fault *theory.Diagnostic, name string) bool {
	for _, p := range d.parts {
		for _, m := range p.mappings {
			if p.indirect || m.Keyword != "sort" || m.To.Text != name || p.via.from.sig.SortsByName[m.From.Text] != nil {
				continue
			}
			use := fault.Span
			*fault = failure(m.From.Span, codeUnknownSort, "`%s` has no sort `%s`, so there is no `%s`", p.via.from.name, m.From.Text, name)
			fault.Related = note(use, "it is needed here")
			suggest(fault, m.From.Text, p.via.from.sortNames())
			d.gaps.all = true
			return true
		}
	}
	return false
}

// typeOf returns the sort or kind that a declaration names, or reports it.
func (d *declarer) typeOf(p Placed, t syntax.Type) *theory.Sort {
	var first *theory.Sort
	known := true
	for _, name := range t.Sorts {
		switch sort := d.sortNamed(p, name); {
		case sort == nil:
			known = false
		case first == nil:
			first = sort
		case sort.Kind != first.Kind:
			d.report.add(d.gaps.unsure(), failure(p.Span(name.Range), codeKindMismatch,
				"`%s` and `%s` lie in different kinds, so they cannot name one", first.Name, sort.Name))
			known = false
		}
	}
	switch {
	case !known || first == nil:
		return nil
	case t.Kind:
		return first.Kind.Top()
	}
	return first
}
