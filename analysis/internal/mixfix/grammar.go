package mixfix

import (
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"maudelens/analysis/theory"
)

// Bounds on the precedence of an argument.
const (
	anyPrec    = math.MaxInt32
	prefixPrec = 95 // in f(a, b), so that a loose comma operator needs parentheses
)

// A category is a nonterminal apart from its kind.
type category uint8

const (
	catRoot category = iota
	catSort
	catDotSort
	catLabel
	catFragment
	catCondition
	catRuleFragment
	catRuleCondition
	catMembership
	catEquation
	catRule
	catDefinition
	catCondMembership
	catCondEquation
	catCondRule
	catCondDefinition
	catStrategy
	catCall
	catStrategies
	catBinding
	catBindings
	catUsings
	catChoices
	catWeight
	catSearch
	catNarrow
	catMatch
	catSrewrite
	catUnify
	catVariantUnify
	catVariantMatch
	catGetVariants
	catUnificands
	catMatchands
	catDisjuncts
	catTerms
	catTerm // last, since one slot for each kind follows it
)

// Stand-ins for a kind's index.
const (
	anyKind  = -1
	sameKind = -2 // that of the production's first term
	// plainKind is any kind but those of bubbles, which would match all text.
	plainKind = -3
)

// slot numbers the nonterminals. A term of any kind has a slot of its own.
func slot(cat category, kind int32) int32 {
	if cat == catTerm && kind >= 0 {
		return int32(catTerm) + 1 + kind
	}
	return int32(cat)
}

// A goal is a nonterminal with the highest precedence that it may have.
type goal struct {
	cat   category
	kind  int32
	bound int32
	// reach gives, for each slot, the highest precedence at which it can be the
	// leftmost part of this goal, or -1. It is computed on first use.
	reach atomic.Pointer[[]int32]
	// shared numbers, from 1, the goals of the fixed syntax. Each grammar has a reach of its own for those.
	shared int32
}

// A word is a token that some production mentions.
type word struct {
	text string
	// symbol is the word as productions have it: itself, or that of the fixed syntax.
	symbol *word
	starts []*production // those that it begins
	after  []*production // those in which it follows an initial nonterminal
	user   bool          // some operator's syntax has it
}

// A symbol is a word or a goal. The name of a prefix form is neither, since
// the token that selects the production is that name.
type symbol struct {
	word *word
	goal *goal
}

// A production gives a nonterminal of one precedence.
type production struct {
	cat  category
	kind int32 // or sameKind
	prec int32
	rhs  []symbol
	rank int // breaks ties between readings: the lower comes first

	action action
	form   uint8 // the form of the fragment or strategy
	op     *theory.Op
	strat  *theory.Strat
	// repeats lets ", argument" recur before the closing parenthesis.
	repeats bool
	// blanks holds, for each argument, what fills it when it is left out, or nil.
	blanks []blank
}

// A Grammar is the syntax of one signature.
type Grammar struct {
	sig  *theory.Signature
	once sync.Once
	// trial says that it explains no failure.
	trial bool

	fixed    *Grammar
	reaches  []atomic.Pointer[[]int32] // of the goals of fixed
	words    map[string]*word          // those of operators; wordOf finds the others too
	goals    map[goalKey]*goal
	corners  [][]*production // by slot of the result: those that begin with a goal
	adjacent []*production   // those in which no word follows the initial goal
	whole    []*goal         // by kind: a term of any precedence
	argument []*goal         // by kind: an argument of a prefix form
	roots    [catTerm + 1]*production
	ranks    int

	open, comma, closing *word
	// Prefix forms are made when a token names them.
	prefixes []atomic.Pointer[production] // by operator

	literals  literalKinds
	bubbles   []*bubble
	sortTests map[*theory.Sort]*theory.Op
	sortHeads map[string]int // the longest structured sort name with each head
}

type goalKey struct {
	cat         category
	kind, bound int32
}

// NewGrammar returns the grammar of a signature. The work is done when it first
// parses, so the signature needs its sorts and operators only by then.
func NewGrammar(sig *theory.Signature) *Grammar { return &Grammar{sig: sig} }

// NewTrialGrammar returns a grammar for trying whether texts parse. It does not explain why one does not.
func NewTrialGrammar(sig *theory.Signature) *Grammar { return &Grammar{sig: sig, trial: true} }

func (g *Grammar) prepare() { g.once.Do(g.build) }

func (g *Grammar) build() {
	g.fixed = fixedSyntax()
	g.reaches = make([]atomic.Pointer[[]int32], len(g.fixed.goals))
	g.goals = map[goalKey]*goal{}
	g.corners = make([][]*production, int(catTerm)+1+len(g.sig.Kinds))
	g.prefixes = make([]atomic.Pointer[production], len(g.sig.Ops))
	g.sortTests, g.sortHeads = map[*theory.Sort]*theory.Op{}, map[string]int{}
	g.open, g.comma, g.closing = g.fixed.words["("], g.fixed.words[","], g.fixed.words[")"]
	g.whole, g.argument = termGoals(len(g.sig.Kinds), anyPrec), termGoals(len(g.sig.Kinds), prefixPrec)
	for _, kind := range g.sig.Kinds {
		g.literals.addKind(kind)
	}
	for name := range g.sig.SortsByName {
		if head, _, structured := strings.Cut(name, "{"); structured {
			g.sortHeads[head] = max(g.sortHeads[head], len(name))
		}
	}
	mixfix, symbols := 0, 0
	for _, op := range g.sig.Ops {
		if g.addSpecial(op); hasMixfixForm(op) {
			mixfix, symbols = mixfix+1, symbols+len(op.Syntax)
		}
	}
	productions, rhs := make([]production, mixfix), make([]symbol, symbols)
	g.words = make(map[string]*word, min(mixfix, len(g.sig.OpsByName)))
	for _, op := range g.sig.Ops {
		if hasMixfixForm(op) && !g.isPolymorphOverBubbles(op) {
			n := len(op.Syntax)
			productions[0].rhs = rhs[:n:n]
			g.addMixfix(&productions[0], op)
			productions, rhs = productions[1:], rhs[n:]
		}
	}
	g.addFixedSyntax()
}

func hasMixfixForm(op *theory.Op) bool { return len(op.Syntax) > 1 && op.Tested == nil }

func (g *Grammar) addSpecial(op *theory.Op) {
	switch {
	case op.Tested != nil:
		if op.Special == nil || len(op.Special.Args) == 0 {
			g.sortTests[op.Tested] = op
		}
	case op.Hook() == "Bubble":
		g.bubbles = append(g.bubbles, newBubble(op))
	case op.Hook() == smtNumberHook:
		g.literals.smt = append(g.literals.smt, op)
	}
}

// word returns the grammar's own entry for a word, which it adds if need be.
func (g *Grammar) word(text string) *word {
	w := g.words[text]
	if w == nil {
		w = &word{text: text}
		if w.symbol, g.words[text] = w, w; g.fixed != nil && g.fixed.words[text] != nil {
			w.symbol = g.fixed.words[text]
		}
	}
	return w
}

// wordOf returns what the productions make of a token, or nil if none has it.
func (g *Grammar) wordOf(text string) *word {
	if w := g.words[text]; w != nil {
		return w
	}
	return g.fixed.words[text]
}

func termGoals(kinds int, bound int32) []*goal {
	goals, pointers := make([]goal, kinds), make([]*goal, kinds)
	for kind := range goals {
		pointers[kind] = &goals[kind]
		goals[kind].cat, goals[kind].kind, goals[kind].bound = catTerm, int32(kind), bound
	}
	return pointers
}

func (g *Grammar) termGoal(kind *theory.Kind, bound int32) *goal {
	key := goalKey{catTerm, int32(kind.ID), bound}
	switch {
	case bound == anyPrec:
		return g.whole[kind.ID]
	case bound == prefixPrec:
		return g.argument[kind.ID]
	case g.goals[key] == nil:
		g.goals[key] = &goal{cat: catTerm, kind: key.kind, bound: bound}
	}
	return g.goals[key]
}

// argumentBound returns the highest precedence that a mixfix argument may have.
func argumentBound(op *theory.Op, arg int) int32 {
	switch {
	case arg >= len(op.Gather) || op.Gather[arg] == '&':
		return anyPrec
	case op.Gather[arg] == 'e':
		return int32(max(op.Prec-1, 0))
	}
	return int32(op.Prec)
}

// addMixfix fills in a production that has room for the operator's syntax.
func (g *Grammar) addMixfix(p *production, op *theory.Op) {
	p.cat, p.kind, p.prec, p.action, p.op = catTerm, int32(op.Range.ID), int32(op.Prec), makeApplication, op
	arg := 0
	for i, text := range op.Syntax {
		if text == "_" && arg < len(op.Domain) {
			p.rhs[i].goal = g.termGoal(op.Domain[arg], argumentBound(op, arg))
			arg++
			continue
		}
		w := g.word(text)
		p.rhs[i].word, w.user = w.symbol, true
	}
	if arg < len(op.Domain) {
		return
	}
	g.add(p)
	for _, variant := range g.withBlanks(p) {
		g.add(variant)
	}
}

// add indexes a production by its left corner.
func (g *Grammar) add(p *production) {
	g.ranks++
	p.rank = g.ranks
	if first := p.rhs[0].word; first != nil {
		first = g.word(first.text)
		first.starts = append(first.starts, p)
		return
	}
	result := slot(p.cat, p.kind)
	g.corners[result] = append(g.corners[result], p)
	if len(p.rhs) > 1 && p.rhs[1].word != nil {
		second := g.word(p.rhs[1].word.text)
		second.after = append(second.after, p)
	} else {
		g.adjacent = append(g.adjacent, p)
	}
}

// prefixForm returns the production for f(a, b), or for a constant's name.
func (g *Grammar) prefixForm(op *theory.Op) *production {
	if p := g.prefixes[op.ID].Load(); p != nil {
		return p
	}
	g.prefixes[op.ID].CompareAndSwap(nil, &production{
		cat: catTerm, kind: int32(op.Range.ID), rhs: g.argumentList(op.Domain), rank: op.ID,
		action: makeApplication, op: op, repeats: op.Flags.Has(theory.Assoc) && len(op.Domain) == 2,
	})
	return g.prefixes[op.ID].Load()
}

// argumentList returns the symbols of a name with its arguments, if it has any.
func (g *Grammar) argumentList(domain []*theory.Kind) []symbol {
	rhs := make([]symbol, 1, 2+2*len(domain))
	separator := g.open
	for _, kind := range domain {
		rhs = append(rhs, symbol{word: separator}, symbol{goal: g.argument[kind.ID]})
		separator = g.comma
	}
	if len(domain) > 0 {
		rhs = append(rhs, symbol{word: g.closing})
	}
	return rhs
}

// reach closes a goal under left corners.
func (g *Grammar) reach(from *goal) []int32 {
	cell := &from.reach
	if from.shared > 0 {
		cell = &g.reaches[from.shared-1]
	}
	if known := cell.Load(); known != nil {
		return *known
	}
	reach := g.closure(from)
	cell.Store(&reach)
	return reach
}

func (g *Grammar) closure(from *goal) []int32 {
	reach := make([]int32, len(g.corners))
	for i := range reach {
		reach[i] = -1
	}
	pending := make([]int32, 0, 16)
	raise := func(at, bound int32) {
		if bound > reach[at] {
			reach[at] = bound
			pending = append(pending, at)
		}
	}
	include := func(next *goal) {
		raise(slot(next.cat, next.kind), next.bound)
		if next.cat != catTerm {
			return
		}
		raise(int32(catTerm), next.bound)
		for kind := 0; next.kind < 0 && kind < len(g.whole); kind++ {
			if next.kind != plainKind || !g.isBubbleKind(int32(kind)) {
				raise(slot(catTerm, int32(kind)), next.bound)
			}
		}
	}
	for include(from); len(pending) > 0; {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, p := range g.corners[at] {
			if p.prec <= reach[at] {
				include(p.rhs[0].goal)
			}
		}
	}
	return reach
}
