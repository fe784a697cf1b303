package modules

import (
	"maps"
	"slices"

	"maudelens/analysis/internal/library"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// An Environment follows what a sequence of files defines. One goroutine builds
// it, and its scopes may be shared once that is done.
type Environment struct {
	cache     *Cache
	now       Scope
	latest    *Scope                    // what Scope last returned
	defined   map[identifier][]*binding // in order of time
	libraries []loadedLibrary           // likewise
	implicit  []implicitImport
	missed    map[identifier]bool // the names that were needed before they were defined
	// upcoming holds the names that the files being read define later.
	upcoming map[identifier]bool
	// pristine sees the library alone.
	pristine   *Scope
	repetition *repetition
}

// A binding is a definition with the settings at the time that it was read.
type binding struct {
	def      *Definition
	time     int
	implicit []implicitImport
	lossy    bool
	// skipped says why a definition was not read. It hides the earlier ones of its name, and has no def.
	skipped func() string
}

type loadedLibrary struct {
	*libraryFile
	time int
}

// An implicitImport is what "set include" and its like add to every module.
type implicitImport struct {
	module, mode string
	objects      bool // it is for object modules and theories only
}

// A Scope is the environment at one time. It implements theory.Scope.
type Scope struct {
	env  *Environment
	time int
	// lossy says that an error has kept some definitions out.
	lossy bool
	*memo
}

// A memo holds the meaning of definitions. Scopes share one for as long as no
// name changes its meaning, and then importers follow the new definition.
type memo struct {
	modules map[*binding]*Module // nil while the module is being elaborated
	views   map[*binding]*View   // likewise
}

func newMemo() *memo { return &memo{map[*binding]*Module{}, map[*binding]*View{}} }

// NewEnvironment returns the environment after the prelude.
func NewEnvironment(cache *Cache) *Environment {
	e := &Environment{
		cache: cache, defined: map[identifier][]*binding{}, missed: map[identifier]bool{}, upcoming: map[identifier]bool{},
		implicit:   []implicitImport{{"BOOL", "including", false}, {"CONFIGURATION", "including", true}},
		repetition: &repetition{imported: map[uint64]bool{}, streak: map[uint64]int{}},
	}
	e.now = Scope{env: e, memo: newMemo()}
	e.pristine = &Scope{env: e, time: -1, memo: newMemo()}
	e.LoadLibrary(library.Prelude, false)
	return e
}

// Scope returns the present scope. It is the same pointer until something is
// defined, so that callers can keep what they derive from it.
func (e *Environment) Scope() *Scope {
	if e.latest == nil || *e.latest != e.now {
		e.latest = new(e.now)
	}
	return e.latest
}

// Fork returns a copy whose definitions the original does not see.
func (e *Environment) Fork() *Environment {
	fork := *e
	fork.defined, fork.libraries = make(map[identifier][]*binding, len(e.defined)), slices.Clip(e.libraries)
	for id, bindings := range e.defined {
		fork.defined[id] = slices.Clip(bindings)
	}
	fork.now.env = &fork
	fork.pristine = &Scope{env: &fork, time: -1, memo: e.pristine.memo}
	return &fork
}

// Lose notes that an error has kept some definitions out, so that unknown names
// are no longer reported.
func (e *Environment) Lose() { e.now.lossy = true }

// Expect notes that a definition will be read later, for better messages.
func (e *Environment) Expect(def *Definition) { e.upcoming[def.identifier()] = true }

func (d *Definition) identifier() identifier { return identifier{d.Name.Text, d.IsView()} }

// Define adds a module or a view.
func (e *Environment) Define(def *Definition) {
	id := def.identifier()
	if e.missed[id] || e.defines(id) {
		e.now.memo = newMemo()
	}
	e.now.time++
	e.defined[id] = append(e.defined[id], &binding{def: def, time: e.now.time, implicit: e.implicit, lossy: e.now.lossy})
}

// Skip notes a module or view that is defined, but cannot be read.
func (e *Environment) Skip(name string, view bool, why func() string) {
	id := identifier{name, view}
	if e.missed[id] || e.defines(id) {
		e.now.memo = newMemo()
	}
	e.now.time++
	e.defined[id] = append(e.defined[id], &binding{time: e.now.time, skipped: why})
}

// Skipped says why the module of that name was not read, or returns "".
func (s *Scope) Skipped(name string) string { return s.skipped(identifier{name: name}) }

func (s *Scope) skipped(id identifier) string {
	if b := s.lastDefined(id); b != nil && b.skipped != nil {
		return b.skipped()
	}
	return ""
}

func (e *Environment) defines(id identifier) bool {
	return e.defined[id] != nil || slices.ContainsFunc(e.libraries, func(l loadedLibrary) bool { return l.bindings[id] != nil })
}

// LoadLibrary adds a file of the library, and returns the module that it
// selects. With once, a file that is already there changes nothing.
func (e *Environment) LoadLibrary(name string, once bool) (current string, ok bool) {
	file := findLibrary(name)
	if file == nil {
		return "", false
	}
	if once && slices.ContainsFunc(e.libraries, func(l loadedLibrary) bool { return l.libraryFile == file }) {
		return "", true
	}
	for _, other := range file.Loads {
		e.LoadLibrary(other, true)
	}
	for id := range file.bindings {
		if e.missed[id] || e.defined[id] != nil {
			e.now.memo = newMemo()
			break
		}
	}
	e.now.time++
	e.libraries = append(e.libraries, loadedLibrary{file, e.now.time})
	if file.Name == "smt" {
		// As in Maude, its truth values take the place of the prelude's.
		e.SetImplicit("BOOL", "including", false, false)
		e.SetImplicit("BOOLEAN", "including", false, true)
	}
	return file.Current, true
}

// SetImplicit turns an implicit importation on or off for the modules to come.
func (e *Environment) SetImplicit(module, mode string, objects, on bool) {
	e.implicit = slices.DeleteFunc(slices.Clone(e.implicit), func(i implicitImport) bool {
		return i.module == module && i.objects == objects
	})
	if on {
		e.implicit = append(e.implicit, implicitImport{module, mode, objects})
	}
}

// lookup returns the latest definition of a name, or nil.
func (s *Scope) lookup(id identifier) *binding {
	if s == s.env.pristine {
		if file := libraryOf(id); file != nil {
			return file.bindings[id]()
		}
		return nil
	}
	found := s.lastDefined(id)
	for _, l := range slices.Backward(s.env.libraries) {
		if get := l.bindings[id]; get != nil && l.time <= s.time && (found == nil || l.time > found.time) {
			return get()
		}
	}
	if found != nil && found.skipped != nil {
		return nil
	}
	return found
}

// lastDefined is lookup without the library, and with what was skipped.
func (s *Scope) lastDefined(id identifier) *binding {
	defined := s.env.defined[id]
	if i, _ := slices.BinarySearchFunc(defined, s.time+1, func(b *binding, time int) int { return b.time - time }); i > 0 {
		return defined[i-1]
	}
	return nil
}

// Names returns the names of the modules or of the views, sorted.
func (s *Scope) Names(views bool) []string {
	names := map[string]bool{}
	for id := range s.env.defined {
		if b := s.lastDefined(id); id.view == views && b != nil && b.skipped == nil {
			names[id.name] = true
		}
	}
	for _, l := range s.env.libraries {
		for id := range l.bindings {
			if id.view == views && l.time <= s.time {
				names[id.name] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

func (s *Scope) lock() (unlock func()) {
	s.env.cache.mu.Lock()
	return s.env.cache.mu.Unlock
}

// Find returns the module of that name, or nil.
func (s *Scope) Find(name string) *Module { return s.FindPartly(name).Whole() }

// FindPartly is Find, except that the module may be partial.
func (s *Scope) FindPartly(name string) *Module {
	defer s.lock()()
	if b := s.lookup(identifier{name: name}); b != nil {
		return s.module(b)
	}
	return nil
}

// FindView returns the view of that name, or nil.
func (s *Scope) FindView(name string) *View {
	defer s.lock()()
	if b := s.lookup(identifier{name, true}); b != nil {
		return s.view(b)
	}
	return nil
}

// Module implements theory.Scope.
func (s *Scope) Module(name string) *theory.Module { return s.Find(name).Public() }

// View implements theory.Scope.
func (s *Scope) View(name string) *theory.View {
	if v := s.FindView(name); v != nil {
		return v.Public
	}
	return nil
}

// Elaborate implements theory.Scope.
func (s *Scope) Elaborate(text string, own func(*theory.Signature) []*theory.Statement) *theory.Module {
	source := NewSource(text, syntax.Parse(text))
	i := slices.IndexFunc(source.Items, func(item SourceItem) bool { return item.Definition != nil && !item.Definition.IsView() })
	if i < 0 {
		return nil
	}
	def := source.Items[i].Definition
	def.faults = append(def.faults, source.Diagnostics...)
	m := func() *Module {
		defer s.lock()()
		return s.written(&binding{def: def}, true)
	}()
	if own != nil {
		m.give(own(m.sig))
	}
	return m.Public()
}

// module returns the meaning of a definition, or nil if it needs itself.
func (s *Scope) module(b *binding) *Module {
	return remember(s.modules, b, func() *Module {
		m := s.written(b, false)
		if b.def.library && s != s.env.pristine && !s.fitsLibrary(b, m) {
			return s.env.pristine.module(b)
		}
		return m
	})
}

// view returns the meaning of a definition, or nil if it needs itself.
func (s *Scope) view(b *binding) *View {
	return remember(s.views, b, func() *View {
		v := s.writtenView(b)
		if b.def.library && s != s.env.pristine && v.broken() {
			return s.env.pristine.view(b)
		}
		return v
	})
}

func remember[T any](memo map[*binding]*T, b *binding, compute func() *T) *T {
	value, ok := memo[b]
	if !ok {
		memo[b] = nil
		value = compute()
		memo[b] = value
	}
	return value
}
