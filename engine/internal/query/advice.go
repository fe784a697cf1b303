package query

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"maudelens/engine/internal/check/partial"
	"maudelens/engine/internal/check/simulate"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/model/space"
	"maudelens/engine/internal/structure"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
	"maudelens/internal/present"
)

// What the work after a verdict may take.
const (
	adviceTime      = 10 * time.Second
	briefAdviceTime = 200 * time.Millisecond
	adviceStates    = 10_000
	// largeCheck is the number of states from which a symmetry is worth suggesting.
	largeCheck = 50_000
)

// advise says how the model was searched, what an unknown verdict covers, and what
// to try next. Whatever goes wrong in that, the verdict stays.
func (p *Problem) advise(result *report.CheckResult) {
	result.Search = p.searched
	unknown := result.Verdict == report.Unknown && result.Limit != ""
	if !unknown {
		result.Covered = nil
	} else if result.Simulation != nil {
		result.UnfiredRules = p.neverFired
	}
	if p.model == nil || result.Limit == report.Cancelled || !unknown && result.States < largeCheck {
		return
	}
	allowed := adviceTime
	if result.Path != nil || result.Limit == report.DepthLimit || result.Limit == report.CapacityLimit {
		allowed = briefAdviceTime
	} else if p.limits.Timeout > 0 {
		allowed = min(allowed, max(p.limits.Timeout/4, briefAdviceTime))
	}
	ctx, cancel := context.WithTimeout(p.caller, allowed)
	defer cancel()
	late := *p
	late.Watcher = machine.Overtime(ctx, report.Limits{MaxMemory: p.limits.MaxMemory})
	defer late.Stop()
	late.worker = machine.NewWorker(late.Context, p.worker.Program, report.Limits{})
	if unknown {
		late.raiseLimit(result)
	}
	if result.Simulation == nil && result.Path == nil && result.Limit != report.DepthLimit {
		late.suggestSearches(result)
	}
	if unknown && result.Simulation == nil {
		late.cover(result)
		result.Growing = late.growing()
	}
}

// cover searches breadth first, unless the search itself did.
func (p *Problem) cover(result *report.CheckResult) {
	if formula := p.linearFormula(); result.Covered == nil && formula != nil {
		budget := space.Budget{MaxStates: min(max(result.States, 1), adviceStates)}
		// An error ends the search, and leaves what it had covered.
		found, _ := partial.NewJudge(p.Context, p.model.Space, formula).Search(partial.Bounds{Budget: budget, Depth: partial.Unbounded})
		if found.Covered >= 0 {
			result.Covered = &found.Covered
		}
	}
}

// next adds a step, whose option takes the place of the claim's own of that name and of some others.
func (p *Problem) next(result *report.CheckResult, title, option string, replaced ...string) {
	var options []string
	for _, o := range p.property.Options {
		if !slices.Contains(replaced, o.Name) {
			options = append(options, o.String())
		}
	}
	result.Next = append(result.Next, report.NextStep{Title: title, Option: option, Options: strings.Join(append(options, option), " ")})
}

func (p *Problem) raiseLimit(result *report.CheckResult) {
	raise := func(name, separator, value, shown string) {
		p.next(result, shown, "--"+name+separator+value, name)
	}
	switch limits := p.limits; {
	case result.Limit == report.StateLimit && result.Simulation == nil && limits.MaxStates > 0:
		raise("max-states", " ", strconv.FormatInt(10*limits.MaxStates, 10), "raise the limit to "+present.Count(10*limits.MaxStates, "state"))
	case result.Limit == report.MemoryLimit && limits.MemoryOrigin == "" && limits.MaxMemory > 0:
		size := fmt.Sprintf("%dMB", max(2*limits.MaxMemory>>20, 64))
		raise("max-memory", " ", size, "raise the limit to "+size)
	case result.Limit == report.TimeLimit && limits.Timeout > 0:
		raise("timeout", " ", (4 * limits.Timeout).String(), "raise the limit to "+(4*limits.Timeout).String())
	case result.Limit == report.StepLimit:
		depth := p.plan.depth + max(p.plan.depth/2, 1)
		raise("depth", " ", strconv.Itoa(depth), "search to depth "+strconv.Itoa(depth))
	case result.Limit == report.RunLimit && p.plan.runs < 1e15:
		raise("simulate", "=", strconv.FormatInt(10*p.plan.runs, 10), "simulate "+present.Count(10*p.plan.runs, "run"))
	}
}

func (p *Problem) suggestSearches(result *report.CheckResult) {
	raising := result.Next
	result.Next = nil
	if result.Verdict == report.Unknown && p.linearFormula() != nil {
		p.next(result, "simulate", "--simulate", "simulate", "depth", "symmetry")
	}
	if len(p.plan.symmetry) == 0 {
		var names []string
		for _, sort := range p.symmetricSorts() {
			names = append(names, sort.Name)
		}
		if list := strings.Join(names, ","); list != "" {
			p.next(result, "use the symmetry of "+strings.Join(names, " and "), "--symmetry "+list)
		}
	}
	result.Next = append(result.Next, raising...)
}

// A quantity keeps growing if it is larger, by a good share, each time that a run has doubled its length.
const (
	growthRuns     = 12
	growthSteps    = 1024
	growthSamples  = 4
	leastGrowth    = 1.25
	leastGrown     = 12
	mostQuantities = 3
)

// growing describes what keeps growing along the first of some random runs on which anything does.
func (p *Problem) growing() (parts []string) {
	m, err := p.runModel(p.worker, p.initial)
	if err != nil {
		return nil
	}
	m.Guide = nil
	runner, reader := simulate.NewRunner(p.Context, m, nil), structure.NewReader(p.worker, p.printer)
	for run := int64(0); run < growthRuns && parts == nil && err == nil; run++ {
		runner.Begin(p.plan.seed, run)
		if _, err = runner.Run(growthSteps); err != nil || len(runner.States()) <= growthSteps {
			continue
		}
		err = p.worker.Try(func() {
			var samples []map[structure.Quantity]float64
			for i := range growthSamples {
				samples = append(samples, reader.Measure(term.Term(m.State(runner.States()[growthSteps>>i]).Term)))
			}
			parts = grown(samples)
		})
	}
	return parts
}

// grown describes the quantities that fall from each sample to the next.
func grown(samples []map[structure.Quantity]float64) (parts []string) {
	var all []structure.Quantity
	for q, last := range samples[0] {
		grows := last >= leastGrown
		for i := 1; i < len(samples); i++ {
			grows = grows && samples[i-1][q] > leastGrowth*samples[i][q]
		}
		if grows {
			all = append(all, q)
		}
	}
	slices.SortFunc(all, func(a, b structure.Quantity) int {
		return cmp.Or(cmp.Compare(samples[0][b], samples[0][a]), strings.Compare(a.String(), b.String()))
	})
	for _, q := range all[:min(len(all), mostQuantities)] {
		parts = append(parts, q.String())
	}
	return parts
}
