package synthesis

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"maudelens/analysis/theory"
)

// variables names the variables of patterns, as the user's statements do if they can.
type variables struct {
	module  *theory.Module
	bySort  map[*theory.Sort][]string
	taken   map[string]bool
	printed []theory.Variable
}

func newVariables(module *theory.Module) *variables {
	v := &variables{module: module, bySort: map[*theory.Sort][]string{}, taken: map[string]bool{}}
	for _, op := range module.Ops {
		v.taken[op.Name] = true
		for _, token := range op.Syntax {
			v.taken[token] = true
		}
	}
	note := func(t *theory.Term) bool {
		if t.IsVariable() && !v.taken[t.Text] && t.Declared != (theory.Span{}) {
			v.taken[t.Text], v.bySort[t.Sort] = true, append(v.bySort[t.Sort], t.Text)
		}
		return true
	}
	for _, rule := range module.StatementsOf(theory.Rule) {
		rule.Left.Walk(note)
	}
	return v
}

// fresh returns a name that the module does not use for an operator or a sort.
func (v *variables) fresh(stem string) string {
	name := stem
	for i := 2; v.taken[name] || v.module.SortsByName[name] != nil; i++ {
		name = stem + strconv.Itoa(i)
	}
	v.taken[name] = true
	return name
}

// nth returns one of the variables of a sort.
func (v *variables) nth(sort *theory.Sort, n int) *theory.Term {
	for len(v.bySort[sort]) <= n {
		stem := "X"
		if i := strings.IndexFunc(sort.Name, unicode.IsLetter); i >= 0 {
			stem = strings.ToUpper(string([]rune(sort.Name[i:])[0]))
		}
		if others := v.bySort[sort]; len(others) > 0 {
			stem = others[len(others)-1] + "'"
		}
		v.bySort[sort] = append(v.bySort[sort], v.fresh(stem))
	}
	return &theory.Term{Text: v.bySort[sort][n], Sort: sort}
}

// name gives a shape a pattern of its own, whose variables have names.
func (v *variables) name(s *shape) {
	used := map[*theory.Sort]int{}
	var rebuild func(*theory.Term) *theory.Term
	rebuild = func(t *theory.Term) *theory.Term {
		if !t.IsVariable() {
			copied := *t
			copied.Args = make([]*theory.Term, len(t.Args))
			for i, arg := range t.Args {
				copied.Args[i] = rebuild(arg)
			}
			return &copied
		}
		variable := v.nth(t.Sort, used[t.Sort])
		if used[t.Sort]++; t.Count != nil {
			kind := t.Sort.Kind
			least := apply(kind.Successor, apply(kind.Zero))
			least.Count = t.Count
			s.bound = apply(atLeast(v.module, kind), variable, least)
		}
		return variable
	}
	s.pattern = rebuild(s.pattern)
}

// note records the variables of a term that is printed.
func (v *variables) note(t *theory.Term) {
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() && !slices.Contains(v.printed, sub.Variable()) {
			v.printed = append(v.printed, sub.Variable())
		}
		return true
	})
}

// declarations declares the variables that were printed.
func (v *variables) declarations() (all []string) {
	for rest := slices.Clone(v.printed); len(rest) > 0; {
		sort := rest[0].Sort
		var names []string
		rest = slices.DeleteFunc(rest, func(variable theory.Variable) bool {
			if variable.Sort == sort {
				names = append(names, variable.Name)
			}
			return variable.Sort == sort
		})
		all = append(all, declaration("var", names, ": "+sort.Name))
	}
	return all
}

// declaration declares some names, with the keyword in the plural if need be.
func declaration(keyword string, names []string, rest string) string {
	if len(names) > 1 {
		keyword += "s"
	}
	return keyword + " " + strings.Join(names, " ") + " " + rest + " ."
}
