// Package sample makes random constructor terms, and smaller terms from one.
//
// A module and a seed go in, and terms as written come out, the same on every
// run. They are neither reduced nor sure to have the sort that was asked for,
// since equations and memberships may decide that: the caller checks.
package sample

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"maudelens/analysis/theory"
)

// A constructor is one declaration that builds values.
type constructor struct {
	op *theory.Op
	*theory.OpDecl
}

// A Generator makes the terms of one module.
type Generator struct {
	random *rand.Rand
	// builders has, for each sort, the constructors that terms of that sort start with.
	builders map[*theory.Sort][]constructor
	// depth has the least depth of a term, for each sort that has one.
	depth map[*theory.Sort]int
}

// New returns a generator.
func New(m *theory.Module, seed uint64) *Generator {
	g := &Generator{rand.New(rand.NewPCG(seed, 0)), map[*theory.Sort][]constructor{}, map[*theory.Sort]int{}}
	all := constructors(m)
	for _, sort := range m.Sorts {
		// What a membership puts in a sort is found among the terms of its subject's sort.
		wider := []*theory.Sort{sort}
		for _, membership := range m.StatementsOf(theory.Membership) {
			if membership.Sort.Leq(sort) && !membership.Nonexec {
				wider = append(wider, membership.Left.Sort)
			}
		}
		for _, c := range all {
			if slices.ContainsFunc(wider, c.Range.Leq) {
				g.builders[sort] = append(g.builders[sort], c)
			}
		}
	}
	for changed := true; changed; {
		changed = false
		for _, sort := range m.Sorts {
			for _, c := range g.builders[sort] {
				if depth, known := g.depth[sort]; g.depthOf(c) < math.MaxInt && (!known || g.depthOf(c) < depth) {
					g.depth[sort], changed = g.depthOf(c), true
				}
			}
		}
	}
	return g
}

// constructors returns the literals and what is declared ctor. For a sort with no
// ctor of its own, the operators that no equation defines stand in.
func constructors(m *theory.Module) (all []constructor) {
	defined, marked := map[*theory.Op]bool{}, map[*theory.Sort]bool{}
	for _, equation := range m.StatementsOf(theory.Equation) {
		defined[equation.Left.Op] = true
	}
	for _, op := range m.Ops {
		for _, decl := range op.Decls {
			marked[decl.Range] = marked[decl.Range] || decl.Ctor && op.Poly == nil
		}
	}
	for _, op := range m.Ops {
		collects := op.Flags.Has(theory.Assoc) && op.Identity != nil
		for i := range op.Decls {
			decl := &op.Decls[i]
			unmarked := op.Special == nil && !marked[decl.Range] && !decl.Range.IsKind() && (!defined[op] || collects)
			if op.Poly == nil && (decl.Ctor || isLiteral(op) || unmarked && !hasLiterals(op.Range, decl.Range)) {
				all = append(all, constructor{op, decl})
			}
		}
	}
	return all
}

func isLiteral(op *theory.Op) bool {
	kind := op.Range
	return op == kind.String || op == kind.Qid || op == kind.Float || op == kind.Successor && kind.Zero != nil
}

// hasLiterals reports whether a sort is one of the library's numbers or texts.
func hasLiterals(kind *theory.Kind, sort *theory.Sort) bool {
	return slices.ContainsFunc([]*theory.Op{kind.Zero, kind.String, kind.Qid, kind.Float}, func(op *theory.Op) bool {
		return op != nil && len(sort.Origins) > 0 && op.Decls[0].Range.Leq(sort) &&
			slices.Contains([]string{"NAT", "INT", "RAT", "STRING", "QID", "FLOAT"}, sort.Origins[0].Module)
	})
}

func (g *Generator) depthOf(c constructor) int {
	deepest := 0
	for _, sort := range c.Domain {
		depth, known := g.depth[sort]
		if !known {
			return math.MaxInt
		}
		deepest = max(deepest, depth)
	}
	return deepest + 1
}

// Has reports whether the constructors build any term of a sort.
func (g *Generator) Has(sort *theory.Sort) bool { return g.depth[sort] > 0 }

// Term returns a term for a sort that has one. Its numbers and its count of
// operators are up to about the size.
func (g *Generator) Term(sort *theory.Sort, size int) *theory.Term {
	return g.term(sort, g.random.IntN(size/3+2), size)
}

func (g *Generator) term(sort *theory.Sort, budget, size int) *theory.Term {
	choices := slices.DeleteFunc(slices.Clone(g.builders[sort]), func(c constructor) bool {
		// Without a budget, only the shallowest ends for sure. A number is never deep.
		return g.depthOf(c) == math.MaxInt || budget <= 0 && g.depthOf(c) > g.depth[sort] && !isLiteral(c.op)
	})
	c := choices[g.random.IntN(len(choices))]
	// Constants would otherwise end most terms at once.
	for range 3 {
		if len(c.Domain) == 0 && !isLiteral(c.op) && (budget > 0 || c.op == c.op.Range.Zero) {
			c = choices[g.random.IntN(len(choices))]
		}
	}
	if isLiteral(c.op) {
		return g.literal(c, size)
	}
	shares := make([]int, len(c.Domain))
	for i := 1; i < budget && len(shares) > 0; i++ {
		shares[g.random.IntN(len(shares))]++
	}
	args := make([]*theory.Term, len(c.Domain))
	for i, domain := range c.Domain {
		args[i] = g.term(domain, shares[i], size)
	}
	return apply(c.op, args)
}

func (g *Generator) literal(c constructor, size int) *theory.Term {
	// Half of the values are tiny, so that two are often equal.
	n := g.random.IntN(size + 1)
	if g.random.IntN(2) == 0 {
		n %= 4
	}
	switch kind := c.op.Range; c.op {
	case kind.Successor:
		return number(kind, big.NewInt(int64(n+1)))
	case kind.Float:
		return float(c.op, float64(n*(1-2*g.random.IntN(2)))/[]float64{1, 2, 10}[g.random.IntN(3)])
	case kind.Qid:
		return text(c.op, g.word("abcxyz", 1+n%3))
	}
	if len(c.op.Decls) > 1 && c.Range == c.op.TextSort("a") {
		n = 1
	}
	return text(c.op, g.word("abcxyzA0 ", n%8))
}

func (g *Generator) word(alphabet string, length int) string {
	letters := make([]byte, length)
	for i := range letters {
		letters[i] = alphabet[g.random.IntN(len(alphabet))]
	}
	return string(letters)
}

func apply(op *theory.Op, args []*theory.Term) *theory.Term {
	sorts := make([]*theory.Sort, len(args))
	for i, arg := range args {
		sorts[i] = arg.Sort
	}
	return &theory.Term{Op: op, Args: args, Sort: op.LeastSort(sorts...)}
}

func number(kind *theory.Kind, n *big.Int) *theory.Term {
	t := apply(kind.Successor, []*theory.Term{apply(kind.Zero, nil)})
	t.Count = n
	return t
}

func text(op *theory.Op, value string) *theory.Term {
	return &theory.Term{Op: op, Text: value, Sort: op.TextSort(value)}
}

func float(op *theory.Op, value float64) *theory.Term {
	return &theory.Term{Op: op, Float: value, Sort: op.FloatSort(value)}
}
