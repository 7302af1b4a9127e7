package complete

import (
	"cmp"
	"math"
	"runtime"

	"github.com/lacuna-tc/lacuna/complete/internal/interval"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Intervals from fewer held-out samples than this, or from fewer separate pieces, may well miss their coverage by 5%.
const fewestForIntervals, fewestPieces = 50, 10

// calibrate learns the intervals from the folds.
func (j *job) calibrate(r *Result, inliers *tensor.Sampled, q quantities) *interval.Model {
	evidence := r.Run.Evidence
	data := interval.Data{
		Samples: inliers, Folds: evidence.Folds, Axes: j.Axes, Mode: q.mode,
		Dense: j.storable(), Threads: cmp.Or(j.Threads, runtime.GOMAXPROCS(0)),
	}
	for _, m := range q.stats {
		unit := interval.Unit{Least: m.min, Mean: m.mean, Spread: m.spread()}
		if m.count < 2 {
			unit.Spread = r.Spread
		}
		data.Units = append(data.Units, unit)
	}
	if !evidence.Exact {
		model := interval.Calibrate(data)
		if r.Spread > 0 && (model.HeldOut < fewestForIntervals || model.Pieces < fewestPieces) {
			j.warn("the intervals rest on only %s in %s, so take their coverage of 90%% as rough",
				plural(model.HeldOut, "held-out entry", "held-out entries"), plural(model.Pieces, "piece", "pieces"))
		}
		return model
	}
	// The folds of an exact fit, if there are any, date from before it became exact.
	miss := r.Error
	if math.IsNaN(miss) {
		miss = r.Run.Residual * j.problem.Unit()
	}
	return interval.Normal(data, miss/cmp.Or(r.Spread, 1))
}
