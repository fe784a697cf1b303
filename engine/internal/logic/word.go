package logic

// A Word is an infinite sequence of valuations: all of Letters, and then those
// from Loop on, for ever. Letters[i][p] is the value of proposition p at step i.
type Word struct {
	Letters [][]bool
	Loop    int
	values  map[*Formula][]bool
}

// Satisfies reports whether a linear formula holds at the start of the word.
func (w *Word) Satisfies(f *Formula) bool { return w.truth(f)[0] }

func (w *Word) after(i int) int {
	if i+1 == len(w.Letters) {
		return w.Loop
	}
	return i + 1
}

// truth returns the value of a linear formula at each position.
func (w *Word) truth(f *Formula) []bool {
	if known, ok := w.values[f]; ok || f == nil {
		return known
	}
	left, right := w.truth(f.Left), w.truth(f.Right)
	values := make([]bool, len(w.Letters))
	for i := range values {
		switch f.Op {
		case True, Release:
			values[i] = true
		case Prop:
			values[i] = w.Letters[i][f.Prop]
		case Not:
			values[i] = !left[i]
		case And:
			values[i] = left[i] && right[i]
		case Or:
			values[i] = left[i] || right[i]
		case Next:
			values[i] = left[w.after(i)]
		}
	}
	// The first pass settles the start of the loop, and the second all the rest.
	for range 2 {
		for i := len(values) - 1; i >= 0; i-- {
			switch f.Op {
			case Until:
				values[i] = right[i] || left[i] && values[w.after(i)]
			case Release:
				values[i] = right[i] && (left[i] || values[w.after(i)])
			}
		}
	}
	if w.values == nil {
		w.values = map[*Formula][]bool{}
	}
	w.values[f] = values
	return values
}

// first returns the first position from a given one, in the order of the word,
// where a formula has a value, or -1.
func (w *Word) first(f *Formula, value bool, from int) int {
	values := w.truth(f)
	for range values {
		if values[from] == value {
			return from
		}
		from = w.after(from)
	}
	return -1
}
