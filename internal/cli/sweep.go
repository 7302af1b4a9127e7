package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lacuna-tc/lacuna/experiments"
	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/plots"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// runAll carries out plans that have all been checked.
func (f *runFlags) runAll(cmd *cobra.Command, plans []*experiments.Plan) error {
	ctx, stdout, stderr := cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	f.runner.Log = stderr
	for _, plan := range plans {
		for _, note := range plan.Notes() {
			fmt.Fprintln(stderr, escape.Line(plan.Manifest().Name+": "+note))
		}
	}
	if f.dryRun {
		return f.describeAll(stdout, plans)
	}
	if err := os.MkdirAll(f.runner.Out, 0o777); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	if f.options.Slurm && (f.runner.Detach || len(plans) > 1) {
		if detached, err := f.submitAll(ctx, stdout, plans); detached || err != nil {
			return err
		}
	}

	var faults []error
	var all summary
	for i, plan := range plans {
		stored, err := f.runOne(ctx, plan, stderr)
		if err != nil {
			return stopped(plan, err)
		}
		plans[i] = nil // its memory is wanted for the records
		progress := stored.Progress()
		if progress.Others > 0 {
			fmt.Fprintf(stderr, "%s: %s\n", stored.Manifest.Name, describeOthers(progress.Others))
		}
		if failed := progress.Ended[solvers.Failed]; failed > 0 {
			faults = append(faults, fmt.Errorf("%s: %d of %s failed; --retry-failed tries again", stored.Manifest.Name, failed, label.Count(progress.Planned, "run")))
		}
		faults = append(faults, present(stdout, stored, &all, f.failOnDiffer), plots.WriteIndex(f.runner.Out))
	}
	faults = append(faults, all.print(stdout))
	fmt.Fprintf(stdout, "\nThe report is %s\n", filepath.Join(f.runner.Out, "index.html"))
	return whileRunning(errors.Join(faults...))
}

// submitAll gives the queue every experiment before any is waited for, and reports whether the command ends with that.
func (f *runFlags) submitAll(ctx context.Context, stdout io.Writer, plans []*experiments.Plan) (detached bool, err error) {
	submitter := f.runner
	submitter.Progress = func(int, int, int) { detached = f.runner.Detach } // called only if runs are missing
	for _, plan := range plans {
		if f.runner.Detach {
			_, err = submitter.Run(ctx, plan)
		} else {
			err = submitter.Submit(ctx, plan)
		}
		if err != nil {
			return false, stopped(plan, err)
		}
	}
	if detached {
		fmt.Fprintf(stdout, "Submitted. `%s` shows how far it has got, and the same command as now%s collects the results.\n",
			escape.Shell("lacuna", "status", f.runner.Out), f.withoutRedoFlags())
	}
	// The stores now know which runs to do again. Asking once more would repeat those that have ended meanwhile.
	f.runner.Rerun, f.runner.RetryFailed, f.runner.RerunOutdated = false, false, false
	return detached, nil
}

// withoutRedoFlags names the flags that the command that collects a cluster's runs must leave out.
func (f *runFlags) withoutRedoFlags() string {
	var given []string
	if f.runner.Rerun {
		given = append(given, "--rerun")
	}
	if f.runner.RetryFailed {
		given = append(given, "--retry-failed")
	}
	if given == nil {
		return ""
	}
	return ", but without " + strings.Join(given, " and ") + ","
}

func (f *runFlags) runOne(ctx context.Context, plan *experiments.Plan, stderr io.Writer) (*results.Store, error) {
	runner, meter := f.runner, newMeter(stderr, plan.Manifest().Name)
	runner.Progress, runner.Log = meter.update, meter
	stored, err := runner.Run(ctx, plan)
	meter.finish(err == nil)
	return stored, err
}

func stopped(plan *experiments.Plan, err error) error {
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	return whileRunning(fmt.Errorf("%s: %w\nThe finished runs are kept, and the same command does the rest", plan.Manifest().Name, err))
}

// describeOthers keeps a smaller or changed config from looking like a loss of data.
func describeOthers(count int) string {
	return fmt.Sprintf("not shown, but kept: %s with other settings or more trials. The command that made them brings them back, "+
		"with their figures, and computes nothing.", label.Count(count, "stored run"))
}

const mostListed = 12

func (f *runFlags) describeAll(w io.Writer, plans []*experiments.Plan) error {
	for _, plan := range plans {
		estimate, err := f.runner.Estimate(plan)
		if err != nil {
			return err
		}
		m, about := plan.Manifest(), ""
		if m.Search != "" && estimate.Missing > 0 {
			about = "about "
		}
		fmt.Fprintf(w, "%s: %s%s, %d to do, in %s\n", m.Name, about, label.Count(estimate.Runs, "run"), estimate.Missing, f.runner.Folder(plan))
		line := func(key string, items ...string) {
			if len(items) > mostListed {
				items = append(items[:mostListed-2:mostListed-2], "…", fmt.Sprintf("%s (%d in all)", items[len(items)-1], len(items)))
			}
			fmt.Fprintf(w, "  %s\n", escape.Line(key+": "+strings.Join(items, ", ")))
		}
		for _, source := range m.Data {
			line("data", source.Name)
		}
		for _, axis := range m.Sweep {
			var values []string
			for _, value := range axis.Values {
				values = append(values, value.String())
			}
			line(axis.Key, values...)
		}
		var labels []string
		for _, series := range m.Solvers {
			labels = append(labels, series.Label)
		}
		line("solvers", strings.Join(labels, ", "))
		line("trials", fmt.Sprint(m.Trials))
		line("memory", fmt.Sprintf("about %.0f MB for the largest run", max(estimate.Bytes/1e6, 1)))
		if estimate.Others > 0 {
			line("stored", describeOthers(estimate.Others))
		}
		reasons := slices.Sorted(maps.Keys(estimate.Skipped))
		for _, reason := range reasons[:min(len(reasons), 2*mostListed)] {
			line(label.Count(estimate.Skipped[reason], "run")+" skipped", reason)
		}
	}
	return nil
}
