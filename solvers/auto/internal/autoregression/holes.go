package autoregression

import (
	"math"
	"math/rand/v2"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// The first times have no window that ends in them. This weak prior around the mean keeps their holes determined.
const openingPrecision = 1

// holes is the Gaussian posterior of the missing values. Its precision couples only holes that share a window, so it
// is stored by its envelope: row k has the columns from first[k] to k. Its Cholesky factor has the same envelope.
type holes struct {
	channels, lags int
	// cells are the holes' places in the series, in rising order, and starts[t] is the first hole at or after time t.
	cells, starts []int
	first         []int
	rows          [][]float64
}

func newHoles(missing [][]int, channels, lags int) *holes {
	h := &holes{channels: channels, lags: lags}
	size := 0
	for t, columns := range missing {
		h.starts = append(h.starts, len(h.cells))
		for _, j := range columns {
			first := h.starts[max(t-lags, 0)]
			size += len(h.cells) - first + 1
			h.cells, h.first = append(h.cells, t*channels+j), append(h.first, first)
		}
	}
	h.starts = append(h.starts, len(h.cells))
	storage := make([]float64, size)
	for k, first := range h.first {
		h.rows, storage = append(h.rows, storage[:k-first+1]), storage[k-first+1:]
	}
	return h
}

// solve returns the values of the holes that make Σₜ weights[t]·‖innovation of window t‖² least. It is one Newton
// step from their values in x, and leaves the factor of the precision in the rows.
func (h *holes) solve(f filter, x linalg.Mat, weights []float64) ([]float64, error) {
	windows := linalg.Mat{Rows: x.Rows - h.lags, Cols: f.matrix.Cols, Stride: h.channels, Data: x.Data}
	curvature := linalg.ProductTN(f.matrix, f.matrix)
	slopes := linalg.Product(f.innovations(windows), f.matrix)
	step := make([]float64, len(h.cells))
	for t := range windows.Rows {
		origin := t * h.channels
		for k := h.starts[t]; k < h.starts[t+h.lags+1]; k++ {
			step[k] -= weights[t] * slopes.At(t, h.cells[k]-origin)
			from, row := curvature.Row(h.cells[k]-origin), h.rows[k][h.starts[t]-h.first[k]:]
			for b, cell := range h.cells[h.starts[t] : k+1] {
				row[b] += weights[t] * from[cell-origin]
			}
		}
	}
	for k, cell := range h.cells[:h.starts[h.lags]] {
		h.rows[k][k-h.first[k]] += openingPrecision
		step[k] -= openingPrecision * (x.Data[cell] - f.centre[cell])
	}
	if !h.factorize() {
		return nil, linalg.ErrNotFinite
	}
	h.forward(step)
	h.backward(step)
	for k, cell := range h.cells {
		step[k] += x.Data[cell]
	}
	return step, nil
}

func (h *holes) factorize() bool {
	for k, row := range h.rows {
		for c := range row {
			// The envelope never widens to the left, so row j covers all of this row's earlier columns.
			j := h.first[k] + c
			other := h.rows[j][h.first[k]-h.first[j]:]
			row[c] -= linalg.Dot(row[:c], other[:c])
			switch {
			case j < k:
				row[c] /= other[c]
			case row[c] > 0:
				row[c] = math.Sqrt(row[c])
			default:
				return false
			}
		}
	}
	return true
}

// forward overwrites b with L⁻¹·b.
func (h *holes) forward(b []float64) {
	for k, row := range h.rows {
		last := len(row) - 1
		b[k] = (b[k] - linalg.Dot(row[:last], b[h.first[k]:k])) / row[last]
	}
}

// backward overwrites b with L⁻ᵀ·b.
func (h *holes) backward(b []float64) {
	for k := len(h.rows) - 1; k >= 0; k-- {
		last := len(h.rows[k]) - 1
		b[k] /= h.rows[k][last]
		linalg.Axpy(b[h.first[k]:k], -b[k], h.rows[k][:last])
	}
}

// deviations draws from the posterior, less its mean: L⁻ᵀ·z for white noise z.
func (h *holes) deviations(rng *rand.Rand) []float64 {
	z := make([]float64, len(h.cells))
	for k := range z {
		z[k] = rng.NormFloat64()
	}
	h.backward(z)
	return z
}

// cost is roughly the nanoseconds that solve takes.
func (h *holes) cost() float64 {
	cost := 0.0
	for _, row := range h.rows {
		width := float64(len(row))
		cost += width * (20 + 0.1*width)
	}
	return cost
}
