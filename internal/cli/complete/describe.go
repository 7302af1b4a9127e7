package complete

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/records/outcome"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// describeInput is the first of the three lines.
func (j *Job) describeInput() string {
	shape := j.data.Shape()
	if j.summary.Missing == 0 {
		return fmt.Sprintf("%s: shape %s, and nothing is missing", j.Input, label.Shape(shape))
	}
	return fmt.Sprintf("%s: shape %s, %s missing, %d entries observed",
		j.Input, label.Shape(shape), input.Percent(j.summary.Missing/tensor.Entries(shape)), j.summary.Finite)
}

// describeFit is the second line: what was done, and how good it is.
func (j *Job) describeFit(result *complete.Result, elapsed time.Duration) string {
	run := result.Run
	var facts []string
	if run.Details.Method != "" {
		facts = append(facts, run.Details.Method)
	}
	if rank := outcome.Rank(run); rank != nil {
		facts = append(facts, "rank "+strings.ReplaceAll(label.Shape(rank), "×", ","))
	}
	// The iterations of a solver that chooses among methods are only its reports.
	if run.Details.Method == "" {
		facts = append(facts, fmt.Sprintf("%s after %s", run.Status, label.Count(run.Iterations, "iteration")), fmt.Sprintf("residual %.2g", run.Residual))
	}
	line := fmt.Sprintf("%s (%s) took %.2f s", j.name, strings.Join(facts, ", "), elapsed.Seconds())
	switch judged := judgedSlices(result); {
	case run.Status == solvers.Diverged:
	case len(judged) > 0:
		line += fmt.Sprintf("; estimated error %s of a slice's spread in the median, and %s at worst",
			percent(errorShare(result.Slices[judged[len(judged)/2]])), percent(errorShare(result.Slices[judged[0]])))
	case result.Noise > 0:
		line += fmt.Sprintf("; estimated error ±%s an entry, beside noise of ±%s in any reading, where the values vary by ±%s",
			label.Number(result.Error), label.Number(result.Noise), label.Number(result.Spread))
	case !math.IsNaN(result.Error):
		line += fmt.Sprintf("; estimated error ±%s an entry, where the values vary by ±%s", label.Number(result.Error), label.Number(result.Spread))
	case j.Start == "":
		line += "; error not estimated (--holdout 0.05 does that)"
	}
	return line
}

func errorShare(slice complete.SliceError) float64 { return slice.Error / slice.Spread }

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

// judgedSlices returns the quantities that vary and have an estimate, those with the greatest error for their spread first.
func judgedSlices(result *complete.Result) (indices []int) {
	for i, slice := range result.Slices {
		if slice.HeldOut > 0 && slice.Spread > 0 {
			indices = append(indices, i)
		}
	}
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(errorShare(result.Slices[b]), errorShare(result.Slices[a])) })
	return indices
}

// tell prints the error of each quantity, the notes and the warnings.
func (j *Job) tell(result *complete.Result) {
	j.tellSlices(result)
	j.note(result.Notes...)
	for _, warning := range result.Warnings {
		j.note("warning: " + warning)
	}
}

// tellSlices prints the error of each slice in its own units, or of the worst if they are many.
func (j *Job) tellSlices(result *complete.Result) {
	const mostListed = 20
	listed, which := judgedSlices(result), "each"
	switch {
	case len(listed) == 0:
		return
	case len(result.Slices) > mostListed:
		listed = listed[:min(len(listed), mostListed/2)]
		which = fmt.Sprintf("the worst %d of %d (--json has all)", len(listed), len(result.Slices))
	default:
		listed = make([]int, len(result.Slices))
		for i := range listed {
			listed[i] = i
		}
	}
	j.note(fmt.Sprintf("the slices of mode %d are different quantities; the estimated error of %s, in its own units:", result.Quantities, which))
	table := tabwriter.NewWriter(j.log, 0, 0, 2, ' ', 0)
	for _, i := range listed {
		slice, name := result.Slices[i], strconv.Quote(j.labelOf(result.Quantities-1, i))
		if j.options.Labels[result.Quantities-1] == nil {
			name = fmt.Sprintf("index %d", i)
		}
		switch {
		case slice.Spread == 0:
			fmt.Fprintf(table, "  %s\tconstant\t\n", name)
		case slice.HeldOut == 0:
			fmt.Fprintf(table, "  %s\tnot measured\tspread ±%s\n", name, label.Number(slice.Spread))
		default:
			fmt.Fprintf(table, "  %s\t±%s\tspread ±%s\n", name, label.Number(slice.Error), label.Number(slice.Spread))
		}
	}
	_ = table.Flush() // like the other notes, it is not worth failing for
}
