package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
)

// Success says when a run has recovered the tensor.
type Success struct {
	Metric     Metric  `yaml:"metric" json:"metric,omitempty" doc:"test_error, residual, mse, test_mse or nrmse (default test_error, or residual where there are no test entries)"`
	Below      float64 `yaml:"below" json:"below,omitempty" doc:"the level that it must reach (default 1e-4)"`
	Iterations int     `yaml:"iterations" json:"iterations,omitempty" doc:"within this many iterations (default: at the end of the run)"`
}

// Validate reports a rule that makes no sense.
func (s Success) Validate() error {
	switch {
	case !(s.Below >= 0):
		return errors.New("below must be positive")
	case s.Iterations < 0:
		return errors.New("iterations must be positive")
	}
	return oneOf("metric", cmp.Or(s.Metric, TestError), TestError, Residual, "mse", "test_mse", "nrmse")
}

// String gives the rule in words.
func (s Success) String() string {
	text := fmt.Sprintf("%s ≤ %s", cmp.Or(s.Metric, TestError).Label(), label.Exact(s.level()))
	if s.Iterations > 0 {
		text += " within " + label.Count(s.Iterations, "iteration")
	}
	return text
}

// Met reports whether the run was a success.
func (s Success) Met(r *Run) bool {
	if r.Broken() || r.Status == solvers.Skipped {
		return false
	}
	if s.Iterations > 0 {
		return s.reached(r) >= 0
	}
	return s.metric(r).Of(r, s) <= s.level()
}

func (s Success) level() float64 { return cmp.Or(s.Below, 1e-4) }

func (s Success) metric(r *Run) Metric {
	if s.Metric == "" && !r.TestError.Exists() {
		return Residual
	}
	return cmp.Or(s.Metric, TestError)
}

// reached returns the first iteration at which the level is known to be met, or -1 if none is within the limit.
func (s Success) reached(r *Run) int {
	if a, ok := r.digest.arrival(s); ok {
		return a.iteration
	}
	metric := s.metric(r)
	first := slices.IndexFunc(metric.Trace(r), func(x float64) bool { return x <= s.level() })
	if first < 0 && metric.Of(r, s) <= s.level() {
		first = r.Iterations
	}
	if s.Iterations > 0 && first > s.Iterations {
		return -1
	}
	return first
}

func succeeded(r *Run, s Success) float64 {
	if s.Met(r) {
		return 1
	}
	return 0
}

func iterationsToAccuracy(r *Run, s Success) float64 {
	if first := s.reached(r); first >= 0 {
		return float64(first)
	}
	return math.Inf(1)
}

func secondsToAccuracy(r *Run, s Success) float64 {
	if a, ok := r.digest.arrival(s); ok {
		return a.seconds
	}
	switch first := s.reached(r); {
	case first < 0:
		return math.Inf(1)
	case first < len(r.Trace.Seconds):
		return float64(r.Trace.Seconds[first])
	}
	return float64(r.Seconds)
}
