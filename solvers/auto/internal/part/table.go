package part

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Table is a tensor laid out as a matrix, for the parts that work a row at a time.
type Table struct {
	// Values has the samples, and whatever the part has put into the holes. It starts with zeros there.
	Values linalg.Mat
	// Holes lists the missing columns of each row, in rising order.
	Holes [][]int

	shape []int
	// strides say how far a step along each mode moves in Values.Data.
	strides []int
	full    *tensor.Dense
}

// NewTable lets the columns run through the given modes, and the rows through the others.
func NewTable(samples *tensor.Sampled, columnModes ...int) *Table {
	shape := samples.Shape
	t := &Table{shape: shape, strides: make([]int, len(shape)), full: tensor.NewDense(shape...)}
	size := 1
	for _, mode := range slices.Backward(columnModes) {
		t.strides[mode] = size
		size *= shape[mode]
	}
	columns := size
	for mode, n := range slices.Backward(shape) {
		if !slices.Contains(columnModes, mode) {
			t.strides[mode] = size
			size *= n
		}
	}
	t.Values = linalg.New(size/columns, columns)
	t.Set(samples)
	return t
}

// Set replaces the samples, and leaves the other values as they are.
func (t *Table) Set(samples *tensor.Sampled) {
	known := make([]bool, len(t.Values.Data))
	for s, v := range samples.Values {
		at := 0
		for mode, stride := range t.strides {
			at += stride * int(samples.Index[mode][s])
		}
		t.Values.Data[at], known[at] = v, true
	}
	t.Holes = make([][]int, t.Values.Rows)
	for at, isKnown := range known {
		if row := at / t.Values.Cols; !isKnown {
			t.Holes[row] = append(t.Holes[row], at%t.Values.Cols)
		}
	}
}

// FillWithMeans puts the mean of each column's samples into its holes, and returns those means.
// An empty column gets the mean of the others.
func (t *Table) FillWithMeans() []float64 {
	means, counts := make([]float64, t.Values.Cols), slices.Repeat([]float64{float64(t.Values.Rows)}, t.Values.Cols)
	for i, holes := range t.Holes {
		for _, j := range holes {
			t.Values.Set(i, j, 0)
			counts[j]--
		}
		linalg.Axpy(means, 1, t.Values.Row(i))
	}
	overall := floats.Sum(means) / floats.Sum(counts)
	for j := range means {
		if means[j] /= counts[j]; math.IsNaN(means[j]) {
			means[j] = overall
		}
	}
	for i, holes := range t.Holes {
		for _, j := range holes {
			t.Values.Set(i, j, means[j])
		}
	}
	return means
}

// Load copies a completion of the tensor into Values.
func (t *Table) Load(d *tensor.Dense) {
	t.visit(func(entry, cell int) { t.Values.Data[cell] = d.Data[entry] })
}

// Tensor returns Values in the shape of the tensor. The next call overwrites it.
func (t *Table) Tensor() *tensor.Dense {
	t.visit(func(entry, cell int) { t.full.Data[entry] = t.Values.Data[cell] })
	return t.full
}

func (t *Table) visit(use func(entry, cell int)) {
	index, cell := make([]int, len(t.shape)), 0
	for entry := range t.full.Data {
		use(entry, cell)
		for mode := len(index) - 1; mode >= 0; mode-- {
			index[mode]++
			cell += t.strides[mode]
			if index[mode] < t.shape[mode] {
				break
			}
			cell -= index[mode] * t.strides[mode]
			index[mode] = 0
		}
	}
}

// Others returns all the modes but these.
func Others(order int, modes ...int) []int {
	var others []int
	for mode := range order {
		if !slices.Contains(modes, mode) {
			others = append(others, mode)
		}
	}
	return others
}
