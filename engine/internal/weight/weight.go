// Package weight holds the numbers of probabilistic models: weights, rates,
// probabilities and rewards. A number is a float, and also a fraction if every
// number that went into it was one, so the same code serves both precisions.
package weight

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
)

// A Number never changes once it is made. The zero value is zero, in either precision.
type Number struct {
	Float float64
	Exact *big.Rat // nil if only the float is known
}

// OfInt returns an integer.
func OfInt(n int64, exact bool) Number {
	if exact {
		return Number{float64(n), big.NewRat(n, 1)}
	}
	return Number{Float: float64(n)}
}

// OfRat returns a fraction. One that is too small for a float keeps its sign.
func OfRat(r *big.Rat, exact bool) Number {
	f, _ := r.Float64()
	if f == 0 {
		f = float64(r.Sign()) * math.SmallestNonzeroFloat64
	}
	if exact {
		return Number{f, r}
	}
	return Number{Float: f}
}

// Parse reads a decimal or a fraction.
func Parse(text string, exact bool) (Number, bool) {
	if f, err := strconv.ParseFloat(text, 64); err != nil && math.IsInf(f, 0) {
		return Number{}, false
	}
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		return Number{}, false
	}
	return OfRat(r, exact), true
}

// OfTerm returns the value of a reduced integer, fraction or finite float. The
// exact value of a float is its shortest decimal, so 0.1 is 1/10.
func OfTerm(h *term.Heap, t term.Term, exact bool) (Number, bool) {
	if n, ok := h.Int64(t); ok {
		return OfInt(n, exact), true
	}
	if n := h.Int(t); n != nil {
		return OfRat(new(big.Rat).SetInt(n), exact), true
	}
	op := h.Op(t)
	if op == nil {
		return Number{}, false
	}
	switch op {
	case op.Range.Float:
		f := h.Float(t)
		if exact {
			return Parse(strconv.FormatFloat(f, 'g', -1, 64), true)
		}
		return Number{Float: f}, !math.IsInf(f, 0)
	case op.Range.Division:
		if above, below := h.Int(h.Args(t)[0]), h.Int(h.Args(t)[1]); above != nil && below != nil && below.Sign() != 0 {
			return OfRat(new(big.Rat).SetFrac(above, below), exact), true
		}
	}
	return Number{}, false
}

// IsZero reports whether the number is zero.
func (a Number) IsZero() bool { return a.Float == 0 }

// IsInf reports whether the number is infinite. Such a number has no fraction.
func (a Number) IsInf() bool { return a.Exact == nil && math.IsInf(a.Float, 1) }

// Plus returns a + b.
func (a Number) Plus(b Number) Number {
	switch {
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	case a.Exact == nil || b.Exact == nil:
		return Number{Float: a.Float + b.Float}
	}
	return OfRat(new(big.Rat).Add(a.Exact, b.Exact), true)
}

// Minus returns a - b.
func (a Number) Minus(b Number) Number {
	if b.Exact != nil {
		b.Exact = new(big.Rat).Neg(b.Exact)
	}
	b.Float = -b.Float
	return a.Plus(b)
}

// Times returns a · b. A product of positive numbers stays positive.
func (a Number) Times(b Number) Number {
	switch {
	case a.IsZero() || b.IsZero():
		return Number{}
	case a.Exact == nil || b.Exact == nil:
		return Number{Float: max(a.Float*b.Float, math.SmallestNonzeroFloat64)}
	}
	return OfRat(new(big.Rat).Mul(a.Exact, b.Exact), true)
}

// Over returns a / b, for a positive b.
func (a Number) Over(b Number) Number {
	switch {
	case a.IsZero():
		return Number{}
	case a.Exact == nil || b.Exact == nil:
		return Number{Float: max(a.Float/b.Float, math.SmallestNonzeroFloat64)}
	}
	return OfRat(new(big.Rat).Quo(a.Exact, b.Exact), true)
}

// Compare orders two numbers.
func (a Number) Compare(b Number) int {
	if a.Exact != nil && b.Exact != nil {
		return a.Exact.Cmp(b.Exact)
	}
	return cmp.Compare(a.Float, b.Float)
}

// AsExact returns the number with a fraction: that of its float, if it has none.
func (a Number) AsExact() Number {
	if a.Exact == nil {
		a.Exact = new(big.Rat).SetFloat64(a.Float)
	}
	return a
}

// Cost is about how many steps arithmetic on the number takes.
func (a Number) Cost() int64 {
	if a.Exact == nil {
		return 1
	}
	words := int64(len(a.Exact.Denom().Bits()))
	return 50 + 20*words + words*words
}

// Fraction returns the exact value as text, or "" if there is none.
func (a Number) Fraction() string {
	switch {
	case a.IsZero():
		return "0"
	case a.Exact == nil:
		return ""
	}
	return a.Exact.RatString()
}

// A Vector is a list of numbers that costs no pointers unless they are exact.
type Vector struct {
	Floats []float64
	Exact  []*big.Rat // nil, or as long as Floats
}

// NewVector returns n zeros.
func NewVector(n int, exact bool) Vector {
	if exact {
		return Vector{make([]float64, n), make([]*big.Rat, n)}
	}
	return Vector{Floats: make([]float64, n)}
}

// At returns an element.
func (v Vector) At(i int32) Number {
	if v.Exact == nil {
		return Number{Float: v.Floats[i]}
	}
	return Number{v.Floats[i], v.Exact[i]}
}

// Set changes an element.
func (v Vector) Set(i int32, n Number) {
	if v.Floats[i] = n.Float; v.Exact != nil {
		v.Exact[i] = n.Exact
	}
}

// Add adds a number to an element.
func (v Vector) Add(i int32, n Number) { v.Set(i, v.At(i).Plus(n)) }

// Append adds an element.
func (v *Vector) Append(n Number) {
	if v.Floats = append(v.Floats, n.Float); v.Exact != nil {
		v.Exact = append(v.Exact, n.Exact)
	}
}

// Source returns the random numbers of one of many runs with a seed. Neighbouring
// runs get unrelated states, by the finaliser of SplitMix64.
func Source(seed, run uint64) *rand.PCG {
	mix := func(x uint64) uint64 {
		x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
		x = (x ^ x>>27) * 0x94d049bb133111eb
		return x ^ x>>31
	}
	const golden = 0x9e3779b97f4a7c15
	high := mix(mix(seed+golden) + run*golden)
	return rand.NewPCG(high, mix(high+seed+golden))
}

// An Error says that a weight, a parameter or a reward is unfit, or that a
// strategy gives no probabilistic model.
type Error struct {
	Module *theory.Module // of the terms
	// Format has a %s for each of the terms.
	Format string
	Terms  []*theory.Term
	State  *theory.Term // may be nil
	Span   theory.Span
}

func (e *Error) Error() string {
	return e.Describe(func(*theory.Term) string { return "a term" })
}

// Describe words the error, given a printer of terms.
func (e *Error) Describe(show func(*theory.Term) string) string {
	texts := make([]any, len(e.Terms))
	for i, t := range e.Terms {
		texts[i] = show(t)
	}
	text := fmt.Sprintf(e.Format, texts...)
	if e.State != nil {
		text = "in the state `" + show(e.State) + "`, " + text
	}
	return text
}
