package main

import (
	"errors"
	"log/slog"
	"os"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/exp/zapslog"
	"go.uber.org/zap/zapcore"

	"maudelens/lsp"
)

func newLSPCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor over standard input and output",
		Args:  arguments(0, 0),
	}
	worker := cmd.Flags().Bool("worker", false, "do one job for a server")
	// Clients pass these by habit, and the protocol repeats what they say.
	cmd.Flags().Bool("stdio", true, "use standard input and output")
	cmd.Flags().Int("clientProcessId", 0, "the editor's process")
	for _, name := range []string{"worker", "stdio", "clientProcessId"} {
		cmd.Flags().Lookup(name).Hidden = true
	}

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		// Whatever else prints must not reach the protocol's stream.
		in, out, stdout := cmd.InOrStdin(), cmd.OutOrStdout(), os.Stdout
		os.Stdout = os.Stderr
		defer func() { os.Stdout = stdout }()
		if *worker {
			return lsp.Work(cmd.Context(), in, out)
		}

		encoder := zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig())
		log := zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(cmd.ErrOrStderr())), zap.InfoLevel))
		slog.SetDefault(slog.New(zapslog.NewHandler(log.Core())))
		options := lsp.Options{Version: buildName(), Log: log}
		if self, err := os.Executable(); err == nil {
			options.Worker = []string{self, "lsp", "--worker"}
		}
		err := lsp.Serve(cmd.Context(), in, out, options)
		if errors.Is(err, lsp.ErrNoShutdown) {
			return exitFailed // as the protocol prescribes
		}
		return err
	}
	return cmd
}
