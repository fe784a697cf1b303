// Package groundterms makes random ground terms over the standard library.
//
// A seed goes in, and Maude text comes out that depends on the seed alone: a module
// that uses one part of the library, and reductions in it. Each has one normal form
// under any correct library, so any two ways of running them must agree.
package groundterms

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// Preamble must come before the first module of a file. Without formats, a result is one line.
const Preamble = "set print format off .\nload machine-int\nload model-checker\nload term-order\n"

// Families is the number of consecutive seeds that cover every part of the library.
func Families() int { return len(families) }

const reductions = 30

// A grammar gives the alternatives of each nonterminal, with " ;; " between them.
// <Name> stands for a nonterminal. The first alternative ends the soonest.
type grammar map[string]string

// A family is a use of the library. Its terms come from the nonterminal Top.
type family struct {
	view, body string // in both, SELF stands for the name of the module
	rules      []grammar
	// direct keeps the terms from the metalevel, where Maude is slow on so large a module.
	direct bool
}

// Generate returns the text of a module with the given name, and commands for it.
// In every second round of the families they run at the metalevel, in a flattened
// copy of the module.
func Generate(seed uint64, name string) (text string, commands []string) {
	f := families[seed%uint64(len(families))]
	random := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // seeded on purpose
	reflected := seed/uint64(len(families))%2 == 1 && !f.direct
	object, body := name, f.body
	if reflected {
		object, body = name+"-OBJECT", body+"\n  sort Boxed . op box : Universal -> Boxed [poly (1)] ."
	}
	for i := range reductions {
		subject := f.expand(random, "Top", 2+random.IntN(3))
		if reflected {
			body += fmt.Sprintf("\n  op subject%d : -> Boxed . eq subject%[1]d = box(%s) .", i, subject)
			subject = fmt.Sprintf("metaReduce(upModule('%s, true), 'subject%d.Boxed)", object, i)
		}
		commands = append(commands, fmt.Sprintf("red in %s : %s .", name, subject))
	}
	if reflected {
		text = fmt.Sprintf("fmod %s is protecting META-LEVEL . endfm\n", name)
	}
	return strings.ReplaceAll(fmt.Sprintf("%sfmod %s is\n  %s\nendfm\n", f.view, object, body), "SELF", name) + text, commands
}

var nonterminal = regexp.MustCompile(`<[A-Z]\w*>`)

func (f family) expand(random *rand.Rand, symbol string, depth int) string {
	var alternatives []string
	for _, rules := range f.rules {
		if text, ok := rules[symbol]; ok {
			alternatives = append(alternatives, strings.Split(text, " ;; ")...)
		}
	}
	chosen := alternatives[random.IntN(len(alternatives))]
	if depth <= 0 && nonterminal.MatchString(chosen) {
		chosen = alternatives[0]
	}
	return nonterminal.ReplaceAllStringFunc(chosen, func(name string) string {
		return f.expand(random, name[1:len(name)-1], depth-1)
	})
}
