package main

import (
	"reflect"
	"strings"
	"testing"
)

func TestAModuleDependsOnItsSeedAlone(t *testing.T) {
	for seed := range uint64(200) {
		if m := generate(seed); len(m.commands) == 0 || !reflect.DeepEqual(m, generate(seed)) {
			t.Fatalf("seed %d gives no commands, or two modules:\n%s", seed, m.text)
		}
	}
}

func TestOnlyAnswersAreCompared(t *testing.T) {
	m := module{seed: 7, commands: []string{"red f(a) .", "match X <=? a ."}}
	maude := readTranscript(`==========
reduce in RANDOM-7 : f(a) .
rewrites: 3
result One: t(a,
    b)
==========
match in RANDOM-7 : X <=? a .

Matcher 1
X --> a

Matcher 2
X --> b
`)
	same := "==========\nreduce in RANDOM-7 : f(a) .\nrewrites: 1\nresult One: t(a, b)\n" +
		"==========\nmatch in RANDOM-7 : X <=? a .\n\nMatcher 1\nX --> b\n\nMatcher 2\nX --> a\n"
	for output, want := range map[string]string{
		same: "",
		strings.Replace(same, "t(a, b)", "t(b, a)", 1): "red f(a) .\n*** maudelens: result One: t(b, a)\n*** Maude:     result One: t(a, b)\n",
		strings.TrimSuffix(same, "X --> a\n"):          "match X <=? a .\n*** maudelens: X --> b\n*** Maude:     X --> a | X --> b\n",
	} {
		if got := m.differences(readTranscript(output), maude); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := m.differences(nil, nil); !strings.Contains(got, "no answer") {
		t.Errorf("two tools that say nothing agree: %q", got)
	}
}
