package plots

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

const hostile = `<b>50%_a|b</b> & $x "é×ρ" <script>document.title='broken'</script>`

func axis(key string, values ...any) results.Axis {
	a := results.Axis{Key: key}
	for _, v := range values {
		a.Values = append(a.Values, results.Value(fmt.Sprint(v)))
	}
	return a
}

// invented returns records that no solver made. The k-th solver succeeds from about 20·(k+1)·n samples.
func invented(names []string, trials int, sweep ...results.Axis) *analysis.Experiment {
	e := &analysis.Experiment{Manifest: results.Manifest{Name: "paper/fig", Sweep: sweep, Trials: trials, Command: "lacuna run x.yaml", Config: "name: x"}}
	for _, name := range names {
		e.Solvers = append(e.Solvers, results.Series{Solver: name, Label: name})
	}
	points := []results.Point{{}}
	for _, a := range sweep {
		var longer []results.Point
		for _, p := range points {
			for _, v := range a.Values {
				q := results.Point{a.Key: v}
				for key, value := range p {
					q[key] = value
				}
				longer = append(longer, q)
			}
		}
		points = longer
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, p := range points {
		for trial := range trials {
			for k, name := range names {
				e.Runs = append(e.Runs, analysis.Run{Record: inventedRun(p, trial, k, name, random)})
			}
		}
	}
	e.Planned = len(e.Runs)
	return e
}

func inventedRun(p results.Point, trial, k int, name string, random *rand.Rand) results.Record {
	n, samples := 50.0, 1e5
	if x, ok := p["dataset.shape"].Float(); ok {
		n = x
	}
	if x, ok := p["sampling.count"].Float(); ok {
		samples = x
	}
	r := results.Record{
		Point: p, Trial: trial, Solver: name, Label: name, Status: solvers.Converged, Shape: []int{int(n), int(n), int(n)},
		Rank: []int{5, 5, 5}, Samples: int(samples), NRMSE: results.Absent(), SampleRMS: 2, TestRMS: 2, Processor: "a processor", Threads: 1, Version: "v1",
	}
	rate := 0.3 + 0.025*float64(k) + 0.05*random.Float64()
	if samples < 20*float64(k+1)*n*(0.7+0.6*random.Float64()) {
		rate, r.Status = 0.99, solvers.MaxIterations
	}
	for i := 0; i <= 150 && (i == 0 || r.Residual > 1e-12); i++ {
		r.Iterations, r.Seconds, r.Residual = i, results.Number(1e-5*n*float64((k+1)*(i+1))), results.Number(math.Pow(rate, float64(i)))
		r.TestError = 2 * r.Residual
		r.Trace.Seconds, r.Trace.Residual = append(r.Trace.Seconds, r.Seconds), append(r.Trace.Residual, r.Residual)
		r.Trace.TestError = append(r.Trace.TestError, r.TestError)
	}
	return r
}

func inventedSlice() results.Slice {
	truth := tensor.NewDense(30, 40, 3)
	samples := &tensor.Sampled{Shape: truth.Shape, Index: tensor.NewIndices(3, 0)}
	for i := range 30 {
		for j := range 40 {
			if truth.Set(math.Sin(float64(i*j)/60), i, j, 1); (7*i+j*j)%3 == 0 {
				samples.Add(truth.At(i, j, 1), i, j, 1)
			}
		}
	}
	return analysis.NewSlice(results.Cut{}, truth.Gather, samples, truth)
}

// everyKind has an output of each kind, a run that failed, runs that are missing, and a hostile label.
func everyKind() *analysis.Experiment {
	e := invented([]string{"geomcg", "precon-cg", hostile}, 3,
		axis("dataset.shape", 20, 40, 80, 160), axis("sampling.count", 250, 500, 1000, 2000, 4000, 8000))
	e.Title, e.Caption, e.Config = hostile, hostile, hostile
	e.Data = []results.Source{{Name: "simulated " + hostile, Simulated: true, Credit: hostile}}
	e.Runs = e.Runs[:len(e.Runs)-11]
	e.Runs[46].Status, e.Runs[46].Reason = solvers.Diverged, hostile
	e.Runs[0].Slices, e.Runs[0].SingularValues = []results.Slice{inventedSlice()}, [][]float64{{9, 3, 1, 0.1}, {8, 1, 0}}
	small := results.Point{"dataset.shape": "20"}
	curves := []analysis.Curve{{Expression: "n*log(n)", Label: "n log n", Fit: true}, {Expression: "dimension"}}
	e.Outputs = []analysis.Output{
		{Kind: "convergence", Where: small, Title: hostile, XLabel: hostile},
		{Kind: "convergence", Where: small, Lines: "sampling.count", X: "seconds", Metrics: []analysis.Metric{"residual", "test_mse"}},
		{Kind: "sweep", X: "dataset.shape", Y: "seconds_per_iteration", Fit: true, Where: results.Point{"sampling.count": "4000"}},
		{Kind: "sweep", X: "sampling.count", Y: "seconds_to_accuracy"},
		{Kind: "phase", Curves: curves},
		{Kind: "phase", Metric: "convergence_factor", Solvers: []string{"geomcg"}},
		{Kind: "boundary", Fit: true},
		{Kind: "profile"},
		{Kind: "singular-values"},
		{Kind: "slices"},
		{Kind: "table", Where: small},
		{Kind: "table", Boundary: "sampling.count", Across: "dataset.shape"},
	}
	e.Claims = []analysis.Claim{
		{Says: hostile, Source: hostile, Kind: "ordering", Metric: "seconds", Solvers: []string{"geomcg", hostile}, Where: results.Point{"dataset.shape": "20", "sampling.count": "8000"}},
		{Says: "It is slow.", Kind: "at-least", Metric: "seconds", Printed: []float64{100}, Where: small},
		{Says: "It is fast.", Kind: "at-most", Metric: "seconds", Printed: []float64{100}},
	}
	return e
}
