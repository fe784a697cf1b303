package main

import (
	"os"
	"testing"
)

const valveModel = `load model-checker
mod VALVE is
  including MODEL-CHECKER .
  ops dry wet flooded : -> State [ctor] .
  rl [pour] : dry => wet .
  rl [spill] : wet => flooded .
  rl [drain] : wet => dry .
  op ruined : -> Prop [ctor] .
  eq flooded |= ruined = true .
endm
`

func TestSynthesize(t *testing.T) {
	enterFolder(t, map[string]string{"my valve.maude": valveModel, "out/old.maude": "old"})
	call := []string{"synthesize", "my valve", "dry", "[] ~ ruined"}
	invokeWith(call, "--name careful").expect(t, exitOK, "found: ", "smod VALVE-CAREFUL is", "using careful")
	invokeWith(call, "--format json --control spill").expect(t, exitOK, `"verdict":"found"`, `"strategy":"controller"`, `"text":"smod `)
	invokeWith(call, "--control=").expect(t, exitFailed, "controls no rule", "spill")
	invokeWith(call, "--control spil").expect(t, exitBadInput, "did you mean `spill`?")
	invokeWith(call, "--max-states 1").expect(t, exitUnknown, "unknown: ")

	invokeWith(call, "--control drain -o out/old.maude").expect(t, exitFailed, "impossible: ")
	if content, err := os.ReadFile("out/old.maude"); string(content) != "old" {
		t.Errorf("a file was overwritten with %q: %v", content, err)
	}
	invokeWith(call, "-o out/old.maude").expect(t, exitOK, "found: ")
	invoke("check", "out/old.maude").expect(t, exitOK, "using controller")
}
