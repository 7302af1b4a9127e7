package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"sync"

	"github.com/lacuna-tc/lacuna/experiments/internal/pool"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// Runner does the runs of plans, and stores each as it ends.
type Runner struct {
	// Out gets a folder for each experiment, by its name.
	Out string
	// Jobs is the number of runs at a time, and Threads that of each solver. Zero shares out the cores.
	// No result depends on either.
	Jobs, Threads int
	// Worker has the arguments with which this program calls Serve. Runs then go to worker processes, where a crash
	// or a solver that never returns costs one run. If it is nil they are done in this process.
	Worker []string
	// RetryFailed does the stored runs again that failed or timed out, and RerunOutdated those of another version.
	RetryFailed, RerunOutdated bool
	// Rerun does all of the plan's runs again, as after a change to code that their identity does not cover.
	Rerun bool
	// Detach returns once a cluster's queue has the runs. The store keeps what the three fields above ask for, so the
	// Runner that collects the runs leaves them unset.
	Detach bool

	// Log, if set, takes notes and warnings.
	Log io.Writer
	// Progress, if set, is called as runs end, one call at a time. It counts only the runs that were missing, and
	// the total changes during a search.
	Progress func(done, failed, total int)
}

// backend does some of the runs that it is given, and maybe all.
type backend interface {
	run(ctx context.Context, tasks []pool.Task, ended func(solvers.Status)) error
	// jobs is about how many runs go on at a time.
	jobs(tasks int) int
	close() error
}

// errDetached ends a command that leaves its runs to a cluster.
var errDetached = errors.New("detached")

// Folder returns that of the plan's experiment.
func (r Runner) Folder(p *Plan) string {
	return filepath.Join(r.Out, filepath.FromSlash(p.manifest.Name))
}

func (r Runner) logf(p *Plan, format string, args ...any) {
	if r.Log != nil {
		fmt.Fprintln(r.Log, escape.Line(p.manifest.Name+": "+fmt.Sprintf(format, args...)))
	}
}

func (r Runner) agenda(p *Plan) (*agenda, error) {
	var mended []store.Damage
	if old, err := store.ReadPlan(r.Folder(p)); errors.Is(err, store.ErrNewer) {
		return nil, err
	} else if err == nil {
		mended = old.Mended
	}
	index := store.NewIndex(r.Folder(p))
	if err := index.Scan(""); err != nil {
		return nil, err
	}
	for _, warning := range index.Warnings(mended) {
		r.logf(p, "warning: %s", warning)
	}
	redos, err := store.ReadRedos(r.Folder(p))
	if err != nil {
		return nil, err
	}
	a := newAgenda(p, index)
	for _, redo := range redos {
		a.redos[redo.ID] = redo.Attempt
	}
	a.redo(func(head store.Head) bool {
		return r.Rerun || r.RetryFailed && isFailure(head.Status) || r.RerunOutdated && head.Version != machine.Version()
	})
	return a, nil
}

// Estimate tells what Run would do. It writes nothing.
func (r Runner) Estimate(p *Plan) (Estimate, error) {
	a, err := r.agenda(p)
	if err != nil {
		return Estimate{}, err
	}
	defer a.index.Close()
	return a.estimate()
}

// Run does the runs that the experiment's folder lacks, and opens its store. A run that fails is a record, not an
// error. After an error or a cancellation, every run that has ended is kept.
func (r Runner) Run(ctx context.Context, p *Plan) (*results.Store, error) {
	mode := waiting
	if r.Detach {
		mode = detaching
	}
	return r.run(ctx, p, mode)
}

// Submit gives a cluster as many of the plan's missing runs as its queue has room for, so that they go on while Run
// waits for another plan. The store keeps what Rerun and its like ask for, as with Detach.
func (r Runner) Submit(ctx context.Context, p *Plan) error {
	if !p.slurm {
		return errors.New("only a plan for a cluster can be submitted")
	}
	_, err := r.run(ctx, p, submittingAhead)
	return err
}

func (r Runner) run(ctx context.Context, p *Plan, mode clusterMode) (*results.Store, error) {
	folder := r.Folder(p)
	unlock, err := store.Lock(ctx, folder, func() { r.logf(p, "waiting for another command that is working on %s", folder) })
	if err != nil {
		return nil, err
	}
	defer unlock()
	a, err := r.agenda(p)
	if err != nil {
		return nil, err
	}
	defer a.index.Close()

	var b backend
	if p.slurm {
		if err := store.WriteRedos(folder, a.openRedos()); err != nil {
			return nil, err
		}
		b = &cluster{Runner: r, agenda: a, folder: folder, mode: mode}
	} else {
		b = r.local(p)
	}
	if err := cmp.Or(r.work(ctx, a, b), b.close()); err != nil && !errors.Is(err, errDetached) {
		return nil, err
	}
	return results.Open(folder)
}

// work goes on until nothing is missing: a search asks for more after each round, and a cluster may lose tasks.
func (r Runner) work(ctx context.Context, a *agenda, b backend) error {
	var mutex sync.Mutex
	var done, failed, total int
	ended := func(status solvers.Status) {
		mutex.Lock()
		defer mutex.Unlock()
		if done++; status == solvers.Failed {
			failed++
		}
		if r.Progress != nil {
			r.Progress(done, failed, total)
		}
	}
	for {
		tasks, err := a.missing()
		if err != nil {
			return err
		}
		plan, err := a.stored(b.jobs(len(tasks)))
		if err := cmp.Or(err, store.WritePlan(r.Folder(a.Plan), plan)); err != nil || len(tasks) == 0 {
			return err
		}
		if total = done + len(tasks) + a.ahead(); r.Progress != nil {
			r.Progress(done, failed, total)
		}
		if err := b.run(ctx, tasks, ended); err != nil {
			return err
		}
		if err := a.index.Scan(""); err != nil {
			return err
		}
	}
}

// local is the backend of this machine.
type local struct {
	pool *pool.Pool
}

// local shares the cores out by the size of the whole plan, so that resuming does not change the threads.
func (r Runner) local(p *Plan) local {
	c, cores := p.planner.Config, runtime.GOMAXPROCS(0)
	threads := cmp.Or(max(r.Threads, 0), c.Threads)
	jobs := cmp.Or(max(r.Jobs, 0), max(cores/max(threads, 1), 1))
	if c.Alone {
		if r.Jobs > 1 {
			r.logf(p, "doing one run at a time, since the config says \"alone: true\"")
		}
		jobs = 1
	}
	jobs = min(jobs, len(p.points)*len(c.Series)*c.Trials)
	return local{&pool.Pool{
		Planner: p.planner, Writer: store.NewWriter(r.Folder(p), ""), Arguments: r.Worker,
		Jobs: jobs, Threads: cmp.Or(threads, max(cores/jobs, 1)), Memory: machine.FreeMemory(),
	}}
}

func (l local) run(ctx context.Context, tasks []pool.Task, ended func(solvers.Status)) error {
	l.pool.Done = ended
	return l.pool.Run(ctx, tasks)
}

func (l local) jobs(int) int { return l.pool.Jobs }

func (l local) close() error {
	l.pool.Close()
	return l.pool.Writer.Close()
}

// Serve is what a program must call when it is started with its Runner's Worker arguments. It takes the arguments
// that follow those, and the same extra solvers as the plan. The program should exit when it returns.
func Serve(ctx context.Context, arguments []string, extra ...builtin.Entry) error {
	if len(arguments) > 0 {
		return serveTask(ctx, arguments[0], extra)
	}
	return pool.Serve(extra)
}
