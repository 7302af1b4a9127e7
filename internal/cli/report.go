package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/plots"
	"github.com/lacuna-tc/lacuna/results"
)

// findFolders returns the experiments in the folder that a command is given, which is out by default.
func findFolders(args []string) (dir string, folders []string, err error) {
	dir = filepath.Clean(append(args, "out")[0])
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return "", nil, fmt.Errorf("%s is a file: give the folder that the results went to, which is out by default", dir)
	}
	if folders, err = store.Find(dir); err == nil && len(folders) == 0 {
		err = fmt.Errorf("%s holds no experiment: give the --out folder of a run, or an experiment's folder in it", dir)
	}
	return dir, folders, err
}

func reportCommand() *cobra.Command {
	var failOnDiffer bool
	cmd := &cobra.Command{
		Use:   "report [DIR]",
		Short: "Draw the figures, tables and index.html again from what is stored",
		Long:  "Report runs no solver, and works while a sweep is going on. DIR is an output folder (default out), or one experiment's.",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, folders, err := findFolders(args)
			if err != nil {
				return err
			}
			var faults []error
			var outs []string
			var all summary
			for _, folder := range folders {
				stored, err := results.Open(folder)
				if err != nil {
					faults = append(faults, err)
					continue
				}
				faults = append(faults, present(cmd.OutOrStdout(), stored, &all, failOnDiffer))
				if out := outOf(dir, folder, stored.Manifest.Name); !slices.Contains(outs, out) {
					outs = append(outs, out)
				}
			}
			faults = append(faults, all.print(cmd.OutOrStdout()))
			for _, out := range outs {
				if out != folders[0] {
					faults = append(faults, plots.WriteIndex(out))
				}
				fmt.Fprintf(cmd.OutOrStdout(), "\nThe report is %s\n", filepath.Join(out, "index.html"))
			}
			return whileRunning(errors.Join(faults...))
		},
	}
	registerFailOnDiffer(cmd.Flags(), &failOnDiffer)
	return cmd
}

// outOf returns the folder whose index shows an experiment: the one above dir that it was run into, if that has
// an index, and otherwise dir.
func outOf(dir, folder, name string) string {
	absolute, err := filepath.Abs(folder)
	if err != nil || !strings.HasSuffix(absolute, string(filepath.Separator)+filepath.FromSlash(name)) {
		return dir
	}
	out := filepath.Join(folder, strings.Repeat("../", strings.Count(name, "/")+1))
	if _, err := os.Stat(filepath.Join(out, "verdicts.md")); err != nil && out != dir {
		return dir
	}
	return out
}

// Near its allowance of bytes a report collects its garbage sooner, in place of letting the heap double.
const leastAllowance, allowancePerRun = 400e6, 4000

// present prints an experiment's tables, draws its folder, and adds it to the summary.
func present(stdout io.Writer, stored *results.Store, all *summary, failOnDiffer bool) error {
	allowance := max(leastAllowance, allowancePerRun*int64(stored.Progress().Planned))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(allowance, debug.SetMemoryLimit(-1))))
	verdicts, err := plots.Write(stored, stdout)
	if err != nil {
		return fmt.Errorf("%s: %w", stored.Manifest.Name, err)
	}
	all.add(stored, verdicts)
	if failOnDiffer && anyDiffers(verdicts) {
		return fmt.Errorf("%s: a claim differs", stored.Manifest.Name)
	}
	return nil
}
