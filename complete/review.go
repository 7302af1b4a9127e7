package complete

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/numeric/holdout"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// review looks for every reason to doubt the result.
func (j *job) review(r *Result, inliers *tensor.Sampled, q quantities, constants constants) error {
	holes := j.someHoles()
	holes.Values = predict(r.answer.model, holes)
	if !linalg.Finite(holes.Values) {
		return errOverflow
	}
	r.answer.constants.apply(holes.Values, holes.Index)

	j.warnOfOutliers(r.Outliers, q, constants)
	j.warnOfEmptySlices()
	j.noteEmptyFibres()
	j.reviewRequest(r.Run)
	j.passOnWarnings(r.Run.Details.Notes)
	if j.survey != nil && !r.Run.Evidence.Exact {
		j.reviewFlaws(r)
	}
	j.warnOfPoorFills(r.Run.Evidence.Folds, q)
	j.warnOfCrowding(holes, inliers, q)
	if !r.Run.Evidence.Exact {
		j.warnOfWildValues(holes, r.answer.bounds, q)
		j.noteCeiling(holes, inliers, q)
	}
	j.noteBounds(r.answer.bounds, holes, inliers)
	return nil
}

// reviewRequest tells of options that did not do what the user may think.
func (j *job) reviewRequest(run solvers.Result) {
	samples := j.problem.Samples
	if j.Rank != nil && !j.needs().Rank {
		j.note("the solver finds its own rank, and needs no --rank")
	}
	if parameters := j.parameters(); parameters > float64(samples.Len()) {
		j.warn("a model of this rank has %.0f free parameters, which %d entries cannot determine; lower the rank", parameters, samples.Len())
	}
	if j.StartFrom != nil && run.Details.Start != solvers.Given {
		j.warn("the solver takes no start, so --start was not used; leave it out, or leave --solver out")
	}
	measured := j.holdout > 0 || j.survey != nil && len(run.Evidence.Folds) > 0
	if j.StartFrom != nil && measured {
		j.warn("if the start was fitted to these entries, the estimate of the error is too low; leave --start out to measure it")
	}
	if measured && !j.heldOutLikeHoles && j.storable() && holdout.Shaped(samples, j.problem.Region) {
		j.warn("the holes come in runs or blocks, but the error was measured on scattered entries, and may be larger inside them; " +
			"with --uncertainty, or without --rank, --solver and --holdout, it is measured on pieces like the holes")
	}
}

const (
	// A level is large if it is this many times the spread around it.
	largeLevel = 20
	// A fit has not suffered from a flaw of the data if its held-out error is below this share of the spread.
	unharmedShare = 0.1
)

// reviewFlaws warns of what misleads a solver that minimises a plain sum of squares, unless that was mended.
func (j *job) reviewFlaws(r *Result) {
	const leaveOut = "leave --rank and --solver out"
	v, folds := j.survey, r.Run.Evidence.Folds
	unharmed := len(folds) > 0 && v.miss(folds[0]) < unharmedShare

	if !v.mended {
		if wild := pick(v.samples, v.suspects(r.Run.Model)); wild != nil {
			j.warn("%s far from the rest, and the solver fitted %s like any other, which can spoil every filled value: %s; mark such values with --missing or --mask, or %s",
				plural(wild.Len(), "observed value lies", "observed values lie"), itOrThem(wild.Len()), j.nameEntries(wild.Values, wild.Index.At), leaveOut)
		}
		if v.mode > 0 && !unharmed {
			j.warn("the slices of mode %d seem to be in different units or at different levels: one varies %.3g times less than the whole, and the solver heeds the largest; "+
				"standardise each slice first, or %s", v.mode, v.contrast, leaveOut)
		}
	}
	if level, spreads := v.largestLevel(); spreads >= largeLevel && !unharmed {
		j.warn("values vary by only %.3g around a level of %.6g, which takes up a rank and sets the scale of the solver's tolerances; subtract the level first, or %s",
			level.spread, level.median, leaveOut)
	}
}

// storable reports whether a mark for each entry would take not much more room than the samples.
func (j *job) storable() bool {
	const entriesPerSample, few = 100, 1 << 16
	return tensor.Entries(j.observed.Shape) <= entriesPerSample*float64(j.observed.Len())+few
}

// knownEntries marks the observed entries in storage order. It returns nil unless the tensor is storable.
func (j *job) knownEntries() []bool {
	if !j.storable() {
		return nil
	}
	shape := j.observed.Shape
	known := make([]bool, int(tensor.Entries(shape)))
	for s := range j.observed.Values {
		known[j.observed.Index.Offset(s, shape)] = true
	}
	return known
}

// someHoles returns the positions that are filled, or enough of them at random to tell a share to under 1%.
func (j *job) someHoles() *tensor.Sampled {
	const enough = 20000
	shape, rng := j.observed.Shape, random.Stream(j.problem.Seed, "holes")
	known := j.knownEntries()
	if known == nil {
		drawn := &tensor.Sampled{Shape: shape, Index: tensor.NewIndices(len(shape), enough), Values: missing(enough)}
		for mode, column := range drawn.Index {
			for s := range column {
				column[s] = rng.Int32N(int32(shape[mode]))
			}
		}
		position.Lookup(drawn.Values, drawn.Index, j.observed.Index, j.observed.Values)
		return drawn.Select(func(s int) bool { return math.IsNaN(drawn.Values[s]) && j.domain.has(drawn.Index, s) })
	}
	holes := &tensor.Sampled{Shape: shape, Index: tensor.NewIndices(len(shape), 0)}
	share := enough / float64(len(known)-j.observed.Len())
	for offset, at := range everyPosition(shape) {
		for s := range at.Len() {
			if !known[offset+s] && rng.Float64() < share && j.domain.has(at, s) {
				holes.Add(0, at.At(s)...)
			}
		}
	}
	return holes
}

// warnOfWildValues names the filled values that lie further beyond the observed range than that range is wide. A model
// that has fitted a few samples too closely gives such values, and a holdout seldom meets them.
func (j *job) warnOfWildValues(holes *tensor.Sampled, b bounds, q quantities) {
	bounded := &tensor.Sampled{Shape: holes.Shape, Index: holes.Index, Values: slices.Clone(holes.Values)}
	b.apply(bounded.Values, bounded.Index)
	wild := bounded.Select(func(s int) bool {
		m, v := q.stats[q.of(bounded.Index, s)], bounded.Values[s]
		return m.count >= fewestHoles && m.min < m.max && max(m.min-v, v-m.max) > m.max-m.min
	})
	if wild.Len() == 0 {
		return
	}
	cure := "set --bounds if such values cannot be"
	if j.survey != nil {
		cure = "try a lower rank, or leave --rank and --solver out"
	}
	j.warn("some filled values lie far beyond all observed ones, such as %s; %s", j.nameEntries(wild.Values[:1], wild.Index.At), cure)
}

const (
	// An edge is the outer tenth of the observed values, and so would hold a tenth of holes that fell at random.
	edgeShare = 0.1
	// crowdedShare of the filled values at one edge is too many for chance, given fewestHoles.
	crowdedShare, fewestHoles = 0.5, 20
)

// warnOfCrowding tells of a quantity whose filled values crowd at one edge of its observed ones, as when a sensor
// saturates. It names the worst.
func (j *job) warnOfCrowding(holes, inliers *tensor.Sampled, q quantities) {
	byQuantity := func(samples *tensor.Sampled) [][]float64 {
		values := make([][]float64, len(q.stats))
		for s, v := range samples.Values {
			k := q.of(samples.Index, s)
			values[k] = append(values[k], v)
		}
		return values
	}
	var crowds []crowd
	observed := byQuantity(inliers)
	for k, filled := range byQuantity(holes) {
		if min(len(filled), len(observed[k])) >= fewestHoles {
			crowds = append(crowds, crowdsAtEdges(k, filled, observed[k])...)
		}
	}
	if len(crowds) == 0 {
		return
	}
	worst, where := slices.MaxFunc(crowds, func(a, b crowd) int { return cmp.Compare(a.share, b.share) }), ""
	if q.mode > 0 {
		where = " in " + j.nameSlices(q.mode-1, []int{worst.quantity})
	}
	j.warn("%s of the filled values%s are %s %.4g, against a tenth of the observed ones; find out why they are missing: "+
		"if it is because of their values, as when a sensor saturates, the error is likely to be far above any estimate",
		input.Percent(worst.share), where, worst.side, worst.limit)
}

// crowd is the share of a quantity's filled values that lie on one side of a limit.
type crowd struct {
	quantity     int
	side         string
	limit, share float64
}

func crowdsAtEdges(quantity int, filled, observed []float64) (crowds []crowd) {
	sorted := sortedSome(observed, nil)
	tail := int(edgeShare * float64(len(sorted)))
	least, greatest := sorted[0], sorted[len(sorted)-1]
	for _, edge := range []struct {
		side        string
		sign, limit float64
	}{{"above", 1, sorted[len(sorted)-1-tail]}, {"below", -1, sorted[tail]}} {
		// Where much of the data has one extreme value, such as 0, half of a good fill lies just beyond it.
		if edge.limit == least || edge.limit == greatest {
			continue
		}
		beyond := countIf(filled, func(v float64) bool { return edge.sign*(v-edge.limit) > 0 })
		if share := float64(beyond) / float64(len(filled)); share >= crowdedShare {
			crowds = append(crowds, crowd{quantity, edge.side, edge.limit, share})
		}
	}
	return crowds
}
