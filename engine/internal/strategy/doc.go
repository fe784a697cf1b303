// Package strategy runs Maude's strategy language.
//
// A compiled module, a term and a strategy expression go in. Out come either
// the transition system that the checker explores (System), or the terms that
// the strategy ends in (Solutions).
//
// An expression is compiled to a graph of nodes in which every node knows what
// follows it, so only a call that is not a tail call needs a stack frame. A
// continuation is a node, the variables that are live there, and a stack. It
// is interned as one integer.
//
// Two interpreters share that code. The explorer follows control steps, depth
// first, up to the next rewrite. The scheduler runs whole searches, fairly and
// with tables, for srewrite and for the subsearches of conditionals, rewriting
// conditions and opaque calls. It first tries a short subsearch by plain recursion.
//
// What always holds: code is immutable once compiled; the edges of a state and
// their order do not depend on what an explorer has seen before; and neither
// interpreter recurses on the length of an execution.
package strategy
