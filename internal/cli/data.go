package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lacuna-tc/lacuna/internal/cli/inspect"
	"github.com/lacuna-tc/lacuna/internal/files/catalogue"
	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/files/input"
)

func dataCommands() []*cobra.Command {
	data := &cobra.Command{
		Use:   "data",
		Short: "Look at, convert, list and fetch data files",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	data.AddCommand(infoCommand(), convertCommand(), catalogueCommand(), fetchCommand())
	return []*cobra.Command{completeCommand(), data}
}

// operands accepts exactly the arguments that the command's usage line names.
func operands(count int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != count {
			return fmt.Errorf("usage: %s (see --help)", cmd.UseLine())
		}
		return nil
	}
}

func readingFlags(flags *pflag.FlagSet, o *input.Options) {
	flags.StringVar(&o.Variable, "var", "", "the array of a file that holds several, a field such as X.data, a sheet, a range such as B3:H40, or the value column of a table, by `NAME`")
	flags.IntSliceVar(&o.Shape, "shape", nil, "the `SIZES` of the modes of a list of entries, such as 9,11,13")
	flags.StringVar(&o.Merge, "merge", "", "the `RULE` for an index listed twice: mean, sum, min, max, first or last")
	flags.StringVar(&o.Layout, "layout", "", "the `LAYOUT` of a table: long, with a row for each entry, or wide, with several columns of values")
	flags.StringSliceVar(&o.Columns, "columns", nil, "the index columns of a table, by their `NAMES` or numbers from 1")
	flags.StringVar(&o.Header, "header", "", "whether the first row of a table is its header: `yes|no`")
	flags.StringVar(&o.IndexBase, "index-base", "", "what the positions in a list count from: `0|1`")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal `MARK` of a table: point or comma")
	flags.StringVar(&o.Precision, "precision", "", "the floats of an output array: `single|double` (default double, or as the input's in netCDF and TIFF)")
	flags.Float64SliceVar(&o.Missing, "missing", nil, "a `VALUE` that stands for a missing entry, as NaN always does")
	flags.Lookup("missing").DefValue = ""
	flags.StringVar(&o.Mask, "mask", "", "a `FILE` that is true or non-zero where an entry, or a pixel in all bands, is observed")
	flags.StringVar(&o.MaskVariable, "mask-var", "", "the array of the mask's file, by `NAME`")
	flags.BoolVar(&o.InvertMask, "invert-mask", false, "the mask is true where an entry is missing")
}

func infoCommand() *cobra.Command {
	var reading input.Options
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Show a file's shape, range and missing entries",
		Args:  operands(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			d, err := input.Load(args[0], reading)
			if err != nil {
				return err
			}
			input.PrintNotes(cmd.ErrOrStderr(), d.Notes)
			if asJSON {
				return whileRunning(inspect.JSON(cmd.OutOrStdout(), d))
			}
			return whileRunning(inspect.Text(cmd.OutOrStdout(), d))
		},
	}
	readingFlags(cmd.Flags(), &reading)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one line of JSON")
	return cmd
}

func convertCommand() *cobra.Command {
	var reading input.Options
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a file's tensor in the format that OUT's extension names",
		Args:  operands(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			d, err := input.Load(args[0], reading)
			if err != nil {
				return err
			}
			input.PrintNotes(cmd.ErrOrStderr(), d.Notes)
			if err := formats.CheckWrite(args[1], d); err != nil {
				return err
			}
			if err := formats.Write(args[1], d); err != nil {
				return whileRunning(err)
			}
			input.PrintNotes(cmd.ErrOrStderr(), formats.Losses(args[1], d))
			return nil
		},
	}
	readingFlags(cmd.Flags(), &reading)
	return cmd
}

func findEntries(names []string) ([]catalogue.Entry, error) {
	entries := make([]catalogue.Entry, len(names))
	for i, name := range names {
		var err error
		if entries[i], err = catalogue.Find(name); err != nil {
			return nil, err
		}
	}
	return entries, nil
}

func catalogueCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "list [NAME…]",
		Short: "List the data sets that a config can name, with their credit, terms and address",
		RunE: func(cmd *cobra.Command, names []string) error {
			entries, err := findEntries(names)
			if err = cmp.Or(err, catalogue.CheckDir(dir)); err != nil {
				return err
			}
			if len(entries) == 0 {
				entries = catalogue.All()
			}
			return whileRunning(catalogue.List(cmd.OutOrStdout(), entries, dir))
		},
	}
	cmd.Flags().StringVar(&dir, "data", "", "a `DIR` to look in before the cache")
	return cmd
}

func fetchCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "fetch NAME…",
		Short: "Download data sets into the user's cache",
		RunE: func(cmd *cobra.Command, names []string) error {
			if len(names) == 0 {
				return errors.New("name a data set to fetch; 'lacuna data list' shows them")
			}
			entries, err := findEntries(names)
			for _, entry := range entries {
				err = cmp.Or(err, entry.CheckFetch())
			}
			if err == nil && dir == "" {
				dir, err = catalogue.Cache()
			}
			if err != nil {
				return err
			}
			for _, entry := range entries {
				if cmd.Context().Err() == nil {
					err = errors.Join(err, entry.Fetch(cmd.Context(), dir, cmd.OutOrStdout(), cmd.ErrOrStderr()))
				}
			}
			return whileRunning(err)
		},
	}
	cmd.Flags().StringVar(&dir, "data", "", "a `DIR` to put the files in, in place of the cache")
	return cmd
}
