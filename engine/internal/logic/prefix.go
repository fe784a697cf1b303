package logic

import "sort"

// BadPrefix returns the least number of letters after which a linear formula is
// seen to be false whatever follows, or 0. It takes each part of the formula by
// itself, so it misses a prefix that is bad only because two parts contradict.
func BadPrefix(f *Formula, letters [][]bool) int {
	length := 1 + sort.Search(len(letters), func(last int) bool {
		return !(&prefix{letters[:last+1], map[polar][]bool{}}).bound(f, true)[0]
	})
	if length > len(letters) {
		return 0
	}
	return length
}

type prefix struct {
	letters [][]bool
	known   map[polar][]bool
}

type polar struct {
	formula *Formula
	upper   bool
}

// bound returns the best or the worst value that a formula may have at each
// position, and beyond the last.
func (p *prefix) bound(f *Formula, upper bool) []bool {
	if known, ok := p.known[polar{f, upper}]; ok || f == nil {
		return known
	}
	left, right := p.bound(f.Left, upper != (f.Op == Not)), p.bound(f.Right, upper)
	end := len(p.letters)
	values := make([]bool, end+1)
	for i := end; i >= 0; i-- {
		later := upper
		if i < end {
			later = values[i+1]
		}
		switch f.Op {
		case True:
			values[i] = true
		case Prop:
			values[i] = i == end && upper || i < end && p.letters[i][f.Prop]
		case Not:
			values[i] = !left[i]
		case And:
			values[i] = left[i] && right[i]
		case Or:
			values[i] = left[i] || right[i]
		case Next:
			values[i] = left[min(i+1, end)]
		case Until:
			values[i] = right[i] || left[i] && later
		case Release:
			values[i] = right[i] && (left[i] || later)
		}
	}
	p.known[polar{f, upper}] = values
	return values
}
