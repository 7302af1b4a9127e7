package experiments

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/results"
)

func TestBisectionCoversTheTrueBoundary(t *testing.T) {
	const repeats, trials = 300, 10
	rng := rand.New(rand.NewPCG(4, 4))
	for _, width := range []float64{0.1, 2, -2, 5} {
		covered, runs := 0, 0
		for range repeats {
			truth, b := 20+24*rng.Float64(), bisection{places: 65, refinements: 2}
			for probes := b.next(); len(probes) > 0; probes = b.next() {
				for _, place := range probes {
					for range trials {
						b.count(place, rng.Float64() < 1/(1+math.Exp((truth-float64(place))/width)))
						runs++
					}
				}
			}
			if found := analysis.FindBoundary(b.tallies); found.Low <= truth && truth <= found.High && found.High-found.Low < 64 {
				covered++
			}
		}
		share := float64(runs) / (repeats * 65 * trials)
		if t.Logf("width %v: covered %d of %d, on %.1f%% of a grid's runs", width, covered, repeats, 100*share); covered < repeats*95/100 || share > 0.2 {
			t.Fail()
		}
	}
}

const searched = `
dataset: {shape: [12, 12, 12], rank: 2, distribution: gaussian}
solvers: [geomcg]
stop: {tolerance: 1e-6, stagnation: 1e-3, iterations: 60}
search: {key: sampling.count, from: 50, to: 690}
trials: 8
`

func boundaryOf(e *analysis.Experiment, label string) analysis.Boundary {
	var tallies []analysis.Tally
	for _, part := range e.Select([]string{label}, nil, 0).Split("sampling.count") {
		tally := analysis.Tally{Runs: len(part.Runs)}
		tally.At, _ = part.Value("sampling.count").Float()
		for _, r := range part.Runs {
			if e.Success.Met(r) {
				tally.Successes++
			}
		}
		tallies = append(tallies, tally)
	}
	return analysis.FindBoundary(tallies)
}

func TestSearchAgreesWithAGrid(t *testing.T) {
	set, top := []string{"trials=8"}, 690.0
	if long {
		set, top = []string{"trials=20", "solvers=[geomcg, precon-cg]", "dataset.shape=[20, 20, 20]"}, 1330
	}
	set = append(set, fmt.Sprint("search.to=", top))
	search, searchRuns := sweep(t, Runner{Out: t.TempDir()}, plan(t, searched, set...))
	// Another seed keeps the grid from sharing the search's problems.
	grid, gridRuns := sweep(t, Runner{Out: t.TempDir()},
		plan(t, searched, append(set, "seed=1", "search=null", fmt.Sprintf("sweep.sampling.count={from: 50, to: %v, count: 65}", top))...))
	for _, series := range search.Solvers {
		found, want := boundaryOf(search, series.Label), boundaryOf(grid, series.Label)
		t.Logf("%s: the search finds %.0f (%v to %v), and the grid %.0f", series.Label, found.At, found.Low, found.High, want.At)
		if !(found.Low <= float64(want.At) && float64(want.At) <= found.High && found.High-found.Low < (top-50)/2) {
			t.Fail()
		}
	}
	if t.Logf("%d runs against %d", searchRuns, gridRuns); 5*searchRuns > gridRuns {
		t.Fail()
	}
}

func TestSearchResumes(t *testing.T) {
	// Its upper end asks for more samples than there are.
	p := plan(t, searched, "trials=3", "search.to=2000", "search.count=17", "sweep.dataset.rank=[1, 2]")
	unbroken, total := sweep(t, Runner{Out: t.TempDir()}, p)
	r := Runner{Out: t.TempDir(), Jobs: 1}
	for stop := 0; stop < 3; stop++ {
		ctx, cancel := context.WithCancel(t.Context())
		r.Progress = func(done, _, _ int) {
			if done == 7 {
				cancel()
			}
		}
		if _, err := r.Run(ctx, p); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		cancel()
		if stored, err := results.Open(r.Folder(p)); err != nil || stored.Progress().Pending == 0 {
			t.Fatalf("an unfinished search does not show as such: %v", err)
		}
	}
	resumed, computed := sweep(t, r, p)
	if essence(t, resumed) != essence(t, unbroken) || computed != total-21 || resumed.Planned != total {
		t.Errorf("computed %d after 21, and plans %d; an unbroken search takes %d", computed, resumed.Planned, total)
	}
}
