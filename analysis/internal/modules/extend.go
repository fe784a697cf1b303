package modules

import (
	"maps"
	"slices"

	"maudelens/analysis/theory"
)

// An Extension is syntax that a module gains without any text.
type Extension struct {
	Origin   string  // the module that its declarations are said to come from
	Import   *Module // may be nil
	Sorts    []string
	Subsorts [][2]string // the subsort, then the supersort
	Ops      []Constructor
	Hidden   []string // the variables of the module that it takes away
}

// A Constructor is an operator of an Extension.
type Constructor struct {
	Name  string
	Sorts []string // the domain, then the result
	Prec  int      // zero for the default
	Flags theory.Flags
	Role  theory.Connective
}

// Extend returns a module with more syntax. Its name, its variables and the order
// of its statements stay, and so does the meaning of each of its operators: a
// constructor that would overload one is left out.
func (s *Scope) Extend(m *Module, x Extension) *Module {
	defer s.lock()()
	cache, parts := s.env.cache, []*Module{m}
	if x.Import != nil {
		parts = append(parts, x.Import)
	}
	k := shapesKey(x.key(), parts)
	extended := cache.shapes.get(k, func() *shape { return x.build(cache.nextID(), parts) })
	return cache.modules.get(modulesKey(k.number(extended.id), parts, nil), func() *Module {
		result := cache.newModule(extended)
		result.parts, result.ownBlock, result.imports = parts, m.ownBlock, extended.report
		p := &result.public
		p.Keyword, p.Span, p.Variables = m.public.Keyword, m.public.Span, extended.variables
		for _, part := range parts {
			p.Imports = append(p.Imports, theory.Import{Mode: "including", Module: part.Public()})
		}
		return result
	})
}

func (x *Extension) key() key {
	k := newKey("extension").text(x.Origin).texts(x.Sorts).texts(x.Hidden)
	for _, subsort := range x.Subsorts {
		k = k.texts(subsort[:])
	}
	for _, op := range x.Ops {
		k = k.text(op.Name).texts(op.Sorts).number(uint64(op.Prec)).number(uint64(op.Flags)).number(uint64(op.Role))
	}
	return k
}

func (x *Extension) build(id uint64, modules []*Module) *shape {
	m := modules[0]
	parts, blame := partsOf(modules), m.public.Span
	for i := range parts {
		parts[i].blame = blame
	}
	b := newBuilder(id, m.name, m.traits, parts)
	b.free, b.lostVariables = m.free, m.lostVariables
	for _, name := range x.Sorts {
		b.addSort(&sortDecl{name: name, origin: theory.Origin{Module: x.Origin, Name: name}})
	}
	for _, subsort := range x.Subsorts {
		b.addSubsort(&subsortDecl{sub: subsort[0], super: subsort[1]}, blame)
	}
	b.openOps()
	roles := map[*theory.Op]theory.Connective{}
	for _, c := range x.Ops {
		if op := b.addConstructor(c, x.Origin, blame); op != nil && c.Role != theory.NoConnective {
			roles[op] = c.Role
		}
	}
	b.closeOps()
	t := newTranslator(b.shape, nil)
	for _, variable := range m.variables {
		if !slices.Contains(x.Hidden, variable.Text) {
			b.variables = append(b.variables, t.term(variable))
		}
	}
	extended := b.finish()
	maps.Copy(roles, extended.sig.Temporal.Connectives)
	extended.sig.Temporal.Connectives = roles
	return extended
}

// addConstructor returns the new operator, or nil if there is one like it.
func (b *builder) addConstructor(c Constructor, origin string, blame theory.Span) *theory.Op {
	d := &opDecl{
		attributes: &attributes{flags: c.Flags, prec: c.Prec, hasPrec: c.Prec != 0},
		ctor:       true, origin: theory.Origin{Module: origin, Name: c.Name},
	}
	for _, sort := range c.Sorts {
		d.types = append(d.types, typeName{sort: sort})
	}
	d.setName(c.Name)
	if sorts, ok := b.resolveAll(d.types, nil); !ok || b.opFor(d, new(d.resolved(sorts))) != nil {
		return nil
	}
	op, _ := b.addOp(d, blame)
	return op
}

// LibraryModule returns a module as the library has it, whatever the files define or load.
func (s *Scope) LibraryModule(name string) *Module { return s.env.pristine.Find(name) }

// Renamed returns a module with other names for some of its sorts and operators.
func (s *Scope) Renamed(m *Module, sorts, ops map[string]string) *Module {
	if len(sorts)+len(ops) == 0 {
		return m
	}
	defer s.lock()()
	cache, k := s.env.cache, newKey("renamed").number(m.shape.id)
	for _, names := range [...]map[string]string{sorts, ops} {
		k = k.number(uint64(len(names)))
		for _, from := range slices.Sorted(maps.Keys(names)) {
			k = k.text(from).text(names[from])
		}
	}
	renamed := cache.shapes.get(k, func() *shape {
		rename := newMorphism(m.shape)
		rename.fate = func(p provenance) (provenance, fate) { return p, mapped }
		for from, to := range sorts {
			rename.sorts[from] = image{name: to}
		}
		for from, to := range ops {
			for _, op := range m.sig.OpsByName[from] {
				rename.ops[op] = image{name: to}
			}
		}
		return rename.build(cache.nextID(), m.name, nil)
	})
	return cache.derived(renamed, m, nil, nil)
}
