package main

import (
	"strings"
	"testing"
)

const ballot = "../../docs/ballot.maude"

func invokeWithInput(t *testing.T, input string, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := execute(t.Context(), args, strings.NewReader(input), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func TestWhy(t *testing.T) {
	invoke("why", ballot, "broken", "timeout").expect(t, exitOK, "ballot.maude:22:51: rule `timeout`: `n(0)` has no `votedFor`", "^^^^^^^^^^^^^^^^^\n")
	invoke("why", ballot, "start", "hasLeader", "--reachable").expect(t, exitOK, "in any reachable state", "steps: timeout, vote, count, win", "no variable for the other")
	invoke("why", ballot, "start", "rigged", "-f", "json").expect(t, exitOK, `"applies":false`, `"code":"unbound-variable"`)
	invoke("why", ballot, "start", "timeoot").expect(t, exitBadInput, "did you mean `timeout`?")
	invoke("why", ballot, "strat", "timeout").expect(t, exitBadInput, "strat")
}

func TestReduce(t *testing.T) {
	invoke("reduce", ballot, "quorum(2, 4)", "--trace").expect(t, exitOK, "quorum(2, 4) = true\n  ✓ eq quorum", "4 >= 4 = true", "result Bool: true\n")
	invoke("reduce", ballot, "quorum(2, 4)", "--levels", "1").expect(t, exitOK, "… 2 calls  (--under 1 --skip 0)")
	invoke("reduce", ballot, "quorum(2, 4)", "--under", "9").expect(t, exitBadInput, "no call with the number 9")
	invoke("reduce", ballot, "1 + 1", "-f", "json").expect(t, exitOK, `"result":"2"`)
}

func TestStepOutlivesMistakes(t *testing.T) {
	invokeWithInput(t, "9\nreduce quorum(\nwin\n2\nvote\nback\nwhy win\nuntil %t == start\nrandom 50 1\nquit\nhelp\n", "step", ballot, "start").expect(t, exitOK,
		"1. timeout  (n(0).role: follower → candidate", "there is no step 9", "<term>:1:", "`why win` says why", "After 2 steps: timeout, vote",
		"`quorum(1, 3)` is `false`", "is true in none of", "no step is enabled")
	invokeWithInput(t, "nonsense\n", "step", ballot, "start", "rigged", "-f", "json").expect(t, exitOK, `"open":"3"`, `{"error":`)
}

func TestStepCompletes(t *testing.T) {
	snapshot, err := analyzeFile(t.Context(), ballot)
	if err != nil {
		t.Fatal(err)
	}
	module, _ := snapshot.Module("")
	for line, want := range map[string]string{"ba": "back", "why has": "hasLeader", "reduce 1 + quo": "quorum"} {
		if _, names, _ := completer(module)(line, len(line)); strings.Join(names, " ") != want {
			t.Errorf("%s: %v", line, names)
		}
	}
}

func TestRunTracesAndProfiles(t *testing.T) {
	const module = "fmod F is pr NAT . ops f g : Nat -> Nat . var N : Nat . ceq [big] : f(N) = g(N) if N > 2 . eq g(N) = N . endfm\n"
	run := func(commands string, flags ...string) outcome {
		return invokeWithInput(t, module+commands, append([]string{"run", "-"}, flags...)...)
	}
	run("set trace on .\nred f(3) .\n").expect(t, exitOK, "*********** trial #1\n", "*********** success #1\n", "N --> 3\ng(3)\n--->\n3\n", "(built-in equation for symbol _>_)")
	selected := run("set trace on .\nset trace select on .\ntrace select g .\nred f(3) .\n")
	if selected.expect(t, exitOK, "g(3)\n--->\n3\n"); strings.Count(selected.stdout, "***********") != 1 {
		t.Error(selected.stdout)
	}
	run("set profile on .\nred f(3) + f(1) .\nshow profile .\n").expect(t, exitOK, "lhs matches: 2\trewrites: 1 (25%)", "1\t\t2\t\t0\t\t1\t\t1\n")
	run("debug red g(1) .\n").expect(t, exitOK, "`debug` has no prompt here", "g(1)\n--->\n1\n")
	run("red f(3) .\n", "--profile").expect(t, exitOK, "eq g(N) = N .  (1 rewrite, tried 1 time")
}

func TestCheckProfiles(t *testing.T) {
	invoke("check", ballot, "start", "[] ~ hasLeader", "--profile").expect(t, exitOK, "profile,", "eq quorum(V, Size)")
	invoke("check", ballot, "start", "[] ~ hasLeader", "--profile", "-f", "json").expect(t, exitOK, `"statement":"eq start = node(0) node(1) node(2) ."`)
}
