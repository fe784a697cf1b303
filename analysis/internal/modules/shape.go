package modules

import (
	"slices"
	"sync"

	"maudelens/analysis/internal/mixfix"
	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// traits are what a module's keyword allows in it.
type traits uint8

const (
	hasRules traits = 1 << iota
	hasStrategies
	hasObjects
	isTheory
)

var traitsOf = map[string]traits{
	"fmod": 0, "mod": hasRules, "smod": hasRules | hasStrategies, "omod": hasRules | hasObjects,
	"fth": isTheory, "th": isTheory | hasRules,
	"sth": isTheory | hasRules | hasStrategies, "oth": isTheory | hasRules | hasObjects,
}

// keyword returns the least keyword that has the traits.
func (t traits) keyword() string {
	if t&hasStrategies != 0 {
		t &^= hasObjects
	}
	for keyword, has := range traitsOf {
		if has == t {
			return keyword
		}
	}
	return "mod"
}

// A provenance says which module operations apply to a declaration or statement.
type provenance struct {
	// loose says that it is written in a theory, so views map it.
	loose bool
	// open says that it depends on parameters, so instantiation changes it.
	open bool
	// parameter is set when it is part of that parameter's copy of a theory,
	// which instantiation drops.
	parameter string
}

// Declarations name sorts instead of pointing at them, so that modules share them.
type (
	sortDecl struct {
		name   string
		origin theory.Origin
		provenance
		testName *sortTestName
	}
	subsortDecl struct {
		sub, super string
		span       theory.Span
		provenance
	}
	opDecl struct {
		name   string
		syntax []string   // as in theory.Op
		types  []typeName // the domain, then the result
		*attributes
		// ditto says to take the attributes of an earlier declaration, if any.
		ditto    bool
		ctor     bool
		metadata string
		origin   theory.Origin
		provenance
		// takenBy is the last builder to import it, which may do so by many paths.
		// It is the only field that changes, under the lock of the cache.
		takenBy uint64
	}
	stratDecl struct {
		name     string
		types    []typeName // the domain, then the subject
		metadata string
		origin   theory.Origin
		provenance
	}
)

// setName names an operator whose types are known.
func (d *opDecl) setName(name string) {
	tokens, underscores := mixfixSyntax(name)
	if d.name, d.syntax = name, nil; underscores == len(d.types)-1 && name != "_" {
		d.syntax = tokens
	}
}

// A typeName is a sort, or the kind of a sort. It is empty where an operator is polymorphic.
type typeName struct {
	sort string
	kind bool
}

// declarations are those of a flattened module, in Maude's order.
type declarations struct {
	sorts    []*sortDecl
	subsorts []*subsortDecl
	ops      []*opDecl
	strats   []*stratDecl
	labels   []string
	// looseLabels are those of labels that a theory has, which a parameter's copy renames.
	looseLabels []string
}

// A parameter is X :: THEORY.
type parameter struct {
	name   theory.Name
	theory *Module // nil when that has an error
}

// A freeParameter is what a shape knows of a parameter that waits for a view.
type freeParameter struct {
	name   string
	theory *shape // nil when that has an error
}

// A shape is all of a module that does not depend on its statements.
type shape struct {
	id     uint64
	name   string
	traits traits
	free   []freeParameter
	depth  int      // of nested instantiations, through all imports
	bound  []string // the parameters of the enclosing module that it uses

	declarations
	sig       *theory.Signature
	sortDecls map[string]*sortDecl // the first of each sort
	opOf      []*theory.Op         // parallel to ops; for a polymorph, its first instance
	stratOf   []*theory.Strat      // parallel to strats
	fixups    []*theory.Op         // those with an identity or with hooks

	gaps   gaps
	report Report
	// repaired says that a subsort or an attribute was changed here or in an import, after an error.
	repaired bool

	// A partial shape has only an excerpt of what it imports. It and its whole
	// twin have a layer, and the same id.
	partial bool
	layer   *layer
	// Any other has these once a partial shape imports it. They change under the lock of the cache.
	index      *index
	regularity regularity

	// A written module has these.
	importedSubsorts int // how many of subsorts are not its own
	declared         theory.Declarations
	variables        []*theory.Term
	lostVariables    gaps
	sortUses         []sortUse
	references       []theory.Reference // in identities, or in a renaming
	parsed           []*ownStatement    // of the last Module with this shape

	// A renamed or instantiated one has these.
	via      *morphism
	mappings []theory.Mapping // of a renaming

	// The parsers are made on first use. A grammar serves every scope.
	grammar func() *mixfix.Grammar
	scope   func() *mixfix.Scope

	results sync.Map // of PerSignature
}

// explains reports whether an error in some tokens may follow from an earlier one.
func (s *shape) explains(tokens []syntax.Token) bool {
	return s.gaps.explain(tokens) || s.lostVariables.explain(tokens)
}

// scopeWith returns a parser for the signature with some variables.
func (s *shape) scopeWith(variables []*theory.Term) *mixfix.Scope {
	return mixfix.NewScope(s.grammar(), variables, func() []string { return s.labels })
}

func (s *shape) isTheory() bool { return s.traits&isTheory != 0 }

// resolve returns the sort with a name, or nil.
func (s *shape) resolve(t typeName) *theory.Sort {
	sort := s.sig.SortsByName[t.sort]
	if sort != nil && t.kind {
		return sort.Kind.Top()
	}
	return sort
}

func nameOfType(s *theory.Sort) typeName {
	if s.IsKind() {
		return typeName{s.Kind.Sorts[1].Name, true}
	}
	return typeName{s.Name, false}
}

// findOp returns the operator with a name and those kinds, or nil.
func (s *shape) findOp(name string, domain []*theory.Kind, result *theory.Kind, polymorph bool) *theory.Op {
	for _, op := range s.sig.OpsByName[name] {
		if op.Range == result && (op.Poly != nil) == polymorph && slices.Equal(op.Domain, domain) {
			return op
		}
	}
	return nil
}

func (s *shape) findStrat(name string, domain []*theory.Kind) *theory.Strat {
	for _, strat := range s.sig.StratsByName[name] {
		if slices.Equal(strat.Domain, domain) {
			return strat
		}
	}
	return nil
}

// opsWhere returns, in order, the operators all of whose declarations pass a test.
func (s *shape) opsWhere(test func(provenance) bool) []*theory.Op {
	return symbolsWhere(s.opOf, func(i int) bool { return test(s.ops[i].provenance) })
}

func (s *shape) stratsWhere(test func(provenance) bool) []*theory.Strat {
	return symbolsWhere(s.stratOf, func(i int) bool { return test(s.strats[i].provenance) })
}

func symbolsWhere[T comparable](symbolOf []T, passes func(declaration int) bool) []T {
	var found []T
	for i, symbol := range symbolOf {
		if passes(i) {
			found = append(found, symbol)
		}
	}
	if found == nil {
		return nil
	}
	skip := make(map[T]bool, len(symbolOf))
	for i, symbol := range symbolOf {
		if !passes(i) {
			skip[symbol] = true
		}
	}
	return slices.DeleteFunc(found, func(symbol T) bool {
		drop := skip[symbol]
		skip[symbol] = true
		return drop
	})
}

func isLoose(p provenance) bool { return p.loose }
