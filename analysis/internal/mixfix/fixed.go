package mixfix

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"maudelens/analysis/theory"
)

// An action says what value a production makes.
type action uint8

const (
	makeNothing     action = iota // the parent reads the parts
	makeApplication               // op over the arguments
	makeGroup                     // the one part, in parentheses
	makeQualified                 // (t).Sort
	makeSortTest                  // t :: Sort
	makeLeaf                      // the value that the lexer found
	makeTruth                     // a Boolean term as a condition
	makeFragment                  // a fragment of the given form
	makeList                      // the parts, with nested lists spliced in
	makeStrategy                  // a strategy of the given form
	makeTop                       // top(s)
)

// The precedences of the strategy combinators. The others have zero.
const (
	matchPrec       = 21
	sequencePrec    = 39
	unionPrec       = 41
	orElsePrec      = 43
	conditionalPrec = 55
)

// A fixedRule is a production that every grammar has. In its pattern, a name in
// angle brackets is a goal with an optional bound, a|b is a choice of words or
// phrases (in which ~ is a space), and a final part after ?? is optional. The
// first <term> sets the kind that <same>, <sort> and <.sort> must have.
type fixedRule struct {
	cat     category
	pattern string
	action  action
	form    uint8
	prec    int32
}

const (
	suchThat    = " such~that|s.t. "
	arrows      = " =>1|=>+|=>*|=>!|=># "
	irreducible = " ??" + suchThat + "<terms> irreducible"
	matchWords  = "match|xmatch|amatch <term>"
	rewWords    = "matchrew|xmatchrew|amatchrew <term>"
)

func strategyRule(form theory.StrategyForm, prec int32, pattern string) fixedRule {
	return fixedRule{catStrategy, pattern, makeStrategy, uint8(form), prec}
}

func fragmentRule(cat category, form theory.FragmentForm, pattern string) fixedRule {
	return fixedRule{cat: cat, pattern: pattern, action: makeFragment, form: uint8(form)}
}

func listRule(cat category, pattern string) fixedRule {
	return fixedRule{cat: cat, pattern: pattern, action: makeList}
}

var fixedRules = []fixedRule{
	{cat: catTerm, pattern: "( <plain> )", action: makeGroup},
	{cat: catTerm, pattern: "( <plain> ) <.sort>", action: makeQualified},

	fragmentRule(catFragment, theory.Equality, "<term> = <same>"),
	fragmentRule(catFragment, theory.Assignment, "<term> := <same>"),
	fragmentRule(catFragment, theory.SortTest, "<term> : <sort>"),
	fragmentRule(catRuleFragment, theory.Rewrite, "<term> => <same>"),
	listRule(catRuleFragment, "<fragment>"),
	listRule(catCondition, "<fragment>"),
	listRule(catCondition, `<condition> /\ <fragment>`),
	listRule(catRuleCondition, "<rule-fragment>"),
	listRule(catRuleCondition, `<rule-condition> /\ <rule-fragment>`),

	{cat: catMembership, pattern: "<term> : <sort>"},
	{cat: catEquation, pattern: "<term> = <same>"},
	{cat: catRule, pattern: "<term> => <same>"},
	{cat: catDefinition, pattern: "<call> := <strategy>"},
	{cat: catCondMembership, pattern: "<term> : <sort> if <condition>"},
	{cat: catCondEquation, pattern: "<term> = <same> if <condition>"},
	{cat: catCondRule, pattern: "<term> => <same> if <rule-condition>"},
	{cat: catCondDefinition, pattern: "<call> := <strategy> if <condition>"},

	strategyRule(theory.Idle, 0, "idle"),
	strategyRule(theory.Fail, 0, "fail"),
	strategyRule(theory.All, 0, "all"),
	strategyRule(theory.Apply, 0, "<label> ?? { <strategies> }"),
	strategyRule(theory.Apply, 0, "<label> [ <bindings> ] ?? { <strategies> }"),
	{cat: catStrategy, pattern: "<call>", action: makeGroup},
	{cat: catStrategy, pattern: "( <strategy> )", action: makeGroup},
	{cat: catStrategy, pattern: "top ( <strategy> )", action: makeTop},
	strategyRule(theory.Not, 0, "not ( <strategy> )"),
	strategyRule(theory.Test, 0, "test ( <strategy> )"),
	strategyRule(theory.Try, 0, "try ( <strategy> )"),
	strategyRule(theory.One, 0, "one ( <strategy> )"),
	strategyRule(theory.Star, 0, "<strategy:0> *"),
	strategyRule(theory.Plus, 0, "<strategy:0> +"),
	strategyRule(theory.Normalize, 0, "<strategy:0> !"),
	strategyRule(theory.Match, matchPrec, matchWords+" ??"+suchThat+"<condition>"),
	strategyRule(theory.Matchrew, matchPrec, rewWords+" by <usings>"),
	strategyRule(theory.Matchrew, matchPrec, rewWords+suchThat+"<condition> by <usings>"),
	strategyRule(theory.Matchrew, matchPrec, rewWords+" <weight> by <usings>"),
	strategyRule(theory.Matchrew, matchPrec, rewWords+suchThat+"<condition> <weight> by <usings>"),
	strategyRule(theory.Choice, 0, "choice ( <choices> )"),
	strategyRule(theory.Sample, matchPrec, "sample <term> := bernoulli|exp ( <same> ) in <strategy:21>"),
	strategyRule(theory.Sample, matchPrec, "sample <term> := uniform|norm|gamma ( <same> , <same> ) in <strategy:21>"),
	strategyRule(theory.Sequence, sequencePrec, "<strategy:38> ; <strategy:39>"),
	strategyRule(theory.Union, unionPrec, "<strategy:40> | <strategy:41>"),
	strategyRule(theory.OrElse, orElsePrec, "<strategy:42> or-else <strategy:43>"),
	strategyRule(theory.Conditional, conditionalPrec, "<strategy:54> ? <strategy> : <strategy:55>"),
	listRule(catStrategies, "<strategy>"),
	listRule(catStrategies, "<strategies> , <strategy>"),
	listRule(catBindings, "<binding>"),
	listRule(catBindings, "<bindings> , <binding>"),
	listRule(catBinding, "<term> <- <same>"),
	listRule(catUsings, "<term> using <strategy:20>"),
	listRule(catUsings, "<usings> , <term> using <strategy:20>"),
	listRule(catChoices, "<term> : <strategy>"),
	listRule(catChoices, "<choices> , <term> : <strategy>"),
	listRule(catWeight, "with weight <term>"),

	{cat: catSearch, pattern: "<term>" + arrows + "<same> ??" + suchThat + "<rule-condition>"},
	{cat: catNarrow, pattern: "<term>" + arrows + "<same> ??" + suchThat + "<rule-condition>"},
	{cat: catNarrow, pattern: `<term> \/ <disjuncts>` + arrows + "<same>"},
	{cat: catMatch, pattern: "<term> <=? <same> ??" + suchThat + "<condition>"},
	{cat: catSrewrite, pattern: "<term> using <strategy>"},
	{cat: catUnify, pattern: "<unificands>"},
	{cat: catVariantUnify, pattern: "<unificands>" + irreducible},
	{cat: catVariantMatch, pattern: "<matchands>" + irreducible},
	{cat: catGetVariants, pattern: "<term>" + irreducible},
	listRule(catUnificands, `<term> =? <same> ?? /\ <unificands>`),
	listRule(catMatchands, `<term> <=? <same> ?? /\ <matchands>`),
	listRule(catDisjuncts, `<term> ?? \/ <disjuncts>`),
	listRule(catTerms, "<term:95> ?? , <terms>"),
}

var goalNames = map[string]goalKey{
	"term": {cat: catTerm, kind: anyKind}, "same": {cat: catTerm, kind: sameKind},
	"plain": {cat: catTerm, kind: plainKind},
	"sort":  {cat: catSort, kind: sameKind}, ".sort": {cat: catDotSort, kind: sameKind},
	"label": {cat: catLabel}, "call": {cat: catCall},
	"fragment": {cat: catFragment}, "condition": {cat: catCondition},
	"rule-fragment": {cat: catRuleFragment}, "rule-condition": {cat: catRuleCondition},
	"strategy": {cat: catStrategy}, "strategies": {cat: catStrategies},
	"binding": {cat: catBinding}, "bindings": {cat: catBindings}, "usings": {cat: catUsings},
	"choices": {cat: catChoices}, "weight": {cat: catWeight},
	"unificands": {cat: catUnificands}, "matchands": {cat: catMatchands},
	"disjuncts": {cat: catDisjuncts}, "terms": {cat: catTerms},
}

// A templateSymbol is a word, or else a goal.
type templateSymbol struct {
	word string
	goal goalKey
}

// fixedRank is above the rank of every operator.
const fixedRank = 1 << 30

// fixedSyntax returns the grammar of the fixed rules alone, whose productions all others share.
var fixedSyntax = sync.OnceValue(func() *Grammar {
	g := &Grammar{words: map[string]*word{}, goals: map[goalKey]*goal{}, corners: make([][]*production, catTerm+1), ranks: fixedRank}
	shared := func(key goalKey) *goal {
		if g.goals[key] == nil {
			g.goals[key] = &goal{cat: key.cat, kind: key.kind, bound: key.bound, shared: int32(len(g.goals) + 1)}
		}
		return g.goals[key]
	}
	for _, rule := range fixedRules {
		for _, template := range alternatives(nil, strings.Fields(rule.pattern)) {
			rhs := make([]symbol, len(template))
			for i, s := range template {
				if s.word != "" {
					rhs[i].word = g.word(s.word)
				} else {
					rhs[i].goal = shared(s.goal)
				}
			}
			g.add(&production{cat: rule.cat, kind: sameKind, prec: rule.prec, rhs: rhs, action: rule.action, form: rule.form})
		}
	}
	for cat := range catTerm {
		g.roots[cat] = rootOf(shared(goalKey{cat, anyKind, anyPrec}))
	}
	g.roots[catTerm] = rootOf(shared(goalKey{catTerm, plainKind, anyPrec}))
	return g
})

// alternatives returns every way to continue done with the fields of a pattern.
func alternatives(done []templateSymbol, fields []string) [][]templateSymbol {
	done = done[:len(done):len(done)]
	if len(fields) == 0 {
		return [][]templateSymbol{done}
	}
	field, rest := fields[0], fields[1:]
	if field == "??" {
		return append(alternatives(done, rest), done)
	}
	if key, isGoal := parseGoal(field); isGoal {
		return alternatives(append(done, templateSymbol{goal: key}), rest)
	}
	choices := []string{field}
	if len(field) > 1 {
		choices = strings.Split(field, "|")
	}
	var all [][]templateSymbol
	for _, choice := range choices {
		next := done
		for text := range strings.SplitSeq(choice, "~") {
			next = append(next, templateSymbol{word: text})
		}
		all = append(all, alternatives(next, rest)...)
	}
	return all
}

func parseGoal(field string) (goalKey, bool) {
	name, bound, _ := strings.Cut(strings.Trim(field, "<>"), ":")
	key, known := goalNames[name]
	key.bound = anyPrec
	if n, err := strconv.ParseInt(bound, 10, 32); err == nil {
		key.bound = int32(n)
	}
	return key, known && field[0] == '<'
}

// addFixedSyntax puts the fixed productions after the operators' in each list.
func (g *Grammar) addFixedSyntax() {
	fixed := g.fixed
	for text, w := range g.words {
		if other := fixed.words[text]; other != nil {
			w.starts, w.after = extended(w.starts, other.starts), extended(w.after, other.after)
		}
	}
	for at, productions := range fixed.corners {
		g.corners[at] = slices.Clip(productions)
	}
	g.adjacent, g.roots, g.ranks = extended(g.adjacent, fixed.adjacent), fixed.roots, fixed.ranks
	if g.sig.True == nil {
		return
	}
	truth := int32(g.sig.True.Range.ID)
	g.add(&production{cat: catFragment, rhs: []symbol{{goal: g.whole[truth]}}, action: makeTruth})
	if len(g.sortTests) > 0 {
		g.add(&production{cat: catTerm, kind: truth, action: makeSortTest, rhs: []symbol{
			{goal: fixed.goals[goalKey{catTerm, plainKind, anyPrec}]}, {word: g.word("::")}, {goal: fixed.goals[goalKey{catSort, sameKind, anyPrec}]},
		}})
	}
}

func extended(own, shared []*production) []*production {
	if own == nil {
		return slices.Clip(shared)
	}
	return append(own, shared...)
}

func rootOf(start *goal) *production {
	return &production{cat: catRoot, kind: sameKind, rhs: []symbol{{goal: start}}}
}

// isDefining reports whether what a root derives begins with a strategy call.
func (p *production) isDefining() bool {
	start := p.rhs[0].goal.cat
	return start == catCall || start == catDefinition || start == catCondDefinition
}

// isStrategic reports whether what a root derives may hold a strategy.
func (p *production) isStrategic() bool {
	start := p.rhs[0].goal.cat
	return p.isDefining() || start == catStrategy || start == catSrewrite
}
