package query

import (
	"strings"
	"unicode/utf8"

	"maudelens/engine/report"
	"maudelens/internal/delta"
)

// longestPlain is the length in bytes up to which a text is never made a delta. Any
// longer one has more than 60 characters, which readers of traces rely on.
const longestPlain = 240

// A compactor turns the long texts of successive steps into deltas.
type compactor struct {
	before delta.Base
	spent  int  // on deltas since the last whole term
	broken bool // the term before cannot be a base
}

// compact leaves a term whole once the deltas before it add up to its length, which
// at most doubles the size of the trace, and bounds the work to rebuild any one term.
func (c *compactor) compact(step *report.Step) {
	// JSON would mend stray bytes, and the offsets with them.
	text, valid := step.Term, utf8.ValidString(step.Term)
	var d string
	if len(text) > longestPlain && valid && !c.broken {
		d = c.before.To(text)
	}
	if c.spent += len(d); d != "" && c.spent < len(text) {
		step.Term, step.Delta = "", d
	} else {
		step.Term, c.spent = strings.Clone(text), 0
	}
	c.before.Reset(text)
	c.broken = !valid
	for i := range step.Substitution {
		if b := &step.Substitution[i]; len(b.Value) > longestPlain && valid && utf8.ValidString(b.Value) {
			b.Value, b.Delta = "", c.before.To(b.Value)
		}
	}
}
