//go:build unix

package experiments

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/tensor"
)

func init() {
	maps.Copy(deeds, map[string]func(context.Context, fake) error{
		"err":    func(context.Context, fake) error { return errors.New("no luck") },
		"panic":  func(context.Context, fake) error { panic("oh dear") },
		"crash":  func(context.Context, fake) error { go panic("out of reach"); select {} },
		"exit":   func(context.Context, fake) error { os.Exit(3); return nil },
		"killed": func(context.Context, fake) error { _ = syscall.Kill(os.Getpid(), syscall.SIGKILL); select {} },
		"print":  func(context.Context, fake) error { _, err := fmt.Println("not a reply"); return err },
		"nap":    func(context.Context, fake) error { time.Sleep(30 * time.Millisecond); return nil },
		"hoard":  func(context.Context, fake) error { runtime.KeepAlive(bytes.Repeat([]byte{1}, 128<<20)); return nil },
		"need":   func(_ context.Context, f fake) error { _, err := os.Stat(f.File); return err },
		"wait":   func(ctx context.Context, f fake) error { f.startChild(); <-ctx.Done(); return ctx.Err() },
		"sleep":  func(_ context.Context, f fake) error { f.startChild(); select {} },
		"freeze": func(_ context.Context, f fake) error {
			f.startChild()
			_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
			select {}
		},
	})
}

// startChild starts another program, and notes both processes in the file.
func (f fake) startChild() {
	child := exec.Command("sleep", "600")
	if child.Start() == nil {
		_ = os.WriteFile(f.File, fmt.Appendln(nil, os.Getpid(), child.Process.Pid), 0o666)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// awaitEnd waits until the processes that startChild noted have ended.
func awaitEnd(t *testing.T, file string) {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil || len(strings.Fields(string(text))) != 2 {
		t.Fatalf("the solver noted %q: %v", text, err)
	}
	for word := range strings.FieldsSeq(string(text)) {
		pid, _ := strconv.Atoi(word)
		eventually(t, "process "+word+" ends", func() bool {
			stat, _ := os.ReadFile("/proc/" + word + "/stat") // in a container, nobody may reap an orphan
			return syscall.Kill(pid, 0) != nil || bytes.Contains(stat, []byte(") Z "))
		})
	}
}

func TestAMishapCostsOneRun(t *testing.T) {
	t.Parallel()
	want := [][3]string{
		{"err", "failed", "no luck"},
		{"panic", "failed", "panic: oh dear, in experiments.init"},
		{"crash", "failed", "panic: out of reach"},
		{"exit", "failed", "exit status 3"},
		{"killed", "failed", "lack of memory"},
		{"print", "stalled", ""},
	}
	r := isolated(t.TempDir())
	r.Jobs = 1
	e, _ := sweep(t, r, plan(t, small+"solvers: fake\nsweep: {solvers.does: [err, panic, crash, exit, killed, print]}"))
	for i, w := range want {
		if got := e.Runs[i]; string(got.Status) != w[1] || !strings.Contains(got.Reason, w[2]) || got.Samples != 360 || got.PeakMemory == 0 {
			t.Errorf("%s: got %s (%s) with %d samples and %d bytes", w[0], got.Status, got.Reason, got.Samples, got.PeakMemory)
		}
	}
}

func TestAFailureStaysUntilItIsRetried(t *testing.T) {
	file := filepath.Join(t.TempDir(), "needed")
	r, p := Runner{Out: t.TempDir()}, plan(t, small+"solvers: [{name: fake, does: need}, geomcg]", "solvers.file="+file)
	check := func(computed int, status solvers.Status) {
		t.Helper()
		if e, got := sweep(t, r, p); got != computed || e.Runs[0].Status != status || len(e.Runs) != 2 {
			t.Errorf("computed %d, and it is %s; want %d and %s", got, e.Runs[0].Status, computed, status)
		}
	}
	check(2, solvers.Failed)
	check(0, solvers.Failed)
	r.RetryFailed = true
	check(1, solvers.Failed)
	writeFile(t, file, "")
	check(1, solvers.Stalled)
	check(0, solvers.Stalled)
}

func TestTimeLimitHolds(t *testing.T) {
	t.Parallel()
	const limit = 200 * time.Millisecond
	for name, solver := range map[string]string{
		"it heeds its context":  "{name: fake, does: wait, file: FILE}",
		"it sleeps for ever":    "{name: fake, does: sleep, file: FILE}",
		"its process is frozen": "{name: fake, does: freeze, file: FILE}",
		"another program":       `{name: external, command: [sh, -c, 'sleep 600 & echo $$ $! > FILE; wait']}`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := filepath.Join(t.TempDir(), "processes")
			r := isolated(t.TempDir())
			r.Jobs = 1
			var ended time.Time
			r.Progress = func(done, _, _ int) {
				if done == 1 {
					ended = time.Now()
					awaitEnd(t, file)
				}
			}
			stored, err := r.Run(t.Context(), plan(t, small+"solvers: ["+strings.Replace(solver, "FILE", file, 1)+", fake]", "stop.time="+limit.String()))
			if err != nil {
				t.Fatal(err)
			}
			noted, err := os.Stat(file)
			if counts := stored.Progress().Ended; err != nil || counts[solvers.Timeout] != 1 || counts[solvers.Stalled] != 1 {
				t.Fatalf("the runs ended as %v: %v", counts, err)
			}
			late := ended.Sub(noted.ModTime()) - limit
			if t.Logf("recorded %v after the limit", late); long && late > 2*time.Second {
				t.Fail()
			}
		})
	}
}

func TestScoringIsNotOnTheClock(t *testing.T) {
	slow := []builtin.Entry{{Name: "own", New: func() solvers.Solver { return new(slowToScore) }}}
	p, err := Parse([]byte(small+"solvers: own"), Options{Extra: slow, Set: []string{"stop.time=300ms"}})
	if err != nil {
		t.Fatal(err)
	}
	t.Parallel()
	e, _ := sweep(t, Runner{Out: t.TempDir()}, p)
	if r := e.Runs[0]; r.Status != solvers.Converged || r.Seconds > 0.3 || r.TestError != 1 {
		t.Errorf("got %s after %v s, with a test error of %v", r.Status, r.Seconds, r.TestError)
	}
}

func TestMemory(t *testing.T) {
	t.Parallel()
	overlapped := func(e *analysis.Experiment) bool {
		return slices.ContainsFunc(e.Runs, func(r analysis.Run) bool { return r.SharedCores })
	}
	const naps = small + "solvers: {name: fake, does: nap}\ntrials: 4"
	if e, _ := sweep(t, isolated(t.TempDir()), plan(t, naps)); !overlapped(e) {
		t.Error("small runs were not done side by side")
	}
	if e, _ := sweep(t, isolated(t.TempDir()), plan(t, naps, "alone=true")); overlapped(e) {
		t.Error("runs that asked to be alone were not")
	}
	if e, _ := sweep(t, isolated(t.TempDir()), plan(t, naps, fmt.Sprint("solvers.bytes=", machine.Memory()/10*6))); overlapped(e) {
		t.Error("two runs that do not fit together were done at once")
	}
	e, computed := sweep(t, isolated(t.TempDir()), plan(t, naps, fmt.Sprint("solvers.bytes=", machine.Memory()*2)))
	if r := e.Runs[3]; computed != 0 || r.Status != solvers.Skipped || r.Trial != 3 || !strings.Contains(r.Reason, "GB of memory") {
		t.Errorf("a run that cannot fit is %s: %s", r.Status, r.Reason)
	}

	e, _ = sweep(t, isolated(t.TempDir()), plan(t, small+"solvers: [{name: fake, does: hoard}, fake]\nalone: true"))
	if large, next := e.Runs[0].PeakMemory, e.Runs[1].PeakMemory; large < 128<<20 || runtime.GOOS == "linux" && next > large-(64<<20) {
		t.Errorf("a run of 128 MB peaked at %d, and the next at %d", large, next)
	}
}

func startSweep(t *testing.T, config, out string, prefix ...string) *exec.Cmd {
	t.Helper()
	words := append(prefix, machine.Executable(), "sweep", config, out)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Stderr = new(strings.Builder)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Process.Kill() })
	return cmd
}

func TestWorkersDieWithTheirParent(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	file := filepath.Join(dir, "processes")
	cmd := startSweep(t, writeFile(t, filepath.Join(dir, "c.yaml"), small+"solvers: {name: fake, does: sleep, file: "+file+"}"), dir)
	eventually(t, "the solver starts", func() bool { text, _ := os.ReadFile(file); return len(text) > 0 })
	_, _ = cmd.Process.Kill(), cmd.Wait()
	awaitEnd(t, file)
}

func TestSweepSurvivesTwentyKills(t *testing.T) {
	t.Parallel()
	const kills, trials = 20, 20*(runsBeforePause+2)/4 + 1
	dir, text := t.TempDir(), strings.Replace(pair, "trials: 3", fmt.Sprint("trials: ", trials), 1)
	config, folder := writeFile(t, filepath.Join(dir, "c.yaml"), text), filepath.Join(dir, "small")
	size := func() (bytes int64) {
		entries, _ := os.ReadDir(filepath.Join(folder, "_store", "runs"))
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil {
				bytes += info.Size()
			}
		}
		return bytes
	}
	rng := rand.New(rand.NewPCG(6, 6))
	for kill := range kills {
		cmd := startSweep(t, config, dir)
		if kill%4 == 0 {
			time.Sleep(time.Duration(rng.IntN(40)) * time.Millisecond) // while it plans, or starts its workers
		} else {
			target := size() + 1 + rng.Int64N(runsBeforePause*800)
			eventually(t, "some runs are stored", func() bool { return size() >= target })
		}
		_ = cmd.Process.Kill()
		if err := cmd.Wait(); err == nil || err.Error() != "signal: killed" {
			t.Fatalf("kill %d came too late: %v %s", kill, err, cmd.Stderr)
		}
	}
	before := storedLines(t, folder)
	resumed, computed := sweep(t, isolated(dir), plan(t, text))
	unbroken, _ := sweep(t, Runner{Out: t.TempDir()}, plan(t, text))
	if essence(t, resumed) != essence(t, unbroken) || len(resumed.Runs) != 4*trials {
		t.Error("the records differ from those of an unbroken sweep")
	}
	if lines := storedLines(t, folder); lines != 4*trials || computed != lines-before {
		t.Errorf("%d runs were stored as %d; %d were there, and %d more were computed", 4*trials, lines, before, computed)
	}
}

// A limit on the size of files stands in for a full disk: a write stores a part of its line, and fails.
func TestFullDisk(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cmd := startSweep(t, writeFile(t, filepath.Join(dir, "c.yaml"), pair), dir, "sh", "-c", `ulimit -f 12; exec "$0" "$@"`)
	if err := cmd.Wait(); err == nil || !strings.Contains(fmt.Sprint(cmd.Stderr), "storing a run") {
		t.Fatalf("got %v: %s", err, cmd.Stderr)
	}
	kept := storedLines(t, filepath.Join(dir, "small"))
	if e, computed := sweep(t, Runner{Out: dir}, plan(t, pair)); kept == 0 || computed != 12-kept || len(e.Runs) != 12 {
		t.Errorf("%d runs were kept, and %d more were computed", kept, computed)
	}
}

func TestEditingAScriptRerunsIt(t *testing.T) {
	dir := t.TempDir()
	config := writeFile(t, filepath.Join(dir, "c.yaml"), small+"solvers: [fake, {name: external, command: [sh, mine.sh, calls.log]}]")
	r := Runner{Out: t.TempDir()}
	for i, step := range []struct {
		script   string
		computed int
	}{{`echo >> "$1"; exit 4`, 2}, {`echo >> "$1"; exit 4`, 0}, {"exit 5", 1}} {
		writeFile(t, filepath.Join(dir, "mine.sh"), step.script)
		p, err := Load(config, Options{Extra: extra})
		if err != nil {
			t.Fatal(err)
		}
		e, computed := sweep(t, r, p)
		if reason := e.Runs[1].Reason; computed != step.computed || !strings.Contains(reason, "status "+step.script[len(step.script)-1:]) {
			t.Errorf("step %d computed %d runs: %s", i, computed, reason)
		}
	}
}

// slowToScore yields zeros whose entries take long to get.
type slowToScore struct{ *tensor.Dense }

func (slowToScore) Gather(dst []float64, _ tensor.Indices) {
	time.Sleep(1500 * time.Millisecond)
	clear(dst)
}

func (slowToScore) Iterate(_ context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	yield(solvers.Iterate{Model: slowToScore{tensor.NewDense(p.Shape()...)}})
	return nil
}
