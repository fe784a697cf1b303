package mode_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"maudelens/analysis"
	"maudelens/analysis/theory"
	"maudelens/engine/internal/fixture"
	"maudelens/engine/internal/mode"
	"maudelens/engine/internal/model"
	"maudelens/engine/internal/query"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/strategy"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
)

var (
	modules   = flag.Uint64("modules", 25, "how many random modules to try")
	firstSeed = flag.Uint64("seed", 0, "the seed of the first")
)

// A question is put to the same module in each mode. Its answer is lines of text.
type question struct {
	text string
	ask  func(r run) ([]string, error)
}

// A run is a module in one mode. One worker answers all questions, so that its caches fill.
type run struct {
	fixture.Source
	*testing.T
	w *rewrite.Worker
}

// A reduction that takes more rewrites than this in the plain mode is left out.
const plainRewrites = 20_000

func TestShortcutsAgreeWithThePlainMode(t *testing.T) {
	asked, skipped := 0, 0
	for seed := *firstSeed; seed < *firstSeed+*modules && !t.Failed(); seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			s := draw(seed)
			defer func() {
				if t.Failed() {
					t.Log("the module:\n" + s.source)
				}
			}()
			source := fixture.Load(t, s.source)
			start := func(m mode.Mode, rewrites int64) run {
				limits := rewrite.Limits{Rewrites: rewrites, Memory: 256 << 20}
				return run{source, t, rewrite.CompileIn(m, source.Module, nil).NewWorker(t.Context(), limits)}
			}
			plain := start(mode.Plain(), plainRewrites)
			others := map[string]run{"fast": start(mode.Fast(), 100*plainRewrites), "stressed": start(mode.Stressed(), 100*plainRewrites)}
			if seed%3 == 0 {
				others["traced"] = observed(t, start(compacting(mode.Traced()), 100*plainRewrites))
			}
			for _, q := range s.questions() {
				asked++
				want, err := q.ask(plain)
				if limit := new(rewrite.LimitError); errors.As(err, &limit) {
					skipped++
					continue
				} else if err != nil {
					t.Fatalf("%s: %v", q.text, err)
				}
				for name, r := range others {
					if got, err := q.ask(r); err != nil || !slices.Equal(got, want) {
						t.Fatalf("%s: the %s mode differs from the plain one (error: %v)\n%s", q.text, name, err, difference(got, want))
					}
				}
			}
		})
	}
	if !t.Failed() && skipped*20 > asked {
		t.Errorf("%d of %d questions reached a limit, so the modules test too little", skipped, asked)
	}
}

func difference(got, want []string) string {
	i := 0
	for i < min(len(got), len(want)) && got[i] == want[i] {
		i++
	}
	return fmt.Sprintf("at line %d\n got %q\nwant %q", i, got[i:min(i+1, len(got))], want[i:min(i+1, len(want))])
}

func (s sample) questions() []question {
	var questions []question
	add := func(text string, ask func(run) ([]string, error)) { questions = append(questions, question{text, ask}) }
	for _, text := range s.terms {
		add("reduce "+text, func(r run) ([]string, error) { return r.reduce(text) })
	}
	add("rewrite "+s.initial, func(r run) ([]string, error) { return r.rewrite(s.initial) })
	for _, expression := range append([]string{""}, s.strategies...) {
		add("the executions of "+s.initial+" using "+expression, func(r run) ([]string, error) { return r.executions(s.initial, expression) })
	}
	for _, expression := range s.strategies {
		add("srewrite "+s.initial+" using "+expression, func(r run) ([]string, error) { return r.solutions(s.initial, expression) })
	}
	for _, expression := range []string{"", "all *"} {
		claim := analysis.Claim{Initial: s.initial, Strategy: expression}
		add(fmt.Sprintf("the propositions near %+v", claim), func(r run) ([]string, error) { return r.valuations(claim) })
	}
	for i, formula := range s.formulas {
		for _, expression := range []string{"", s.strategies[i%len(s.strategies)]} {
			claim := analysis.Claim{Initial: s.initial, Formula: formula, Strategy: expression}
			add(fmt.Sprintf("check %+v", claim), func(r run) ([]string, error) { return r.verdict(claim) })
		}
	}
	return questions
}

func (r run) show(t term.Term) string {
	return fixture.Show(r.Module, r.w.Export(t)) + " : " + r.w.Sort(t).String()
}

func (r run) strategy(text string) *theory.Strategy {
	if text == "" {
		return nil
	}
	parsed, diagnostics := r.ParseStrategy(r.Module, text)
	if parsed == nil {
		r.Fatalf("%s: %v", text, diagnostics)
	}
	return parsed
}

// reduce takes the term both as a transient and as a kept one, since only kept arguments are cached.
func (r run) reduce(text string) (lines []string, err error) {
	w, parsed := r.w, r.Term(text)
	defer w.Release(w.Mark())
	err = w.Try(func() {
		lines = append(lines, r.show(w.Reduce(w.Import(parsed))))
		var variables []theory.Variable
		var values []term.Term
		call := &theory.Term{Op: parsed.Op, Sort: parsed.Sort}
		for i, arg := range parsed.Args {
			call.Args = append(call.Args, &theory.Term{Text: fmt.Sprint("A", i), Sort: arg.Sort})
			variables, values = append(variables, call.Args[i].Variable()), append(values, w.Keep(w.Reduce(w.Import(arg))))
		}
		lines = append(lines, r.show(w.Eval(w.Program.Template(call, variables), values)))
	})
	return lines, err
}

// rewrite follows both commands that pick one execution.
func (r run) rewrite(initial string) (lines []string, err error) {
	err = r.w.Try(func() {
		start := r.w.Import(r.Term(initial))
		for _, command := range []*rewrite.Run{r.w.Rewrite(start), r.w.FairRewrite(start, 1)} {
			for _, steps := range []int64{1, 1, 2, 5, 20} {
				lines = append(lines, r.show(command.Continue(steps)))
			}
		}
	})
	return lines, err
}

func (r run) solutions(initial, expression string) (lines []string, err error) {
	for _, order := range []strategy.Order{strategy.Fair, strategy.DepthFirst} {
		search, err := strategy.NewSolutions(r.w, r.w.Import(r.Term(initial)), r.strategy(expression), order)
		if err != nil {
			return nil, err
		}
		if err := r.w.Try(func() {
			for t := search.Next(); t != term.None; t = search.Next() {
				lines = append(lines, r.show(t))
			}
		}); err != nil {
			return nil, err
		}
	}
	slices.Sort(lines)
	return lines, nil
}

func (r run) property(claim analysis.Claim) *theory.Property {
	property, _, diagnostics := r.ParseProperty(r.Module, claim)
	if property.Broken {
		r.Fatalf("%+v: %v", claim, diagnostics)
	}
	return property
}

func (r run) limits() report.Limits {
	return report.Limits{MaxRewrites: r.w.Limits().Rewrites, MaxStates: r.w.Limits().Rewrites, Workers: 1}
}

// valuations lists the propositions of each state within a few steps. A verdict
// seldom depends on any one of them.
func (r run) valuations(claim analysis.Claim) (lines []string, err error) {
	graph, err := query.GraphIn(r.Context(), r.w.Program.Mode, r.Snapshot, r.property(claim), report.GraphOptions{
		Limits: r.limits(), Depth: new(2), Propositions: strings.Fields("on(0) on(1) on(2) ready(0) ready(1) ready(2) quiet ordered"),
	})
	if _, limited := errors.AsType[*report.LimitError](err); limited || err == nil && graph.Limit != "" {
		return nil, &rewrite.LimitError{Limit: rewrite.States}
	} else if err != nil {
		return nil, err
	}
	for _, state := range graph.States {
		lines = append(lines, fmt.Sprint(state.Term, state.Propositions))
	}
	slices.Sort(lines)
	return slices.Compact(lines), nil
}

// verdict leaves out the count of states and the trace, which may differ. Every
// counterexample has been replayed.
func (r run) verdict(claim analysis.Claim) ([]string, error) {
	result, err := query.CheckIn(r.Context(), r.w.Program.Mode, r.Snapshot, r.property(claim), report.CheckOptions{Limits: r.limits()})
	if err != nil {
		return nil, err
	}
	if result.Limit != "" {
		return nil, &rewrite.LimitError{Limit: rewrite.States}
	}
	if result.Verdict == report.Unknown {
		return nil, errors.New(result.Reason)
	}
	return []string{fmt.Sprint(result.Verdict, ", vacuous: ", result.Vacuous)}, nil
}

// mostPrefixes bounds the prefixes of executions that are compared.
const mostPrefixes = 60

// executions lists the steps that can follow each prefix of an execution, breadth
// first. It works on sets of states, as modes may divide the control differently.
func (r run) executions(initial, expression string) (lines []string, err error) {
	system, err := strategy.NewSystem(r.w.Program, r.Term(initial), r.strategy(expression), strategy.Options{})
	if err != nil {
		return nil, err
	}
	explorer := system.Explorer(r.w)
	start, err := explorer.Initial()
	queue, texts := [][]model.State{{start}}, map[uint32]string{}
	// Only the first prefix that ends in each step goes on, so that they reach far.
	seen := map[string]bool{}
	for i := 0; err == nil && i < min(len(queue), mostPrefixes); i++ {
		var edges []model.Edge
		for _, state := range queue[i] {
			if edges, err = explorer.Successors(state, edges); err != nil {
				return nil, err
			}
		}
		targets := map[string][]model.State{}
		for _, edge := range edges {
			if texts[edge.To.Term] == "" {
				texts[edge.To.Term] = r.show(term.Term(edge.To.Term))
			}
			if step := model.Name(explorer, edge.Label) + " to " + texts[edge.To.Term]; !slices.Contains(targets[step], edge.To) {
				targets[step] = append(targets[step], edge.To)
			}
		}
		steps := slices.Sorted(maps.Keys(targets))
		lines = append(lines, r.show(term.Term(queue[i][0].Term))+": "+strings.Join(steps, ", "))
		for _, step := range steps {
			if !seen[step] {
				seen[step], queue = true, append(queue, targets[step])
			}
		}
	}
	return lines, err
}
