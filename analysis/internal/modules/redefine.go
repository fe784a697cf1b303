package modules

import (
	"fmt"
	"slices"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// replacedLibrary returns the loaded file of the library whose module a user's definition replaces, or nil.
func (s *Scope) replacedLibrary(b *binding) *libraryFile {
	for _, l := range s.env.libraries {
		if !b.def.library && l.time < b.time && l.bindings[b.def.identifier()] != nil {
			return l.libraryFile
		}
	}
	return nil
}

// checkRedefinition reports a module that has the name of one of the library.
// Maude refuses it if it would import itself, as BOOL does.
func (i *importer) checkRedefinition(b *binding) {
	file, name := i.replacedLibrary(b), b.def.Name
	if file == nil {
		return
	}
	for _, implicit := range b.implicit {
		if i.gets(implicit) && i.implicitlyImports(implicit.module, name.Text) {
			d := i.report.errorf(name.Span, codeLibraryName, "Maude refuses to redefine `%s`, since every module imports it, this one included", name.Text)
			d.Help = fmt.Sprintf("give this module another name, or put `set include %s off .` before it", implicit.module)
			return
		}
	}
	from := "the prelude"
	if file.Name != library.Prelude {
		from = "`" + file.Name + "`"
	}
	i.report.warnf(name.Span, codeLibraryName, "this redefines `%s` of %s", name.Text, from).Help =
		"give it another name: in Maude, the library's modules that import it would get this one, and may become unusable"
}

// Replaced warns of the user's modules that loading a file of the library would replace.
func (e *Environment) Replaced(name string, once bool, load theory.Span) []theory.Diagnostic {
	file := findLibrary(name)
	if file == nil || slices.ContainsFunc(e.libraries, func(l loadedLibrary) bool { return l.libraryFile == file && once }) {
		return nil
	}
	var found []theory.Diagnostic
	for id, bindings := range e.defined {
		if last := bindings[len(bindings)-1]; !id.view && last.def != nil && file.bindings[id] != nil && e.now.replacedLibrary(last) == nil {
			d := warning(last.def.Name.Span, codeLibraryName, "`%s` has its own `%s`, which replaces this one when it is loaded", file.Name, id.name)
			d.Help, d.Related = "give this module another name", note(load, "the load")
			found = append(found, d)
		}
	}
	return found
}

// implicitlyImports reports whether a module of the library is another, or imports it.
func (s *Scope) implicitlyImports(module, other string) bool {
	found := module == other
	if b := s.env.pristine.lookup(identifier{name: module}); b != nil {
		walk := Walk{Module: func(m *Module) { found = found || m.name == other }, View: func(*View) {}}
		walk.FromModule(s.env.pristine.module(b))
	}
	return found
}

// fitsLibrary reports whether a module of the library still works, given that a
// file may have reused the name of one that it imports for something else.
func (s *Scope) fitsLibrary(b *binding, m *Module) bool {
	if m.lacking() || m.report.failed() {
		return false
	}
	if !m.userText {
		return true
	}
	hooks := map[string]bool{}
	for _, op := range m.sig.Ops {
		hooks[op.Hook()] = true
	}
	return !slices.ContainsFunc(s.env.pristine.module(b).sig.Ops, func(op *theory.Op) bool { return !hooks[op.Hook()] })
}

func hasUserText(m *Module) bool { return m.userText }

// checkViewName refuses a name that Maude cannot put into the names of an instance's sorts.
func (e *evaluator) checkViewName(name syntax.Token) {
	for i := 1; i < len(name.Text); i++ {
		if name.Text[i-1] == '`' && isSpecial(name.Text[i]) {
			e.errorf(name.Range, codeBadView, "the name of a view cannot have `%c`", name.Text[i]).Help =
				"leave out parentheses, brackets, braces and commas; for a family of views, write `view Name{X :: THEORY}`"
			return
		}
	}
}
