package analysis

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

func randomRun(rng *rand.Rand) Run {
	r := Run{Record: results.Record{Status: solvers.Stalled, Residual: 1, TestError: 1, NRMSE: results.Absent()}}
	r.Trace = results.Trace{Seconds: []results.Number{}, Residual: []results.Number{}, TestError: []results.Number{}}
	if rng.IntN(5) == 0 {
		r.TestError = results.Absent()
	}
	for r.Iterations = range rng.IntN(14) {
		r.Seconds, r.Residual, r.TestError = r.Seconds+results.Number(rng.Float64()), r.Residual*results.Number(rng.Float64()), r.TestError*results.Number(rng.Float64())
		r.Trace = extended(r)
	}
	return r
}

func TestALargeExperimentDropsTracesAndKeepsItsMetrics(t *testing.T) {
	const trials = mostTraces + 200
	folder, rng := t.TempDir(), rand.New(rand.NewPCG(3, 4))
	report, _ := json.Marshal(Presentation{
		Success: Success{Iterations: 10}, Outputs: []Output{{Accuracy: 0.1}}, Claims: []Claim{{Accuracy: 0.01}},
	})
	manifest, _ := json.Marshal(results.Manifest{Solvers: []results.Series{{Solver: "a", Label: "a"}}, Trials: trials, Report: report})
	unlock, err := store.Lock(t.Context(), folder, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	w, whole := store.NewWriter(folder, ""), make([]Run, trials)
	for trial := range whole {
		whole[trial] = randomRun(rng)
		text, _ := json.Marshal(whole[trial])
		err = errors.Join(err, w.Append(store.Head{ID: store.ID{Setup: "s", Trial: trial}}, text))
	}
	plan := &store.Plan{Manifest: manifest, Points: []store.Point{{Values: []byte("{}"), Cells: []store.Cell{{Setup: "s", Trials: trials}}}}}
	if err := errors.Join(err, w.Close(), store.WritePlan(folder, plan)); err != nil {
		t.Fatal(err)
	}
	s, err := results.Open(folder)
	if err != nil {
		t.Fatal(err)
	}
	e, err := Load(s)
	if err != nil || len(e.Runs) != trials || e.Runs[mostTraces-1].Digested() {
		t.Fatalf("got %v", err)
	}
	for trial := mostTraces; trial < trials; trial++ {
		if r := &e.Runs[trial]; !r.Digested() || r.Trace.Residual != nil {
			t.Fatalf("trial %d has its trace", trial)
		}
		for _, d := range definitions {
			for _, accuracy := range []float64{0, 0.1, 0.01} {
				rule := Success{Iterations: 10, Below: accuracy}
				if got, want := d.name.Of(&e.Runs[trial], rule), d.name.Of(&whole[trial], rule); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
					t.Fatalf("%s at %v: got %v, want %v", d.name, accuracy, got, want)
				}
			}
		}
	}
}
