package theory_test

import (
	"context"
	"fmt"
	"log"

	"maudelens/analysis"
	"maudelens/analysis/theory"
)

// A module comes from package analysis, and each node of its terms has a sort.
func Example() {
	files := analysis.Overlay{Buffers: map[string]string{"stack.maude": `mod STACK is
  sorts Stack Full .
  subsort Full < Stack .
  op empty : -> Stack [ctor] .
  op push : Stack -> Full [ctor] .
  rl [pop] : push(S:Stack) => S:Stack .
endm
`}}
	session := analysis.NewSession()
	defer session.Close()
	snapshot, err := session.Analyze(context.Background(), files, "stack.maude")
	if err != nil {
		log.Print(err)
		return
	}
	for _, rule := range snapshot.Scope().Module("STACK").StatementsOf(theory.Rule) {
		left, right := rule.Left, rule.Right
		fmt.Printf("%s rewrites %s, of sort %s, to sort %s\n", rule.Label.Text, left.Op.Name, left.Sort, right.Sort)
		fmt.Println("a subsort:", left.Sort.Leq(right.Sort))
	}
	// Output:
	// pop rewrites push, of sort Full, to sort Stack
	// a subsort: true
}
