// Package snapshot reads a root file and what it loads, in Maude's order, and
// holds the result: files, modules, views, commands, properties and diagnostics.
//
// A Files and a path go in, and a Snapshot comes out, also for broken input. A
// snapshot never changes and is safe for concurrent use. It is the same whatever
// its Session analysed before: the caches only make it quicker.
package snapshot
