package analysis

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// halvingRun has a residual that halves for 20 iterations of 0.1 seconds each, after a start that took a second.
func halvingRun() Run {
	r := Run{Record: results.Record{
		Status: solvers.Converged, Shape: []int{201, 201, 201}, Rank: []int{5, 5, 5}, Samples: 406030, Excluded: 21 * 21 * 21,
		SampleRMS: 3, TestRMS: 4, NRMSE: results.Absent(),
	}}
	for k := range 21 {
		r.Iterations, r.Seconds, r.Residual = k, 1+results.Number(k)/10, results.Number(math.Pow(0.5, float64(k)))
		r.TestError = 2 * r.Residual
		r.Trace = extended(r)
	}
	return r
}

// extended returns the run's trace with its last iterate.
func extended(r Run) results.Trace {
	return results.Trace{
		Seconds: append(r.Trace.Seconds, r.Seconds), Residual: append(r.Trace.Residual, r.Residual), TestError: append(r.Trace.TestError, r.TestError),
	}
}

func TestMetrics(t *testing.T) {
	r := halvingRun()
	for metric, want := range map[Metric]float64{
		"mse": 9 * math.Pow(2, -40), "test_mse": 64 * math.Pow(2, -40), "seconds_per_iteration": 0.1, "convergence_factor": 0.5,
		"success": 1, "iterations_to_accuracy": 15, "seconds_to_accuracy": 2.5, "oversampling": 406030.0 / 3065, "fraction": 0.05,
		// Kressner et al. print 0.15% and 5.1%.
		"storage_ratio": 0.0015271, "sample_storage_ratio": 0.051140,
	} {
		if got := metric.Of(&r, Success{}); !(math.Abs(got/want-1) < 1e-4) {
			t.Errorf("%s is %v, want %v", metric, got, want)
		}
	}
	for rule, want := range map[Success]bool{
		{Below: 1e-6}: false, {Metric: Residual, Below: 1e-6}: true, {Iterations: 14}: false, {Iterations: 15}: true, {Metric: "nrmse", Below: 1}: false,
	} {
		if rule.Met(&r) != want {
			t.Errorf("%v: want %v", rule, want)
		}
	}
	r.Status = solvers.Diverged
	if !math.IsInf(Seconds.Of(&r, Success{}), 1) || (Success{}).Met(&r) || ConvergenceFactor.Of(&r, Success{}) != 1 {
		t.Error("a run that diverged does not count as the worst")
	}
}

// timedRuns has the solvers fast and slow at three sizes. fast takes n·(1, 2, 6) seconds in its three trials, and
// slow takes n² in each.
func timedRuns() *Experiment {
	e := &Experiment{Manifest: results.Manifest{
		Name: "timed", Scale: "quick", Trials: 3, Solvers: []results.Series{{Solver: "geomcg", Label: "fast"}, {Solver: "adm", Label: "slow"}},
		Sweep: []results.Axis{{Key: "dataset.shape", Values: []results.Value{"[10,10,10]", "[20,20,20]", "[40,40,40]"}}},
	}}
	for _, size := range e.Sweep[0].Values {
		n, _ := size.Float()
		for trial, factor := range []float64{1, 2, 6} {
			for i, seconds := range []float64{n * factor, n * n} {
				r := halvingRun()
				r.Point, r.Trial, r.Label, r.Seconds = results.Point{"dataset.shape": size}, trial, e.Solvers[i].Label, results.Number(seconds)
				e.Runs = append(e.Runs, r)
			}
		}
	}
	e.Planned = len(e.Runs)
	return e
}

func TestTableInEveryFormat(t *testing.T) {
	e := timedRuns()
	e.Version, e.Solvers[1].Label = "v2", "=a|b_%"
	for i := range e.Runs {
		if e.Runs[i].Version = "v2"; i%2 == 1 {
			e.Runs[i].Label = e.Solvers[1].Label
		}
	}
	e.Runs[0].Status, e.Runs[0].Reason = solvers.Failed, "out of memory\nstack"
	e.Runs[1].SharedCores, e.Runs[7].Version, e.Runs[7].Seconds = true, "v1", 1e-5
	e.Runs = slices.Delete(e.Runs, 6, 7)
	table := e.Table(Output{Metrics: []Metric{Seconds, SuccessRate}, Across: "dataset.shape", Where: results.Point{"dataset.shape": "[10,20]"}})

	var markdown, csv, latex, text strings.Builder
	if err := cmp.Or(table.WriteMarkdown(&markdown), table.WriteCSV(&csv), table.WriteLaTeX(&latex), table.WriteText(&text)); err != nil {
		t.Fatal(err)
	}
	for got, wanted := range map[string][]string{
		markdown.String(): {
			"| solver | size 10³: seconds | size 10³: successes |",
			"| fast | 60† (20 – ∞) | 2/3† | 80‡ (40 – 120) | 2/2‡ |",
			`| =a\|b\_% | 100\* | 3/3 | 400§ (1.00e-5 – 400) | 3/3 |`,
			"Incomplete: 11 of 12 runs have finished.", "fast: 1 of 5 runs failed (out of memory).", "§ Timed with another version.",
		},
		csv.String():   {"solver,size 10³: seconds,size 10³: seconds_min,", "fast,60,20,Inf,2,3,1,0,0,80,40,120,2,2,0,0,1\n", "'=a|b_%,100,"},
		latex.String(): {`\cmidrule(lr){2-3}\cmidrule(lr){4-5}`, `=a\textbar{}b\_\% & 100\textsuperscript{{*}}`, `($1.00{\times}10^{-5}$ -- 400)`},
		text.String():  {"│ =a|b_% │", "size 10³", "(40 – 120)"},
	} {
		for _, want := range wanted {
			if !strings.Contains(got, want) {
				t.Errorf("%q is not in\n%s", want, got)
			}
		}
	}
}

func TestATableWithoutSpreadsStillSaysWhatItShows(t *testing.T) {
	table := timedRuns().Table(Output{Metrics: []Metric{Seconds}, HideSpread: true})
	if cell := table.Rows[0][2]; cell.String() != "20" || !slices.Equal(cell.Numbers, []float64{20, 10, 60}) || !slices.Equal(table.Notes, []string{"Median of 3 trials."}) {
		t.Errorf("got %+v, with the notes %q", cell, table.Notes)
	}
}

func TestDefaultOutputsSuitTheSweep(t *testing.T) {
	three := []results.Value{"1", "2", "3"}
	one, two := []results.Axis{{Key: "a.b", Values: three}}, []results.Axis{{Key: "a.b", Values: three}, {Key: "a.c", Values: three}}
	for want, m := range map[string]Experiment{
		"convergence-iterations convergence-seconds table":       {},
		"sweep convergence-iterations convergence-seconds table": {Manifest: results.Manifest{Sweep: one}},
		"phase boundary profile table":                           {Manifest: results.Manifest{Sweep: two, Trials: 2}},
		"boundary table":                                         {Manifest: results.Manifest{Sweep: two, Search: "a.b"}},
		"table table-2 index-2":                                  {Presentation: Presentation{Outputs: []Output{{Kind: "table"}, {Kind: "table"}, {Kind: "table", Name: "index"}}}},
	} {
		m.Solvers = timedRuns().Solvers
		var names []string
		for _, o := range m.Shown() {
			if names = append(names, o.Name); m.Search != "" && o.Y != m.Search && o.Boundary != m.Search {
				t.Errorf("%s does not show the searched key", o.Name)
			}
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFindBoundary(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		tallies []Tally
		want    Boundary
	}{
		{[]Tally{{3, 5, 5}, {1, 0, 5}, {2, 0, 5}, {4, 5, 5}}, Boundary{2.5, 2, 3, false}},
		{[]Tally{{1, 5, 5}, {2, 3, 4}, {3, 0, 5}}, Boundary{2 + 1.0/3, 1, 3, true}},
		{[]Tally{{1, 0, 1}, {2, 1, 1}}, Boundary{1.5, -inf, inf, false}},
		{[]Tally{{1, 0, 5}, {2, 0, 5}}, Boundary{results.Absent(), 2, inf, false}},
		{nil, Boundary{results.Absent(), -inf, inf, false}},
	} {
		got := FindBoundary(c.tallies)
		if got.At.Exists() != c.want.At.Exists() || math.Abs(float64(got.At-c.want.At)) > 1e-12 ||
			got.Low != c.want.Low || got.High != c.want.High || got.Falling != c.want.Falling {
			t.Errorf("%v: got %v, want %v", c.tallies, got, c.want)
		}
	}
}

func TestBoundaryIntervalCoversTheTruth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const repeats = 400
	for _, steepness := range []float64{0.5, 2, 10} {
		covered := 0
		for range repeats {
			truth := 4 + 3*random.Float64()
			var tallies []Tally
			for x := range 12 {
				tally := Tally{At: float64(x), Runs: 5}
				for range tally.Runs {
					if random.Float64() < 1/(1+math.Exp(steepness*(truth-tally.At))) {
						tally.Successes++
					}
				}
				tallies = append(tallies, tally)
			}
			if b := FindBoundary(tallies); b.Low <= truth && truth <= b.High {
				covered++
			}
		}
		if covered < 0.95*repeats {
			t.Errorf("at steepness %v, %d of %d intervals hold the truth", steepness, covered, repeats)
		}
	}
}

func TestNewSlice(t *testing.T) {
	truth := tensor.NewDense(2, 3, 2)
	for i := range truth.Data {
		truth.Data[i] = float64(i)
	}
	samples := &tensor.Sampled{Shape: truth.Shape, Index: tensor.NewIndices(3, 0)}
	samples.Add(11, 1, 2, 1)
	samples.Add(0, 0, 0, 0)
	s := NewSlice(results.Cut{Mode: 2, Index: 3}, truth.Gather, samples, tensor.NewDense(2, 3, 2))
	if s.Place != "[:, 3, :]" || s.Low != 4 || s.High != 11 || !slices.Equal(s.Original, []byte{1, 37, 219, 255}) ||
		!slices.Equal(s.Observed, []byte{0, 0, 0, 255}) || !slices.Equal(s.Recovered, []byte{1, 1, 1, 1}) {
		t.Errorf("%+v", s)
	}
	if s := NewSlice(results.Cut{}, nil, nil, tensor.NewDense(2000, 3)); s.Rows != 500 || s.Columns != 3 || len(s.Original) != 0 {
		t.Errorf("a long matrix gives %d×%d", s.Rows, s.Columns)
	}
}
