// Package transform takes the tubes of a tensor to the domain in which the t-product multiplies slice by slice.
// A tube is a fibre along the third mode or, at a higher order, the array along all modes from the third on.
package transform

import (
	"fmt"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
)

// Kind is a transform. The zero value is Fourier.
type Kind string

// The kinds.
const (
	// Fourier is the discrete Fourier transform.
	Fourier Kind = "fourier"
	// Cosine is the discrete cosine transform of type II.
	Cosine Kind = "cosine"
)

// Validate reports an unknown kind.
func (k Kind) Validate() error {
	if k != "" && k != Fourier && k != Cosine {
		return fmt.Errorf("transform is %.40q, but must be fourier or cosine", string(k))
	}
	return nil
}

const (
	// longestMatrix is the longest tube for which a product with the transform's matrix beats gonum's FFT.
	longestMatrix = 1024
	// blockEntries is about how many numbers a thread transforms at a time, in at least leastTubes tubes.
	blockEntries, leastTubes = 32768, 96
)

// Tubes is a transform in real and orthonormal form, so it has as many real coefficients as a tube has entries.
// Of two conjugate Fourier coefficients, the first holds √2 times its real part, and the second √2 times the first's
// imaginary part.
type Tubes struct {
	conjugate []int
	// matrix is the transform, unless the tubes are too long. Then each thread has its own fast.
	matrix  linalg.Mat
	fast    []*fast
	threads int
}

// New returns the transform of tubes of this shape, which is empty for a matrix.
func New(kind Kind, shape []int, threads int) *Tubes {
	first := newFast(kind, shape)
	t := &Tubes{conjugate: first.conjugate, threads: max(threads, 1)}
	if t.Len() > longestMatrix {
		for t.fast = []*fast{first}; len(t.fast) < t.threads; {
			t.fast = append(t.fast, newFast(kind, shape))
		}
		return t
	}
	t.matrix = linalg.Identity(t.Len())
	for k := range t.Len() {
		first.inverse(t.matrix.Row(k))
	}
	return t
}

// Bytes is about the memory of a transform of tubes of this length.
func Bytes(length float64) float64 {
	return 8 * (min(length*length, longestMatrix*longestMatrix) + 20*length)
}

// Len returns the number of entries of a tube.
func (t *Tubes) Len() int { return len(t.conjugate) }

// Slices returns the complex matrices that rows of coefficients stand for, as views: one for each real coefficient
// and one for each conjugate pair.
func (t *Tubes) Slices(coefficients []float64, rows, cols int) []linalg.Complex {
	var slices []linalg.Complex
	part := func(k int) linalg.Mat { return linalg.View(rows, cols, coefficients[k*rows*cols:]) }
	for k, other := range t.conjugate {
		if k == other {
			slices = append(slices, linalg.Complex{Re: part(k)})
		} else if k < other {
			slices = append(slices, linalg.Complex{Re: part(k), Im: part(other)})
		}
	}
	return slices
}

// Forward transforms the tubes, which lie one behind the other. In coefficients the order is the opposite: first
// coefficient 0 of every tube, which is a frontal slice in the transform's domain, then coefficient 1, and so on.
func (t *Tubes) Forward(coefficients, tubes []float64) {
	t.eachBlock(coefficients, tubes, func(worker int, columns, rows linalg.Mat) {
		if t.fast == nil {
			linalg.MulNT(columns, t.matrix, rows)
			return
		}
		transformed := rows.Clone()
		for i := range rows.Rows {
			t.fast[worker].forward(transformed.Row(i))
		}
		linalg.Transpose(columns, transformed)
	})
}

// Inverse undoes Forward.
func (t *Tubes) Inverse(tubes, coefficients []float64) {
	t.eachBlock(coefficients, tubes, func(worker int, columns, rows linalg.Mat) {
		if t.fast == nil {
			linalg.MulTN(rows, columns, t.matrix)
			return
		}
		linalg.Transpose(rows, columns)
		for i := range rows.Rows {
			t.fast[worker].inverse(rows.Row(i))
		}
	})
}

// eachBlock hands work some tubes as rows, and their coefficients as columns.
func (t *Tubes) eachBlock(coefficients, tubes []float64, work func(worker int, columns, rows linalg.Mat)) {
	count, size := len(tubes)/t.Len(), max(blockEntries/t.Len()/leastTubes, 1)*leastTubes
	columns, rows := linalg.View(t.Len(), count, coefficients), linalg.View(count, t.Len(), tubes)
	parallel.For(t.threads, (count+size-1)/size, func(worker, block int) {
		from, to := block*size, min((block+1)*size, count)
		work(worker, columns.Columns(from, to), rows.Slice(from, to, 0, t.Len()))
	})
}
