package tensor

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// Tucker is the tensor Core ×₁ Factors[0] ×₂ Factors[1] …. Each factor is size × rank, and need not be orthonormal.
type Tucker struct {
	Core    *Dense
	Factors []*mat.Dense
}

// RandomTucker returns a tensor whose core and factors are filled by draw, such as (*rand.Rand).NormFloat64.
func RandomTucker(shape, rank []int, draw func() float64) *Tucker {
	core := NewDense(rank...)
	fill(core.Data, draw)
	return &Tucker{Core: core, Factors: randomFactors(shape, rank, draw)}
}

// Family returns TuckerFamily.
func (t *Tucker) Family() Family { return TuckerFamily{} }

// Dims returns the shape.
func (t *Tucker) Dims() []int { return factorSizes(t.Factors) }

// Rank returns the shape of the core.
func (t *Tucker) Rank() []int { return slices.Clone(t.Core.Shape) }

// Gather sets dst[s] to the entry at the s-th of the indices. A Probe is faster for the same indices again and again.
func (t *Tucker) Gather(dst []float64, at Indices) {
	last := len(t.Factors) - 1
	shape, rank := t.Dims()[:last], t.Core.Shape[last]
	if Entries(shape)*float64(rank) > float64(at.Len()) {
		NewProbe(at, 1).Gather(dst, t)
		return
	}
	at.mustFit(dst, t.Dims())
	// With this many indices to a fibre, forming the coefficients of every fibre costs less than sorting.
	fibres, factor := t.Core, t.Factors[last].RawMatrix()
	for mode := range last {
		fibres = fibres.ModeProduct(mode, t.Factors[mode])
	}
	for s, i := range at[last] {
		coefficients, row := fibres.Data[at.Offset(s, shape)*rank:][:rank], factor.Data[int(i)*factor.Stride:][:rank]
		sum := 0.0
		for j, c := range coefficients {
			sum += c * row[j]
		}
		dst[s] = sum
	}
}

// Clone returns a *Tucker that shares no storage.
func (t *Tucker) Clone() Model {
	return &Tucker{Core: t.Core.clone(), Factors: cloneFactors(t.Factors)}
}

// Arrays returns the core, then the factors.
func (t *Tucker) Arrays() []*Dense { return append([]*Dense{t.Core}, factorArrays(t.Factors)...) }

// MixSlices implements Multilinear.
func (t *Tucker) MixSlices(mode, i int, from []int, weights []float64) {
	mixSlices(t, mode, i, from, weights)
}

func (t *Tucker) carriers(mode int) iter.Seq[linalg.Mat] { return only(linalg.Of(t.Factors[mode])) }

// Scale multiplies every entry, through the core.
func (t *Tucker) Scale(by float64) { t.Core.Scale(by) }

// Normalize is Orthonormalize, after which the tensor has the norm of its core.
func (t *Tucker) Normalize() (rms float64) {
	t.Orthonormalize()
	return linalg.Norm(t.Core.Data) / math.Sqrt(Entries(t.Dims()))
}

// SingularValues implements Multilinear. They are the core's, once the factors are orthonormal.
func (t *Tucker) SingularValues(mode int) ([]float64, error) {
	orthonormal := t.Clone().(*Tucker)
	orthonormal.Orthonormalize()
	return orthonormal.Core.SingularValues(mode)
}

func (t *Tucker) full() *Dense {
	full := t.Core
	for mode := len(t.Factors) - 1; mode >= 0; mode-- {
		full = full.ModeProduct(mode, t.Factors[mode])
	}
	return full
}

// Orthonormalize makes the columns of each factor orthonormal, and changes the core so that the tensor stays the same.
func (t *Tucker) Orthonormalize() {
	for mode, factor := range t.Factors {
		q := linalg.Of(factor)
		r := linalg.QR(q)
		if r.Rows < q.Cols {
			t.Factors[mode] = q.Columns(0, r.Rows).Clone().Dense()
		}
		t.Core = t.Core.ModeProduct(mode, r.Dense())
	}
}

// Check reports factors that do not fit the core, and numbers that are not finite.
func (t *Tucker) Check() error {
	if t.Core == nil || len(t.Factors) != len(t.Core.Shape) || float64(len(t.Core.Data)) != Entries(t.Core.Shape) {
		return errors.New("a Tucker model needs a core, and one factor for each of its modes")
	}
	if !linalg.Finite(t.Core.Data) {
		return errors.New("the core holds NaN or an infinity")
	}
	for mode, factor := range t.Factors {
		rank := t.Core.Shape[mode]
		if err := checkFactor(factor, mode, rank, fmt.Sprintf("the core has size %d in that mode", rank)); err != nil {
			return err
		}
	}
	return nil
}

// HOSVD truncates d to the given rank, one mode after the other. The factors are orthonormal.
func HOSVD(d *Dense, rank []int) (*Tucker, error) {
	if err := CheckRank(d.Shape, rank); err != nil {
		return nil, err
	}
	return TruncatedHOSVD(d, func(mode int, _ []float64) int { return rank[mode] })
}
