package analysis_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A hierarchy writes random modules that import each other. They draw on few
// names, so that their sorts and operators meet in many ways, and most are correct.
type hierarchy struct {
	*rand.Rand
	text    strings.Builder
	modules []*randomModule
	fresh   int
}

type randomModule struct {
	sorts   []string
	ops     []randomOp
	classes []string
}

type randomOp struct {
	name  string
	sorts []string // the domain, then the result
}

func randomHierarchy(seed uint64) string {
	h := &hierarchy{Rand: rand.New(rand.NewPCG(seed, 0))}
	h.text.WriteString("load model-checker\n")
	for range 3 + h.IntN(8) {
		h.module()
	}
	return h.text.String()
}

func pick[T any](h *hierarchy, list ...T) T { return list[h.IntN(len(list))] }

func (h *hierarchy) chance(in int) bool { return h.IntN(in) == 0 }

func (h *hierarchy) line(format string, args ...any) { fmt.Fprintf(&h.text, format+"\n", args...) }

func (h *hierarchy) name(stem string) string {
	if h.chance(4) {
		return fmt.Sprint(stem, h.IntN(3))
	}
	h.fresh++
	return fmt.Sprint(stem, h.fresh+2)
}

func (h *hierarchy) module() {
	m := &randomModule{}
	h.line("omod M%d is", len(h.modules))
	for range h.IntN(4) {
		h.addImport(m)
	}
	for range 1 + h.IntN(3) {
		if sort := h.name("S") + pick(h, "", "", "", "{Nat}"); !slices.Contains(m.sorts, sort) || h.chance(9) {
			m.sorts = append(m.sorts, sort)
			h.line("sort %s .", sort)
		}
	}
	for range h.IntN(4) {
		sub, super := h.IntN(len(m.sorts)), h.IntN(len(m.sorts))
		if m.sorts[sub] < m.sorts[super] || h.chance(30) {
			h.line("subsort %s < %s .", m.sorts[sub], m.sorts[super])
		}
	}
	for range h.IntN(5) {
		h.addOp(m)
	}
	if h.chance(4) {
		h.addClass(m)
	}
	for range h.IntN(4) {
		h.addStatement(m)
	}
	h.line("endom")
	if h.chance(12) {
		h.line("red %s .", h.term(m, pick(h, m.sorts...), 2))
	}
	h.modules = append(h.modules, m)
}

func (h *hierarchy) addImport(m *randomModule) {
	if len(h.modules) == 0 || h.chance(5) {
		name := pick(h, "NAT", "INT", "LIST{Nat}", "SATISFACTION")
		h.line("including %s .", name)
		if name == "SATISFACTION" {
			m.sorts = append(m.sorts, "State", "Prop")
			m.ops = append(m.ops, randomOp{"_|=_", []string{"State", "Prop", "Bool"}})
		} else {
			m.sorts = append(m.sorts, "Nat", "NzNat")
			m.ops = append(m.ops, randomOp{"_+_", []string{"Nat", "Nat", "Nat"}}, randomOp{"7", []string{"Nat"}}, randomOp{"s_^2", []string{"Nat", "NzNat"}})
		}
		return
	}
	i := len(h.modules) - 1 - h.IntN(1+h.IntN(len(h.modules)))
	from := h.modules[i]
	if h.chance(12) {
		h.line("including M%d * (sort %s to %s) .", i, pick(h, from.sorts...), h.name("R"))
		return
	}
	h.line("including M%d%s .", i, pick(h, "", "", "", "", "", "", " + BOOL"))
	m.sorts, m.ops, m.classes = append(m.sorts, from.sorts...), append(m.ops, from.ops...), append(m.classes, from.classes...)
}

func (h *hierarchy) addOp(m *randomModule) {
	sort := func() string { return pick(h, m.sorts...) }
	op, attributes := randomOp{h.name("c"), []string{sort()}}, ""
	switch h.IntN(7) {
	case 0, 1:
		op = randomOp{h.name("f"), []string{sort(), sort()}}
	case 2:
		op = randomOp{pick(h, "<_|_>", "_"+h.name("w")+"_", h.name("k")+"[_,_]"), []string{sort(), sort(), sort()}}
		attributes = pick(h, "", "", "", "[prec 20]", "[format (d d d d)]")
	case 3:
		s, identity := op.sorts[0], op.name
		h.line("op %s : -> %s .", identity, s)
		op = randomOp{pick(h, "__", "_;_", "_"+h.name("j")+"_"), []string{s, s, s}}
		attributes = pick(h, "", "[assoc]", "[assoc id: "+identity+"]", "[assoc comm id: "+identity+"]")
	case 4:
		if len(m.ops) > 0 {
			if op = pick(h, m.ops...); strings.ContainsAny(op.name, "7^+=") {
				return
			}
			op.sorts, attributes = slices.Clone(op.sorts), pick(h, "", "", "[ditto]")
			op.sorts[h.IntN(len(op.sorts))], op.sorts[len(op.sorts)-1] = sort(), sort()
		}
	}
	last := len(op.sorts) - 1
	h.line("op %s : %s %s %s %s .", op.name, strings.Join(op.sorts[:last], " "), pick(h, "->", "->", "->", "~>"), op.sorts[last], attributes)
	m.ops = append(m.ops, op)
}

func (h *hierarchy) addClass(m *randomModule) {
	h.fresh++
	class := fmt.Sprint("C", h.fresh)
	if h.line("class %s | a%[1]s : Bool .", class); len(m.classes) > 0 && h.chance(2) {
		h.line("subclass %s < %s .", class, pick(h, m.classes...))
	}
	m.classes = append(m.classes, class)
}

func (h *hierarchy) addStatement(m *randomModule) {
	if len(m.classes) > 0 && h.chance(2) {
		old, built := pick(h, m.classes...), pick(h, m.classes...)
		h.line("rl [r%d] : < O:Oid : %s | > => < O:Oid : %[2]s | a%[2]s : true > %s .", h.IntN(3), old,
			pick(h, "", fmt.Sprintf("< P:Oid : %s | a%[1]s : false > [nonexec]", built)))
		return
	}
	if len(m.ops) == 0 {
		return
	}
	op := pick(h, m.ops...)
	sort := op.sorts[len(op.sorts)-1]
	left, right := h.application(m, op, 2), h.term(m, sort, 2)
	switch h.IntN(5) {
	case 0:
		h.line("rl [r%d] : %s => %s [nonexec] .", h.IntN(3), left, right)
	case 1:
		h.line("cmb %s : %s if %s :: %[2]s [nonexec] .", left, sort, right)
	case 2:
		h.line("ceq %s = if true then %s else %[1]s fi if %[1]s == %[2]s [nonexec] .", left, right)
	default:
		h.line("eq %s = %s [nonexec] .", left, right)
	}
}

func (h *hierarchy) term(m *randomModule, sort string, depth int) string {
	ops := slices.DeleteFunc(slices.Clone(m.ops), func(op randomOp) bool { return op.sorts[len(op.sorts)-1] != sort })
	switch {
	case len(ops) == 0 || depth == 0:
		return pick(h, "X:"+sort, "X:"+sort, "K:["+sort+"]")
	case h.chance(6):
		return "(" + h.application(m, pick(h, ops...), depth) + ")." + sort
	}
	return h.application(m, pick(h, ops...), depth)
}

func (h *hierarchy) application(m *randomModule, op randomOp, depth int) string {
	var args []string
	for _, sort := range op.sorts[:len(op.sorts)-1] {
		args = append(args, h.term(m, sort, depth-1))
	}
	switch {
	case len(args) == 0:
		return op.name
	case strings.Count(op.name, "_") != len(args) || strings.Contains(op.name, "^"):
		return op.name + "(" + strings.Join(args, ", ") + ")"
	}
	text := op.name
	for _, arg := range args {
		text = strings.Replace(text, "_", " "+strings.ReplaceAll(arg, "_", "\x00")+" ", 1)
	}
	return "(" + strings.ReplaceAll(text, "\x00", "_") + ")"
}
