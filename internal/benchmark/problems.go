package main

import (
	"fmt"
	"strconv"
)

// A problem is a property, or a command to run.
type problem struct {
	name, file, module string

	initial, formula, strategy, opaque string
	reduce                             string
	command                            string        // one that prints a result, if it is not reduce
	generate                           func() string // the text of the file, if it is not in testdata
	assume                             string        // fairness, which Maude has no way to state
	violated                           bool

	spin  *promela
	large bool // out of Maude's reach in reasonable time or memory
}

var problems = []problem{
	parity(17, false),
	dinner("parity-13-recurring", 13, "[] <> someoneEats(13)", "parity"),
	dinner("turns-19", 19, "[] everyoneWillEat(19)", "turns(0, 19)"),
	dinner("no-strategy-11", 11, `[] ~ (eats(0) /\ eats(1))`, ""),
	scheduler("preemptive-6", "boot(6, busy)", "[] <> inside(1)", "preemptive(empty, 5, 5)"),
	scheduler("round-robin-7", "boot(7, polite)", "[] <> inside(1)", "roundRobin(empty)"),
	{name: "election-7", file: "election.maude", module: "ELECTION", initial: "ring(7)", formula: "[] ~ split"},
	{
		name: "election-opaque-13", file: "election.maude", module: "ELECTION",
		initial: "ring(13)", formula: "<> leads(12)", strategy: "rounds", opaque: "settle",
	},
	rollout(4),
	{
		name: "rollout-4-fair", file: "rollout.maude", module: "ROLLOUT-CHECK", initial: "fleet(4)", formula: "<> finished",
		assume: "weak send(I), weak advance, strong obey(I, W), strong note(I)",
	},
	{name: "dispatch-5", file: "plant.maude", module: "DISPATCH", initial: "open(5)", formula: "[] <> painted(0)", strategy: "firstCome"},
	{name: "costly-steps", file: "factoring.maude", module: "FACTORING", initial: "project(crew(7))", formula: "<> published", violated: true},
	{name: "free-equations", file: "arithmetic.maude", module: "TREE", reduce: "work(100000)"},
	{name: "ac-equations", file: "arithmetic.maude", module: "TOGGLE", reduce: "work(1000000)"},
	{name: "unary-sort", file: "unary.maude", module: "SELECTION", reduce: "work(600)"},
	{name: "unary-nested", file: "unary.maude", module: "NESTED", reduce: "work(28)"},
	{name: "unary-primes", file: "unary.maude", module: "PRIMES", reduce: "work(1200)"},
	{name: "deep-recursion", file: "unary.maude", module: "TOWER", reduce: "work(12, 20, 0)"},
	{name: "boolean-ring", file: "soups.maude", module: "TAUTOLOGY", reduce: "work(16)"},
	{name: "rewrite-sieve", file: "soups.maude", command: "rew in STRIKE : upTo(400)"},
	{name: "frewrite-soup", file: "soups.maude", command: "frew in MACHINES : boot(100, 2000)"},
	{name: "srewrite-semantics", file: "imperative.maude", command: "srew squares(5000) using run"},
	{name: "rules-10000", file: "generated.maude", generate: manyRules, command: "rew cell(place0, 30000)"},
	{name: "load-one-module", file: "generated.maude", generate: oneModule, command: "red step9999(3, 1)"},
	{name: "load-many-modules", file: "generated.maude", generate: manyModules, command: "red weight(empty)"},
	{name: "load-import-chain", file: "generated.maude", generate: importChain, command: "red next499(item498)"},

	parity(21, true),
	parity(23, true),
	large(dinner("turns-100", 100, "[] everyoneWillEat(100)", "turns(0, 100)")),
	large(scheduler("preemptive-8", "boot(8, busy)", "[] <> inside(1)", "preemptive(empty, 5, 5)")),
}

func dinner(name string, diners int, formula, strategy string) problem {
	return problem{
		name: name, file: "philosophers.maude", module: "DINNER-CHECK",
		initial: fmt.Sprintf("table(%d)", diners), formula: formula, strategy: strategy,
	}
}

func parity(diners int, isLarge bool) problem {
	n := strconv.Itoa(diners)
	p := dinner("parity-"+n, diners, "<> someoneEats("+n+")", "parity")
	p.spin, p.large = &promela{file: "philosophers.pml", size: diners}, isLarge
	return p
}

// A promela is the same problem for Spin.
type promela struct {
	file   string
	size   int  // the value of N
	safety bool // it needs no search for cycles
}

func rollout(replicas int) problem {
	return problem{
		name: "rollout-" + strconv.Itoa(replicas), file: "rollout.maude", module: "ROLLOUT-CHECK", initial: fmt.Sprintf("fleet(%d)", replicas), formula: "[] ~ mixed",
		spin: &promela{file: "rollout.pml", size: replicas, safety: true},
	}
}

func scheduler(name, initial, formula, strategy string) problem {
	return problem{
		name: name, file: "scheduler.maude", module: "SCHEDULER",
		initial: initial, formula: formula, strategy: strategy,
	}
}

func large(p problem) problem {
	p.large = true
	return p
}

// asCommand returns the command to run, or nothing for a property.
func (p problem) asCommand() string {
	if p.reduce != "" {
		return fmt.Sprintf("red in %s : %s", p.module, p.reduce)
	}
	return p.command
}

// script poses the problem in Maude's language. It asks for the biased
// matchrew, which is the default of maudelens check.
func (p problem) script() string {
	if command := p.asCommand(); command != "" {
		return fmt.Sprintf("load %s\n%s .\n", p.file, command)
	}
	definition, arguments := "", ""
	if p.strategy != "" {
		opaque := "nil"
		if p.opaque != "" {
			opaque = "'" + p.opaque
		}
		definition = "strat measured @ State . sd measured := " + p.strategy + " ."
		arguments = ", 'measured, " + opaque + ", true"
	}
	return fmt.Sprintf("load %s\nsmod MEASURED is including %s . including MODEL-CHECKER . %s endsm\nred modelCheck(%s, %s%s) .\n",
		p.file, p.module, definition, p.initial, p.formula, arguments)
}

// arguments poses the problem to maudelens.
func (p problem) arguments(script string, workers int) []string {
	if p.asCommand() != "" {
		return []string{"run", script}
	}
	args := []string{"check", "--format=json", "--workers=" + strconv.Itoa(workers), "--module=" + p.module}
	if p.opaque != "" {
		args = append(args, "--opaque="+p.opaque)
	}
	if p.assume != "" {
		args = append(args, "--assume="+p.assume)
	}
	args = append(args, "--", p.file, p.initial, p.formula)
	if p.strategy != "" {
		args = append(args, p.strategy)
	}
	return args
}
