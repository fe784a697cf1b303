package theory

import "slices"

// TestForm tells apart what an @test comment may say.
type TestForm uint8

// The forms of a test, with the fields of Property and TestCase that each uses.
const (
	Equals  TestForm = iota // Initial = Expected if Condition
	Reaches                 // Initial => Expected if Condition using Strategy
	Replays                 // Initial |= Formula replay (Prefix) loop (Cycle)
)

// A TestCase is what an @test comment has besides the parts of a property.
type TestCase struct {
	Form     TestForm
	Expected *Term
	// Condition selects among the values that are tried for the variables.
	Condition     Condition
	Prefix, Cycle []RecordedStep
	// Text is the test on one line, without its name and its steps.
	Text string
}

// A RecordedStep stands for the steps with a label whose rule has some values for its variables.
type RecordedStep struct {
	Label    Name
	Bindings []Binding
	Text     string
}

// Terms returns the terms that are written in the test.
func (t *TestCase) Terms() []*Term {
	terms := []*Term{t.Expected}
	for _, fragment := range t.Condition {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	for _, steps := range [][]RecordedStep{t.Prefix, t.Cycle} {
		for _, step := range steps {
			for _, binding := range step.Bindings {
				terms = append(terms, binding.Value)
			}
		}
	}
	return slices.DeleteFunc(terms, func(t *Term) bool { return t == nil || !t.Span.Known() })
}

// Variables returns the variables of some terms, which may be nil, in order of occurrence.
func Variables(terms ...*Term) []Variable {
	var all []Variable
	for _, t := range terms {
		if t == nil {
			continue
		}
		t.Walk(func(t *Term) bool {
			if t.IsVariable() && !slices.Contains(all, t.Variable()) {
				all = append(all, t.Variable())
			}
			return true
		})
	}
	return all
}

// Variables returns the variables of a condition, in order of occurrence.
func (c Condition) Variables() []Variable {
	var terms []*Term
	for _, fragment := range c {
		terms = append(terms, fragment.Left, fragment.Right)
	}
	return Variables(terms...)
}
