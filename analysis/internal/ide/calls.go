package ide

import (
	"slices"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Callable is a node of the call hierarchy: a strategy, a rule label, or a
// command or property that runs one. Its place is that of its name.
type Callable struct {
	snapshot.Location
	Name, Detail string
	Kind         Kind
	Whole        syntax.Range // its declaration
}

// A Call is a neighbour in the hierarchy, with the calls' ranges in the caller's file.
type Call struct {
	Callable
	Ranges []syntax.Range
}

func (o *occurrence) callable() bool { return len(o.Strats) > 0 || o.Label != "" }

// CallableAt returns the strategy or the label at an offset.
func (p *Program) CallableAt(f *snapshot.File, offset int32) (Callable, bool) {
	if o := p.occurrenceAt(f, offset); o != nil && o.callable() {
		return o.declaredCallable(), true
	}
	return Callable{}, false
}

// asCallable describes a strategy or label where it occurs.
func (o *occurrence) asCallable() Callable {
	c := Callable{Location: o.place(), Name: o.text(), Kind: o.kind(), Whole: o.unit.extent(), Detail: "rule"}
	if len(o.Strats) > 0 {
		c.Detail = stratArity(&o.Strats[0].Decls[0])
	}
	return c
}

// declaredCallable describes it at its first declaration.
func (o *occurrence) declaredCallable() Callable {
	c := o.asCallable()
	for _, k := range o.keys(sameSpelling) {
		if place, ok := o.unit.program.locate(k.span); ok {
			c.Location, c.Whole = place, place.Range
			if item := itemAt(place); item != nil {
				c.Whole = item.Range
			}
			break
		}
	}
	return c
}

// head returns the name that a strategy definition defines, or nil.
func head(occurrences []*occurrence) *occurrence {
	if i := slices.IndexFunc(occurrences, func(o *occurrence) bool { return o.heads && len(o.Strats) > 0 }); i >= 0 {
		return occurrences[i]
	}
	return nil
}

// calls gathers the neighbours of one node, in the order that they are met.
type calls struct {
	list  []Call
	index map[callKey]int
}

type callKey struct {
	path string
	key
}

func (c *calls) add(k callKey, neighbour func() Callable, at ...syntax.Range) {
	i, known := c.index[k]
	if !known {
		i, c.list = len(c.list), append(c.list, Call{Callable: neighbour()})
		c.index[k] = i
	}
	for _, r := range at {
		if !slices.Contains(c.list[i].Ranges, r) {
			c.list[i].Ranges = append(c.list[i].Ranges, r)
		}
	}
}

func firstKey(o *occurrence) key {
	if keys := o.keys(anySpelling); len(keys) > 0 {
		return keys[0]
	}
	return key{span: o.Span}
}

// walkCalls visits each declaration with its calls, for the strategy or label at an offset.
func (p *Program) walkCalls(f *snapshot.File, offset int32, workspace Workspace, visit func(t target, defined *occurrence, call *occurrence, found *calls)) ([]Call, error) {
	at := p.occurrenceAt(f, offset)
	if at == nil || !at.callable() {
		return nil, nil
	}
	programs, err := at.reach(workspace)
	if err != nil {
		return nil, err
	}
	t, found := targetOf(at, anySpelling), &calls{index: map[callKey]int{}}
	for _, program := range programs {
		for _, file := range program.Files() {
			for u := range program.units(file, whole(file)) {
				if len(u.strategies) == 0 && (u.statement != nil || len(u.terms) == 0) {
					continue
				}
				all := u.occurrences()
				defined := head(all)
				for _, o := range all {
					if o.callable() && !o.Declares && o != defined {
						visit(t, defined, o, found)
					}
				}
			}
		}
	}
	return found.list, nil
}

// Callers returns the strategies, commands and properties that use the strategy
// or label at an offset.
func (p *Program) Callers(f *snapshot.File, offset int32, workspace Workspace) ([]Call, error) {
	return p.walkCalls(f, offset, workspace, func(t target, defined, call *occurrence, found *calls) {
		u := call.unit
		switch {
		case !t.matches(call):
		case defined != nil:
			found.add(callKey{u.file.Path, firstKey(defined)}, defined.asCallable, call.place().Range)
		default:
			found.add(callKey{u.file.Path, key{span: theory.Span{Anchor: u.anchor}}}, func() Callable {
				keyword := u.node.Keyword
				return Callable{
					Location: snapshot.Location{File: u.file, Range: keyword.Shift(u.item.Start)}, Name: keyword.Text, Kind: KindProperty,
					Detail: summary(u.node.Text[keyword.End:]), Whole: u.extent(),
				}
			}, call.place().Range)
		}
	})
}

// Callees returns the strategies and labels in the definitions of the strategy at an offset.
func (p *Program) Callees(f *snapshot.File, offset int32, workspace Workspace) ([]Call, error) {
	return p.walkCalls(f, offset, workspace, func(t target, defined, call *occurrence, found *calls) {
		if defined == nil || !t.matches(defined) {
			return
		}
		var ranges []syntax.Range
		if call.unit.file.Path == f.Path {
			ranges = append(ranges, call.place().Range)
		}
		found.add(callKey{key: firstKey(call)}, call.declaredCallable, ranges...)
	})
}
