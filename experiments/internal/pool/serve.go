package pool

import (
	"context"
	"encoding/json"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/lacuna-tc/lacuna/experiments/internal/config"
	"github.com/lacuna-tc/lacuna/experiments/internal/solve"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// A worker reads a greeting and then jobs from its standard input, and writes replies to its standard output, all
// in JSON. The end of its input means that the parent is gone.
type greeting struct {
	Source  config.Source
	Threads int
	// Scratch is the worker's folder for temporary files.
	Scratch string
}

// reply answers the greeting or a job, or, with Left, comes in between.
type reply struct {
	Record *results.Record `json:",omitempty"`
	// Fatal says why the sweep cannot go on.
	Fatal string `json:",omitempty"`
	// Left is the solver's remaining time.
	Left *time.Duration `json:",omitempty"`
}

const (
	// Past largeBytes a worker returns its memory to the system between runs.
	largeBytes   = 96 << 20
	ballastBytes = 16 << 20
)

// Serve makes this process a worker. When its parent goes, it ends with all the processes that it has started.
func Serve(extra []builtin.Entry) error {
	in, out := json.NewDecoder(input()), json.NewEncoder(os.Stdout)
	os.Stdout = os.Stderr // what a solver prints must not be taken for a reply
	// It is for the parent to end a worker, so that no run is blamed for a signal to all processes.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE)

	var hello greeting
	if err := in.Decode(&hello); err != nil {
		return err
	}
	runtime.GOMAXPROCS(hello.Threads)
	debug.SetMemoryLimit(machine.Memory() / 10 * 9)
	// Untouched, it takes no memory, but it spares small runs a garbage collection or two each.
	defer runtime.KeepAlive(make([]byte, ballastBytes))
	becomeWorker()
	jobs := make(chan solve.Job, 1)
	go func() {
		for {
			var job solve.Job
			if in.Decode(&job) != nil {
				_ = os.RemoveAll(hello.Scratch)
				exitWithChildren()
			}
			jobs <- job
		}
	}()

	// A write fails only when the parent is gone, which the reader deals with.
	send := func(r reply) { _ = out.Encode(r) }
	c, err := config.Compile(hello.Source, extra)
	if err != nil {
		send(reply{Fatal: err.Error()})
		return err
	}
	send(reply{})
	executor := solve.Executor{Planner: solve.NewPlanner(c), Threads: hello.Threads, Watch: func(left time.Duration, done bool) {
		if done {
			left = forever
		}
		send(reply{Left: &left})
	}}
	for {
		job := <-jobs
		machine.ResetPeakMemory()
		faultsBefore, _ := childrenUsage()
		record, err := executor.Execute(context.Background(), job)
		if faults, peak := childrenUsage(); faults > faultsBefore {
			record.PeakMemory = max(record.PeakMemory, peak) // the solver was another program
		}
		if record.Status != solvers.Timeout && record.PeakMemory > largeBytes {
			debug.FreeOSMemory()
		}
		if err == nil {
			err = out.Encode(reply{Record: &record})
		}
		if err != nil {
			send(reply{Fatal: err.Error()})
		}
	}
}
