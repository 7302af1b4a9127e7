package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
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
	// mostBarredRounds is how often running a queue may be full without a job in it. Once, the last may just have ended.
	mostBarredRounds = 2
)

// clusterMode is what a command does once it has submitted runs.
type clusterMode int

const (
	// waiting stays until the runs are stored, and so can submit them in waves.
	waiting clusterMode = iota
	// detaching does not come back, so all runs must go into the tasks that the queue has room for.
	detaching
	// submittingAhead comes back later, to wait.
	submittingAhead
)

// cluster is the backend that hands runs to Slurm. It needs no memory of earlier commands: what is neither stored
// nor in a task that is still queued gets submitted.
type cluster struct {
	Runner
	agenda *agenda
	folder string
	mode   clusterMode
	// barren counts the submissions running that stored nothing, and barred the refusals running that no job explains.
	barren, barred int
	// fullSince is when the queue began to have no room for a single task.
	fullSince time.Time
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

func (c *cluster) close() error { return store.WriteRedos(c.folder, c.agenda.openRedos()) }

// queue returns the experiment's unfinished tasks, and tidies up after the jobs that have ended.
func (c *cluster) queue(ctx context.Context) ([]slurm.Task, error) {
	jobs, err := store.LiveJobs(c.folder, c.options())
	if err != nil {
		return nil, err
	}
	queue, err := slurm.Queue(ctx, jobs)
	if err != nil {
		return nil, fmt.Errorf("the queue cannot be read, so nothing is deleted or submitted again: %w. "+
			"If its jobs are sure to have ended, delete the folders lacuna-* in %s", err, store.ArrayFolder(c.folder, ""))
	}
	retire(c.folder, jobs, queue)
	return queue, nil
}

func (c *cluster) run(ctx context.Context, tasks []pool.Task, ended func(solvers.Status)) error {
	if c.Worker == nil {
		return errors.New("a Runner needs Worker arguments to use a cluster")
	}
	queue, err := c.queue(ctx)
	if err != nil {
		return err
	}
	if tasks, err = c.unstored(tasks, ended); err != nil {
		return err
	}
	unclaimed, awaited := c.unclaimed(tasks, queue)
	if len(unclaimed) < len(tasks) {
		c.logf(c.agenda.Plan, "already in the queue: %s", label.Count(len(tasks)-len(unclaimed), "run"))
	}
	submitted, err := c.submit(ctx, unclaimed)
	awaited = append(awaited, submitted...)
	refusal, _ := errors.AsType[slurm.Refusal](err)
	switch {
	case err != nil && !refusal.Full():
		return err
	case err != nil && c.mode == detaching:
		return fmt.Errorf("the queue has no room for another task; without --detach the command waits for room: %w", err)
	case c.mode != waiting:
		return errDetached
	case err != nil && len(awaited) == 0:
		return c.waitForRoom(ctx, refusal)
	case err != nil:
		c.logf(c.agenda.Plan, "the queue has no room for more tasks; the rest is submitted once these have ended")
	}
	c.fullSince, c.barred = time.Time{}, 0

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
	if lost > 0 && !refusal.Full() {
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
	// A task does not count for a later attempt than the one that it was given.
	type attempt struct {
		id     store.ID
		number int
	}
	claims := map[attempt]string{}
	for _, queued := range queue {
		batch, _ := readBatch(store.ArrayFolder(c.folder, queued.Name), queued.Number) // without its file a task does nothing
		for _, task := range batch {
			claims[attempt{task.ID(), task.Attempt}] = queued.Name
		}
	}
	for _, task := range tasks {
		if name, claimed := claims[attempt{task.ID(), task.Attempt}]; !claimed {
			rest = append(rest, task)
		} else if !slices.Contains(arrays, name) {
			arrays = append(arrays, name)
		}
	}
	return rest, arrays
}

// submit queues the runs in as many arrays as the cluster's limits make necessary, and returns their names. Users
// cannot always read the limits, so it finds them by halving an array that is refused.
func (c *cluster) submit(ctx context.Context, tasks []pool.Task) (names []string, err error) {
	if len(tasks) == 0 {
		return nil, nil
	}
	limit, batch := c.options().ArrayLimit(ctx), c.batch(len(tasks))
	if limit < 1 {
		return nil, errors.New("this cluster does not allow job arrays")
	}
	for len(tasks) > 0 {
		runs := min(len(tasks), limit*min(batch, len(tasks)))
		if !c.fullSince.IsZero() && names == nil {
			runs = min(runs, batch) // one task shows whether there is room again
		}
		batches := slices.Collect(slices.Chunk(tasks[:runs], batch))
		job, err := c.submitArray(ctx, batches)
		if err == nil {
			c.logf(c.agenda.Plan, "submitted job %s: %s in %s", job, label.Count(runs, "run"), label.Count(len(batches), "task"))
			names, tasks = append(names, job.Name), tasks[runs:]
			continue
		}
		refusal, _ := errors.AsType[slurm.Refusal](err)
		if !refusal.TooLarge() || len(batches) == 1 {
			return names, err
		}
		limit = len(batches) / 2
		if refusal.Full() && c.mode == detaching {
			batch = (len(tasks) + limit - 1) / limit
			c.logf(c.agenda.Plan, "the queue has no room for %s; trying batches of %s", label.Count(len(batches), "task"), label.Count(batch, "run"))
		}
	}
	return names, nil
}

func (c *cluster) submitArray(ctx context.Context, batches [][]pool.Task) (slurm.Job, error) {
	config := c.agenda.planner.Config
	job := config.Slurm.NewJob(ctx, "lacuna-"+store.UniqueName())
	program, err := installProgram(c.folder)
	if err != nil {
		return job, err
	}
	brief := arrayBrief{Source: config.Source, Worker: c.Worker}
	array := slurm.Array{Tasks: len(batches), Exclusive: config.Alone, Options: config.Slurm}
	brief.Jobs, brief.Threads, array.CPUs = c.shares()
	if array.Folder, err = writeArray(c.folder, job, brief, batches); err != nil {
		return job, err
	}
	array.Command = slices.Concat([]string{program}, c.Worker, []string{array.Folder})
	err = array.Submit(ctx, &job)
	if _, refused := errors.AsType[slurm.Refusal](err); refused {
		_ = os.RemoveAll(array.Folder) // if it stays, the next look at the queue tidies it
	}
	if err != nil {
		return job, err
	}
	return job, store.WriteJob(c.folder, job)
}

// pause sleeps between two looks at the queue, during a wait that began at the given time.
func pause(ctx context.Context, began time.Time) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(min(max(time.Since(began)/20, shortestPoll), longestPoll)):
		return nil
	}
}

// waitForRoom returns when it is time to try again, while other jobs take up all the places in the queue.
func (c *cluster) waitForRoom(ctx context.Context, refusal slurm.Refusal) error {
	c.barred++
	if refusal.MayLift(ctx, c.options()) {
		c.barred = 0
	}
	if c.barred == mostBarredRounds {
		return fmt.Errorf("the cluster takes no job, though you have none in its queue; try another slurm.account or slurm.partition: %w", refusal)
	}
	if c.fullSince.IsZero() {
		c.fullSince = time.Now()
		c.logf(c.agenda.Plan, "waiting for room in the queue: %v", refusal)
	}
	return pause(ctx, c.fullSince)
}

// wait returns once the arrays have left the queue, with the number of runs that are still not stored.
func (c *cluster) wait(ctx context.Context, arrays []string, tasks []pool.Task, ended func(solvers.Status)) (lost int, err error) {
	started, heard := time.Now(), time.Now()
	for {
		if err := pause(ctx, started); err != nil {
			c.adviseCancelling()
			return 0, err
		}
		queue, err := c.queue(ctx)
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
			return len(tasks), nil
		}
	}
}

func (c *cluster) adviseCancelling() {
	jobs, _ := store.LiveJobs(c.folder, c.options()) // this is only advice
	var commands []string
	for _, job := range jobs {
		commands = append(commands, job.CancelCommand())
	}
	c.logf(c.agenda.Plan, "the tasks stay in the queue; to end them: %s", strings.Join(commands, "; "))
}
