package cli

import (
	"github.com/spf13/cobra"

	"github.com/lacuna-tc/lacuna/internal/cli/complete"
)

func completeCommand() *cobra.Command {
	var r complete.Request
	cmd := &cobra.Command{
		Use:   "complete INPUT -o OUTPUT",
		Short: "Fill the missing entries of a file",
		Long: "Fill the missing entries of a file, and estimate the error. With no options, the method and its rank are chosen\n" +
			"from the data. NaN, and an entry that a list leaves out, are missing; zero is a value. Observed entries are kept.",
		Example: "  lacuna complete scan.nii.gz -o filled.nii.gz\n" +
			"  lacuna complete parking.mat --missing 0 -o filled.mat --picture slice.png\n" +
			"  lacuna complete ratings.tns --solver als --rank 5 --model model.npz",
		Args: operands(1),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&r.Output, "output", "o", "", "the `FILE` to write, in the format that its extension names")
	flags.StringVar(&r.Model, "model", "", "write the model's cores or factors to this `MODEL.npz`")
	flags.StringVar(&r.At, "at", "", "write only the entries that this `FILE` lists, to -o or to standard output")
	flags.BoolVar(&r.Denoise, "denoise", false, "write the model's values in place of the observed ones too")
	flags.StringVar(&r.Uncertainty, "uncertainty", "", "write the half-width of a 90% interval for each filled value to this `FILE`")
	flags.StringVar(&r.Outliers, "outliers", "", "write a `FILE` that is true where an observed value was left out of the fit")
	flags.StringVar(&r.Picture, "picture", "", "draw a slice before and after, in a .png, .svg or .pdf `FILE`")
	flags.IntSliceVar(&r.Slice, "slice", nil, "the picture's `MODE,INDEX`, counting from 1 (default the middle of the last mode)")
	flags.BoolVar(&r.Statistics, "statistics", false, "print the model's mean, its variance and each mode's Sobol indices")
	flags.BoolVar(&r.JSON, "json", false, "print the run's record on standard output")
	flags.BoolVar(&r.Progress, "progress", false, "show progress as on a terminal, wherever standard error goes")
	readingFlags(flags, &r.Reading)
	flags.StringVar(&r.Labels, "labels", "", "a JSON `FILE` with the times, places or names along the modes of an array")
	flags.StringVar(&r.Region, "region", "", "a `FILE` that is true where entries exist, such as the sea; the rest is neither fitted nor filled")
	flags.StringVar(&r.RegionVariable, "region-var", "", "the array of the region's file, or of the input, by `NAME`")
	flags.StringVar(&r.KeepEmpty, "keep-empty", "", "leave missing the fibres along this `MODE`, a name or a number from 1, that hold no observation")
	flags.Float64SliceVar(&r.Bounds, "bounds", nil, "the range `LOW,HIGH` of the filled values (default 0,inf if no value is negative, else -inf,inf)")
	flags.Lookup("bounds").DefValue = ""
	flags.StringVar(&r.Solver, "solver", "", "a `NAME` that 'lacuna list' shows (default auto, or als with --rank or --start)")
	flags.IntSliceVar(&r.Rank, "rank", nil, "the `RANK`, such as 5,5,5; one number serves every mode, or every bond of a train")
	flags.StringArrayVar(&r.Set, "set", nil, "a solver's option, start or a stopping rule, as `KEY=VALUE`")
	flags.StringVar(&r.Start, "start", "", "start from this `MODEL.npz`")
	iterations := flags.Int("iterations", 1000, "stop after `N` iterations")
	tolerance := flags.Float64("tolerance", 1e-12, "stop at the relative residual `T`")
	flags.DurationVar(&r.Time, "time", 0, "stop after this `DURATION`, such as 90s, with the model reached")
	holdout := flags.Float64("holdout", 0, "first estimate the error on this `SHARE` of the entries, such as 0.05")
	flags.Uint64Var(&r.Seed, "seed", 1, "the seed `N` of every random choice")
	flags.IntVar(&r.Threads, "threads", 0, "use `N` threads (default all); the result is the same")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r.Input = args[0]
		r.Iterations, r.Tolerance, r.Holdout = ifGiven(cmd, "iterations", iterations), ifGiven(cmd, "tolerance", tolerance), ifGiven(cmd, "holdout", holdout)
		job, err := complete.Prepare(r, cmd.OutOrStdout(), cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		return whileRunning(job.Run(cmd.Context()))
	}
	return cmd
}

func ifGiven[T any](cmd *cobra.Command, flag string, value *T) *T {
	if cmd.Flags().Changed(flag) {
		return value
	}
	return nil
}
