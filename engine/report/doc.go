// Package report holds the plain data of the engine's API: the options and
// limits that go into a call, and the results and errors that come out. Package
// engine has an alias for each name, so its callers need not import this one.
//
// The JSON of a result is that of the command line. Nothing here refers to the
// engine's memory, so a result outlives the call that made it.
package report
