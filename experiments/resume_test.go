package experiments

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lacuna-tc/lacuna/datasets/formats"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/tensor"
)

const pair = small + "solvers: [geomcg, precon-cg]\nsweep: {sampling.fraction: [0.4, 0.6]}\ntrials: 3\n"

func TestOnlyWhatChangedIsComputed(t *testing.T) {
	r := Runner{Out: t.TempDir()}
	for _, step := range []struct {
		name              string
		text              string
		set               []string
		computed, records int
	}{
		{"the first time", pair, nil, 12, 12},
		{"the same again", pair, nil, 0, 12},
		{"reordered and respelled", `{trials: 3, sweep: {sampling: {fraction: [60%, 4e-1]}}, solvers: [PreCon-CG, {name: geomcg, continuation: no}],
			stop: {iterations: 1e1, tolerance: 1.0e-12}, dataset: {rank: [2, 2, 2], kind: synthetic, shape: [8, 9, 10]}, name: small}`, nil, 0, 12},
		{"a label, title and output", pair, []string{"solvers.geomcg.label=ours", "title=New", "outputs=[{kind: table}]", "alone=true"}, 0, 12},
		{"one more trial", pair, []string{"trials=4"}, 4, 16},
		{"one more point", pair, []string{"sweep.sampling.fraction=[0.3, 0.4, 0.6]"}, 6, 18},
		{"one more solver", pair, []string{"solvers=[als, geomcg, precon-cg]"}, 6, 18},
		{"one solver's option", pair, []string{"solvers.geomcg.continuation=true"}, 6, 12},
		{"a twin under another label", pair, []string{"solvers=[geomcg, {name: geomcg, label: twin}]"}, 0, 12},
		{"a point on its own", pair, []string{"sweep=null", "sampling.fraction=0.4"}, 0, 6},
		{"a picture, which trial 0 lacks", pair, []string{"outputs=[{kind: slices}]"}, 4, 12},
		{"the picture dropped", pair, nil, 0, 12},
		{"another seed", pair, []string{"seed=2"}, 12, 12},
		{"another limit", pair, []string{"stop.time=1h"}, 12, 12},
	} {
		e, computed := sweep(t, r, plan(t, step.text, step.set...))
		if computed != step.computed || len(e.Runs) != step.records || e.Planned != step.records {
			t.Errorf("%s: computed %d and shows %d of %d; want %d and %d", step.name, computed, len(e.Runs), e.Planned, step.computed, step.records)
		}
	}
}

// If this fails, every store that users have is computed again.
func TestIdentityIsStable(t *testing.T) {
	p := plan(t, small+"solvers: [{name: geomcg, continuation: true, start: gaussian, stop: {time: 90}}]")
	if got, want := p.points[0].cells[0].setup, "754209044dfa0372f93e94fd"; got != want {
		t.Errorf("the setup is %s, and was %s", got, want)
	}
}

func TestFilesCountByTheirContents(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	draw := func() *tensor.Tucker { return tensor.RandomTucker([]int{6, 7, 8}, []int{2, 2, 2}, rng.Float64) }
	data, start := filepath.Join(dir, "data.npy"), filepath.Join(dir, "start.npz")
	newData := func() error { return formats.Write(data, &formats.Data{Dense: tensor.Full(draw())}) }
	newStart := func() error { return formats.WriteModel(start, draw()) }
	config := writeFile(t, filepath.Join(dir, "mine.yaml"), "dataset: {path: data.npy}\nsampling: {fraction: 0.6}\nrank: 2\nstop: {iterations: 3}\n"+
		"solvers: [geomcg, {name: precon-cg, start: start.npz}]")
	r := Runner{Out: t.TempDir()}
	for i, step := range []struct {
		change   func() error
		computed int
	}{
		{func() error { return errors.Join(newData(), newStart()) }, 2},
		{newStart, 1},
		{newData, 2},
		{func() error { config = filepath.Join(dir+"-moved", "mine.yaml"); return os.Rename(dir, dir+"-moved") }, 0},
	} {
		err := step.change()
		var p *Plan
		if err == nil {
			p, err = Load(config, Options{})
		}
		if err != nil {
			t.Fatal(err)
		}
		if e, computed := sweep(t, r, p); computed != step.computed || e.Runs[1].Details.Start != "given" || !e.Runs[0].NRMSE.Exists() {
			t.Errorf("step %d computed %d runs, want %d: %s", i, computed, step.computed, essence(t, e))
		}
	}
}

func TestDataThatChangesDuringASweepStopsIt(t *testing.T) {
	data := filepath.Join(t.TempDir(), "data.npy")
	write := func(first float64) {
		x := tensor.NewDense(5, 5, 5)
		x.Data[0] = first
		if err := formats.Write(data, &formats.Data{Dense: x}); err != nil {
			t.Fatal(err)
		}
	}
	write(1)
	p := plan(t, "solvers: fake", "dataset.path="+data)
	write(2)
	if _, err := isolated(t.TempDir()).Run(t.Context(), p); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Errorf("got %v", err)
	}
}

func TestRecordsDoNotDependOnJobsOrThreads(t *testing.T) {
	// It is large enough for the kernels to split their work.
	p := plan(t, pair, "dataset.shape=[40, 45, 50]", "trials=2", "stop.iterations=5", "solvers=[geomcg, precon-cg, adm]")
	first, _ := sweep(t, Runner{Out: t.TempDir(), Jobs: 1, Threads: 1}, p)
	for _, shares := range [][2]int{{1, 3}, {3, 1}, {2, 2}} {
		r := isolated(t.TempDir())
		r.Jobs, r.Threads = shares[0], shares[1]
		e, _ := sweep(t, r, p)
		if essence(t, e) != essence(t, first) {
			t.Errorf("the records differ with jobs and threads %v", shares)
		}
		shared := slices.ContainsFunc(e.Runs, func(r analysis.Run) bool { return r.SharedCores })
		if shared != (r.Jobs > 1) || e.Runs[0].Threads != r.Threads {
			t.Errorf("with jobs and threads %v, shared_cores is %v and threads is %d", shares, shared, e.Runs[0].Threads)
		}
	}
}

func TestComparisonsArePaired(t *testing.T) {
	e, _ := sweep(t, Runner{Out: t.TempDir()}, plan(t, pair))
	seen := map[results.Number]bool{}
	for runs := range slices.Chunk(e.Runs, 2) {
		a, b := runs[0], runs[1]
		if gap := a.Trace.TestError[0] - b.Trace.TestError[0]; a.Seeds != b.Seeds || a.SampleRMS != b.SampleRMS || !(gap*gap < 1e-24) {
			t.Errorf("the solvers of trial %d at %v had other samples or starts", a.Trial, a.Point)
		}
		seen[a.SampleRMS] = true
	}
	if len(seen) != 6 {
		t.Errorf("6 trials had %d problems", len(seen))
	}
}

func TestDamageCostsOnlyItsRun(t *testing.T) {
	p := plan(t, pair)
	for name, c := range map[string]struct {
		damage func(string) string
		lost   int
	}{
		"torn":          {func(s string) string { return s[:len(s)-100] }, 1},
		"a digit":       {func(s string) string { return strings.Replace(s, `"samples":288`, `"samples":289`, 1) }, 1},
		"a line ending": {func(s string) string { return strings.Replace(s, "\n", "x", 1) }, 1},
		"zeros":         {func(s string) string { return s[:200] + strings.Repeat("\x00", 100) + s[300:] }, 1},
		"rubbish":       {func(s string) string { return "{}\n" + s + "\xff\xfe" }, 0},
	} {
		var log strings.Builder
		r := Runner{Out: t.TempDir(), Log: &log}
		whole, _ := sweep(t, r, p)
		for path, text := range runFiles(t, r.Folder(p)) {
			writeFile(t, path, c.damage(text))
		}
		stored, err := results.Open(r.Folder(p))
		if err != nil {
			t.Fatal(err)
		}
		if progress := stored.Progress(); progress.Pending != c.lost || len(progress.Warnings) == 0 {
			t.Errorf("%s: %+v", name, progress)
		}
		mended, computed := sweep(t, r, p)
		if computed != c.lost || essence(t, mended) != essence(t, whole) || !strings.Contains(log.String(), "damaged") || mended.Warnings != nil {
			t.Errorf("%s: computed %d, logged %q, and still warns %q", name, computed, &log, mended.Warnings)
		}
	}
}

func TestPlanFile(t *testing.T) {
	r, p := Runner{Out: t.TempDir()}, plan(t, pair)
	sweep(t, r, p)
	path := filepath.Join(r.Folder(p), "_store", "plan.json")
	writeFile(t, path, `{"format":1,"mani`)
	if e, computed := sweep(t, r, p); computed != 0 || len(e.Runs) != 12 {
		t.Errorf("a damaged plan cost %d runs", computed)
	}
	writeFile(t, path, `{"format":2}`)
	if _, err := r.Run(t.Context(), p); !errors.Is(err, store.ErrNewer) {
		t.Errorf("a newer format gave %v", err)
	}
}

func TestAnotherVersionIsFlagged(t *testing.T) {
	r, p := Runner{Out: t.TempDir()}, plan(t, pair)
	w := store.NewWriter(r.Folder(p), "")
	old := store.Head{ID: store.ID{Setup: p.points[0].cells[0].setup}, Status: "converged", Version: "old"}
	if err := errors.Join(os.MkdirAll(filepath.Join(r.Folder(p), "_store", "runs"), 0o777), w.Append(old, []byte(`{"version":"old"}`)), w.Close()); err != nil {
		t.Fatal(err)
	}
	if e, computed := sweep(t, r, p); computed != 11 || len(e.Warnings) != 1 || e.Runs[0].Version == e.Version {
		t.Errorf("computed %d, with warnings %q", computed, e.Warnings)
	}
	r.RerunOutdated = true
	if e, computed := sweep(t, r, p); computed != 1 || e.Warnings != nil || e.Runs[0].Version != e.Version {
		t.Errorf("computed %d again, with warnings %q", computed, e.Warnings)
	}
}

func TestTwoCommandsOnOneFolder(t *testing.T) {
	r, p := Runner{Out: t.TempDir()}, plan(t, pair, "trials=20")
	var group sync.WaitGroup
	for range 2 {
		group.Go(func() {
			if stored, err := r.Run(t.Context(), p); err != nil || stored.Progress().Pending != 0 {
				t.Errorf("a command ended early: %v", err)
			}
		})
	}
	group.Wait()
	if lines := storedLines(t, r.Folder(p)); lines != 80 {
		t.Errorf("80 runs were stored as %d", lines)
	}
}

func TestInterruptionKeepsTheFinishedRuns(t *testing.T) {
	r, p := isolated(t.TempDir()), plan(t, pair)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	finished := 0
	r.Progress = func(done, _, _ int) {
		if finished = done; done != 5 {
			return
		}
		cancel()
		stored, err := results.Open(r.Folder(p))
		if err != nil || !store.Busy(r.Folder(p)) || stored.Progress().Pending > 7 || stored.Progress().Left <= 0 {
			t.Errorf("the sweep does not show while it runs: %v", err)
		}
	}
	if _, err := r.Run(ctx, p); !errors.Is(err, context.Canceled) || store.Busy(r.Folder(p)) {
		t.Fatalf("got %v", err)
	}
	if e, computed := sweep(t, r, p); computed != 12-finished || len(e.Runs) != 12 {
		t.Errorf("after %d runs, %d more were computed", finished, computed)
	}
}
