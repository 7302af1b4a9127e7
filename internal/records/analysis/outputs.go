package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Shown returns the experiment's outputs, or those that suit its sweep if it lists none. Each has its defaults
// filled in, with the metrics of a vertical axis in Metrics, and a name of its own.
func (e *Experiment) Shown() []Output {
	outputs := slices.Clone(e.Outputs)
	if len(outputs) == 0 {
		outputs = e.defaultOutputs()
	}
	// The store and the report have files of these names.
	taken := map[string]bool{"index": true, "report": true, "verdicts": true}
	for i := range outputs {
		o := &outputs[i]
		e.fillDefaults(o)
		stem := cmp.Or(o.Name, string(o.Kind))
		o.Name = stem
		for n := 2; taken[strings.ToLower(o.Name)]; n++ {
			o.Name = fmt.Sprint(stem, "-", n)
		}
		taken[strings.ToLower(o.Name)] = true
	}
	return outputs
}

// A default output is chosen only where it stays readable.
const (
	mostConvergencePanels = 6
	leastPhaseValues      = 3
	leastProfileProblems  = 10
)

func (e *Experiment) defaultOutputs() []Output {
	all := e.Select(nil, nil, 0)
	keys, points := longestFirst(all), 1
	for _, axis := range e.Sweep {
		points *= len(axis.Values)
	}
	var outputs []Output
	switch {
	case e.Search != "" && len(e.Sweep) > 1:
		return []Output{{Kind: BoundaryOutput}, {Kind: TableOutput}}
	case e.Search != "":
		return []Output{{Kind: SweepOutput, X: e.Search, Y: string(SuccessRate)}, {Kind: TableOutput}}
	case len(keys) >= 2 && len(all.Values(keys[1])) >= leastPhaseValues:
		outputs = append(outputs, Output{Kind: PhaseOutput})
		if _, y := e.phaseAxes(all, Output{}); len(e.Solvers) > 1 && checkNumeric(e.Sweep, y) == nil {
			outputs = append(outputs, Output{Kind: BoundaryOutput})
		}
	case len(keys) >= 1:
		outputs = append(outputs, Output{Kind: SweepOutput, Metrics: []Metric{e.errorMetric(), Seconds}})
	}
	if points <= mostConvergencePanels {
		outputs = append(outputs, Output{Kind: ConvergenceOutput, Name: "convergence-iterations"},
			Output{Kind: ConvergenceOutput, Name: "convergence-seconds", X: string(Seconds)})
	}
	if len(e.Solvers) > 1 && points*e.Trials >= leastProfileProblems {
		outputs = append(outputs, Output{Kind: ProfileOutput})
	}
	return append(outputs, Output{Kind: TableOutput})
}

func longestFirst(s Selection) []string {
	keys := s.Varying()
	slices.SortStableFunc(keys, func(a, b string) int { return len(s.Values(b)) - len(s.Values(a)) })
	return keys
}

func (e *Experiment) fillDefaults(o *Output) {
	switch o.Kind {
	case ConvergenceOutput, SweepOutput:
		if len(o.Metrics) == 0 {
			o.Metrics = []Metric{cmp.Or(Metric(o.Y), e.errorMetric())}
		}
		if o.Kind == ConvergenceOutput {
			o.X = cmp.Or(o.X, string(Iterations))
		} else {
			o.X = cmp.Or(o.X, firstKey(e.Select(o.Solvers, o.Where, 0), o.Lines))
		}
	case PhaseOutput, BoundaryOutput:
		o.X, o.Y = e.phaseAxes(e.Select(o.Solvers, o.Where, 0), *o)
		o.Metric = cmp.Or(o.Metric, SuccessRate)
	case ProfileOutput:
		o.Metric = cmp.Or(o.Metric, SecondsToAccuracy)
	case TableOutput:
		if len(o.Metrics) == 0 {
			o.Boundary = cmp.Or(o.Boundary, e.Search)
		}
		if len(o.Metrics) == 0 && o.Boundary == "" {
			o.Metrics = []Metric{e.errorMetric(), Iterations, Seconds, SuccessRate}
			if e.has("nrmse") && len(e.Data) > 0 && e.Runs[0].DataRank == nil {
				o.Metrics = slices.Insert(o.Metrics, 1, "nrmse")
			}
		}
	}
}

// firstKey returns the swept key with the most values, other than the one given.
func firstKey(s Selection, except string) string {
	keys := longestFirst(s)
	for _, axis := range s.Sweep {
		keys = append(keys, axis.Key)
	}
	return cmp.Or(slices.DeleteFunc(keys, func(key string) bool { return key == except })...)
}

// phaseAxes puts upwards the searched key, or else the one that sets the number of samples.
func (e *Experiment) phaseAxes(s Selection, o Output) (x, y string) {
	if y = o.Y; y == "" && o.X != e.Search {
		y = e.Search
	}
	x = cmp.Or(o.X, firstKey(s, y))
	y = cmp.Or(y, firstKey(s, x))
	if o.X == "" && o.Y == "" && e.Search == "" && strings.HasPrefix(x, "sampling.") {
		return y, x
	}
	return x, y
}

func (e *Experiment) errorMetric() Metric {
	if !e.has(TestError) && e.has(Residual) {
		return Residual
	}
	return TestError
}

func (e *Experiment) has(m Metric) bool {
	for i := range e.Runs {
		if results.Number(m.Of(&e.Runs[i], e.Success)).Exists() {
			return true
		}
	}
	return false
}

// Along returns the curve's height at each x, where the problem is that of the run beside it. A run may be nil.
func (c Curve) Along(xs []float64, runs []*Run) []float64 {
	formula, err := c.compile()
	ys := slices.Repeat([]float64{math.NaN()}, len(xs))
	for i, r := range runs {
		if err == nil && r != nil {
			ys[i] = formula.Eval(xs[i], largest(r.Shape), largest(r.problemRank()), float64(len(r.Shape)),
				tensor.Entries(r.Shape), r.dimension())
		}
	}
	return ys
}
