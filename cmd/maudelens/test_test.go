package main

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"maudelens/internal/suite"
)

const crashVariable = "MAUDELENS_TEST_CRASH"

// The test verb starts this program for each test.
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[2] == "--worker" {
		if os.Getenv(crashVariable) != "" {
			panic("out of memory")
		}
		main()
	}
	os.Exit(m.Run())
}

const tankModel = `load model-checker
smod TANK is
  including MODEL-CHECKER .
  protecting NAT .
  op tank : Nat -> State [ctor] .
  var N : Nat .
  crl [fill] : tank(N) => tank(s N) if N < 3 .
  rl [drain] : tank(s N) => tank(N) .
  rl [burst] : tank(9) => tank(0) .
  op full : -> Prop [ctor] .
  op over : -> Prop [ctor] .
  eq tank(N) |= full = N == 3 .
  eq tank(N) |= over = N > 3 .
  op twice : Nat -> Nat .
  eq twice(0) = 0 .
  eq twice(s N) = s s twice(N) .
  strat pump @ State .
  sd pump := (fill | burst) ! .
endsm
`

func enterTank(t *testing.T, claims ...string) {
	t.Helper()
	enterFolder(t, map[string]string{"tank.maude": tankModel + "*** " + strings.Join(claims, "\n*** ") + "\n"})
}

func edit(t *testing.T, name, old, replacement string) {
	t.Helper()
	text, _ := os.ReadFile(name)
	if !strings.Contains(string(text), old) || os.WriteFile(name, []byte(strings.Replace(string(text), old, replacement, 1)), 0o600) != nil {
		t.Fatalf("cannot replace %q in:\n%s", old, text)
	}
}

func (o outcome) report(t *testing.T) (r suite.Report) {
	t.Helper()
	if err := json.Unmarshal([]byte(o.stdout), &r); err != nil {
		t.Fatal(err, o)
	}
	return r
}

func TestWhatFailsASuite(t *testing.T) {
	for claim, want := range map[string]struct {
		status exitStatus
		text   string
	}{
		"@check [safe] : tank(0) |= [] ~ over":         {exitOK, "[safe] tank(0) |= [] ~ over"},
		"@check tank(0) |= [] ~ full":                  {exitFailed, "fill"},
		"@check tank(0) |= [] full using fail":         {exitFailed, "VACUOUS"},
		"@check tank(0) |= [] ~ over --max-states 2":   {exitUnknown, "limit of 2 states"},
		"@chek tank(0) |= [] ~ over\n*** @test 1 = 1":  {exitBadInput, "unread-claim"},
		"@test twice(2) = 5":                           {exitFailed, "actual:   4"},
		"@test twice(x) = 5":                           {exitBadInput, "unknown-token"},
		"@test 1 = 1\n*** @ignore ambigous":            {exitOK, "did you mean `ambiguous`?"},
		"no claim":                                     {exitBadInput, "no test was found"},
		"@test twice(N) = N + N\n*** @test 0 = 0 + 0 ": {exitOK, "2 passed"},
	} {
		enterTank(t, claim)
		invoke("test").expect(t, want.status, want.text)
	}
}

func TestTheExamplesAreASuite(t *testing.T) {
	invoke("test", "--strict", "../../testdata/bank.maude").expect(t, exitOK, "7 passed")
}

func TestCheckLeavesTestsAlone(t *testing.T) {
	enterTank(t, "@check tank(0) |= [] ~ over", "@test twice(2) = 5", "@test twice(x) = 5", "@test this later")
	invoke("check", "tank.maude").expect(t, exitOK, "1 passed")
	invoke("test", "--run", "over|^no such").expect(t, exitBadInput, "1 passed; 1 error")
}

func TestEachClaimRunsOnceInItsContext(t *testing.T) {
	enterFolder(t, map[string]string{
		"tank.maude":   tankModel + "*** @test twice(1) = 2\n",
		"a/part.maude": "smod PART is pr TANK . endsm\n*** @test twice(2) = 4\n",
		"one.maude":    "load tank\nload tank\nload a/part\n",
		"two.maude":    "load tank\n*** @test twice(3) = 6\n",
	})
	var got []string
	for _, test := range invoke("test", ".", "two.maude", "-f", "json").report(t).Tests {
		got = append(got, test.File+" "+string(test.Status))
	}
	if want := "[a/part.maude passed tank.maude passed two.maude passed]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDoubtsFailOnlyWhenStrictAndUnsilenced(t *testing.T) {
	enterTank(t, "@check tank(0) |= [] (over -> O full)")
	invoke("test").expect(t, exitOK, "[vacuous-part]")
	invoke("test", "--strict").expect(t, exitFailed)
	edit(t, "tank.maude", "*** @check", "*** @ignore vacuous-part it cannot overflow\n*** @check")
	invoke("test", "--strict").expect(t, exitOK)
}

func TestKeptCounterexamplePassesOnceMended(t *testing.T) {
	enterTank(t, "@check tank(0) |= [] ~ over")
	edit(t, "tank.maude", "N < 3", "N <= 3")
	invoke("test", "--keep").expect(t, exitFailed, "kept the counterexample")
	invoke("test", "--keep").expect(t, exitFailed, "2 failed", "Step 4, fill[N <- 3], leads to the violation", "there already")
	edit(t, "tank.maude", "N <= 3", "N < 3")
	invoke("test").expect(t, exitOK, "Step 4, fill[N <- 3], cannot be taken")
}

func TestCoverageAndMutation(t *testing.T) {
	enterTank(t, "@check tank(0) |= [] ~ over using pump", "@test twice(2) = 4", "@test twice(2) = 4", "@test tank(0) => tank(2)")
	invoke("test", "--coverage=lcov.info", "--mutate").expect(t, exitOK,
		"2 of 3 rules, 3 of 4 equations, 1 of 1 strategy definitions, 1 of 2 branches", "tank.maude:9:3: unused rule burst", "18:22: unused branch of pump",
		"3 of 5 caught", "survived: drop the rule drain", "survived: drop the rule burst")
	lcov, _ := os.ReadFile("lcov.info")
	for _, want := range []string{"SF:tank.maude\n", "DA:9,0\n", "DA:15,2\n", "DA:16,4\n", "BRDA:18,0,1,0\n"} {
		if !strings.Contains(string(lcov), want) {
			t.Errorf("no %q in:\n%s", want, lcov)
		}
	}
	invoke("test", "--coverage=tank.maude").expect(t, exitBadInput, "would overwrite")
}

func TestShardsMergeToTheWhole(t *testing.T) {
	enterTank(t, "@test twice(1) = 2", "@test twice(2) = 4", "@test twice(3) = 6")
	for _, i := range []string{"1", "2"} {
		invoke("test", "--coverage", "--shard", i+"/2", "-o", i+".json").expect(t, exitOK)
	}
	untimed := func(o outcome) string { return regexp.MustCompile(`\(.* m?s\)`).ReplaceAllString(o.stdout, "") }
	if merged, whole := untimed(invoke("merge", "2.json", "1.json")), untimed(invoke("test", "--coverage")); merged != whole {
		t.Errorf("merged:\n%s\nwhole:\n%s", merged, whole)
	}
	invoke("merge", "1.json").expect(t, exitUnknown, "missing shards")
	edit(t, "tank.maude", "= 6", "= 7")
	invoke("test", "--coverage", "--shard", "2/2", "-o", "2.json")
	invoke("merge", "1.json", "2.json").expect(t, exitBadInput, "different files")
}

func TestEachShardHasItsOwnMutants(t *testing.T) {
	enterTank(t, "@check tank(0) |= [] ~ over using pump", "@test tank(0) => tank(2)")
	fates := func(o outcome) (list []string) {
		for _, m := range o.report(t).Mutants {
			list = append(list, fmt.Sprint(m.Index, m.Kind, m.Status))
		}
		return list
	}
	for _, i := range []string{"1", "2"} {
		invoke("test", "--mutate", "--shard", i+"/2", "-o", i+".json")
	}
	merged, whole := fates(invoke("merge", "2.json", "1.json", "-f", "json")), fates(invoke("test", "--mutate", "-f", "json"))
	if len(whole) != 5 || !slices.Equal(merged, whole) {
		t.Errorf("merged: %v\nwhole: %v", merged, whole)
	}
}

func TestAnEntryIsTheContextOfWhatItLoads(t *testing.T) {
	limit := func(n string) string {
		return "fmod LIMIT is pr NAT . op limit : -> Nat . eq limit = " + n + " . endfm\nload part\n"
	}
	for entry, want := range map[string]exitStatus{"small.maude": exitOK, "large.maude": exitFailed} {
		t.Run(entry, func(t *testing.T) {
			enterFolder(t, map[string]string{
				"maudelens.toml": fmt.Sprintf("entries = [%q]\n", entry), "small.maude": limit("2"), "large.maude": limit("9"),
				"part.maude": "fmod PART is pr LIMIT . endfm\n*** @test limit = 2\n",
			})
			invoke("test", "part.maude").expect(t, want)
		})
	}
}

func TestACrashIsUnknownAndSaysWhy(t *testing.T) {
	enterTank(t, "@test twice(1) = 2", "@check tank(0) |= [] ~ over")
	t.Setenv(crashVariable, "1")
	invoke("test").expect(t, exitUnknown, "2 unknown", "out of memory")
}

func TestUsersTextStaysText(t *testing.T) {
	const name = `<a b="c">&\x`
	enterFolder(t, map[string]string{"a b#.maude": "fmod M is pr STRING . endfm\n*** @test [" + name + `] : "]]>" = "[a](1){0}"` + "\n"})
	var junit struct {
		Case struct {
			Name    string `xml:"name,attr"`
			Failure string `xml:"failure"`
		} `xml:"testsuite>testcase"`
	}
	if err := xml.Unmarshal([]byte(invoke("test", "-f", "junit").stdout), &junit); err != nil || junit.Case.Name != name || !strings.Contains(junit.Case.Failure, `"]]>"`) {
		t.Errorf("%+v, %v", junit, err)
	}
	invoke("test", "-f", "sarif").expect(t, exitFailed, `"uri":"a%20b%23.maude"`, `\\[a\\](1){{0}}`)
}

func TestConfigurationReachesEveryVerb(t *testing.T) {
	enterFolder(t, map[string]string{
		"maudelens.toml":  "libraries = ['lib']\nexclude = ['lib', '**/draft*']\n[limits]\nmax-states = 2\n[severity]\nredeclared = 'error'\n",
		"lib/tank.maude":  tankModel,
		"s/draft.maude":   "broken (",
		"s/main.maude":    "load tank\n*** @check tank(0) |= [] ~ over\n",
		"s/sloppy.module": "fmod M is sort S . sort S . endfm\n",
	})
	for _, call := range [][]string{{"test"}, {"check", "s/main"}} {
		invoke(call...).expect(t, exitUnknown, "limit of 2 states")
		invoke(append(call, "--max-states", "10")...).expect(t, exitOK)
	}
	invoke("lint", ".").expect(t, exitOK)
	invoke("lint", "s/sloppy.module").expect(t, exitFailed, "error: ")
	edit(t, "maudelens.toml", "'error'", "'warning'")
	invoke("lint", "s/sloppy.module").expect(t, exitOK, "warning: ")
	invoke("lint", "--strict", "-f", "sarif", "s/sloppy.module").expect(t, exitFailed, `"ruleId":"redeclared"`)
	edit(t, "maudelens.toml", "max-states", "max-state")
	for _, verb := range []string{"test", "check", "lint", "run", "fmt"} {
		invoke(verb, "s/main.maude").expect(t, exitBadInput, "maudelens.toml:4: there is no key `limits.max-state`")
	}
}

// A roundWriter passes on all that was written, each time that watching starts to wait.
type roundWriter struct {
	strings.Builder
	rounds chan string
}

func (w *roundWriter) Write(data []byte) (int, error) {
	if w.WriteString(string(data)); strings.HasPrefix(string(data), "waiting") {
		w.rounds <- w.String()
		w.Reset()
	}
	return len(data), nil
}

func TestWatchRepeatsOnlyWhatAnEditAffects(t *testing.T) {
	enterFolder(t, map[string]string{"a.maude": "fmod A is pr NAT . op a : -> Nat . eq a = 1 . endfm\n*** @test a = 1\n" +
		"fmod B is pr NAT . op b : -> Nat . eq b = 2 . endfm\n*** @test b = 2\n"})
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	out, status := &roundWriter{rounds: make(chan string, 9)}, make(chan exitStatus, 1)
	go func() {
		status <- execute(ctx, []string{"test", "--watch"}, strings.NewReader(""), struct{ io.Writer }{out}, struct{ io.Writer }{out})
		close(out.rounds)
	}()
	outcome{stdout: <-out.rounds}.expect(t, exitOK, "2 passed")
	// In one step, so that the watcher never sees half a file.
	text, _ := os.ReadFile("a.maude")
	if err := rewriteFile("a.maude", strings.Replace(string(text), "eq b = 2", "eq b = 33", 1), text); err != nil {
		t.Fatal(err)
	}
	outcome{stdout: <-out.rounds}.expect(t, exitOK, "1 failed (1 not affected")
	if cancel(); <-status != exitFailed {
		t.Error("the status is not that of the last run")
	}
}
