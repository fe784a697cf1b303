package strategy

import (
	"sync"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/rewrite"
)

// An opcode says what a node does. Unless noted, it then goes on to next.
type opcode uint8

const (
	opFail     opcode = iota
	opReturn          // pop a frame; with none left, the term is a solution
	opBoundary        // with Options.Pushdown, the running call has returned
	opSkip
	opTrace  // tell the observer
	opCommit // the guard of a conditional has reached a solution
	opMark   // an iteration goes round again, or is left
	opChoice // go on to each of branches
	opCall   // evaluate terms, and go to the strategy's entry, which is sub
	opApply  // one rewrite with rules
	opTest   // go on once if matcher matches
	opBind   // go on with each match
	opFocus  // go on with each match, inside site
	opPlug   // put the subterm back in the context of site
	opDraw   // go on with an outcome of drawn

	opFork     // start branches, each on a subterm of site
	opParallel // those branches under way

	opIf       // go on with each solution of sub, or to otherwise if it has none
	opOne      // go on with the first solution of sub
	opSucceeds // go on if sub has a solution, and else to otherwise

	// A rule with rewriting conditions is a chain of opLet, opRedex, then
	// opSolve and opBind for each such condition, and opRewrite.
	opLet     // evaluate terms into slots
	opRedex   // go on with each match, remembering its context
	opSolve   // go on with each solution of sub from terms[0], in slots[0]
	opRewrite // put terms[0] in the context of the redex
)

// A node is a point in a strategy. Variables, and the contexts and subterms of
// matchrew, live in the numbered slots of an environment.
type node struct {
	op opcode
	// head marks the nodes that cut every cycle of the graph: iterations and
	// the entries of recursive strategies. join marks those and other nodes that
	// several control paths may reach.
	head, join bool
	left       bool // opMark: the iteration is left
	opaque     bool // opCall
	tabled     bool // as the start of a subsearch: it may be long, or need itself
	shallow    bool // as the start of a subsearch: it takes one rewrite at most

	last    bool // opCall: it is written at the end of a definition
	defines bool // opBind: it matches the left side of a definition
	// rounds is how long a fair search takes over the node's first match.
	rounds int

	id    uint32
	width int     // the slots in use when the node is done
	live  []int   // the slots that may still be read
	bare  control // the continuation with no stack, if nothing is live
	// inside is the innermost matchrew whose subterm is the current term.
	inside *site

	next, otherwise *node
	sub             *node // code that ends by returning; for opMark, the iteration
	guard, commit   *node // opIf: sub again, ending in commit instead
	branches        []*node

	terms   []template
	slots   []int // the slots that the node assigns, apart from matcher's
	matcher *matcher
	site    *site
	rules   *rules
	drawn   *theory.Strategy

	label      model.Label       // opRewrite, and an opaque opCall
	source     *theory.Strategy  // the expression that starts here
	strat      *theory.Strat     // for the entry of a strategy
	definition *theory.Statement // that the node is part of, or nil
	scope      []theory.Variable
	observed   []int // opRewrite: the slots of the variables in Options.Observed
}

// A template is a term whose variables are in slots.
type template struct {
	compiled *rewrite.Template // nil if the term is the variable in slots[0]
	slots    []int
}

// A matcher is a pattern, with the slots that it reads and assigns.
type matcher struct {
	spec    rewrite.PatternSpec
	pattern *rewrite.Pattern
	given   []int             // the slots of spec.Bound, and then the subjects of spec.Args
	fresh   []theory.Variable // the variables that it binds, in the slots from first on
	first   int
	binds   []binding // those of fresh that are read afterwards
	// portion is set when the pattern was taken from a condition P := X whose X
	// was the real pattern. It is X's sort, and X is in the slot before first.
	portion *theory.Sort
}

// A binding copies one value of a match to a slot.
type binding struct{ value, slot int }

// A site is a matchrew, or the redex of a rule with rewriting conditions.
type site struct {
	// context is the slot of a term with holes. Building it costs as much as the
	// subject is large, and most matches lead nowhere, so the slot stays empty
	// while the next one refers to a match that is still open. If both are
	// empty, the context is the bare hole.
	context int
	sources []int // the slots of the variables that are rewritten
	kinds   []*theory.Kind
	shape   *template // the pattern, unless the hole takes its whole place
	// terms and controls are the slots of the branches' states, if there are several.
	terms, controls []int
	// laterSteps and laterLoops say, for each branch, whether one after it may
	// rewrite, and whether it may go on for ever.
	laterSteps, laterLoops []bool
	outer                  *site
	span                   theory.Span
}

// rules is a selection of rules with the label of each.
type rules struct {
	id     uint32 // from 1
	spec   rewrite.RuleSpec
	set    *rewrite.RuleSet
	labels []model.Label
	// assignments counts the := in each rule. A fair search spends a round on each.
	assignments []int

	once       sync.Once
	explaining *rewrite.RuleSet
}

// code is a compiled expression with all the definitions that it reaches.
type code struct {
	program                *rewrite.Program
	options                Options
	deepest                uint32 // the most frames of a stack
	growth                 uint32 // maxGrowth, except in tests
	start                  *node
	draws                  bool  // some node is an opDraw
	boundary, bareBoundary *node // with a context, and without
	nodes                  []*node
	selections             int            // of rules
	actions                []model.Action // from model.FirstNamed on
	// controls interns the continuations. Only it and the instances change.
	controls       *controlTable
	instanceLabels instances
	failed         control
	done           control
}
