package tensor

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// Train is a tensor train: the entry at (i₁, …, i_d) is the product of matrices G₁(i₁)⋯G_d(i_d). Core k has the shape
// r_{k−1} × n_k × r_k with r₀ = r_d = 1, as in TensorLy, and G_k(i) is its slice at i in the middle mode.
type Train struct {
	Cores []*Dense
}

// RandomTrain returns a train with the given ranks of its bonds, whose cores are filled by draw.
func RandomTrain(shape, rank []int, draw func() float64) *Train {
	t, ranks := &Train{}, withEnds(rank)
	for mode, n := range shape {
		core := NewDense(ranks[mode], n, ranks[mode+1])
		fill(core.Data, draw)
		t.Cores = append(t.Cores, core)
	}
	return t
}

// Family returns TrainFamily.
func (t *Train) Family() Family { return TrainFamily{} }

// Dims returns the shape.
func (t *Train) Dims() []int {
	shape := make([]int, len(t.Cores))
	for mode, core := range t.Cores {
		shape[mode] = core.Shape[1]
	}
	return shape
}

// Rank returns r₁ … r_{d−1}, the ranks of the bonds between the cores.
func (t *Train) Rank() []int {
	var rank []int
	for _, core := range t.Cores[1:] {
		rank = append(rank, core.Shape[0])
	}
	return rank
}

// Gather sets dst[s] to the entry at the s-th of the indices.
func (t *Train) Gather(dst []float64, at Indices) { NewProbe(at, 1).Gather(dst, t) }

// Clone returns a *Train that shares no storage.
func (t *Train) Clone() Model {
	c := &Train{}
	for _, core := range t.Cores {
		c.Cores = append(c.Cores, core.clone())
	}
	return c
}

// Arrays returns the cores.
func (t *Train) Arrays() []*Dense { return t.Cores }

// MixSlices implements Multilinear.
func (t *Train) MixSlices(mode, i int, from []int, weights []float64) {
	mixSlices(t, mode, i, from, weights)
}

func (t *Train) carriers(mode int) iter.Seq[linalg.Mat] { return t.Cores[mode].carriers(1) }

// Scale multiplies every entry, through the last core.
func (t *Train) Scale(by float64) { t.Cores[len(t.Cores)-1].Scale(by) }

// Normalize makes every core but the last left-orthogonal in the mean: the mean over i of G(i)ᵀG(i) is the identity.
// With means in place of sums, no number grows or shrinks with the order. A bond whose rank is more than the core on
// its left can span gets that rank.
func (t *Train) Normalize() (rms float64) {
	cores, last := t.chain(), len(t.Cores)-1
	cores.Centre(last)
	for mode, core := range cores {
		t.Cores[mode] = &Dense{Shape: []int{core.Left, core.Size, core.Right}, Data: core.Data}
	}
	return cores[last].RMS()
}

// SingularValues implements Multilinear. They are those of the mode's core, once the others are orthogonal towards it.
func (t *Train) SingularValues(mode int) ([]float64, error) {
	cores := t.chain()
	cores.Centre(mode)
	core := cores[mode]
	_, values, err := linalg.ThinModeSVD(core.Data, []int{core.Left, core.Size, core.Right}, 1)
	// That orthogonality is in the mean over the other modes, and the unfolding sums over them.
	linalg.Scale(values, math.Sqrt(Entries(t.Dims())/float64(core.Size)), values)
	return values, err
}

// chain returns a view of the cores.
func (t *Train) chain() chain.Train {
	cores := make(chain.Train, len(t.Cores))
	for mode, core := range t.Cores {
		cores[mode] = chain.CoreOf(core.Shape, core.Data)
	}
	return cores
}

func (t *Train) full() *Dense {
	full := NewDense(t.Dims()...)
	// The rows of product run through the indices of the modes so far, and its columns through the next bond.
	product := linalg.Identity(1)
	for mode, core := range t.Cores {
		left, n, right := core.Shape[0], core.Shape[1], core.Shape[2]
		data := full.Data
		if mode < len(t.Cores)-1 {
			data = make([]float64, product.Rows*n*right)
		}
		linalg.Mul(linalg.View(product.Rows, n*right, data), product, linalg.View(left, n*right, core.Data))
		product = linalg.View(product.Rows*n, right, data)
	}
	return full
}

// Check reports cores that do not fit together, and numbers that are not finite.
func (t *Train) Check() error {
	if len(t.Cores) == 0 {
		return errors.New("a tensor train needs a core for each mode, and this has none")
	}
	bond := 1
	for mode, core := range t.Cores {
		switch {
		case core == nil || len(core.Data) == 0:
			return fmt.Errorf("core %d is empty", mode+1)
		case len(core.Shape) != 3 || float64(len(core.Data)) != Entries(core.Shape):
			return fmt.Errorf("core %d has shape %s, and must have three modes, rank × size × rank", mode+1, label.Shape(core.Shape))
		case core.Shape[0] != bond:
			return fmt.Errorf("core %d has shape %s, but the rank on its left is %d", mode+1, label.Shape(core.Shape), bond)
		case !linalg.Finite(core.Data):
			return fmt.Errorf("core %d holds NaN or an infinity", mode+1)
		}
		bond = core.Shape[2]
	}
	if bond != 1 {
		return fmt.Errorf("core %d is the last, so its shape must end in 1, not %d: is a core missing?", len(t.Cores), bond)
	}
	return nil
}
