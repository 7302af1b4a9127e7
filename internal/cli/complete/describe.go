package complete

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

func (j *Job) describeInput() string {
	shape := j.data.Shape()
	if j.summary.Missing == 0 {
		return fmt.Sprintf("%s: shape %s, and nothing is missing", j.Input, label.Shape(shape))
	}
	return fmt.Sprintf("%s: shape %s, %s missing, %d entries observed",
		j.Input, label.Shape(shape), input.Percent(j.summary.Missing/tensor.Entries(shape)), j.summary.Finite)
}

func (j *Job) describeFit(result solvers.Result, elapsed time.Duration) string {
	name := j.name
	if result.Details.Method != "" {
		name += " (" + result.Details.Method + ")"
	}
	var facts []string
	if rank := rankOf(result); rank != nil {
		facts = append(facts, "rank "+strings.ReplaceAll(label.Shape(rank), "×", ","))
	}
	if j.name != "auto" {
		facts = append(facts, fmt.Sprintf("%s after %d iterations", result.Status, result.Iterations), fmt.Sprintf("residual %.2g", result.Residual))
	}
	if e := result.Details.EstimatedError; e != nil {
		facts = append(facts, fmt.Sprintf("estimated error %.2g (relative; about ±%.2g an entry)", *e, *e*linalg.Norm(j.problem.Values())/math.Sqrt(float64(j.summary.Finite))))
	} else if j.Start == "" {
		facts = append(facts, "error not estimated (--holdout 0.05 does that)")
	}
	return fmt.Sprintf("%s: %s, %.2f s", name, strings.Join(facts, ", "), elapsed.Seconds())
}

// warnings are what is known before solving.
func (j *Job) warnings() []string {
	if j.summary.Missing == 0 {
		return []string{"nothing is missing; " + j.summary.Hint()}
	}
	warnings := j.emptySlices()
	if suspicion := j.summary.Suspicion(); suspicion != "" {
		warnings = append(warnings, "warning: "+suspicion)
	}
	if p := j.problem; p.Rank != nil && !solvers.NeedsOf(j.solver, solvers.Size{Shape: p.Shape(), Rank: p.Rank}).Rank {
		if j.Rank != nil {
			warnings = append(warnings, j.name+" finds its own rank, and needs no --rank")
		}
	} else if family := solvers.NeedsOf(j.solver, solvers.Size{Shape: p.Shape()}).Family; p.Rank != nil && family.Dimension(p.Shape(), p.Rank) > float64(p.Samples.Len()) {
		warnings = append(warnings, fmt.Sprintf("warning: a model of this rank has %d free parameters, which %d entries cannot determine; lower the rank",
			int(family.Dimension(p.Shape(), p.Rank)), p.Samples.Len()))
	}
	return warnings
}

func (j *Job) emptySlices() (warnings []string) {
	const mostNamed = 5
	samples := j.problem.Samples
	for mode, n := range samples.Shape {
		seen := make([]bool, n)
		for _, i := range samples.Index[mode] {
			seen[i] = true
		}
		var names []string
		empty, place := 0, slices.Repeat([]string{":"}, len(samples.Shape))
		for i := range seen {
			if seen[i] {
				continue
			}
			if empty++; empty <= mostNamed {
				place[mode] = input.IndexText(j.data, mode, i)
				names = append(names, "["+strings.Join(place, ", ")+"]")
			}
		}
		if empty == 0 {
			continue
		}
		list := "slice " + names[0]
		if empty > 1 {
			list = "slices " + strings.Join(names, ", ")
		}
		if empty > mostNamed {
			list += fmt.Sprintf(" and %d more", empty-mostNamed)
		}
		warnings = append(warnings, fmt.Sprintf("warning: mode %d has no observation in %s%s; "+
			"what is filled in there is a guess that no error estimate covers", mode+1, list, input.Counting(j.data, mode)))
	}
	return warnings
}

// caveats are what the user should know of the result.
func (j *Job) caveats(result solvers.Result) []string {
	caveats := slices.Clone(result.Details.Notes)
	if j.Start != "" && result.Details.Start != solvers.Given {
		caveats = append(caveats, fmt.Sprintf("warning: %s takes no start, so %s was not used", j.name, j.Start))
	}
	if j.Start != "" && j.holdout > 0 {
		caveats = append(caveats, "warning: if the start was fitted to these entries, the estimate of the error is too low")
	}
	e := result.Details.EstimatedError
	if e != nil && *e >= 0.9 && j.name != "auto" {
		caveats = append(caveats, "warning: the model predicts the entries set aside hardly better than zeros would; try a lower rank, or none")
	}
	if e != nil && j.holdout > 0 && j.data.Dense != nil && holesCluster(j.data.Dense, j.summary.Missing) {
		caveats = append(caveats, "the holes come in runs or blocks, but the estimate is for scattered entries: the error inside them may be larger")
	}
	return caveats
}

// holesCluster reports whether, along some mode, a hole is next to an observed entry less than half as often as
// scattered holes would be.
func holesCluster(x *tensor.Dense, missing float64) bool {
	observedShare := 1 - missing/float64(len(x.Data))
	for mode, n := range x.Shape {
		_, stride := linalg.Around(x.Shape, mode)
		var holes, edges float64
		for slab := range slices.Chunk(x.Data, n*stride) {
			for i, next := range slab[stride:] {
				if math.IsNaN(slab[i]) {
					if holes++; !math.IsNaN(next) {
						edges++
					}
				}
			}
		}
		if expected := holes * observedShare; expected >= 20 && edges < expected/2 {
			return true
		}
	}
	return false
}
