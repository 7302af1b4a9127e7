package tensor

import "github.com/lacuna-tc/lacuna/internal/numeric/linalg"

// TruncatedHOSVD truncates d one mode after the other. For each mode, keep is given the singular values of the
// unfolding of what is left, largest first, and returns how many of them to keep. The factors are orthonormal.
func TruncatedHOSVD(d *Dense, keep func(mode int, values []float64) int) (*Tucker, error) {
	t := &Tucker{Core: d}
	for mode := range d.Shape {
		vectors, values, err := linalg.ThinModeSVD(t.Core.Data, t.Core.Shape, mode)
		if err != nil {
			return nil, err
		}
		rank := min(max(keep(mode, values), 1), len(values))
		factor := vectors.Columns(0, rank).Clone()
		t.Core = t.Core.ModeProduct(mode, factor.T().Dense())
		t.Factors = append(t.Factors, factor.Dense())
	}
	return t, nil
}

// Truncated returns the TruncatedHOSVD of t, without forming the full tensor.
func (t *Tucker) Truncated(keep func(mode int, values []float64) int) (*Tucker, error) {
	orthonormal := t.Clone().(*Tucker)
	orthonormal.Orthonormalize()
	small, err := TruncatedHOSVD(orthonormal.Core, keep)
	if err != nil {
		return nil, err
	}
	for mode, factor := range orthonormal.Factors {
		small.Factors[mode] = linalg.Product(linalg.Of(factor), linalg.Of(small.Factors[mode])).Dense()
	}
	return small, nil
}
