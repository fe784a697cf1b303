package strategy

import (
	"gonum.org/v1/gonum/stat/distuv"
	"math/rand/v2"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/weight"
)

// A distribution is that of a sample, with valid parameters.
type distribution struct {
	name      string
	a, b      weight.Number
	kind      *theory.Kind
	whole     bool // it is uniform on the integers from low to high
	low, high int64
}

func (m *machine) distribution(c config) distribution {
	e, args := c.node.drawn, m.arguments(c)
	d := distribution{name: e.Name.Text, kind: e.Pattern.Sort.Kind}
	for i, into := range []*weight.Number{&d.a, &d.b}[:len(args)] {
		var ok bool
		if *into, ok = weight.OfTerm(&m.w.Heap, args[i], m.options.Exact); !ok {
			m.refuse(c, "the parameter `%s` of `"+d.name+"` is no finite number", args[i])
		}
	}
	a, b, need := d.a.Float, d.b.Float, ""
	switch {
	case d.name == "bernoulli" && (a < 0 || a > 1):
		need = "a probability from 0 to 1"
	case d.name == "exp" && a <= 0:
		need = "a positive rate"
	case d.name == "norm" && b < 0:
		need = "a deviation that is not negative"
	case d.name == "gamma" && (a <= 0 || b <= 0):
		need = "a positive shape and scale"
	case d.name == "uniform" && a > b:
		need = "its lower bound first"
	case d.name == "uniform" && m.w.Op(args[0]) != d.kind.Float:
		var lowOK, highOK bool
		d.low, lowOK = m.w.Int64(args[0])
		d.high, highOK = m.w.Int64(args[1])
		if d.whole = true; !lowOK || !highOK || b-a >= 1<<62 {
			need = "two floats, or two integers less than 2^62 apart"
		}
	case d.kind.Float == nil:
		need = "a variable of sort Float"
	}
	if need != "" {
		m.refuse(c, "`"+d.name+"` needs "+need+", but it has "+[]string{"`%s`", "`%s` and `%s`"}[len(args)-1], args...)
	}
	return d
}

// sampled returns the config after a sample has drawn a value.
func (m *machine) sampled(c config, value term.Term) config {
	env := m.extend(c)
	env[c.node.slots[0]] = value
	return config{c.term, c.stack, c.node.next, env}
}

func (d distribution) sample(m *machine, random *rand.Rand) term.Term {
	a, b := d.a.Float, d.b.Float
	var from distuv.Rander
	switch d.name {
	case "bernoulli":
		from = distuv.Bernoulli{P: a, Src: random}
	case "exp":
		from = distuv.Exponential{Rate: a, Src: random}
	case "norm":
		from = distuv.Normal{Mu: a, Sigma: b, Src: random}
	case "gamma":
		from = distuv.Gamma{Alpha: a, Beta: 1 / b, Src: random}
	default:
		if d.whole {
			return m.w.MakeInt64(d.kind, d.low+random.Int64N(d.high-d.low+1))
		}
		from = distuv.Uniform{Min: a, Max: b, Src: random}
	}
	return m.w.MakeFloat(d.kind.Float, from.Rand())
}

// enumerate yields the values of a discrete distribution.
func (d distribution) enumerate(m *machine, c config, yield func(config, weight.Number)) {
	one := weight.OfInt(1, m.options.Exact)
	switch {
	case d.whole:
		for n := d.low; n <= d.high; n++ {
			m.w.Poll()
			yield(m.sampled(c, m.w.MakeInt64(d.kind, n)), one)
		}
	case d.name == "bernoulli":
		for value, p := range []weight.Number{one.Minus(d.a), d.a} {
			if !p.IsZero() {
				yield(m.sampled(c, m.w.MakeFloat(d.kind.Float, float64(value))), p)
			}
		}
	default:
		m.refuse(c, "`"+d.name+"` has infinitely many values, so its executions cannot be listed; estimate with `scheck`")
	}
}
