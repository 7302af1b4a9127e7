package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Affine shows x as (x − shift[i]) / scale[i], where i is its index along one mode. A slice with a scale of 0 is a
// constant: it shows as zeros, and comes back as its shift whatever the model says.
type Affine struct {
	inPlace
	mode         int
	shift, scale []float64
	words        string
}

// Apply implements View.
func (a *Affine) Apply(samples *tensor.Sampled) *tensor.Sampled {
	return mapValues(samples, a.mode, func(i int32, x float64) float64 {
		if a.scale[i] == 0 {
			return 0
		}
		return (x - a.shift[i]) / a.scale[i]
	})
}

// Restore implements View.
func (a *Affine) Restore(values []float64, at tensor.Indices) {
	for s, i := range at[a.mode] {
		values[s] = values[s]*a.scale[i] + a.shift[i]
	}
}

// Undo implements View.
func (a *Affine) Undo(m tensor.Model) tensor.Model {
	return algebra.MapSlices(m, a.mode, a.scale, a.shift)
}

func (a *Affine) String() string { return a.words }

// InUnits divides each of the differences by the scale at its index. Those in constant slices become 0.
func (a *Affine) InUnits(differences []float64, at tensor.Indices) {
	for s, i := range at[a.mode] {
		if a.scale[i] == 0 {
			differences[s] = 0
		} else {
			differences[s] /= a.scale[i]
		}
	}
}

// OutOfUnits undoes InUnits.
func (a *Affine) OutOfUnits(differences []float64, at tensor.Indices) {
	for s, i := range at[a.mode] {
		differences[s] *= a.scale[i]
	}
}

// Levels returns the tensor that the view shows as zeros.
func (a *Affine) Levels(shape []int) tensor.Model {
	levels := algebra.Constant(shape, 1)
	levels.Factors[a.mode].SetCol(0, a.shift)
	return levels
}

// uniform treats all entries alike.
func uniform(shape []int, shift, scale float64) *Affine {
	mode := slices.Index(shape, slices.Min(shape))
	return &Affine{mode: mode, shift: slices.Repeat([]float64{shift}, shape[mode]), scale: slices.Repeat([]float64{scale}, shape[mode])}
}

// Scaled gives the samples a mean square of 1, and so keeps every rank.
func Scaled(samples *tensor.Sampled) *Affine {
	return uniform(samples.Shape, 0, cmp.Or(linalg.Norm(samples.Values)/math.Sqrt(float64(samples.Len())), 1))
}

// Standard takes units and levels out of the samples. Different quantities each get a mean of 0 and a variance of 1.
// Other data is measured from its least value, as counts and intensities are, and gets a mean square of 1.
func Standard(samples *tensor.Sampled, modes []part.Mode) *Affine {
	if mode, found := part.QuantitiesOf(modes); found {
		return standardSlices(samples, mode)
	}
	floor, squares := slices.Min(samples.Values), 0.0
	for _, x := range samples.Values {
		squares += (x - floor) * (x - floor)
	}
	return uniform(samples.Shape, floor, cmp.Or(math.Sqrt(squares/float64(samples.Len())), 1))
}

// Spreads returns the view whose scales are standard deviations: of each quantity, or of all the samples.
func Spreads(samples *tensor.Sampled, modes []part.Mode) *Affine {
	if mode, found := part.QuantitiesOf(modes); found {
		return standardSlices(samples, mode)
	}
	mean, deviation := stat.PopMeanStdDev(samples.Values, nil)
	return uniform(samples.Shape, mean, cmp.Or(deviation, 1))
}

// moments are those of each slice along a mode.
type moments struct {
	count, mean, deviation []float64
}

func sliceMoments(samples *tensor.Sampled, mode int) moments {
	n, index := samples.Shape[mode], samples.Index[mode]
	m := moments{count: make([]float64, n), mean: make([]float64, n), deviation: make([]float64, n)}
	// Welford's update loses no digits to a high level, and gives a constant slice a deviation of exactly 0.
	for s, i := range index {
		x := samples.Values[s]
		step := x - m.mean[i]
		m.count[i]++
		m.mean[i] += step / m.count[i]
		m.deviation[i] += step * (x - m.mean[i])
	}
	for i, count := range m.count {
		m.deviation[i] = math.Sqrt(m.deviation[i] / max(count, 1))
	}
	return m
}

func standardSlices(samples *tensor.Sampled, mode int) *Affine {
	m := sliceMoments(samples, mode)
	// An empty slice becomes the typical one.
	level, spread := stat.Mean(m.mean, m.count), stat.Mean(m.deviation, m.count)
	for i, count := range m.count {
		if count == 0 {
			m.mean[i], m.deviation[i] = level, spread
		}
	}
	return &Affine{mode: mode, shift: m.mean, scale: m.deviation, words: fmt.Sprintf("with the slices of mode %d standardised", mode+1)}
}

// ScaledSlices gives each slice along the mode a mean square of 1, and so keeps every rank.
func ScaledSlices(samples *tensor.Sampled, mode int) *Affine {
	m := sliceMoments(samples, mode)
	a := &Affine{mode: mode, shift: make([]float64, len(m.mean)), words: fmt.Sprintf("with the slices of mode %d scaled", mode+1)}
	for i, mean := range m.mean {
		a.scale = append(a.scale, cmp.Or(math.Hypot(mean, m.deviation[i]), 1))
	}
	return a
}

// Distortion returns how many times the largest magnitude in the view exceeds the least standard deviation of a
// quantity. A model that is fitted in the view sees the details of that quantity only to so many roundings.
func (a *Affine) Distortion(samples *tensor.Sampled, spreads *Affine) float64 {
	least := math.Inf(1)
	for i, spread := range spreads.scale {
		// Both views either run along the mode of the quantities, or treat all slices alike.
		if spread > 0 {
			least = min(least, spread/a.scale[min(i, len(a.scale)-1)])
		}
	}
	return floats.Norm(a.Apply(samples).Values, 2) / math.Sqrt(float64(samples.Len())) / least
}
