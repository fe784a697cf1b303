package main

import (
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

const module = "maudelens/"

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

func isPublic(p *packages.Package) bool { return p.Name != "main" && !isInternal(p.PkgPath) }

func nameOf(object types.Object) string {
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

// exported returns what the public packages export.
func exported(all []*packages.Package) []types.Object {
	var objects []types.Object
	for _, p := range all {
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() && isPublic(p) {
				objects = append(objects, object)
			}
		}
	}
	return objects
}

// typeNames has the name by which users know each type. A type may move to
// another package and leave an alias, so its own name would not do, and for the
// same reason apidiff does not follow it to its fields.
type typeNames map[*types.TypeName]string

func newTypeNames(objects []types.Object, released features) typeNames {
	names := typeNames{}
	for _, object := range objects {
		named, ok := types.Unalias(object.Type()).(*types.Named)
		if _, isType := object.(*types.TypeName); !ok || !isType {
			continue
		}
		if old, known := names[named.Obj()]; !known || released["type "+nameOf(object)] && !released["type "+old] {
			names[named.Obj()] = nameOf(object)
		}
	}
	return names
}

// spell writes a type without the names of parameters, which callers do not see.
func (n typeNames) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if name, ok := n[t.Obj()]; ok {
			return name
		} else if t.TypeArgs().Len() > 0 {
			return nameOf(t.Obj()) + "[" + n.spellAll(slices.Collect(t.TypeArgs().Types())) + "]"
		}
	case *types.Pointer:
		return "*" + n.spell(t.Elem())
	case *types.Slice:
		return "[]" + n.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), n.spell(t.Elem()))
	case *types.Map:
		return "map[" + n.spell(t.Key()) + "]" + n.spell(t.Elem())
	case *types.Tuple:
		var list []types.Type
		for v := range t.Variables() {
			list = append(list, v.Type())
		}
		return n.spellAll(list)
	case *types.Signature:
		parameters := n.spell(t.Params())
		if t.Variadic() {
			parameters += "..."
		}
		return strings.TrimSuffix("func("+parameters+") ("+n.spell(t.Results())+")", " ()")
	}
	return types.TypeString(types.Unalias(t), nil)
}

func (n typeNames) spellAll(list []types.Type) string {
	var texts []string
	for _, t := range list {
		texts = append(texts, n.spell(t))
	}
	return strings.Join(texts, ", ")
}

func (f features) addAPI(all []*packages.Package, released features) {
	objects := exported(all)
	names := newTypeNames(objects, released)
	for _, object := range objects {
		switch name := nameOf(object); object := object.(type) {
		case *types.Const:
			f.add("const %s %s = %s", name, names.spell(object.Type()), object.Val().ExactString())
		case *types.Var:
			f.add("var %s %s", name, names.spell(object.Type()))
		case *types.Func:
			f.add("func %s %s", name, names.spell(object.Type()))
		case *types.TypeName:
			f.addType(name, object.Type(), names)
		}
	}
}

func (f features) addType(name string, t types.Type, names typeNames) {
	f.add("type %s", name)
	if types.Comparable(t) {
		f.add("type %s is comparable", name)
	}
	var methods []string
	for receiver, set := range map[string]*types.MethodSet{name: types.NewMethodSet(t), "*" + name: types.NewMethodSet(types.NewPointer(t))} {
		for method := range set.Methods() {
			if method.Obj().Exported() {
				f.add("method %s.%s %s", receiver, method.Obj().Name(), names.spell(method.Type()))
			}
			methods = append(methods, method.Obj().Id())
		}
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		for _, field := range fieldsOf(underlying) {
			f.add("field %s.%s %s", name, field.Name(), names.spell(field.Type()))
		}
	case *types.Interface:
		// One more method would break the users' own implementations, if they can have any.
		if !strings.Contains(strings.Join(methods, ""), ".") {
			f.add("type %s needs only %s", name, strings.Join(methods, ", "))
		}
	default:
		f.add("type %s is %s", name, names.spell(underlying))
	}
}

// fieldsOf returns the exported fields of a struct, with those that are promoted.
func fieldsOf(s *types.Struct) []*types.Var {
	var fields []*types.Var
	for field := range s.Fields() {
		if field.Exported() {
			fields = append(fields, field)
		}
		if inner, ok := pointee(field.Type()).Underlying().(*types.Struct); ok && field.Embedded() && inner != s {
			fields = append(fields, fieldsOf(inner)...)
		}
	}
	return fields
}

func pointee(t types.Type) types.Type {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return types.Unalias(pointer.Elem())
	}
	return types.Unalias(t)
}

var runnableExample = regexp.MustCompile(`(?ms)^func Example.*// Output:`)

// undocumentedIn names each alias that hides the members of an internal type from
// go doc, and each public package without a runnable example.
func undocumentedIn(all []*packages.Package) []string {
	var faults []string
	for _, object := range exported(all) {
		named, ok := types.Unalias(object.Type()).(*types.Named)
		if _, isType := object.(*types.TypeName); !isType || !ok || named.Obj().Pkg() == nil || !isInternal(named.Obj().Pkg().Path()) {
			continue
		}
		if _, basic := named.Underlying().(*types.Basic); !basic || named.NumMethods() > 0 {
			faults = append(faults, fmt.Sprintf("hidden: %s is an alias to the internal %s", nameOf(object), nameOf(named.Obj())))
		}
	}
	for _, p := range all {
		// A file that is not there has no example either.
		if text, _ := os.ReadFile(filepath.Join(p.Dir, "example_test.go")); isPublic(p) && !runnableExample.Match(text) {
			faults = append(faults, fmt.Sprintf("no example: %s needs an example_test.go with an Example and its output", p.PkgPath))
		}
	}
	return faults
}
