// Package mode says how the engine runs a module: with which shortcuts and
// caches, and from what sizes on.
//
// A Mode goes in when a module is compiled, and every layer from terms to the
// checker reads it from the store. What always holds: the mode changes the cost
// of an answer, and may change a count of rewrites or of states, but never a
// normal form, a set of successors or solutions, or a verdict.
package mode

import "math"

// A Mode is a way to run a module. Start from one of the functions below: the
// zero value has no meaning.
type Mode struct {
	// Plain compiles no shortcut. A right side is built and then reduced, every
	// variable is bound, every match is enumerated, a subsearch decides every
	// conditional strategy, and every proposition is reduced by itself.
	Plain bool
	// Traced, which needs Plain, compiles code that reports each step to the
	// program's observer. Stepped also reports each expression of a strategy, and
	// keeps all its variables, so that a model has more states.
	Traced, Stepped bool
	Thresholds
}

// Thresholds are the sizes at which the engine changes from one way of doing
// something to another.
type Thresholds struct {
	// Terms.
	MinView      int   // the length from which a sublist shares its parent's arguments
	MinBuffered  int   // the length beyond which a transient list gets room to grow
	HeapSlack    int   // the words of garbage that a reduction may hold before it compacts
	WarmAbove    int64 // the bytes of a store that no longer fits the processor's caches
	PackAbove    int64 // the bytes of a store from which long nodes share parts of their arguments
	ShortestPart int   // the fewest arguments of such a part
	UnusedPages  int   // the pages of handles that a store skips, to come sooner to those with a longer stride

	// Matching.
	ShortBag       int // the length up to which a scan beats a binary search
	ShortBagOfKept int // likewise when the term sought is kept, so that the scan compares handles
	PrefilterAfter int // the candidate elements that a worker tries before it caches which can match

	// The decision trees of equations, which the plain mode does not build.
	MaxOccurrences int // the subterms of a call that a tree holds in registers
	TreeGrowth     int // how many times the size of the left sides a tree may take
	MinHashedCases int // the cases of a test from which a table picks one
	SharedCalls    int // the results that a condition leaves for those of later equations

	// Rewriting.
	MinIndexed      int   // the statements of one operator from which an index picks those to try
	CacheCallsAfter int64 // the rewrites that a worker performs before it caches calls
	MinCachedCost   int64 // the rewrites from which a call is worth an entry
	RedexLookahead  int   // how far down a subterm is searched for the symbols of a left side
	MaxBatch        int   // the successors that wait to be interned together
	MaxKnownSteps   int   // the terms and successors remembered for rewriting conditions
	MaxLocalSteps   int   // the entries that remember what rules do to elements of bags; 0 for none
	// CacheMask selects among the entries of each cache that evicts on collision.
	// A small one makes collisions usual.
	CacheMask uint64

	// Strategies.
	MaxMemo        int // the entries that remember what rules did to a term: 0 or a power of two
	MaxDirectSteps int // that a subsearch may take without the scheduler
	FreeJoins      int // the joins that the control paths of a state pass before they are interned
	MaxNesting     int // the depth of Go's stack from which a control path is put off

	// Checking.
	MinFamily    int   // the propositions with one operator that are worth evaluating together
	MinPremises  int   // the fairness premises of a formula that are worth taking out of its automaton
	ShallowCalls int   // the waiting calls beyond which summaries take over from explicit states; 0 for never
	DenseRows    int   // the automaton states whose product states get an array, not a map
	FirstShallow int64 // the states after which a depth-first search also looks breadth first
	FirstSweep   int64 // the states after which a safety property is searched breadth first
}

// Never is a threshold that nothing reaches.
const Never = math.MaxInt32

// Fast returns the mode that users get.
func Fast() Mode {
	return Mode{Thresholds: Thresholds{
		MinView: 4, MinBuffered: 128, HeapSlack: 1 << 16, WarmAbove: 1 << 20, PackAbove: 8 << 20, ShortestPart: 4,
		ShortBag: 8, ShortBagOfKept: 64, PrefilterAfter: 1 << 10,
		MaxOccurrences: 96, TreeGrowth: 32, MinHashedCases: 4, SharedCalls: 4, MinIndexed: 4,
		CacheCallsAfter: 1 << 12, MinCachedCost: 3, RedexLookahead: 24, MaxBatch: 64, MaxKnownSteps: 1 << 20,
		MaxLocalSteps: 1 << 17, CacheMask: math.MaxUint64,
		MaxMemo: 1 << 15, MaxDirectSteps: 1 << 10, FreeJoins: 32, MaxNesting: 256,
		MinFamily: 3, MinPremises: 2, ShallowCalls: 32, DenseRows: 8, FirstShallow: 1 << 12, FirstSweep: 1 << 12,
	}}
}

// Plain returns the mode with no shortcut and no cache, against which the others
// are tested. It never compacts, so a long reduction keeps all its garbage.
func Plain() Mode {
	return Mode{Plain: true, Thresholds: Thresholds{
		MinView: Never, MinBuffered: Never, HeapSlack: Never, WarmAbove: math.MaxInt64, PackAbove: math.MaxInt64,
		ShortBag: Never, ShortBagOfKept: Never, PrefilterAfter: Never,
		MinIndexed: Never, CacheCallsAfter: math.MaxInt64, MaxNesting: Fast().MaxNesting,
		MinFamily: Never, MinPremises: Never, FirstShallow: math.MaxInt64, FirstSweep: math.MaxInt64,
	}}
}

// Traced returns the plain mode with events. It does compact, as users run it
// on long reductions.
func Traced() Mode {
	m := Plain()
	m.Traced, m.HeapSlack = true, Fast().HeapSlack
	return m
}

// Stepped returns the traced mode that follows strategies too.
func Stepped() Mode {
	m := Traced()
	m.Stepped = true
	return m
}

// Stressed returns the fast mode with thresholds so low that a small model
// crosses them all, in both directions.
func Stressed() Mode {
	return Mode{Thresholds: Thresholds{
		MinView: 2, MinBuffered: 3, HeapSlack: 8, ShortestPart: 1, UnusedPages: 1 << 11,
		ShortBag: 2, ShortBagOfKept: 3,
		MaxOccurrences: 6, TreeGrowth: 2, MinHashedCases: 2, SharedCalls: 2, MinIndexed: 1,
		MinCachedCost: 1, RedexLookahead: 2, MaxBatch: 2, MaxKnownSteps: 16, MaxLocalSteps: 24, CacheMask: 7,
		MaxMemo: 4, MaxDirectSteps: 24, FreeJoins: 2, MaxNesting: 1,
		MinFamily: 2, MinPremises: 1, ShallowCalls: 1, DenseRows: 1, FirstShallow: 8, FirstSweep: 2,
	}}
}
