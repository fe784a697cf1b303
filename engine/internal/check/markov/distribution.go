package markov

import (
	"context"
	"math"
	"slices"

	"maudelens/engine/internal/weight"
)

// Transient returns the distribution after some steps or some time. On the way it
// shows the distribution at earlier points, for a curve of each of some sets of states.
func (s *Solver) Transient(span float64, sets [][]int32) (x Values, curves [][]Point, err error) {
	m := s.Model
	switch {
	case !m.IsChain():
		return x, nil, ErrNotChain
	case m.Rates != nil && m.Exact:
		return x, nil, ErrInexact
	}
	x, curves = Values{Vector: weight.NewVector(int(m.Len()), m.Exact)}, make([][]Point, len(sets))
	x.Set(0, m.one())
	mass := func(v weight.Vector, set []int32) (sum float64) {
		for _, state := range set {
			sum += v.Floats[state]
		}
		return sum
	}
	if m.Rates == nil {
		for step, stride := 0.0, math.Ceil(span/curvePoints); s.Context.Err() == nil; step++ {
			for i := 0; i < len(sets) && (step == span || math.Mod(step, stride) == 0); i++ {
				curves[i] = append(curves[i], Point{step, mass(x.Vector, sets[i])})
			}
			if step >= span {
				break
			}
			x.Vector, x.Relative = m.forward(x.Vector, 0), x.Relative+m.stepRounding()
		}
		return x, curves, context.Cause(s.Context)
	}
	clock, now := m.clock(span), x.Vector
	x = Values{Vector: weight.NewVector(int(m.Len()), false), Relative: clock.rounding(m), Absolute: tail}
	for i := range curves {
		curves[i] = make([]Point, timePoints+1)
	}
	for tick := 0; tick <= clock.ticks && s.Context.Err() == nil; tick++ {
		for i, curve := range curves {
			for j, there := 0, mass(now, sets[i]); j < len(curve); j++ {
				curve[j].At = span * float64(j) / timePoints
				curve[j].Value += clock.chance(tick, curve[j].At) * there
			}
		}
		chance := clock.chance(tick, span)
		for state, p := range now.Floats {
			x.Floats[state] += chance * p
		}
		now = m.forward(now, clock.rate)
	}
	return x, curves, context.Cause(s.Context)
}

// forward returns a distribution one step later, or one tick of a clock if its rate is not zero.
func (m *Model) forward(x weight.Vector, rate float64) weight.Vector {
	next := weight.NewVector(int(m.Len()), m.Exact)
	for s := range m.Len() {
		p := x.At(s)
		if p.IsZero() {
			continue
		}
		if rate > 0 {
			moves := m.Rates.Floats[s] / rate
			next.Floats[s] += (1 - moves) * p.Float
			p.Float *= moves
		}
		for t := m.Columns[s]; t < m.Columns[s+1]; t++ {
			next.Add(m.To[t], p.Times(m.P.At(t)))
		}
	}
	return next
}

// Steady returns the share of the long run that is spent in each state. That is
// the chance of ending in its component, times its share of the time between two
// visits to the first state there.
func (s *Solver) Steady() (Values, error) {
	m := s.Model
	if !m.IsChain() {
		return Values{}, ErrNotChain
	}
	x, ends := Values{Vector: weight.NewVector(int(m.Len()), m.Exact)}, m.endComponents(nil)
	groups := map[int32][]int32{}
	for state, first := range ends.first {
		groups[first] = append(groups[first], int32(state))
	}
	place, arrivals, transient := slices.Repeat([]int32{-1}, int(m.Len())), weight.NewVector(int(m.Len()), m.Exact), groups[-1]
	delete(groups, -1)
	if len(groups) == 1 {
		arrivals.Set(slices.Max(ends.first), m.one())
	} else {
		visits, relative, err := s.visits(transient, []entry{{0, m.one()}}, place)
		if err != nil {
			return x, err
		}
		for i, state := range transient {
			for t := m.Columns[state]; t < m.Columns[state+1]; t++ {
				if first := ends.first[m.To[t]]; first >= 0 {
					arrivals.Add(first, visits.At(int32(i)).Times(m.P.At(t)))
				}
			}
		}
		x.Relative = relative
	}
	worst := 0.0
	for first, states := range groups {
		var entries []entry
		for t := m.Columns[first]; t < m.Columns[first+1]; t++ {
			entries = append(entries, entry{m.To[t], m.P.At(t)})
		}
		visits, relative, err := s.visits(states[1:], entries, place)
		if err != nil {
			return x, err
		}
		var total weight.Number
		for i, state := range states {
			time := m.one()
			if i > 0 {
				time = visits.At(int32(i - 1))
			}
			if m.Rates != nil {
				time = time.Over(m.Rates.At(state))
			}
			x.Set(state, time)
			total = total.Plus(time)
		}
		for _, state := range states {
			x.Set(state, x.At(state).Over(total).Times(arrivals.At(first)))
		}
		worst = max(worst, relative)
	}
	x.Relative += 2*worst + 4*m.rounding()
	return x, nil
}

// visits returns the expected visits to each of some states before they are left,
// from a distribution, with the relative error. It needs and leaves -1 in each place.
func (s *Solver) visits(states []int32, entries []entry, place []int32) (weight.Vector, float64, error) {
	m, b, leave := s.Model, newBlock(s.Model.Exact), make([]weight.Number, len(states))
	for i, state := range states {
		place[state] = int32(i)
	}
	for i, state := range states {
		var exit weight.Number
		for t := m.Columns[state]; t < m.Columns[state+1]; t++ {
			if to := m.To[t]; place[to] < 0 {
				exit = exit.Plus(m.P.At(t))
			} else if to != state {
				b.Add(place[to], m.P.At(t))
			}
		}
		leave[i] = b.endChoice(weight.Number{}, exit)
		b.EndState()
	}
	for _, e := range entries {
		if place[e.state] >= 0 {
			b.constant.Add(place[e.state], e.p)
		}
	}
	b.transposed = true
	x, relative, err := b.solve(s.Context, s.Tolerance/4, s.only)
	for i := 0; i < len(states) && err == nil; i++ {
		x.Set(int32(i), x.At(int32(i)).Over(leave[i]))
		place[states[i]] = -1
	}
	return x, relative, err
}
