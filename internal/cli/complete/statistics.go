package complete

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/tensor"
)

// statistics returns those of the model, or nil if they were not asked for or the fit gave none.
func (j *Job) statistics(result *complete.Result, fitted bool) (*tensor.Statistics, error) {
	if !j.Statistics || !fitted {
		return nil, nil
	}
	model, ok := result.Run.Model.(tensor.Multilinear)
	if !ok {
		var err error
		if model, err = factored(result.Run.Model); err != nil {
			return nil, fmt.Errorf("--statistics needs the model in a factored form: %w", err)
		}
	}
	s := tensor.StatisticsOf(model)
	if math.IsNaN(s.Variance) || math.IsInf(s.Variance, 0) {
		return nil, errors.New("--statistics: the model's variance is not finite; try another solver or a lower rank")
	}
	return &s, nil
}

// printStatistics shows a row for each mode.
func (j *Job) printStatistics(w io.Writer, s *tensor.Statistics) error {
	fmt.Fprintf(w, "over all entries of the model: mean %.9g, variance %.6g, standard deviation %.6g\n", s.Mean, s.Variance, math.Sqrt(s.Variance))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "mode\tfirst-order Sobol index\ttotal Sobol index")
	for mode, first := range s.First {
		name := cmp.Or(escape.Line(j.data.ModeName(mode)), strconv.Itoa(mode+1))
		fmt.Fprintf(table, "%s\t%.6g\t%.6g\n", name, first, s.Total[mode])
	}
	return table.Flush()
}
