package main

import (
	"cmp"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// addJSON lists the shape of each struct with JSON tags outside internal: the
// path and the type of each field, and whether it is always there. That covers
// the command line's output, and the server's messages and settings.
func (f features) addJSON(all []*packages.Package) {
	for _, p := range all {
		for _, name := range p.Types.Scope().Names() {
			object, ok := p.Types.Scope().Lookup(name).(*types.TypeName)
			// What a server says to its own child process is nobody else's concern.
			if !ok || isInternal(p.PkgPath) || filepath.Base(p.Fset.Position(object.Pos()).Filename) == "job.go" {
				continue
			}
			if s, ok := object.Type().Underlying().(*types.Struct); ok && strings.Contains(s.String(), `json:\"`) {
				f.addFields("json "+nameOf(object)+" ", s, nil)
			}
		}
	}
}

// addFields lists the fields of a struct under a path, inside some other structs.
func (f features) addFields(path string, s *types.Struct, outer []*types.Struct) {
	if slices.Contains(outer, s) {
		return
	}
	outer = append(outer, s)
	for i := range s.NumFields() {
		field := s.Field(i)
		name, options, _ := strings.Cut(reflect.StructTag(s.Tag(i)).Get("json"), ",")
		if inner, ok := pointee(field.Type()).Underlying().(*types.Struct); ok && field.Embedded() && name == "" {
			f.addFields(path, inner, outer)
		} else if field.Exported() && name != "-" {
			name = path + cmp.Or(name, field.Name())
			if !strings.Contains(options, "omit") {
				f.add("%s always", name)
			}
			f.addValue(name, field.Type(), outer)
		}
	}
}

func (f features) addValue(path string, t types.Type, outer []*types.Struct) {
	t = pointee(t)
	named, ok := t.(*types.Named)
	foreign := ok && named.Obj().Pkg() != nil && !strings.HasPrefix(named.Obj().Pkg().Path(), module)
	switch underlying := t.Underlying().(type) {
	case *types.Basic:
		kinds := map[types.BasicInfo]string{types.IsBoolean: "boolean", types.IsString: "string"}
		f.add("%s %s", path, cmp.Or(kinds[underlying.Info()], "number"))
	case *types.Slice:
		f.addValue(path+"[]", underlying.Elem(), outer)
	case *types.Array:
		f.addValue(path+"[]", underlying.Elem(), outer)
	case *types.Struct:
		if f.add("%s object", path); !foreign {
			f.addFields(path+".", underlying, outer)
		}
	default:
		f.add("%s object", path)
	}
}

func jsonLine(line string) (shape, field string, ok bool) {
	if line, ok = strings.CutPrefix(line, "json "); ok {
		shape, field, _ = strings.Cut(line, " ")
	}
	return shape, field, ok
}

func shapesOf(f features) map[string][]string {
	shapes := map[string][]string{}
	for line := range f {
		if shape, field, ok := jsonLine(line); ok {
			shapes[shape] = append(shapes[shape], field)
		}
	}
	return shapes
}

// renamedShapes finds what has become of each unexported struct that is gone.
// Users never saw its name, so the one with the most of its fields stands for it.
func renamedShapes(released, offered features) map[string]string {
	successors, present := map[string]string{}, shapesOf(offered)
	for shape, fields := range shapesOf(released) {
		if present[shape] != nil || token.IsExported(shape[strings.LastIndex(shape, ".")+1:]) {
			continue
		}
		most := 0
		for _, candidate := range slices.Sorted(maps.Keys(present)) {
			kept := slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return !offered["json "+candidate+" "+field] })
			if len(kept) > most {
				successors[shape], most = candidate, len(kept)
			}
		}
	}
	return successors
}
