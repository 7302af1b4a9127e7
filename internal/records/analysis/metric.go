package analysis

import (
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Metric names a figure that can be read off a record.
type Metric string

// The metrics that outputs take by default. docs/outputs.md lists them all.
const (
	Residual          Metric = "residual"
	TestError         Metric = "test_error"
	Seconds           Metric = "seconds"
	Iterations        Metric = "iterations"
	SuccessRate       Metric = "success"
	ConvergenceFactor Metric = "convergence_factor"
	SecondsToAccuracy Metric = "seconds_to_accuracy"
)

// nature says how a metric behaves.
type nature int

const (
	// ofProblem is known whether or not the run came to an end.
	ofProblem nature = iota
	ofError
	// ofQuality is the higher the better.
	ofQuality
	ofWork
	ofTime
	// ofRate lies between 0 and 1, and gives a broken run a value of its own.
	ofRate
)

type definition struct {
	name   Metric
	label  string
	nature nature
	of     func(r *Run, s Success) float64
}

// definitions is filled by init, since the metrics of success look others up.
var definitions []definition

func init() {
	definitions = []definition{
		{Residual, "relative residual", ofError, func(r *Run, _ Success) float64 { return float64(r.Residual) }},
		{TestError, "relative test error", ofError, func(r *Run, _ Success) float64 { return float64(r.TestError) }},
		{"mse", "training MSE", ofError, func(r *Run, _ Success) float64 { return square(r.Residual * r.SampleRMS) }},
		{"test_mse", "test MSE", ofError, func(r *Run, _ Success) float64 { return square(r.TestError * r.TestRMS) }},
		{"nrmse", "NRMSE", ofError, func(r *Run, _ Success) float64 { return float64(r.NRMSE) }},
		{"rmse", "RMSE", ofError, func(r *Run, _ Success) float64 { return float64(r.RMSE) }},
		{"mae", "MAE", ofError, func(r *Run, _ Success) float64 { return float64(r.MAE) }},
		{"mape", "MAPE", ofError, func(r *Run, _ Success) float64 { return float64(r.MAPE) }},
		{"psnr", "PSNR (dB)", ofQuality, func(r *Run, _ Success) float64 { return float64(r.PSNR) }},
		{"ssim", "SSIM", ofQuality, func(r *Run, _ Success) float64 { return float64(r.SSIM) }},
		{"estimated_error", "estimated error", ofError, estimatedError},
		{"estimate_factor", "estimate off by a factor of", ofError, func(r *Run, s Success) float64 {
			return math.Exp(math.Abs(math.Log(estimatedError(r, s) / float64(r.TestError))))
		}},
		{Seconds, "seconds", ofTime, func(r *Run, _ Success) float64 { return float64(r.Seconds) }},
		{"seconds_per_iteration", "seconds per iteration", ofTime, secondsPerIteration},
		{SecondsToAccuracy, "seconds to accuracy", ofTime, secondsToAccuracy},
		{Iterations, "iterations", ofWork, func(r *Run, _ Success) float64 { return float64(r.Iterations) }},
		{"iterations_to_accuracy", "iterations to accuracy", ofWork, iterationsToAccuracy},
		{"peak_memory", "peak memory (MB)", ofWork, func(r *Run, _ Success) float64 { return positive(float64(r.PeakMemory) / 1e6) }},
		{SuccessRate, "success rate", ofRate, succeeded},
		{ConvergenceFactor, "convergence factor", ofRate, convergenceFactor},
		{"rank", "largest rank", ofProblem, largestRank},
		{"samples", "samples", ofProblem, func(r *Run, _ Success) float64 { return float64(r.Samples) }},
		{"fraction", "observed fraction", ofProblem, func(r *Run, _ Success) float64 { return float64(r.Samples) / tensor.Entries(r.Shape) }},
		{"oversampling", "oversampling", ofProblem, func(r *Run, _ Success) float64 { return float64(r.Samples) / r.dimension() }},
		{"storage_ratio", "model storage ratio", ofProblem, storageRatio},
		{"sample_storage_ratio", "sample storage ratio", ofProblem, func(r *Run, _ Success) float64 {
			return float64(r.Samples+r.Excluded) / tensor.Entries(r.Shape)
		}},
	}
}

func (m Metric) definition() definition {
	for _, d := range definitions {
		if d.name == m {
			return d
		}
	}
	return definition{label: string(m), of: func(*Run, Success) float64 { return math.NaN() }}
}

// Validate refuses a name that is no metric's.
func (m Metric) Validate() error {
	if m.definition().name != "" {
		return nil
	}
	names := make([]string, len(definitions))
	for i, d := range definitions {
		names[i] = string(d.name)
	}
	return strict.Unknown("metric", string(m), names)
}

// Label names the metric on an axis or over a column.
func (m Metric) Label() string { return m.definition().label }

// IsError reports whether the metric measures how far a model is from the data.
func (m Metric) IsError() bool { return m.definition().nature == ofError }

// UsesSuccess reports whether the metric depends on the rule for success.
func (m Metric) UsesSuccess() bool {
	return m == SuccessRate || strings.HasSuffix(string(m), "_to_accuracy")
}

// Of returns the metric of a run: NaN if there is none, and +Inf for an error or a cost of a run that broke down
// or never reached the accuracy, so that such a run counts as the worst and never flatters a median.
// For a quality, the worst is −Inf.
func (m Metric) Of(r *Run, s Success) float64 {
	d := m.definition()
	switch {
	case r.Status == solvers.Skipped:
		return math.NaN()
	case r.Broken() && d.nature == ofQuality:
		return math.Inf(-1)
	case r.Broken() && d.nature != ofProblem && d.nature != ofRate:
		return math.Inf(1)
	}
	return d.of(r, s)
}

// cost turns a value of the metric into one that is the lower the better, or into NaN if neither way is better.
func (m Metric) cost(value float64) float64 {
	switch nature := m.definition().nature; {
	case nature == ofProblem:
		return math.NaN()
	case nature == ofQuality || m == SuccessRate:
		return -value
	}
	return value
}

// text words a value. Papers tell methods apart by the fourth digit of some metrics.
func (m Metric) text(value float64) string {
	if slices.Contains([]Metric{"rmse", "mae", "mape", "psnr", "ssim"}, m) {
		return label.Digits(value, 4)
	}
	return label.Number(value)
}

// Trace returns the metric at the start and after each iteration, or nil if records do not follow it.
func (m Metric) Trace(r *Run) []float64 {
	var trace []results.Number
	switch m {
	case Residual, "mse", Iterations:
		trace = r.Trace.Residual
	case TestError, "test_mse":
		trace = r.Trace.TestError
	case Seconds:
		trace = r.Trace.Seconds
	default:
		return nil
	}
	values := make([]float64, len(trace))
	for k, x := range trace {
		switch m {
		case Iterations:
			values[k] = float64(k)
		case "mse":
			values[k] = square(x * r.SampleRMS)
		case "test_mse":
			values[k] = square(x * r.TestRMS)
		default:
			values[k] = float64(x)
		}
	}
	return values
}

// problemRank is the dataset's rank, or else the model's.
func (r *Run) problemRank() []int {
	if len(r.DataRank) > 0 {
		return r.DataRank
	}
	return r.Rank
}

func (r *Run) dimension() float64 {
	if len(r.DataRank) > 0 {
		return count(r.DataFamily, r.Shape, r.DataRank, tensor.Family.Dimension)
	}
	return count(r.Family, r.Shape, r.Rank, tensor.Family.Dimension)
}

// count asks the named family about a model, and gives NaN for a record that describes none.
func count(name string, shape, rank []int, of func(f tensor.Family, shape, rank []int) float64) float64 {
	family, err := tensor.FamilyNamed(name)
	if err != nil || len(rank) != family.RankLength(len(shape)) {
		return math.NaN()
	}
	return of(family, shape, rank)
}

func square(x results.Number) float64 { return float64(x * x) }

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return math.NaN()
}

func largest(sizes []int) float64 {
	if len(sizes) == 0 {
		return math.NaN()
	}
	return float64(slices.Max(sizes))
}

func largestRank(r *Run, _ Success) float64 { return largest(r.Rank) }

func estimatedError(r *Run, _ Success) float64 {
	if r.Details.EstimatedError == nil {
		return math.NaN()
	}
	return *r.Details.EstimatedError
}

// secondsPerIteration leaves out the set-up and the start, where the trace tells them apart.
func secondsPerIteration(r *Run, _ Success) float64 {
	if r.digest != nil {
		return r.digest.secondsPerIteration
	}
	if times := r.Trace.Seconds; len(times) > 1 {
		return float64(times[len(times)-1]-times[0]) / float64(len(times)-1)
	}
	return float64(r.Seconds) / positive(float64(r.Iterations))
}

// convergenceFactor is equation 18 of Kressner et al., over fewer than ten iterations if the run had fewer.
func convergenceFactor(r *Run, _ Success) float64 {
	if r.digest != nil {
		return r.digest.convergenceFactor
	}
	if r.Broken() {
		return 1
	}
	trace := r.Trace.TestError
	if !r.TestError.Exists() {
		trace = r.Trace.Residual
	}
	end := len(trace) - 1
	if end < 1 {
		return math.NaN()
	}
	steps := min(10, end)
	return min(math.Pow(float64(trace[end]/trace[end-steps]), 1/float64(steps)), 1)
}

// storageRatio counts the model's arrays and the entries that are kept apart.
func storageRatio(r *Run, _ Success) float64 {
	return (count(r.Family, r.Shape, r.Rank, tensor.Family.Stored) + float64(r.Excluded)) / tensor.Entries(r.Shape)
}
