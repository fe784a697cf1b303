// Command maudelens is a language server and model checker for Maude.
//
// Each verb has one file, which turns flags into a call to analysis, engine or
// lsp, and its result into text or JSON. Results go to standard output, and
// everything else to standard error. verbs.go lists the verbs, and flags.go has
// the flags that they share.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	preferHugePages(hugeHeapBytes, 0)
	paceCollections()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for an orderly end, and the second is fatal.
	context.AfterFunc(ctx, stop)
	status := execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(int(status))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) (status exitStatus) {
	defer func() {
		if cause := recover(); cause != nil {
			status = reportPanic(stderr, cause)
		}
	}()
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	return reportError(stderr, root.ExecuteContext(ctx))
}
