// Package pool does runs side by side in long-lived worker processes, as many as fit in memory, and stores them.
package pool

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/lacuna-tc/lacuna/experiments/internal/solve"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// Task is a run to be done and stored.
type Task struct {
	solve.Job
	Attempt int `json:"attempt,omitempty"`
	// Bytes is about how much memory it takes.
	Bytes float64 `json:"bytes"`
}

// ID returns the run's identity.
func (t Task) ID() store.ID { return store.ID{Setup: t.Setup, Trial: t.Trial} }

// Pool runs the tasks of one experiment. Its workers last until Close.
type Pool struct {
	Planner *solve.Planner
	Writer  *store.Writer
	// Arguments make this program call Serve. If they are nil, runs are done in this process.
	Arguments     []string
	Jobs, Threads int
	// Memory is the bytes that the runs may take together. A run that needs more is done alone.
	Memory int64
	// Done, if set, is called after a run is stored, by several goroutines.
	Done func(solvers.Status)

	workers []worker
}

// worker does one run at a time.
type worker interface {
	execute(context.Context, solve.Job) (results.Record, error)
	// stop frees what the worker holds. It can still be used.
	stop()
}

const (
	// A run is given its estimate, half as much again for garbage, and room for the process itself.
	garbageFactor = 1.5
	processBytes  = 48 << 20
)

// Run does the tasks, in about their order. After an error, or once ctx is cancelled, no worker is still running.
func (p *Pool) Run(ctx context.Context, tasks []Task) error {
	for len(p.workers) < min(p.Jobs, len(tasks)) {
		if p.Arguments == nil {
			p.workers = append(p.workers, &inProcess{planner: p.Planner, threads: p.Threads})
		} else {
			p.workers = append(p.workers, &process{pool: p})
		}
	}
	q := &queue{waiting: tasks, held: make([][]Task, len(p.workers))}
	memory := semaphore.NewWeighted(p.Memory)
	group, ctx := errgroup.WithContext(ctx)
	for slot, w := range p.workers {
		group.Go(func() error {
			var bytes int64
			for task, ok := q.take(slot); ok; task, ok = q.take(slot) {
				bytes = int64(min(garbageFactor*task.Bytes+processBytes, float64(p.Memory)))
				if !memory.TryAcquire(bytes) {
					w.stop() // an idle worker must not hold the memory that it is waiting for
					if err := memory.Acquire(ctx, bytes); err != nil {
						return err
					}
				}
				err := p.do(ctx, w, task, q)
				if memory.Release(bytes); err != nil {
					return err
				}
			}
			if bytes > 4*processBytes {
				w.stop()
			}
			return nil
		})
	}
	return group.Wait()
}

func (p *Pool) do(ctx context.Context, w worker, task Task, q *queue) error {
	started, finish := time.Now(), q.begin()
	r, err := w.execute(ctx, task.Job)
	shared := finish()
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	r.Experiment, r.Version, r.Processor = p.Planner.Config.Name, machine.Version(), machine.Processor()
	r.Threads, r.SharedCores = p.Threads, shared
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	head := store.Head{
		ID: task.ID(), Attempt: task.Attempt, Status: r.Status, Version: r.Version,
		Wall: time.Since(started).Round(time.Microsecond).Seconds(), Extras: solve.Extras(p.Planner.Config.Presentation, task.Trial),
	}
	if err := p.Writer.Append(head, text); err != nil {
		return fmt.Errorf("storing a run: %w", err)
	}
	if p.Done != nil {
		p.Done(r.Status)
	}
	return nil
}

// Close ends the workers.
func (p *Pool) Close() {
	for _, w := range p.workers {
		w.stop()
	}
}

// queue gives a worker all the tasks of one problem, so that it is made once. At the end, idle workers take
// single tasks from the others.
type queue struct {
	mutex   sync.Mutex
	waiting []Task
	held    [][]Task
	// running and begun count runs, to tell whether one had the cores to itself.
	running, begun int
}

func (q *queue) take(slot int) (Task, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if len(q.held[slot]) == 0 && len(q.waiting) > 0 {
		first, n := q.waiting[0], 1
		for n < len(q.waiting) && q.waiting[n].Trial == first.Trial && slices.Equal(q.waiting[n].Place, first.Place) {
			n++
		}
		q.held[slot], q.waiting = q.waiting[:n], q.waiting[n:]
	}
	if len(q.held[slot]) == 0 {
		for other, tasks := range q.held {
			if len(tasks) > len(q.held[slot]) {
				slot = other
			}
		}
	}
	if len(q.held[slot]) == 0 {
		return Task{}, false
	}
	task := q.held[slot][0]
	q.held[slot] = q.held[slot][1:]
	return task, true
}

// begin notes the start of a run. Its result notes the end, and reports whether any other run overlapped.
func (q *queue) begin() (finish func() bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.running, q.begun = q.running+1, q.begun+1
	shared, begun := q.running > 1, q.begun
	return func() bool {
		q.mutex.Lock()
		defer q.mutex.Unlock()
		q.running--
		return shared || q.begun > begun
	}
}

// inProcess is a worker without isolation.
type inProcess struct {
	planner  *solve.Planner
	threads  int
	executor *solve.Executor
}

func (w *inProcess) execute(ctx context.Context, job solve.Job) (results.Record, error) {
	if w.executor == nil {
		w.executor = &solve.Executor{Planner: w.planner, Threads: w.threads}
	}
	return w.executor.Execute(ctx, job)
}

func (w *inProcess) stop() { w.executor = nil }
