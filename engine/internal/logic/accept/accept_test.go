package accept_test

import (
	"context"
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"maudelens/engine/internal/logic"
	"maudelens/engine/internal/logic/accept"
	"maudelens/engine/internal/model/modeltest"
)

func TestMain(m *testing.M) {
	// Flags on the command line still override these.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "500")
	os.Exit(m.Run())
}

func TestSatisfy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := modeltest.DrawLinear(t, 3)
		found, ok, err := accept.Satisfy(context.Background(), f)
		if err != nil {
			t.Fatal(err)
		}
		// What a conjunction leaves open is drawn. Without a model, all of the word is.
		word := logic.Word{Loop: len(found.Prefix)}
		conjunctions := slices.Concat(found.Prefix, found.Cycle)
		if !ok {
			conjunctions = []*accept.Conjunction{{}, {}, {}}
		}
		for _, conjunction := range conjunctions {
			letter := modeltest.Letter(rapid.Uint32Range(0, 7).Draw(t, "letter"))
			for _, literal := range conjunction.Literals {
				letter[literal.Prop] = literal.Value
			}
			word.Letters = append(word.Letters, letter)
		}
		if word.Satisfies(f) != ok {
			t.Fatalf("%s is satisfiable: %v, but not so on %v", modeltest.Names.Text(f), ok, word)
		}
	})
}
