package main

import (
	"github.com/spf13/cobra"

	"maudelens/lsp/dap"
)

func newDAPCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dap",
		Short: "Serve an editor's debugger over standard input and output",
		Args:  arguments(0, 0),
	}
	limits := limitFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return dap.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), *limits)
	}
	return cmd
}
