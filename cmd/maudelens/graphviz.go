package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"time"

	"github.com/spf13/cobra"
)

// pictureFormats are those that Graphviz makes from DOT.
var pictureFormats = []string{"svg", "pdf", "png"}

func needGraphviz(format string) error {
	if _, err := exec.LookPath("dot"); err != nil {
		return fmt.Errorf("writing %s needs Graphviz, and its program `dot` is not on the PATH; install it, or write a .dot file", format)
	}
	return nil
}

// render has Graphviz draw a graph. Its layout of a large one can take hours,
// so it stops at the timeout, if that is positive, and on an interrupt.
func render(cmd *cobra.Command, source []byte, format string, timeout time.Duration) ([]byte, error) {
	ctx := cmd.Context()
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	dot := exec.CommandContext(ctx, "dot", "-T"+format)
	dot.Stdin, dot.Stderr, dot.WaitDelay = bytes.NewReader(source), cmd.ErrOrStderr(), time.Second
	picture, err := dot.Output()
	switch {
	case err == nil:
		return picture, nil
	case ctx.Err() != nil:
		fmt.Fprintln(cmd.ErrOrStderr(), "maudelens: Graphviz was stopped before it had drawn the graph, so nothing was written; draw fewer states, or write a .dot file")
		return nil, exitUnknown
	}
	return nil, fmt.Errorf("nothing was written, since Graphviz's `dot` failed: %w", err)
}
