package theory

// A Signature holds the sorts, operators and strategy names of a module and of
// everything that it imports.
type Signature struct {
	Kinds  []*Kind
	Sorts  []*Sort // the tops of the kinds included
	Ops    []*Op
	Strats []*Strat

	True, False *Op // nil without TRUTH-VALUE
	Temporal    Temporal

	SortsByName  map[string]*Sort // declared sorts only
	OpsByName    map[string][]*Op
	StratsByName map[string][]*Strat
}

// A Strat is a named strategy: all the declarations of one name whose
// arguments lie in the same kinds.
type Strat struct {
	ID     int // index in Signature.Strats
	Name   string
	Domain []*Kind
	Decls  []StratDecl
}

// A StratDecl is one declaration of a strategy.
type StratDecl struct {
	Domain   []*Sort
	Subject  *Sort
	Metadata string
	Origin   Origin
}
