package query

import (
	"fmt"
	"maps"
	"slices"

	"maudelens/analysis/theory"
	"maudelens/engine/internal/machine"
	"maudelens/engine/internal/rewrite"
	"maudelens/engine/internal/sample"
	"maudelens/engine/internal/term"
	"maudelens/engine/report"
	"maudelens/internal/quantity"
)

const (
	defaultSamples = 200
	// triesPerSample is how many instances may be made for each one that meets the condition.
	triesPerSample = 20
	largestSize    = 100
	mostShrinks    = 5000
)

// A sampler tries a test on random instances.
type sampler struct {
	*tester
	generator *sample.Generator
	variables []theory.Variable
	condition *rewrite.Pattern
	current   instance
}

func (t *tester) sample(variables []theory.Variable) error {
	wanted, seed := int64(defaultSamples), uint64(0)
	if option, ok := t.property.Option("samples"); ok {
		wanted, _ = quantity.Positive(option.Value)
	}
	if option, ok := t.property.Option("seed"); ok {
		seed, _ = quantity.Seed(option.Value)
	}
	s := &sampler{tester: t, generator: sample.New(t.property.Module, seed), variables: variables}
	for _, v := range variables {
		if !s.generator.Has(v.Sort) {
			return machine.InputErrorf("the constructors build no term of the sort %s, so `%s` can have no value; declare some with `[ctor]`", v.Sort, v.Name)
		}
	}
	// The condition is that of a pattern which matches anything.
	anything := &theory.Term{Text: "#subject", Sort: t.property.Initial.Sort.Kind.Top()}
	var err error
	if s.condition, err = t.worker.Program.Pattern(rewrite.PatternSpec{Pattern: anything, Condition: t.property.Test.Condition, Bound: variables}); err != nil {
		return err
	}
	var miss *mismatch
	err = t.worker.Try(func() { miss = s.search(wanted) })
	if err == nil && miss != nil {
		// Whatever ends the shrinking, the failure stands.
		_ = t.worker.Try(func() { s.shrink(&miss) })
		err = t.worker.Try(func() { t.record(miss) })
	}
	if err != nil || miss != nil {
		for _, v := range variables {
			if value := s.current[v]; value != nil {
				t.result.Test.Values = append(t.result.Test.Values, report.Binding{Variable: v.Name, Value: t.printer.TermOfKnownKind(value)})
			}
		}
		return err
	}
	switch tried := int64(t.result.Test.Samples); {
	case tried == 0:
		t.result.Verdict, t.result.Reason = report.Unknown, "no random instance had the sorts of the variables and met the condition, so nothing was tried"
	case tried < wanted:
		t.result.Notes = append(t.result.Notes, fmt.Sprintf("Only %d of %d random instances had the sorts of the variables and met the condition.", tried, wanted*triesPerSample))
	}
	return nil
}

// search tries instances until one fails. They grow, so that a costly one comes late.
func (s *sampler) search(wanted int64) *mismatch {
	for try := int64(0); try/triesPerSample < wanted && int64(s.result.Test.Samples) < wanted; try++ {
		s.worker.Poll()
		s.current = instance{}
		for _, v := range s.variables {
			s.current[v] = s.generator.Term(v.Sort, int(float64(try%wanted)/float64(wanted)*largestSize))
		}
		if !s.admits(s.current) {
			continue
		}
		s.result.Test.Samples++
		if miss := s.try(s.current); miss != nil {
			return miss
		}
	}
	return nil
}

// admits reduces the values, and reports whether they have their sorts and meet the condition.
func (s *sampler) admits(values instance) bool {
	w := s.worker
	defer w.Release(w.Mark())
	var given []term.Term
	for _, v := range s.variables {
		value := s.reduce(values[v])
		if !w.Sort(value).Leq(v.Sort) {
			return false
		}
		given, values[v] = append(given, value), w.Export(value)
	}
	return len(s.property.Test.Condition) == 0 || w.Matches(s.condition, w.Import(values.of(s.property.Initial)), given)
}

// shrink replaces the current instance by smaller ones that fail too.
func (s *sampler) shrink(miss **mismatch) {
	tries := 0
	smaller := func(old *theory.Term, variables ...theory.Variable) bool {
		for _, value := range s.generator.Smaller(old) {
			if tries++; tries > mostShrinks {
				return false
			}
			next := maps.Clone(s.current)
			for _, v := range variables {
				next[v] = value
			}
			if !s.admits(next) || !sample.SizeOf(next[variables[0]]).Less(sample.SizeOf(old)) {
				continue
			}
			if found := s.try(next); found != nil {
				s.current, *miss = next, found
				return true
			}
		}
		return false
	}
	for changed := true; changed; {
		changed = false
		for _, v := range s.variables {
			// A failure may need two values to stay equal.
			equal := slices.DeleteFunc(slices.Clone(s.variables), func(u theory.Variable) bool { return s.reduce(s.current[u]) != s.reduce(s.current[v]) })
			for len(equal) > 1 && smaller(s.current[v], equal...) {
				changed = true
			}
			changed = smaller(s.current[v], v) || changed
		}
	}
}
