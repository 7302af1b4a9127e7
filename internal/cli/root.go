// Package cli is the command line. Results go to standard output, and progress to standard error.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// Main runs the command in os.Args. It returns 0 when done, 1 if something failed while running, and 2 if the
// command, config or input is wrong.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// After the first signal, a second one ends the program at once.
	context.AfterFunc(ctx, stop)

	root := &cobra.Command{
		Use:           "lacuna",
		Short:         "Complete low-rank tensors, and compare the methods that do so",
		Version:       "see versionLine", // any text turns --version on
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	cobra.AddTemplateFunc("versionLine", versionLine)
	root.SetVersionTemplate("{{versionLine}}")
	root.AddCommand(experimentCommands()...)
	root.AddCommand(dataCommands()...)
	root.AddCommand(versionCommand())
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "lacuna:", err)
	if _, ok := errors.AsType[failure](err); ok {
		return 1
	}
	return 2
}

// versionLine may read the whole executable, so it is called only when asked for.
func versionLine() string {
	return fmt.Sprintf("lacuna %s, with %v kernels\n", machine.Version(), simd.Active())
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version that records carry, and the kernels in use",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(cmd.OutOrStdout(), versionLine())
			return whileRunning(err)
		},
	}
}

// failure marks an error that came up while running. Any other error is put down to the input.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// whileRunning marks err, unless nil, as a failure.
func whileRunning(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}
