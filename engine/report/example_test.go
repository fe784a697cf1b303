package report_test

import (
	"encoding/json"
	"fmt"
	"log"

	"maudelens/engine/report"
)

// Read what `maudelens check --format=json` has printed.
func Example() {
	const output = `{"verdict": "violated", "states": 3, "property": {"formula": "[] <> lit", "refute": true},
		"counterexample": {"prefix": [{"term": "on", "label": "blow"}], "cycle": [{"term": "broken", "label": "deadlock"}]}}`
	var result report.CheckResult
	if err := json.Unmarshal([]byte(output), &result); err != nil {
		log.Fatal(err)
	}
	fmt.Println("as claimed:", result.Passed())
	fmt.Println("loops in:", result.Counterexample.Cycle[0].Term)
	// Output:
	// as claimed: true
	// loops in: broken
}
