// Package worker runs the engine in child processes, since Go cannot recover
// from exhausted memory or stack. Jobs go in, and reports come out.
//
// A Pool starts the children, each of which calls Serve. They exchange lines of
// JSON: a Job, then any number of reports of progress, then the job's Report.
// To add a kind of job, give Job and Report a field each, and perform a case.
//
// What always holds:
//
//   - A job carries every text that it needs, so a child never reads the disk.
//   - A child does one job at a time, and stays until it is closed. It ends when
//     its standard input does, so it cannot outlive its parent.
//   - A pool's children fit the machine's cores and memory together. The others
//     wait, and start in the order in which they asked.
package worker
