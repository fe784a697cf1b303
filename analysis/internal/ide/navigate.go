package ide

import (
	"cmp"
	"slices"
	"strings"

	"maudelens/analysis/internal/snapshot"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// Definition returns where the name at an offset is declared. For an overloaded
// operator that is the declaration that gives the term its sort, and for a
// renamed one the renaming, from whose left side the way leads on.
func (p *Program) Definition(f *snapshot.File, offset int32) []snapshot.Location {
	o := p.occurrenceAt(f, offset)
	if o == nil {
		return nil
	}
	var spans []theory.Span
	switch {
	case o.assigned != "":
		for _, rule := range p.rules(o.unit.moduleAt(o.Span.Start))[o.assigned] {
			variables := variablesOf(rule)
			if i := slices.IndexFunc(variables, func(t *theory.Term) bool { return t.Variable() == o.Variable.Variable() }); i >= 0 {
				spans = append(spans, variables[i].Span)
			}
		}
	case o.Variable != nil && !o.variableDeclaration().Known():
		all := o.unit.occurrences()
		spans = []theory.Span{all[slices.IndexFunc(all, targetOf(o, sameSpelling).matches)].Span}
	case o.term != nil && o.term.Op != nil && applicable(o.term) != nil:
		origin := applicable(o.term).Origin
		spans = []theory.Span{cmp.Or(origin.Alias, origin.Span)}
	default:
		for _, k := range o.keys(sameSpelling) {
			spans = append(spans, k.span)
		}
	}
	return p.places(spans)
}

func (p *Program) places(spans []theory.Span) []snapshot.Location {
	var places []snapshot.Location
	for _, span := range spans {
		if place, ok := p.locate(span); ok && !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	return places
}

// applicable returns the declaration that gives an application its least sort, or nil.
func applicable(t *theory.Term) *theory.OpDecl {
	var best *theory.OpDecl
	for i := range t.Op.Decls {
		decl := &t.Op.Decls[i]
		if (accepts(decl, t.Args, 0) || t.Op.Flags.Has(theory.Comm) && accepts(decl, t.Args, 1)) &&
			(best == nil || decl.Range != best.Range && decl.Range.Leq(best.Range)) {
			best = decl
		}
	}
	return best
}

// accepts reports whether a declaration takes the arguments, rotated by some
// places. Those of a flattened list must fit its last position.
func accepts(decl *theory.OpDecl, args []*theory.Term, rotation int) bool {
	for i, arg := range args {
		n := len(decl.Domain)
		if n == 0 || arg.Sort == nil || !arg.Sort.Leq(decl.Domain[(min(i, n-1)+rotation)%n]) {
			return false
		}
	}
	return true
}

// SortDefinition returns where the least sort of the term at an offset is declared.
func (p *Program) SortDefinition(f *snapshot.File, offset int32) []snapshot.Location {
	var sort *theory.Sort
	if o := p.occurrenceAt(f, offset); o != nil {
		switch {
		case o.term != nil:
			sort = o.term.Sort
		case o.Variable != nil:
			sort = o.Variable.Sort
		case len(o.Ops) > 0:
			sort = o.Ops[0].Decls[0].Range
		default:
			sort = o.Sort
		}
	} else if u := p.unitAt(f, offset); u != nil {
		if t := u.termAt(offset - u.item.Start); t != nil {
			sort = t.Sort
		}
	}
	if sort == nil {
		return nil
	}
	var spans []theory.Span
	for _, origin := range sort.Origins {
		spans = append(spans, cmp.Or(origin.Alias, origin.Span))
	}
	return p.places(spans)
}

// References returns the uses of the name at an offset, under any renaming, and
// if asked its declarations. A mixfix application counts once, by its first token.
func (p *Program) References(f *snapshot.File, offset int32, declarations bool, workspace Workspace) ([]snapshot.Location, error) {
	return p.search(f, offset, workspace, func(o *occurrence) bool { return o.word <= 0 && (declarations || !o.Declares) })
}

// Implementations returns the equations that define the operator at an offset,
// the definitions of the strategy, or the rules with the label.
func (p *Program) Implementations(f *snapshot.File, offset int32, workspace Workspace) ([]snapshot.Location, error) {
	return p.search(f, offset, workspace, func(o *occurrence) bool { return o.word <= 0 && (o.heads || o.Label != "" && o.Declares) })
}

func (p *Program) search(f *snapshot.File, offset int32, workspace Workspace, wanted func(*occurrence) bool) ([]snapshot.Location, error) {
	at := p.occurrenceAt(f, offset)
	if at == nil {
		return nil, nil
	}
	programs, err := at.reach(workspace)
	if err != nil {
		return nil, err
	}
	t := targetOf(at, anySpelling)
	var found []*occurrence
	for o := range everywhere(programs) {
		if wanted(o) && t.matches(o) {
			found = append(found, o)
		}
	}
	var places []snapshot.Location
	for _, o := range distinct(found) {
		places = append(places, o.place())
	}
	return places, nil
}

// A Highlight is one more token of the name under the cursor.
type Highlight struct {
	syntax.Range
	Declares bool
}

// Highlights returns the tokens of a file that denote what the one at an offset does.
func (p *Program) Highlights(f *snapshot.File, offset int32) []Highlight {
	at := p.occurrenceAt(f, offset)
	if at == nil {
		return nil
	}
	t := targetOf(at, anySpelling)
	var highlights []Highlight
	// This runs at every move of the cursor, so it reads only the declarations
	// that have the same spelling.
	spelling := strings.TrimSpace(at.text())
	if len(at.Ops) > 0 {
		spelling = append(wordsOf(at.Ops[0]), "")[0]
		if len(at.Ops[0].Syntax) == 0 {
			spelling = at.text()
		}
	}
	for u := range p.units(f, whole(f)) {
		if !strings.Contains(u.node.Text, spelling) {
			continue
		}
		for _, o := range u.occurrences() {
			if o.kind() == at.kind() && t.matches(o) {
				highlights = append(highlights, Highlight{o.place().Range, o.Declares})
			}
		}
	}
	return highlights
}

// Selections returns the ranges around an offset, from its token outwards
// through terms, conditions and strategies to the module.
func (p *Program) Selections(f *snapshot.File, offset int32) []syntax.Range {
	var ranges []syntax.Range
	for u := range p.units(f, syntax.Range{Start: offset, End: offset}) {
		ranges = append(ranges, u.item.Range)
		for _, r := range u.parts(offset - u.item.Start) {
			ranges = append(ranges, r.Shift(u.item.Start))
		}
	}
	for _, comment := range f.Syntax.Comments {
		ranges = append(ranges, comment.Range)
	}
	ranges = slices.DeleteFunc(ranges, func(r syntax.Range) bool { return !r.Contains(offset) || size(r) == 0 })
	slices.SortStableFunc(ranges, func(a, b syntax.Range) int { return cmp.Compare(size(a), size(b)) })
	var chain []syntax.Range
	for _, r := range ranges {
		if n := len(chain); n == 0 || r != chain[n-1] && encloses(r, chain[n-1]) {
			chain = append(chain, r)
		}
	}
	const most = 200 // a client builds a linked list of them
	if len(chain) > most {
		chain = slices.Delete(chain, most/2, len(chain)-most/2)
	}
	return chain
}

// parts returns the pieces of a declaration that hold the token at an offset.
func (u *unit) parts(offset int32) []syntax.Range {
	tokens := u.node.Tokens
	at := syntax.Range{Start: offset, End: offset}
	if i := tokenAt(tokens, offset); i >= 0 {
		at = tokens[i].Range
	}
	parts := []syntax.Range{at, {End: int32(len(u.node.Text))}}
	add := func(span theory.Span) {
		if u.holds(span) && encloses(syntax.Range(span.Range), at) {
			parts = append(parts, syntax.Range(span.Range))
		}
	}
	u.walkTerms(func(t *theory.Term) { add(t.Span) })
	for _, s := range u.strategies {
		add(s.Span)
	}
	for _, condition := range u.conditions {
		for _, fragment := range condition {
			add(fragment.Span)
		}
		if len(condition) > 0 {
			add(u.span(syntax.Range{Start: condition[0].Span.Start, End: condition[len(condition)-1].Span.End}))
		}
	}
	if s, ok := u.item.Decl.(*syntax.Statement); ok {
		add(u.span(syntax.Extent(s.Body)))
	}
	var open []int32
	for _, t := range tokens {
		switch t.Text {
		case "(", "[", "{":
			open = append(open, t.Start)
		case ")", "]", "}":
			if n := len(open); n > 0 {
				add(u.span(syntax.Range{Start: open[n-1], End: t.End}))
				open = open[:n-1]
			}
		}
	}
	return parts
}
