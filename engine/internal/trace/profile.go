package trace

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/report"
)

// A Profile counts what each statement does. Its counts are exact, and its times
// mean something, only if one worker runs at a time.
type Profile struct {
	mu      sync.Mutex
	counts  map[profileKey]*Counts
	order   []*Counts
	current *Counts   // that the time since the last event goes to, or nil
	callers []*Counts // what current was at each call in progress
	last    time.Time
}

type profileKey struct {
	statement *theory.Statement
	builtin   *theory.Op
}

// Counts are those of a statement, or else of a built-in operator.
type Counts struct {
	Module                   *theory.Module
	Statement                *theory.Statement
	Builtin                  *theory.Op
	Tries, Matches, Rewrites int64
	Fragments                []FragmentCounts
	spent                    time.Duration
}

// FragmentCounts are those of one fragment of a condition.
type FragmentCounts struct{ Tries, Retries, Successes, Failures int64 }

// NewProfile returns an empty profile.
func NewProfile() *Profile { return &Profile{counts: map[profileKey]*Counts{}} }

func (p *Profile) of(w *rewrite.Worker, key profileKey) *Counts {
	c := p.counts[key]
	if c == nil {
		c = &Counts{Module: w.Program.Module, Statement: key.statement, Builtin: key.builtin}
		if key.statement != nil {
			c.Fragments = make([]FragmentCounts, len(key.statement.Condition))
		}
		p.counts[key], p.order = c, append(p.order, c)
	}
	return c
}

// Rest stops the clock until the next event.
func (p *Profile) Rest() { p.current, p.callers = nil, nil }

// Observe is the profile's rewrite.Observer.
func (p *Profile) Observe(w *rewrite.Worker, e rewrite.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if p.current != nil {
		p.current.spent += now.Sub(p.last)
	}
	p.last = now
	if e.Statement != nil {
		p.current = p.of(w, profileKey{statement: e.Statement})
	}
	switch c := p.current; e.Kind {
	case rewrite.Called, rewrite.TailCalled:
		if e.Kind == rewrite.Called {
			p.callers = append(p.callers, c)
		}
		if op := w.Op(e.Subject); op != nil && w.Program.IsBuiltIn(op) {
			p.current = p.of(w, profileKey{builtin: op})
			p.current.Tries++
		}
	case rewrite.Returned:
		if n := len(p.callers); n > 0 {
			p.current, p.callers = p.callers[n-1], p.callers[:n-1]
		}
	case rewrite.Trying:
		c.Tries++
	case rewrite.Matched:
		c.Matches++
	case rewrite.Solving:
		c.Fragments[e.Fragment].Tries++
	case rewrite.Resolving:
		c.Fragments[e.Fragment].Retries++
	case rewrite.Solved:
		c.Fragments[e.Fragment].Successes++
	case rewrite.Failed:
		c.Fragments[e.Fragment].Failures++
	case rewrite.Applied:
		if e.Statement == nil {
			c = p.of(w, profileKey{builtin: w.Op(e.Subject)})
			c.Matches++
		}
		c.Rewrites++
	case rewrite.Reached:
		if e.Statement != nil {
			c.Tries, c.Matches, c.Rewrites = c.Tries+1, c.Matches+1, c.Rewrites+1
		}
	default:
	}
}

// Counts returns those of all that was tried, in order of first use.
func (p *Profile) Counts() []*Counts { return p.order }

// Entries returns the profile for people: the most time first, and one entry
// for all the copies of a statement that importation has made.
func (p *Profile) Entries(snapshot *analysis.Snapshot) []report.ProfileEntry {
	entries := []report.ProfileEntry{}
	type key struct {
		span theory.Span
		text string
	}
	indices := map[key]int{}
	for _, c := range p.order {
		entry, k := report.ProfileEntry{Library: true}, key{}
		if c.Statement == nil {
			entry.Statement = "built-in " + c.Builtin.Name
		} else if at, ok := snapshot.Locate(c.Statement.Span); ok {
			k.span = c.Statement.Span
			entry = report.ProfileEntry{Statement: strings.Join(strings.Fields(at.Text()), " "), Location: machine.Locate(snapshot, k.span), Library: at.File.IsLibrary()}
		} else {
			entry.Statement, entry.Library = analysis.NewPrinter(c.Module, theory.PrintOptions{NoFormat: true}).Statement(c.Statement), false
		}
		k.text = entry.Statement
		if _, seen := indices[k]; !seen {
			indices[k], entries = len(entries), append(entries, entry)
		}
		e := &entries[indices[k]]
		e.Tries, e.Matches, e.Rewrites, e.Seconds = e.Tries+c.Tries, e.Matches+c.Matches, e.Rewrites+c.Rewrites, e.Seconds+c.spent.Seconds()
	}
	slices.SortStableFunc(entries, func(a, b report.ProfileEntry) int { return cmp.Compare(b.Seconds, a.Seconds) })
	return entries
}
