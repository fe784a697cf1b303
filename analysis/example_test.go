package analysis_test

import (
	"context"
	"fmt"
	"log"

	"maudelens/analysis"
)

// A session analyses a file with all that it loads. An Overlay stands in for the disk.
func Example() {
	files := analysis.Overlay{Buffers: map[string]string{"lamp.maude": `mod LAMP is
  sort Lamp .
  ops on off : -> Lamp [ctor] .
  rl [flip] : on => of .
endm
`}}
	session := analysis.NewSession()
	defer session.Close()
	snapshot, err := session.Analyze(context.Background(), files, "lamp.maude")
	if err != nil {
		log.Print(err)
		return
	}
	for _, d := range snapshot.Diagnostics() {
		if place, ok := snapshot.Locate(d.Span); ok {
			line, column := place.Position()
			fmt.Printf("%d:%d: %s: %s at %q\n", line, column, d.Severity, d.Code, place.Text())
		}
	}
	// Output: 4:21: error: unknown-token at "of"
}
