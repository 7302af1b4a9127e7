//go:build linux

package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
)

// cost is what a command took, its workers included.
type cost struct{ wall, cpu, megabytes float64 }

func measure(b testing.TB, args ...string) cost {
	b.Helper()
	cmd, started := exec.Command("lacuna", args...), time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	state := cmd.ProcessState
	return cost{time.Since(started).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
}

func writeConfig(b testing.TB, text string) (config, out string) {
	out = b.TempDir()
	config = filepath.Join(out, "sweep.yaml")
	if err := os.WriteFile(config, []byte(text), 0o666); err != nil {
		b.Fatal(err)
	}
	return config, out
}

func loadSweep(b testing.TB, out string) *analysis.Experiment {
	stored, err := results.Open(filepath.Join(out, "sweep"))
	if err != nil {
		b.Fatal(err)
	}
	e, err := analysis.Load(stored)
	if err != nil {
		b.Fatal(err)
	}
	return e
}

// BenchmarkSweepOverhead reports what a whole command takes beyond its solvers' own time, as a share of that time.
func BenchmarkSweepOverhead(b *testing.B) {
	for _, solvers := range []string{"geomcg", "precon-cg", "geomcg,precon-cg"} {
		b.Run(solvers, func(b *testing.B) {
			var wall, solving, runs float64
			for b.Loop() {
				config, out := writeConfig(b, "dataset: {shape: [100, 100, 100], rank: 5}\nsampling: {fraction: 0.1}\ntrials: 200\noutputs: [{kind: table}]")
				wall += measure(b, "run", config, "--out", out, "--solvers", solvers, "--jobs", "1", "--threads", "1").wall
				for _, r := range loadSweep(b, out).Runs {
					solving, runs = solving+float64(r.Seconds), runs+1
				}
			}
			b.ReportMetric(1000*solving/runs, "solver-ms/run")
			b.ReportMetric(100*(wall/solving-1), "%overhead")
		})
	}
}

// storedSweep returns a finished phase diagram of 250 points and two solvers, whose traces have 100 iterations.
// Trial 0 is real, and the others are its copies.
func storedSweep(b *testing.B, runs int) (config, out string) {
	trials := runs / 500
	config, out = writeConfig(b, fmt.Sprint(`
dataset: {shape: [12, 12, 12], rank: 2}
solvers: [precon-sd, euclidean-sd]
stop: {tolerance: 0, stagnation: 0, iterations: 100}
sweep: {sampling.count: {from: 100, to: 340, count: 25}, dataset.noise: {from: 0.01, to: 0.1, count: 10}}
outputs: [{kind: phase}, {kind: table}]
trials: `, trials))
	measure(b, "run", config, "--out", out, "--set", "trials=1")
	w := store.NewWriter(filepath.Join(out, "sweep"), "")
	for _, r := range loadSweep(b, out).Runs {
		text, err := json.Marshal(r)
		for trial := 1; trial < trials && err == nil; trial++ {
			err = w.Append(store.Head{ID: store.ID{Setup: r.Setup, Trial: trial}, Status: r.Status, Version: r.Version}, text)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		b.Fatal(err)
	}
	return config, out
}

// BenchmarkLargeStore compares commands on 100,000 stored runs with the same on 10,000, by processor time.
// "plan" is resuming up to the first missing run, and "resume" is the whole command, with its report.
func BenchmarkLargeStore(b *testing.B) {
	fewConfig, few := storedSweep(b, 10_000)
	manyConfig, many := storedSweep(b, 100_000)
	for _, command := range []struct {
		name string
		args func(config, out string) []string
	}{
		{"resume", func(config, out string) []string { return []string{"run", config, "--out", out} }},
		{"plan", func(config, out string) []string { return []string{"run", config, "--out", out, "--dry-run"} }},
		{"status", func(_, out string) []string { return []string{"status", out} }},
	} {
		b.Run(command.name, func(b *testing.B) {
			var small, large cost
			for b.Loop() {
				small, large = measure(b, command.args(fewConfig, few)...), measure(b, command.args(manyConfig, many)...)
			}
			b.ReportMetric(large.cpu, "cpu-s")
			b.ReportMetric(large.cpu/small.cpu, "times")
			b.ReportMetric(large.megabytes, "MB")
		})
	}
}
