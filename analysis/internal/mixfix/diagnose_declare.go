package mixfix

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// declare returns the fix that puts a declaration before the statement.
func (d *diagnosis) declare(declaration string) theory.Fix {
	start := d.spanOf(d.keyword)
	start.End = start.Start
	return replacement(start, "Declare `"+declaration+"`", declaration+"\n")
}

// declarations offers to declare an unknown token of a statement, when its
// context settles the sorts.
func (d *diagnosis) declarations(at int) []theory.Fix {
	name := d.text(at)
	if !isDeclarable(name) {
		return nil
	}
	if d.isCall(at) {
		return d.operatorDeclaration(at)
	}
	sort := d.sortInPlaceOf(d.occurrences(name))
	if sort == nil {
		return nil
	}
	fixes := []theory.Fix{d.declare("op " + name + " : -> " + sort.Name + " ."), d.declare("var " + name + " : " + sort.Name + " .")}
	if isCapitalised(name) {
		slices.Reverse(fixes)
		return append(d.allVariables(), fixes...)
	}
	return fixes
}

func isDeclarable(name string) bool {
	return name != "" && signsOf(name) == "" && !strings.ContainsAny(name, "_`")
}

func isCapitalised(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first)
}

// allVariables offers to declare the unknown variables of a statement at once, if there are several.
func (d *diagnosis) allVariables() []theory.Fix {
	const most = 12
	var seen []string
	var sorts []*theory.Sort
	names := map[*theory.Sort][]string{}
	for _, at := range d.unknown {
		name := d.text(at)
		if slices.Contains(seen, name) || !isCapitalised(name) || !isDeclarable(name) || d.isCall(at) {
			continue
		}
		sort := d.sortInPlaceOf(d.occurrences(name))
		if seen = append(seen, name); sort == nil || len(seen) > most {
			return nil
		}
		if names[sort] == nil {
			sorts = append(sorts, sort)
		}
		names[sort] = append(names[sort], name)
	}
	if len(seen) < 2 {
		return nil
	}
	var lines []string
	for _, sort := range sorts {
		keyword := "var "
		if len(names[sort]) > 1 {
			keyword = "vars "
		}
		lines = append(lines, keyword+strings.Join(names[sort], " ")+" : "+sort.Name+" .")
	}
	fix := d.declare(strings.Join(lines, "\n"))
	fix.Title = "Declare `" + strings.Join(lines, " ") + "`"
	return []theory.Fix{fix}
}

// suggestInCommand explains an unknown name where no declaration can be added.
func (d *diagnosis) suggestInCommand(found *theory.Diagnostic, at int) {
	name := d.text(at)
	places := d.occurrences(name)
	sort := d.sortInPlaceOf(places)
	if sort == nil || !isDeclarable(name) {
		return
	}
	if isCapitalised(name) && !d.isCall(at) && !d.isClaim() {
		variable := name + ":" + sort.Name
		fix := theory.Fix{Title: "Change to `" + variable + "`"}
		for _, place := range places {
			fix.Edits = append(fix.Edits, theory.Edit{Span: d.span(place, place+1), Text: variable})
		}
		found.Help, found.Fixes = "a variable that the module does not declare needs its sort: write `"+variable+"`", []theory.Fix{fix}
		return
	}
	const most = 4
	var fitting []string
	for i := 0; i < min(len(d.sig.Ops), 4000) && len(fitting) <= most; i++ {
		op := d.sig.Ops[i]
		if op.Range == sort.Kind && op.Special == nil && len(op.Syntax) <= 1 && (len(op.Domain) > 0) == d.isCall(at) && d.mends(at, at+1, op.Name) {
			fitting = append(fitting, op.Name)
		}
	}
	if fitting = slices.Compact(fitting); len(fitting) > 0 && len(fitting) <= most {
		found.Help = "declare it, or use " + listed(fitting, "or") + ", which would fit here"
	}
}

// wildcard explains a _ that is meant to match anything.
func (d *diagnosis) wildcard(at int) []theory.Diagnostic {
	const most = 16
	found := failure(d.span(at, at+1), "unknown-token", "`_` is no wildcard in Maude", "write a variable that occurs nowhere else, such as `Any:SORT`")
	places, number := d.occurrences("_"), 0
	fix := theory.Fix{Title: "Change each `_` to a new variable"}
	for _, place := range places {
		sort := d.sortInPlaceOf([]int{place})
		if sort == nil || len(places) > most {
			return found
		}
		name := "Any"
		for taken := true; taken; number++ {
			if number > 0 {
				name = "Any" + strconv.Itoa(number+1)
			}
			taken = slices.ContainsFunc(d.Tokens, func(t syntax.Token) bool { return t.Text == name || strings.HasPrefix(t.Text, name+":") })
		}
		fix.Edits = append(fix.Edits, theory.Edit{Span: d.span(place, place+1), Text: name + ":" + sort.Name})
	}
	found[0].Help, found[0].Fixes = strings.Replace(found[0].Help, "Any:SORT", fix.Edits[0].Text, 1), []theory.Fix{fix}
	return found
}

func (d *diagnosis) occurrences(text string) []int {
	var places []int
	for at, token := range d.Tokens {
		if token.Text == text {
			places = append(places, at)
		}
	}
	return places
}

func (d *diagnosis) operatorDeclaration(at int) []theory.Fix {
	end := d.closer(at + 1)
	result := d.sortInPlaceOf(d.occurrences(d.text(at)))
	if end == none || result == nil {
		return nil
	}
	declaration := "op " + d.text(at) + " :"
	for _, arg := range d.arguments(at+2, end) {
		t := d.quietTerm(arg, nil)
		if t == nil {
			return nil
		}
		sort := t.Sort
		if !t.IsVariable() && len(sort.Supers) > 0 && !sort.Supers[0].IsKind() {
			sort = sort.Supers[0] // 0 stands for a Nat, not for a Zero
		}
		declaration += " " + sort.Name
	}
	return []theory.Fix{d.declare(declaration + " -> " + result.Name + " .")}
}

// sortInPlaceOf returns the sort that a variable would need to replace the names
// or calls at some positions, or nil unless exactly one kind will do.
func (d *diagnosis) sortInPlaceOf(places []int) *theory.Sort {
	const longest, mostKinds = 2000, 100 // it takes a parse for each kind
	if len(d.Tokens) > longest {
		return nil
	}
	tokens, holes := d.withHoles(places)
	if len(holes) == 0 {
		return nil
	}
	kinds := d.kindsWantedAt(tokens[:holes[0]])
	if len(kinds) > mostKinds {
		return nil
	}
	var found *theory.Sort
	for _, kind := range kinds {
		for _, at := range holes {
			tokens[at].Text = "X:" + kind.Sorts[1].Name
		}
		c, parsed := d.trial(tokens, d.root, strict)
		if parsed && found != nil || d.work < 0 {
			c.release()
			return nil
		}
		if parsed {
			found = c.newBuilder(d.Anchor).sortWantedAt(int32(holes[0]), kind)
		}
		c.release()
	}
	return found
}

// withHoles returns the tokens with a hole for each unknown name or call and for
// those at some positions, and where the holes for the latter lie.
func (d *diagnosis) withHoles(places []int) (tokens []syntax.Token, holes []int) {
	for at := 0; at < len(d.Tokens); at++ {
		_, unknown := slices.BinarySearch(d.unknown, at)
		_, wanted := slices.BinarySearch(places, at)
		if wanted {
			holes = append(holes, len(tokens))
		}
		if tokens = append(tokens, d.Tokens[at]); unknown || wanted {
			tokens[len(tokens)-1].Text, at = hole, d.operandAt(at).to-1
		}
	}
	return tokens, holes
}

// kindsWantedAt returns the kinds of the terms that may come after some tokens.
func (d *diagnosis) kindsWantedAt(before []syntax.Token) []*theory.Kind {
	c, _ := d.trial(before, d.root, strict)
	defer c.release()
	return slices.DeleteFunc(slices.Clone(d.sig.Kinds), func(kind *theory.Kind) bool {
		return int(c.at) < len(before) || !c.wanted(c.at, catTerm, int32(kind.ID), 0)
	})
}

// sortWantedAt returns the sort that the first reading declares for the place of
// a variable, or else the sort of the other side of the statement.
func (b *builder) sortWantedAt(at int32, kind *theory.Kind) *theory.Sort {
	sort := kind.Sorts[1]
	for _, p := range b.phrases(b.accepted[0]) {
		op := b.items[p.item].prod.op
		if op == nil {
			continue
		}
		for arg, child := range b.children(p.item) {
			if it := &b.items[child]; it.origin == at && it.end == at+1 {
				if declared := widest(op, min(arg, len(op.Domain)-1)); !declared.IsKind() {
					return declared
				}
			}
		}
		if declared := widest(op, none); p.from == 0 && op.Range == kind && !declared.IsKind() && sort == kind.Sorts[1] {
			sort = declared
		}
	}
	return sort
}
