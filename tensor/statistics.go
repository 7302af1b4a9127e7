package tensor

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// Statistics describes a tensor as a function f of its indices, when those are independent and each is uniform over
// its mode.
type Statistics struct {
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
	// First has each mode's first-order Sobol index: the share of the variance that the mode explains by itself,
	// Var(E[f | i_k]) / Var(f).
	First []float64 `json:"first_order"`
	// Total has each mode's total Sobol index, which adds all its interactions: E[Var(f | the other indices)] / Var(f).
	Total []float64 `json:"total"`
}

// constantBelow is the ratio of the standard deviation to the mean under which a tensor varies only by rounding.
const constantBelow = 1e-14

// StatisticsOf computes them from the model's own arrays, without forming it. A constant has indices of 0.
//
// With M_k for the mean along mode k and D_k = I − M_k, and norms that are mean squares:
//
//	Var(f)  = Σ_k ‖M_1⋯M_{k−1}·D_k·f‖²
//	first_k = ‖D_k·Π_{j≠k} M_j·f‖² / Var(f)
//	total_k = ‖D_k·f‖² / Var(f)
//
// No difference of squares is taken, so a small index keeps its digits beside a large mean.
func StatisticsOf(m Multilinear) Statistics {
	order := len(m.Dims())
	s := Statistics{First: make([]float64, order), Total: make([]float64, order)}
	// averaged is M_1⋯M_{k−1}·f.
	averaged := m.Clone().(Multilinear)
	for mode := range order {
		s.Total[mode] = meanSquare(deviations(m, mode))
		term := deviations(averaged, mode)
		s.Variance += meanSquare(term)
		for later := mode + 1; later < order; later++ {
			average(term, later)
		}
		s.First[mode] = meanSquare(term)
		average(averaged, mode)
	}
	mean := make([]float64, 1)
	averaged.Gather(mean, NewIndices(order, 1))
	s.Mean = mean[0]

	scale := 1 / s.Variance
	if floor := constantBelow * s.Mean; s.Variance <= floor*floor {
		scale = 0
	}
	linalg.Scale(s.First, scale, s.First)
	linalg.Scale(s.Total, scale, s.Total)
	return s
}

func meanSquare(m Multilinear) float64 {
	rms := m.Normalize()
	return rms * rms
}

// average replaces m by M_mode·m.
func average(m Multilinear, mode int) {
	eachRowWithMean(m, mode, func(row, mean []float64) { copy(row, mean) })
}

// deviations returns D_mode·m.
func deviations(m Multilinear, mode int) Multilinear {
	m = m.Clone().(Multilinear)
	eachRowWithMean(m, mode, func(row, mean []float64) { linalg.Axpy(row, -1, mean) })
	return m
}

func eachRowWithMean(m Multilinear, mode int, change func(row, mean []float64)) {
	var mean []float64
	for rows := range m.carriers(mode) {
		mean = slices.Grow(mean[:0], rows.Cols)[:rows.Cols]
		clear(mean)
		for i := range rows.Rows {
			linalg.Axpy(mean, 1, rows.Row(i))
		}
		for j := range mean {
			mean[j] /= float64(rows.Rows)
		}
		for i := range rows.Rows {
			change(rows.Row(i), mean)
		}
	}
}
