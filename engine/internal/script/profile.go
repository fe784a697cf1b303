package script

import (
	"cmp"
	"slices"
	"strconv"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/trace"
	"maudelens/engine/report"
)

// Profile returns the work of each statement in all the commands so far, if the options ask for it.
func (r *Runner) Profile() []report.ProfileEntry { return r.profile.Entries(r.snapshot) }

// showProfile prints what set profile has counted, as Maude does.
func (r *Runner) showProfile() {
	counts := slices.DeleteFunc(slices.Clone(r.commandProfile.Counts()), func(c *trace.Counts) bool { return c.Matches+c.Rewrites == 0 })
	var total int64
	for _, c := range counts {
		total += c.Rewrites
	}
	// Operators come first, and then statements in the order of their module.
	rank := func(c *trace.Counts) int {
		if c.Statement == nil {
			return c.Builtin.ID - len(c.Module.Ops)
		}
		return int(c.Statement.Form)<<24 + slices.Index(c.Module.StatementsOf(c.Statement.Form), c.Statement)
	}
	slices.SortStableFunc(counts, func(a, b *trace.Counts) int { return cmp.Compare(rank(a), rank(b)) })
	for _, c := range counts {
		rewrites := strconv.FormatInt(c.Rewrites, 10) + " (" + strconv.FormatFloat(100*float64(c.Rewrites)/float64(max(total, 1)), 'g', 6, 64) + "%)"
		switch {
		case c.Statement == nil:
			r.printf("op %s :%s -> %s .\nbuilt-in eq rewrites: %s\n", c.Builtin.Name, kindsText(c.Builtin.Domain), c.Builtin.Range.Top(), rewrites)
		case len(c.Fragments) == 0 || c.Statement.Form == theory.Definition:
			r.printf("%s\nrewrites: %s\n", r.printer(c.Module).Statement(c.Statement), rewrites)
		default:
			r.printf("%s\nlhs matches: %d\trewrites: %s\n", r.printer(c.Module).Statement(c.Statement), c.Matches, rewrites)
			r.printf("Fragment\tInitial tries\tResolve tries\tSuccesses\tFailures\n")
			for i, f := range c.Fragments {
				r.printf("%d\t\t%d\t\t%d\t\t%d\t\t%d\n", i+1, f.Tries, f.Retries, f.Successes, f.Failures)
			}
		}
		r.printf("\n")
	}
}

func kindsText(kinds []*theory.Kind) (text string) {
	for _, kind := range kinds {
		text += " " + kind.Top().Name
	}
	return text
}
