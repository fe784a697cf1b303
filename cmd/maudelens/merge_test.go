package main

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"maudelens/engine"
)

const walkers = `load model-checker
mod WALK is
  including MODEL-CHECKER .
  protecting NAT .
  op at : Nat -> State [ctor] .
  var N : Nat .
  rl [left] : at(N) => at(2 * N) .
  rl [right] : at(N) => at(2 * N + 1) .
  rl [never] : at(0) => at(1) .
  op is : Nat -> Prop [ctor] .
  eq at(N) |= is(N) = true .
  *** @check at(1) |= [] ~ is(0) --simulate=90 --depth 5
  *** @refute at(1) |= [] ~ is(9) --depth 3 --timeout 1h
endm
`

// shards runs a check in three shards, and returns their files.
func shards(t *testing.T, prefix string, args ...string) (files []string) {
	t.Helper()
	for i := range 3 {
		t.Setenv("OMPI_COMM_WORLD_RANK", fmt.Sprint(i))
		t.Setenv("OMPI_COMM_WORLD_SIZE", "3")
		files = append(files, fmt.Sprint(prefix, i, ".json"))
		if got := invoke(append([]string{"check", "walk.maude", "--shard=auto", "-o", files[i]}, args...)...); got.status == exitBadInput {
			t.Fatal(got.stderr)
		}
	}
	return files
}

func TestMergedShardsAreOneCall(t *testing.T) {
	enterFolder(t, map[string]string{"walk.maude": walkers})
	for formula, status := range map[string]exitStatus{"[] ~ is(0)": exitUnknown, "[] ~ is(77)": exitFailed} {
		args := []string{"at(1)", formula, "--simulate=400", "--depth=6", "--seed=5"}
		var results [2]engine.CheckResult
		for i, call := range [][]string{append([]string{"check", "walk.maude"}, args...), append([]string{"merge"}, shards(t, "part", args...)...)} {
			got := invoke(append(call, "--format=json")...)
			if err := json.Unmarshal([]byte(got.stdout), &results[i]); err != nil || got.status != status {
				t.Fatal(call, got, err)
			}
		}
		whole, merged := results[0], results[1]
		if whole.Reason != merged.Reason || !reflect.DeepEqual(whole.Counterexample, merged.Counterexample) || !reflect.DeepEqual(whole.UnfiredRules, merged.UnfiredRules) ||
			status == exitUnknown && *whole.Simulation != *merged.Simulation {
			t.Errorf("one call gives %+v, and its shards %+v", whole, merged)
		}
	}
}

func TestMergeSaysWhatIsMissingOrDoesNotFit(t *testing.T) {
	enterFolder(t, map[string]string{"walk.maude": walkers, "empty.json": "", "cut.json": `{"verdict":`, "plain.json": `{"verdict":"holds"}`})
	a := shards(t, "a", "at(1)", "[] ~ is(0)", "--simulate=30", "--depth=4")
	b := shards(t, "b", "at(1)", "[] ~ is(0)", "--simulate=30", "--depth=4", "--seed=1")
	invoke("merge", a[0], "empty.json", a[2], "cut.json").expect(t, exitUnknown, "missing shards: 2 of 3", "20 random runs", "never fired")
	invoke("merge", a[0], "-f", "json").expect(t, exitUnknown, `"missingShards":["2/3","3/3"]`)
	invoke("merge", a[0], b[1]).expect(t, exitBadInput, "not shards of one call", "--seed 1")
	invoke("merge", a[0], b[0]).expect(t, exitBadInput, "both shard 1/3")
	invoke("merge", a[0], "plain.json").expect(t, exitBadInput, "not the result of a shard")
	invoke("merge", "walk.maude").expect(t, exitBadInput, "not JSON")
	invoke("merge", a[0], "-o", a[0]).expect(t, exitBadInput, "write to another file")
	invoke(append([]string{"merge"}, shards(t, "file")...)...).expect(t, exitUnknown, "90 random runs", "1 passed, 1 unknown")

	if err := os.WriteFile("walk.maude", []byte(strings.Replace(walkers, "2 * N)", "3 * N)", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	invoke("merge", a[0], shards(t, "c", "at(1)", "[] ~ is(0)", "--simulate=30", "--depth=4")[1]).expect(t, exitBadInput, "changed between them")
}

func TestSearchFlags(t *testing.T) {
	enterFolder(t, map[string]string{"walk.maude": walkers})
	check := func(args ...string) outcome { return invoke(append([]string{"check", "walk.maude"}, args...)...) }
	check("--depth", "2").expect(t, exitUnknown, "no violation within 2 steps", "up to 2 steps")
	check("at(1)", "[] ~ is(9)", "--guide", "left ; left ; right").expect(t, exitFailed, "the guide reaches")
	check("at(1)", "[] ~ is(9)", "--guide", "lefty").expect(t, exitBadInput, "lefty")
	check("at(1)", "[] ~ is(9)", "--simulate", "100").expect(t, exitBadInput, "--simulate=100")
	check("at(1)", "[] ~ is(9)", "--simulate=0").expect(t, exitBadInput, "from 1 up")
	check("at(1)", "[] ~ is(9)", "--symmetry", "Nat").expect(t, exitBadInput, "nothing to interchange")
	check("at(1)", "[] ~ is(9)", "--symmetry", "Who").expect(t, exitBadInput, "no sort `Who`")
	check("at(1)", "[] ~ is(9)", "--simulate", "--shard", "4/3").expect(t, exitBadInput, "no shard 4 among 3")
}
