package engine_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"maudelens/analysis"
	"maudelens/engine"
)

const lampFile = `load model-checker
mod LAMP is
  including SATISFACTION .
  ops off on broken : -> State [ctor] .
  op lit : -> Prop [ctor] .
  eq on |= lit = true .
  rl [light] : off => on .
  rl [blow] : on => broken .
endm
*** @check off |= [] <> lit
set show stats off .
rewrite off .
`

func analyzeLamp() *analysis.Snapshot {
	session := analysis.NewSession()
	defer session.Close()
	snapshot, err := session.Analyze(context.Background(), analysis.Overlay{Buffers: map[string]string{"lamp.maude": lampFile}}, "lamp.maude")
	if err != nil {
		log.Panic(err)
	}
	return snapshot
}

// Check a property of a file, and walk its counterexample.
func Example() {
	snapshot := analyzeLamp()
	options := engine.CheckOptions{Limits: engine.Limits{MaxStates: 1000}}
	result, err := engine.Check(context.Background(), snapshot, snapshot.Properties()[0], options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict)
	for _, step := range slices.Concat(result.Counterexample.Prefix, result.Counterexample.Cycle) {
		fmt.Println(step.Term, "then", step.Label)
	}
	// Output:
	// violated
	// off then light
	// on then blow
	// broken then deadlock
}

func ExampleRun() {
	if _, err := engine.Run(context.Background(), analyzeLamp(), os.Stdout, engine.RunOptions{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ==========================================
	// rewrite in LAMP : off .
	// result State: broken
}
