package mixfix

import (
	"slices"
	"strings"
	"sync"

	"maudelens/analysis/theory"
	"maudelens/syntax"
)

// A Run is a sequence of tokens whose offsets count from an anchor.
type Run struct {
	Tokens []syntax.Token
	Anchor theory.Anchor
}

// span covers the tokens in [from, to). When there are none, it is the point
// after the token before them.
func (r Run) span(from, to int) theory.Span {
	span := theory.Span{Anchor: r.Anchor}
	switch {
	case from < to:
		span.Range = theory.Range(syntax.Extent(r.Tokens[from:to]))
	case from > 0:
		span.Start, span.End = r.Tokens[from-1].End, r.Tokens[from-1].End
	}
	return span
}

func (r Run) slice(from, to int) Run { return Run{r.Tokens[from:to], r.Anchor} }

func (r Run) spanOf(token syntax.Token) theory.Span {
	return theory.Span{Anchor: r.Anchor, Range: theory.Range(token.Range)}
}

func texts(tokens []syntax.Token) []string {
	all := make([]string, len(tokens))
	for i, token := range tokens {
		all[i] = token.Text
	}
	return all
}

// A Scope is a grammar with the variables and rule labels of one module.
type Scope struct {
	*Grammar
	variables map[string]*theory.Term
	labels    func() map[string]bool

	vocabularies vocabularies
}

// NewScope returns a scope. The Span of each variable is its name in its
// declaration. The labels are asked for once, when a strategy is first parsed,
// and the function may be nil.
func NewScope(g *Grammar, variables []*theory.Term, labels func() []string) *Scope {
	s := &Scope{Grammar: g, variables: make(map[string]*theory.Term, len(variables))}
	for _, v := range variables {
		s.variables[v.Text] = v
	}
	s.labels = sync.OnceValue(func() map[string]bool {
		set := map[string]bool{}
		if labels != nil {
			for _, label := range labels() {
				set[label] = true
			}
		}
		return set
	})
	return s
}

func (s *Scope) hasLabel(text string) bool { return s.labels()[text] }

// Term parses a term of a kind, or of any kind if that is nil.
func (s *Scope) Term(run Run, kind *theory.Kind) (*theory.Term, []theory.Diagnostic) {
	return parse(s, s.termRequest(run, kind), (*builder).term)
}

// quietTerm returns the first reading of a term, or nil, and explains nothing.
func (s *Scope) quietTerm(run Run, kind *theory.Kind) *theory.Term {
	req := s.termRequest(run, kind)
	req.quiet = true
	t, _ := parse(s, req, (*builder).term)
	return t
}

func (s *Scope) termRequest(run Run, kind *theory.Kind) request {
	req := s.request(run, catTerm)
	if kind != nil {
		req.root = rootOf(s.whole[kind.ID])
	}
	return req
}

// Strategy parses a strategy expression.
func (s *Scope) Strategy(run Run) (*theory.Strategy, []theory.Diagnostic) {
	return parse(s, s.request(run, catStrategy), (*builder).strategy)
}

// StrategyCall parses a call, as on the left of a definition or a mapping.
func (s *Scope) StrategyCall(run Run) (*theory.Strategy, []theory.Diagnostic) {
	return parse(s, s.request(run, catCall), (*builder).strategy)
}

// Condition parses a condition, which may have rewriting fragments.
func (s *Scope) Condition(run Run) (theory.Condition, []theory.Diagnostic) {
	return parse(s, s.request(run, catRuleCondition), (*builder).condition)
}

// A request is a run with what it should be.
type request struct {
	Run
	root *production
	// keyword is the token that introduces the run, if there is one.
	keyword syntax.Token
	// unended says that the period is missing, which package syntax reports.
	unended bool
	// quiet leaves out the diagnosis of a failure, for a caller that only tries.
	quiet bool
}

func (s *Scope) request(run Run, cat category) request {
	s.prepare()
	return request{Run: run, root: s.roots[cat]}
}

// within notes the declaration that a run is the body of.
func (r request) within(node *syntax.Node) request {
	r.keyword = node.Keyword
	r.unended = len(node.Tokens) > 0 && !strings.HasSuffix(node.Tokens[len(node.Tokens)-1].Text, ".")
	return r
}

func (r request) category() category { return r.root.rhs[0].goal.cat }

// parse returns what build makes of the first reading, or the zero value.
func parse[T any](s *Scope, req request, build func(*builder, int32) T) (T, []theory.Diagnostic) {
	var failed T
	if refusal := req.oversized(); refusal != nil {
		return failed, refusal
	}
	c := s.newChart(req.Tokens)
	defer c.release()
	if !c.recognise(req.root) {
		if c.exhausted() {
			return failed, limit(req.span(0, len(req.Tokens)), "this text has too many readings to parse",
				"add parentheses, or give its operators `assoc`, `prec` or `gather`")
		}
		if req.quiet || s.trial {
			return failed, nil
		}
		return failed, s.diagnose(req, int(c.furthest))
	}
	roots := c.orderedRoots()
	b := c.newBuilder(req.Anchor)
	value := build(b, b.children(roots[0])[0])
	switch {
	case b.tooDeep:
		return failed, limit(req.span(0, len(req.Tokens)), "this text is nested more than 200,000 deep", "name its parts, or build it with equations")
	case len(roots) > 1 || b.fork != none:
		return value, append(b.findings, c.ambiguity(req.Run, roots, b.fork))
	}
	return value, b.findings
}

// MaxTokens is the length of the longest run that the parser takes.
const MaxTokens = 1_000_000

func (r Run) oversized() []theory.Diagnostic {
	if len(r.Tokens) > MaxTokens {
		return limit(r.span(0, 1), "this text has more than a million tokens", "name its parts, or build it with equations")
	}
	for i, token := range r.Tokens {
		if isHugeNumber(token.Text) {
			return limit(r.span(i, i+1), "this number has more than a million digits", "compute it instead")
		}
	}
	return nil
}

// isHugeNumber also finds the digits in a fraction or in f^n.
func isHugeNumber(text string) bool {
	if len(text) <= MaxDigits || isQuoted(text) {
		return false
	}
	digits := 0
	for i := 0; i < len(text) && digits <= MaxDigits; i++ {
		if digits++; !isDigits(text[i : i+1]) {
			digits = 0
		}
	}
	return digits > MaxDigits
}

// orderedRoots returns the accepted items in Maude's order of readings. Each has
// another kind, and Maude takes the last kind first.
func (c *chart) orderedRoots() []int32 {
	slices.SortFunc(c.accepted, func(a, b int32) int { return int(c.items[b].kind - c.items[a].kind) })
	return c.accepted
}

func limit(span theory.Span, message, help string) []theory.Diagnostic {
	return []theory.Diagnostic{{Span: span, Severity: theory.Error, Code: "limit", Message: message, Help: help}}
}
