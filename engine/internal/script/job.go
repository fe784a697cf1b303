package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/search"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/engine/internal/trace"
	"maudelens/engine/report"
)

// A job is a command that runs terms.
type job struct {
	*Runner
	w       *rewrite.Worker
	command *theory.Command
	// proceed does so much more of the work, or all of it if that is negative.
	proceed  func(limit int64)
	finished bool // nothing is left to continue
}

func (r *Runner) start(c *theory.Command) error {
	r.job, r.graph = nil, nil
	r.rule()
	j := &job{Runner: r, w: r.worker(c.Module, c.Scope), command: c}
	j.echo()
	if err := r.out.Flush(); err != nil {
		return err
	}
	if !r.checked[c.Module] && len(c.Module.Errors()) > 0 {
		r.notice(report.RunFailed, fmt.Sprintf("the module %s has errors, so its faulty parts are left out and results may be wrong", c.Module.Name))
	}
	r.checked[c.Module] = true
	if r.settings.trace.profile && !r.settings.trace.keepProfile {
		r.commandProfile = trace.NewProfile()
	}
	if r.Observer == nil && slices.Contains(c.Modifiers, "debug") {
		r.notice(report.RunSkipped, "`debug` has no prompt here, so the command runs to its end with a trace; the debug lens of the editors steps through it")
	}
	if err := j.try(j.prepare); err != nil {
		return err
	}
	return j.run(c.Bounds[0])
}

func (r *Runner) resume(limit int64) error {
	if r.job == nil || r.job.finished {
		return errors.New("there is nothing to continue: the last command has ended, or cannot be continued")
	}
	r.rule()
	r.job.w.Rewrites = 0
	return r.job.run(limit)
}

func (j *job) run(limit int64) error {
	err := j.try(func() { j.proceed(limit) })
	if j.job = j; err != nil {
		// The work may have filled the memory, which the next command needs.
		j.finished, j.rewritten, j.rewrittenIn = true, nil, nil
	}
	return err
}

func (j *job) try(work func()) error {
	if j.w.Program.Mode.Traced {
		j.observe()
	}
	j.w.OnPrint = nil
	if j.settings.printAttributes {
		j.w.OnPrint = j.printAttribute
	}
	defer j.w.Release(j.w.Mark())
	return j.w.Try(work)
}

func (j *job) must(err error) {
	if err != nil {
		j.w.Fail(err)
	}
}

func (j *job) prepare() {
	c, w := j.command, j.w
	read := w.ImportReducing
	if c.Verb == "match" || c.Verb == "xmatch" {
		read = w.Import
	}
	subject := read(c.Term)
	switch c.Verb {
	case "reduce":
		kept := w.Keep(subject)
		j.finished, j.proceed = true, func(int64) { j.printResult(w.Reduce(kept), true) }
	case "rewrite":
		j.rewrite(w.Rewrite(subject))
	case "erewrite":
		if subject = w.Reduce(subject); j.hasExternalObjects(subject) {
			w.Fail(notExecuted(c.Verb, "external objects"))
		}
		fallthrough
	case "frewrite":
		j.rewrite(w.FairRewrite(subject, max(c.Bounds[1], 1)))
	case "search":
		j.search(subject)
	case "srewrite":
		j.srewrite(subject, strategy.Fair)
	case "dsrewrite":
		j.srewrite(subject, strategy.DepthFirst)
	case "match":
		j.match(subject, theory.AtTop)
	case "xmatch":
		j.match(subject, theory.WithExtension)
	default:
		w.Fail(skipped(fmt.Sprintf("`%s` is skipped: maudelens does not execute this command", c.Verb)))
	}
}

// hasExternalObjects reports whether a term has a portal, and its module an
// object that could answer through it.
func (j *job) hasExternalObjects(t term.Term) bool {
	portal, seen := false, map[*theory.Term]bool{}
	j.w.Export(t).Walk(func(sub *theory.Term) bool {
		portal = portal || sub.Op != nil && sub.Op.Flags.Has(theory.Portal)
		first := !seen[sub]
		seen[sub] = true
		return !portal && first
	})
	return portal && slices.ContainsFunc(j.command.Module.Ops, func(op *theory.Op) bool {
		return strings.HasSuffix(op.Hook(), "ManagerSymbol")
	})
}

func (j *job) rewrite(run *rewrite.Run) {
	if j.settings.keepTurns && j.rewrittenIn == j.command.Module {
		run.Inherit(j.rewritten)
	}
	j.rewritten, j.rewrittenIn = run, j.command.Module
	j.proceed = func(limit int64) {
		reached := run.Continue(limit)
		j.printResult(reached, run.Sorted())
	}
}

// enumerate makes the job print solutions. next prints the one of that number,
// and reports whether it exists. end says that there are no more.
func (j *job) enumerate(next func(number int64) bool, end func(found int64)) {
	var found int64
	j.proceed = func(limit int64) {
		most := int64(j.options.MaxSolutions)
		capped := most > 0 && (limit < 0 || limit > most)
		if capped {
			limit = most
		}
		for ; limit != 0; limit-- {
			mark := j.w.Mark()
			if !next(found + 1) {
				j.finished = true
				end(found)
				return
			}
			j.w.Release(mark)
			found++
			j.must(j.flushNowAndThen())
		}
		if capped {
			j.printf("\nStopped after %d solutions; there may be more.\n", found)
		}
	}
}

func (j *job) reached(states int) { j.states.Store(int64(states)) }

func (j *job) noMoreSolutions(found int64) {
	if found == 0 {
		j.printf("\nNo solution.\n")
	} else {
		j.printf("\nNo more solutions.\n")
	}
	j.printStatistics()
}

func (j *job) search(subject term.Term) {
	c := j.command
	s, err := search.New(j.w, subject, search.Query{Arrow: c.Arrow, Pattern: c.Pattern, Condition: c.Condition, MaxDepth: c.Bounds[1]})
	j.must(err)
	j.graph, s.OnProgress = s, j.reached
	j.enumerate(func(number int64) bool {
		solution, found := s.Next()
		if found {
			j.printf("\nSolution %d (state %d)\n", number, solution.State)
			j.printStatistics()
			j.printSubstitution(s.Variables(), solution.Values)
		}
		return found
	}, j.noMoreSolutions)
}

func (j *job) srewrite(subject term.Term, order strategy.Order) {
	solutions, err := strategy.NewSolutions(j.w, subject, j.command.Strategy, order)
	j.must(err)
	solutions.OnProgress(j.reached)
	solutions.Seed(j.options.Seed, j.searches)
	j.searches++
	j.enumerate(func(number int64) bool {
		solution := solutions.Next()
		if solution != term.None {
			j.printf("\nSolution %d\n", number)
			j.printResult(solution, true)
		}
		return solution != term.None
	}, j.noMoreSolutions)
}

// A matching is a kept copy of a match.
type matching struct {
	portion term.Term // None for the whole subject
	values  []term.Term
}

// match cannot pause the matcher, so it asks for matches in doubling batches.
func (j *job) match(subject term.Term, reach theory.Reach) {
	c, w := j.command, j.w
	pattern, err := w.Program.Pattern(rewrite.PatternSpec{Pattern: c.Pattern, Condition: c.Condition, Reach: reach})
	j.must(err)
	subject = w.Keep(w.Normalize(subject))
	var matches []matching
	exhausted := false
	j.enumerate(func(number int64) bool {
		if number > int64(len(matches)) && !exhausted {
			matches, exhausted = j.firstMatches(pattern, subject, 2*len(matches)+1)
		}
		if number > int64(len(matches)) {
			return false
		}
		m := matches[number-1]
		j.printf("\nMatcher %d\n", number)
		if m.portion != term.None {
			j.printf("Matched portion = %s\n", j.text(m.portion))
		} else if reach == theory.WithExtension && w.SymbolOf(subject).HasExtension() {
			j.printf("Matched portion = (whole)\n")
		}
		j.printSubstitution(pattern.Variables, m.values)
		return true
	}, func(found int64) {
		if found == 0 {
			j.printf("No match.\n")
		}
	})
}

func (j *job) firstMatches(pattern *rewrite.Pattern, subject term.Term, most int) (matches []matching, all bool) {
	all = j.w.Match(pattern, subject, nil, func(m *rewrite.Match) bool {
		var kept matching
		for _, value := range m.Values() {
			kept.values = append(kept.values, j.w.Keep(value))
		}
		if !m.Whole() {
			kept.portion = j.w.Keep(m.Portion())
		}
		matches = append(matches, kept)
		return len(matches) < most
	})
	return matches, all
}
