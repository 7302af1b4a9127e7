package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lacuna-tc/lacuna/internal/host/slurm"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

func statusCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "status [DIR]",
		Short: "Count the runs that are done, failed and pending, and estimate the time left",
		Long:  "Status works while a sweep is going on. DIR is an output folder (default out), or one experiment's.",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, folders, err := findFolders(args)
			if err != nil {
				return err
			}
			table := tabular.Table{Columns: []tabular.Column{{Name: "experiment"}, {Name: "state"}}}
			for _, name := range []string{"runs", "done", "failed", "skipped", "pending", "time left"} {
				table.Columns = append(table.Columns, tabular.Column{Name: name, Fields: []string{name}})
			}
			var faults []error
			for _, folder := range folders {
				faults = append(faults, addStatus(cmd.Context(), &table, folder))
			}
			return whileRunning(errors.Join(append(faults, table.WriteText(cmd.OutOrStdout()))...))
		},
	}
}

func addStatus(ctx context.Context, table *tabular.Table, folder string) error {
	running := store.Busy(folder)
	stored, err := results.Open(folder)
	if err != nil {
		return err
	}
	p := stored.Progress()
	note := func(format string, args ...any) {
		table.Notes = append(table.Notes, stored.Manifest.Name+": "+fmt.Sprintf(format, args...))
	}
	redos, err := store.ReadRedos(folder)
	if err != nil {
		return err
	}
	var queue []slurm.Task
	var unseen error
	if p.Pending > 0 || len(redos) > 0 {
		if queue, unseen = readQueue(ctx, folder); unseen != nil {
			note("Slurm's queue cannot be read: %v", unseen)
		}
	}
	for _, job := range describeJobs(queue) {
		note("%s", job)
	}

	state, left := "finished", "-"
	if p.Pending > 0 {
		state, left = "incomplete", "unknown"
		if running || len(queue) > 0 {
			state = "running"
		} else if unseen == nil {
			note("nothing is working on it; the command that started it does the rest.")
		}
		if p.Left > 0 {
			left = roughly(p.Left)
		}
	} else if len(queue) > 0 {
		state, left = "running", "unknown"
		note("stored runs are being done again.")
	}
	for _, status := range []solvers.Status{solvers.Timeout, solvers.Diverged} {
		if p.Ended[status] > 0 {
			note("%d of those done ended as %s.", p.Ended[status], status)
		}
	}
	if p.Others > 0 {
		note("%s", describeOthers(p.Others))
	}
	for _, warning := range p.Warnings {
		note("%s", warning)
	}
	failed, skipped := p.Ended[solvers.Failed], p.Ended[solvers.Skipped]
	row := []tabular.Cell{{Text: stored.Manifest.Name}, {Text: state}}
	for _, count := range []int{p.Planned, p.Planned - p.Pending - failed - skipped, failed, skipped, p.Pending} {
		row = append(row, tabular.Cell{Text: strconv.Itoa(count)})
	}
	table.Rows = append(table.Rows, append(row, tabular.Cell{Text: left}))
	return nil
}

func readQueue(ctx context.Context, folder string) ([]slurm.Task, error) {
	jobs, err := store.LiveJobs(folder, slurm.Options{})
	if err != nil {
		return nil, err
	}
	return slurm.Queue(ctx, jobs)
}

// describeJobs counts the tasks of each job by their state, oldest job first.
func describeJobs(queue []slurm.Task) []string {
	jobs := map[string]map[string]int{}
	for _, task := range queue {
		job := slurm.Job{Number: task.Job, Clusters: task.Cluster}.String()
		if jobs[job] == nil {
			jobs[job] = map[string]int{}
		}
		jobs[job][task.State]++
	}
	var sentences []string
	for _, job := range slices.SortedFunc(maps.Keys(jobs), func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }) {
		var counts []string
		for _, state := range slices.Sorted(maps.Keys(jobs[job])) {
			counts = append(counts, label.Count(jobs[job][state], "task")+" "+state)
		}
		sentences = append(sentences, fmt.Sprintf("Slurm job %s has %s.", job, strings.Join(counts, " and ")))
	}
	return sentences
}
