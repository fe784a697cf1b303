package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestGraphFormats(t *testing.T) {
	const stops = "open ; (idle | close ; (slam ; fail | close))"
	for _, test := range []struct {
		args   []string
		status exitStatus
		want   string
	}{
		{[]string{shut}, exitOK, `1 [label="door(\"<b>\\\"*/ &amp; \\303\\251\")"];`},
		{[]string{shut}, exitOK, `3 [label="door(\"broken\")", class=deadlock`},
		{[]string{shut, stops}, exitOK, "class=solution"},
		{[]string{shut, stops}, exitOK, "class=failed"},
		{[]string{shut, "--depth=0", "--slabel=%i", "--aprops", `is("shut"), pair(1, 2)`}, exitOK, `0 [label="0\ntrue: is(\"shut\")", class=frontier`},
		{[]string{shut, "--formula", `<> is("broken")`, "--elabel=%n"}, exitOK, `0 -> 1 [label="8", color=`},
		{[]string{shut, "--max-states=1", "--format=json"}, exitUnknown, `"limit":"states"`},
		{[]string{shut, stops, "--format=promela"}, exitOK, `/* door("<b>\"* / & \303\251") (solution) */`},
		{[]string{shut, stops, "--format=smv", "--aprops=pair(1, 2)"}, exitOK, "p_pair_1_2 := FALSE;"},
		{[]string{shut, stops, "--format=nusmv"}, exitOK, "state = 1 : {2, 4};"},
		{[]string{shut, "fail", "--format=smv"}, exitBadInput, "no execution"},
		{[]string{shut, "--aprops=1"}, exitBadInput, "no proposition"},
	} {
		if status, out, errs := onDoor(t, "", "graph", test.args...); status != test.status || !strings.Contains(out+errs, test.want) {
			t.Errorf("%q: status %d, with\n%s%s", test.args, status, out, errs)
		}
	}
}

func TestSplitTerms(t *testing.T) {
	if got, want := splitTerms("p, q(1, 2),is(\"a,\\\")\"), a`,b,"), []string{"p", "q(1, 2)", `is("a,\")")`, "a`,b"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestSpinAgreesOnAnExportedModel(t *testing.T) {
	for _, tool := range []string{"spin", "gcc"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(tool, "is not installed")
		}
	}
	// It may stop when shut, and its way to a broken door fails.
	const strategy = "(open ; close ; (close | slam ; fail)) *"
	claims := map[string]string{"whole": `[] ~ is("broken")`, "returns": `[] <> is("shut")`, "moves": `[] <> is("ajar")`, "rests": `<> [] is("shut")`}
	verdicts := map[string]exitStatus{}
	for name, formula := range claims {
		verdicts[name], _, _ = onDoor(t, "", "check", shut, formula, strategy)
	}
	_, model, _ := onDoor(t, "", "graph", shut, strategy, "--format=promela", `--aprops=is("shut"),is("ajar"),is("broken")`)
	for name, formula := range claims {
		model += "ltl " + name + " { " + strings.NewReplacer(`is("`, "p_is_", `")`, "", "~", "!").Replace(formula) + " }\n"
	}
	if err := os.WriteFile("door.pml", []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	tool := func(name string, args ...string) string {
		out, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", name, err, out)
		}
		return string(out)
	}
	tool("spin", "-a", "door.pml")
	tool("gcc", "-o", "pan", "pan.c")
	for name := range claims {
		want := map[exitStatus]string{exitOK: "errors: 0", exitFailed: "errors: 1"}[verdicts[name]]
		if out := tool("./pan", "-a", "-w10", "-N", name); want == "" || !strings.Contains(out, want) {
			t.Errorf("%s has status %d, but Spin says\n%s", name, verdicts[name], out)
		}
	}
	if verdicts["whole"] != exitOK || verdicts["moves"] != exitFailed {
		t.Errorf("the verdicts are %v", verdicts)
	}
}
