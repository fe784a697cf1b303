package main

import (
	"fmt"
	"strings"
)

// These models are too long to keep in testdata.

// repeat fills in a format with each number below count, and the one after it, cyclically.
func repeat(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i, (i+1)%count)
	}
	return text.String()
}

// manyRules is a ring of 10,000 rules on one operator, as a translator from an automaton would write.
func manyRules() string {
	const count = 10_000
	return "mod RING is protecting NAT . sorts Place Cell . op cell : Place Nat -> Cell . var N : Nat .\n" +
		repeat(count, "op place%[1]d : -> Place .\nrl cell(place%[1]d, s N) => cell(place%[2]d, N) .\n") + "endm\n"
}

// oneModule has 30,000 lines.
func oneModule() string {
	return "fmod STEPS is protecting NAT . vars M N : Nat .\n" + repeat(10_000, `op step%[1]d : Nat Nat -> Nat .
eq step%[1]d(0, M) = M + %[1]d .
ceq step%[1]d(s N, M) = step%[2]d(N, M * 2 + 1) if M < %[1]d + 10 .
`) + "endfm\n"
}

// manyModules has 30,000 lines too, in modules of 20.
func manyModules() string {
	return repeat(1_500, `mod SHOP%[1]d is
  protecting NAT .
  sorts Parcel Queue Shop .
  subsort Parcel < Queue .
  op parcel : Nat Bool -> Parcel [ctor] .
  op empty : -> Queue [ctor] .
  op _;_ : Queue Queue -> Queue [ctor assoc id: empty] .
  op <_|_> : Queue Nat -> Shop [ctor] .
  op weight : Queue -> Nat .
  vars M N : Nat .
  var B : Bool .
  var Q : Queue .
  eq weight(empty) = %[2]d .
  eq weight(parcel(N, B) ; Q) =
    if B then N + weight(Q) else weight(Q) fi .
  rl [put] : < Q | s N > => < Q ; parcel(N, true) | N > .
  crl [take] : < parcel(M, B) ; Q | N > => < Q | N >
    if M < N and weight(Q) > %[1]d .
endm

`)
}

// importChain has 500 modules, each of which imports the one before.
func importChain() string {
	const count = 500
	var text strings.Builder
	text.WriteString("fmod LAYER0 is sort Item0 . op item0 : -> Item0 . endfm\n")
	for i := 1; i < count; i++ {
		fmt.Fprintf(&text, `fmod LAYER%[1]d is
  protecting LAYER%[2]d .
  sort Item%[1]d .
  op item%[1]d : -> Item%[1]d .
  op next%[1]d : Item%[2]d -> Item%[1]d .
  eq next%[1]d(item%[2]d) = item%[1]d .
endfm
`, i, i-1)
	}
	return text.String()
}
