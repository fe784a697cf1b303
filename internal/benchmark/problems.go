package main

import (
	"fmt"
	"strconv"
)

// A problem is a property, or a term to reduce.
type problem struct {
	name, file, module string

	initial, formula, strategy, opaque string
	reduce                             string
	assume                             string // fairness, which Maude has no way to state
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

// script poses the problem in Maude's language. It asks for the biased
// matchrew, which is the default of maudelens check.
func (p problem) script() string {
	if p.reduce != "" {
		return fmt.Sprintf("load %s\nred in %s : %s .\n", p.file, p.module, p.reduce)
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
	if p.reduce != "" {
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
