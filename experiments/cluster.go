package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/experiments/internal/pool"
	"github.com/lacuna-tc/lacuna/internal/host/slurm"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
)

const (
	// The queue is read often at first, and rarely during a long night.
	shortestPoll, longestPoll = 500 * time.Millisecond, time.Minute
	// longestOutage is how long the queue may stay unreadable, as when its controller restarts.
	longestOutage = 15 * time.Minute
	// mostBarrenRounds is how many submissions running may store nothing.
	mostBarrenRounds = 2
)

// cluster is the backend that hands runs to Slurm. It needs no memory of earlier commands: what is neither stored
// nor in a task that is still queued gets submitted.
type cluster struct {
	Runner
	agenda *agenda
	folder string
	barren int
}

func (c *cluster) options() slurm.Options { return c.agenda.planner.Config.Slurm }

func (c *cluster) batch(runs int) int {
	return cmp.Or(c.options().Batch, max(int(math.Ceil(math.Sqrt(float64(runs)))), 1))
}

// shares returns the jobs, the threads and the processors of a task.
func (c *cluster) shares() (jobs, threads, cpus int) {
	config := c.agenda.planner.Config
	jobs, threads, cpus = max(c.Jobs, 0), cmp.Or(max(c.Threads, 0), config.Threads), config.Slurm.CPUs
	if config.Alone {
		jobs = 1
	}
	if jobs == 0 {
		jobs = max(cpus/max(threads, 1), 1)
	}
	threads = cmp.Or(threads, max(cpus/jobs, 1))
	return jobs, threads, cmp.Or(cpus, jobs*threads)
}

func (c *cluster) jobs(runs int) int {
	jobs, _, _ := c.shares()
	tasks := (runs + c.batch(runs) - 1) / c.batch(runs)
	return jobs * min(tasks, cmp.Or(c.options().Parallel, tasks))
}

func (c *cluster) close() error { return nil }

func (c *cluster) run(ctx context.Context, tasks []pool.Task, ended func(solvers.Status)) error {
	if c.Worker == nil {
		return errors.New("a Runner needs Worker arguments to use a cluster")
	}
	queue, err := slurm.Queue(ctx, store.LiveArrays(c.folder))
	if err != nil {
		return err
	}
	if tasks, err = c.unstored(tasks, ended); err != nil {
		return err
	}
	retire(c.folder, queue)
	unclaimed, awaited := c.unclaimed(tasks, queue)
	if len(unclaimed) < len(tasks) {
		c.logf(c.agenda.Plan, "already in the queue: %s", label.Count(len(tasks)-len(unclaimed), "run"))
	}
	submitted, err := c.submit(ctx, unclaimed)
	if awaited = append(awaited, submitted...); err != nil && (len(awaited) == 0 || c.Detach) {
		return err
	} else if err != nil {
		// A site may limit the tasks that one user has queued.
		c.logf(c.agenda.Plan, "the rest is submitted once these tasks have ended: %v", err)
	}
	if c.Detach {
		return errDetached
	}

	lost, err := c.wait(ctx, awaited, tasks, ended)
	if err != nil {
		return err
	}
	if c.barren++; lost < len(tasks) || lost == 0 {
		c.barren = 0
	}
	if c.barren == mostBarrenRounds {
		return fmt.Errorf("the tasks end without storing a run; a run may need more than slurm.time or slurm.memory allows%s", lastWords(c.folder, awaited))
	}
	if lost > 0 {
		c.logf(c.agenda.Plan, "the tasks have ended without %s; submitting again", label.Count(lost, "run"))
	}
	return nil
}

// unstored returns the runs that the store lacks now. It must be read after the queue: a task that ends between the
// two would otherwise be in neither, and count as lost.
func (c *cluster) unstored(tasks []pool.Task, ended func(solvers.Status)) ([]pool.Task, error) {
	if err := c.agenda.index.Scan(""); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(tasks), func(task pool.Task) bool {
		entry, done := c.agenda.done(task.ID())
		if done {
			ended(entry.Status)
		}
		return done
	}), nil
}

// unclaimed returns the runs that no queued task has, and the arrays that have the others.
func (c *cluster) unclaimed(tasks []pool.Task, queue []slurm.Task) (rest []pool.Task, arrays []string) {
	claims := map[store.ID]string{}
	for _, queued := range queue {
		batch, _ := readBatch(store.ArrayFolder(c.folder, queued.Name), queued.Number) // without its file a task does nothing
		for _, task := range batch {
			claims[task.ID()] = queued.Name
		}
	}
	for _, task := range tasks {
		if name, claimed := claims[task.ID()]; !claimed {
			rest = append(rest, task)
		} else if !slices.Contains(arrays, name) {
			arrays = append(arrays, name)
		}
	}
	return rest, arrays
}

// submit queues the runs in as many arrays as the cluster's limit makes necessary, and returns their names.
func (c *cluster) submit(ctx context.Context, tasks []pool.Task) (names []string, err error) {
	if len(tasks) == 0 {
		return nil, nil
	}
	limit := slurm.ArrayLimit(ctx)
	if limit < 1 {
		return nil, errors.New("this cluster does not allow job arrays")
	}
	program, err := installProgram(c.folder)
	if err != nil {
		return nil, err
	}
	config := c.agenda.planner.Config
	brief := arrayBrief{Source: config.Source, Worker: c.Worker}
	array := slurm.Array{Exclusive: config.Alone, Options: config.Slurm}
	brief.Jobs, brief.Threads, array.CPUs = c.shares()
	for batches := range slices.Chunk(slices.Collect(slices.Chunk(tasks, c.batch(len(tasks)))), limit) {
		array.Name, array.Tasks = "lacuna-"+store.UniqueName(), len(batches)
		if array.Folder, err = writeArray(c.folder, array.Name, brief, batches); err != nil {
			return names, err
		}
		array.Command = slices.Concat([]string{program}, c.Worker, []string{array.Folder})
		job, err := array.Submit(ctx)
		if err != nil {
			return names, err
		}
		names = append(names, array.Name)
		c.logf(c.agenda.Plan, "submitted job %s: %s in %s", job, label.Count(len(slices.Concat(batches...)), "run"), label.Count(len(batches), "task"))
	}
	return names, nil
}

// wait returns once the arrays have left the queue, with the number of runs that are still not stored.
func (c *cluster) wait(ctx context.Context, arrays []string, tasks []pool.Task, ended func(solvers.Status)) (lost int, err error) {
	started, heard := time.Now(), time.Now()
	for {
		select {
		case <-ctx.Done():
			c.logf(c.agenda.Plan, "the tasks stay in the queue; to end them: scancel --name=%s", strings.Join(arrays, "; scancel --name="))
			return 0, ctx.Err()
		case <-time.After(min(max(time.Since(started)/20, shortestPoll), longestPoll)):
		}
		queue, err := slurm.Queue(ctx, store.LiveArrays(c.folder))
		if err != nil && time.Since(heard) > longestOutage {
			return 0, err
		} else if err != nil {
			continue
		}
		heard = time.Now()
		if tasks, err = c.unstored(tasks, ended); err != nil {
			return 0, err
		}
		if !slices.ContainsFunc(queue, func(t slurm.Task) bool { return slices.Contains(arrays, t.Name) }) {
			retire(c.folder, queue)
			return len(tasks), nil
		}
	}
}
