package pool

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/experiments/internal/solve"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

const (
	forever = 100 * 365 * 24 * time.Hour
	// signalGrace is how long a signal that has ended a run may take to reach this process too.
	signalGrace = 250 * time.Millisecond
	startTries  = 3
)

var (
	errDied  = errors.New("the worker died")
	errStuck = errors.New("the worker is stuck")
)

// process is a worker in a process of its own, which is started when it is needed.
type process struct {
	pool *Pool

	cmd     *exec.Cmd
	jobs    *json.Encoder
	replies chan reply
	scratch string
	// last tells how the last process ended.
	last struct {
		state  *os.ProcessState
		stderr crashLog
	}
}

func (w *process) execute(ctx context.Context, job solve.Job) (results.Record, error) {
	// A worker that died while idle or starting is no fault of this run's.
	for try := 1; w.cmd == nil || w.jobs.Encode(job) != nil; try++ {
		w.stop()
		if try > startTries {
			return results.Record{}, fmt.Errorf("a worker does not start: %s", w.causeOfDeath())
		}
		if err := w.start(ctx); errors.Is(err, errDied) {
			w.stop()
		} else if err != nil {
			w.stop()
			return results.Record{}, fmt.Errorf("starting a worker: %w", err)
		}
	}

	started := time.Now()
	r, err := w.await(ctx)
	// A run that was cut short may have left a goroutine or another program running.
	if err != nil || r.Record.Status == solvers.Timeout || r.Record.Status == solvers.Failed {
		w.stop()
	}
	var out results.Record
	switch {
	case err == nil:
		out = *r.Record
	case errors.Is(err, errStuck) || errors.Is(err, errDied):
		c, problem := w.pool.Planner.Prepare(job.Place, 0)
		if problem != nil {
			return out, problem
		}
		out = c.Unsolved(job.Series, job.Trial, solvers.Failed, w.causeOfDeath())
		out.PeakMemory = peakMemory(w.last.state)
		if errors.Is(err, errStuck) {
			out.Status, out.Seconds = solvers.Timeout, results.Number(time.Since(started).Seconds())
			out.Reason = fmt.Sprintf("it was killed, since it did not stop at the limit of %v", c.Runs[job.Series].Stop.Time)
		}
	default:
		return out, err
	}
	// A batch system or a shutdown signals every process. Then the run is not stored, and is done again later.
	if out.Status == solvers.Failed && strings.Contains(out.Reason, "signal: ") {
		select {
		case <-ctx.Done():
		case <-time.After(signalGrace):
		}
	}
	return out, nil
}

func (w *process) start(ctx context.Context) error {
	cmd := exec.Command(machine.Executable(), w.pool.Arguments...)
	cmd.Args[0] = os.Args[0]
	// Few solvers need temporary files, so the others go ahead without a folder for them.
	if scratch, err := os.MkdirTemp("", "lacuna-worker-"); err == nil {
		w.scratch, _ = filepath.Abs(scratch)
		cmd.Env = append(os.Environ(), "TMPDIR="+w.scratch, "TMP="+w.scratch)
	}
	w.last.stderr = crashLog{}
	cmd.Stderr, cmd.WaitDelay = &w.last.stderr, 200*time.Millisecond
	isolate(cmd)
	in, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	replies := make(chan reply, 16)
	w.cmd, w.jobs, w.replies = cmd, json.NewEncoder(in), replies
	go func() {
		defer close(replies)
		for decoder := json.NewDecoder(out); ; {
			var r reply
			if decoder.Decode(&r) != nil {
				return
			}
			replies <- r
		}
	}()
	if w.jobs.Encode(greeting{w.pool.Planner.Config.Source, w.pool.Threads, w.scratch}) != nil {
		return errDied
	}
	_, err = w.await(ctx)
	return err
}

// await returns the worker's answer, for as long as its solver has time left.
func (w *process) await(ctx context.Context) (reply, error) {
	deadline := time.NewTimer(forever)
	defer deadline.Stop()
	for late := false; ; {
		select {
		case <-ctx.Done():
			return reply{}, ctx.Err()
		case <-deadline.C:
			if late {
				return reply{}, errStuck
			}
			// If it was this process that stood still, as under Ctrl-Z, replies are waiting in the pipe.
			late = true
			deadline.Reset(100 * time.Millisecond)
		case r, alive := <-w.replies:
			switch {
			case !alive:
				return r, errDied
			case r.Fatal != "":
				return r, errors.New(r.Fatal)
			case r.Left == nil:
				return r, nil
			}
			late = false
			deadline.Reset(min(*r.Left, forever) + solve.KillAfter)
		}
	}
}

// stop kills the process and all that it has started.
func (w *process) stop() {
	if w.cmd != nil {
		killWithChildren(w.cmd.Process)
		_ = w.cmd.Wait()
		for range w.replies {
		}
		w.last.state, w.cmd = w.cmd.ProcessState, nil
	}
	if w.scratch != "" {
		_ = os.RemoveAll(w.scratch)
		w.scratch = ""
	}
}

func (w *process) causeOfDeath() string {
	state := w.last.state.String()
	if state == "signal: killed" {
		return fmt.Sprintf("its process was killed (%s) at %d MB, most likely for lack of memory", state, peakMemory(w.last.state)>>20)
	}
	if message := w.last.stderr.message(); message != "" {
		return fmt.Sprintf("its process ended (%s): %s", state, message)
	}
	return fmt.Sprintf("its process ended (%s)", state)
}

// crashLog keeps the one line of a process's standard error that best says why it died.
type crashLog struct {
	line        []byte
	last, crash string
}

const longestLine = 300

func (l *crashLog) Write(data []byte) (int, error) {
	for _, b := range data {
		if b != '\n' {
			l.line = append(l.line[:min(len(l.line), longestLine)], b)
			continue
		}
		line := strings.TrimSpace(string(l.line))
		if l.line = l.line[:0]; line != "" {
			l.last = line
		}
		if l.crash == "" && (strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ") || strings.HasPrefix(line, "SIG")) {
			l.crash = line
		}
	}
	return len(data), nil
}

func (l *crashLog) message() string {
	return cmp.Or(l.crash, strings.TrimSpace(string(l.line)), l.last)
}
