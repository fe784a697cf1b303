package modules

import (
	"math"
	"math/big"
	"slices"

	"maudelens/analysis/theory"
)

// apply returns a term that is not written anywhere, with its least sort.
func apply(op *theory.Op, args ...*theory.Term) *theory.Term {
	t := &theory.Term{Op: op, Args: args}
	t.Sort = leastSort(t)
	return t
}

// leastSort returns the sort of an application whose arguments have theirs.
func leastSort(t *theory.Term) *theory.Sort {
	switch op := t.Op; op {
	case op.Range.String, op.Range.Qid:
		return op.TextSort(t.Text)
	case op.Range.Float:
		return op.FloatSort(t.Float)
	}
	var few [8]*theory.Sort
	sorts := few[:0]
	for _, arg := range t.Args {
		sorts = append(sorts, arg.Sort)
	}
	if t.Count != nil {
		return iteratedSort(t.Op, sorts[0], t.Count)
	}
	return t.Op.LeastSort(sorts...)
}

// iteratedSort returns the sort of op^count over a sort. The sorts along the way repeat soon.
func iteratedSort(op *theory.Op, sort *theory.Sort, count *big.Int) *theory.Sort {
	var path []*theory.Sort
	for !count.IsInt64() || int64(len(path)) < count.Int64() {
		if start := slices.Index(path, sort); start >= 0 {
			steps := new(big.Int).Sub(count, big.NewInt(int64(start)))
			return path[start+int(steps.Mod(steps, big.NewInt(int64(len(path)-start))).Int64())]
		}
		path, sort = append(path, sort), op.LeastSort(sort)
	}
	return sort
}

func variablesOf(t *theory.Term) []*theory.Term {
	var variables []*theory.Term
	t.Walk(func(sub *theory.Term) bool {
		if sub.IsVariable() {
			variables = append(variables, sub)
		}
		return true
	})
	return variables
}

// equalTerms compares terms as they are written, wherever that is.
func equalTerms(a, b *theory.Term) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Op == b.Op && a.Text == b.Text && math.Float64bits(a.Float) == math.Float64bits(b.Float) &&
		(a.Op != nil || a.Sort == b.Sort) && (a.Count == b.Count || a.Count != nil && b.Count != nil && a.Count.Cmp(b.Count) == 0) &&
		slices.EqualFunc(a.Args, b.Args, equalTerms)
}

func equalConditions(a, b theory.Condition) bool {
	return slices.EqualFunc(a, b, func(x, y theory.Fragment) bool {
		return x.Form == y.Form && x.Sort == y.Sort && equalTerms(x.Left, y.Left) && equalTerms(x.Right, y.Right)
	})
}

func equalStrategies(a, b *theory.Strategy) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Form == b.Form && a.Name.Text == b.Name.Text && a.Strat == b.Strat && a.Top == b.Top && a.Reach == b.Reach &&
		equalTerms(a.Pattern, b.Pattern) && equalTerms(a.Weight, b.Weight) && equalConditions(a.Condition, b.Condition) &&
		slices.EqualFunc(a.Args, b.Args, equalTerms) && slices.EqualFunc(a.Subs, b.Subs, equalStrategies) &&
		slices.EqualFunc(a.Bindings, b.Bindings, func(x, y theory.Binding) bool {
			return equalTerms(x.Variable, y.Variable) && equalTerms(x.Value, y.Value)
		})
}

// equalStatements compares two translations of one statement.
func equalStatements(a, b *theory.Statement) bool {
	return a.Label.Text == b.Label.Text && a.Sort == b.Sort && equalTerms(a.Left, b.Left) && equalTerms(a.Right, b.Right) &&
		equalConditions(a.Condition, b.Condition) && equalStrategies(a.Call, b.Call) && equalStrategies(a.Body, b.Body)
}
