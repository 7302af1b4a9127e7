package kriging

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// covariance is that of one mode, with a mean eigenvalue of 1. It has an inverse Wishart prior around a stationary
// covariance, whose eigenvectors are cosines, and whose spectrum is learnt in bands of frequencies.
type covariance struct {
	vectors linalg.Mat
	values  []float64
	cosines linalg.Mat
	bands   []int // the first frequency of each, and the number of all
}

// newCovariance starts from a falling spectrum if the mode is smooth. Else all frequencies but 0 share one band,
// so that the order of the indices means nothing.
func newCovariance(n int, smooth bool) covariance {
	c := covariance{cosines: linalg.New(n, n), values: make([]float64, n), bands: []int{0, 1}}
	for k := range n {
		for i := range n {
			c.cosines.Set(i, k, math.Sqrt(float64(min(k+1, 2))/float64(n))*math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(n)))
		}
		c.values[k] = 1 / float64(n)
		if smooth || k == 0 {
			c.values[k] = 1 / float64((k+1)*(k+1))
		}
	}
	linalg.Scale(c.values, float64(n)/floats.Sum(c.values), c.values)
	for from := 1; from < n; {
		from = min(from+1+from/2, n)
		if !smooth {
			from = n
		}
		c.bands = append(c.bands, from)
	}
	c.vectors = c.cosines
	return c
}

// update takes the Gram matrix of the whitened coefficients, and how many of each row the samples decide. Unless free,
// the covariance stays stationary. It returns the factor by which the covariance has grown.
func (c *covariance) update(energy linalg.Mat, counts []float64, free bool) (float64, error) {
	n := len(c.values)
	if free {
		if err := c.updateFreely(energy, counts); err != nil {
			return 0, err
		}
	} else {
		for b, from := range c.bands[:len(c.bands)-1] {
			found, expected := 1.0, 1.0
			for k := from; k < c.bands[b+1]; k++ {
				found, expected = found+energy.At(k, k), expected+counts[k]
			}
			band := c.values[from:c.bands[b+1]]
			linalg.Scale(band, found/expected, band)
		}
	}
	mean, least := floats.Sum(c.values)/float64(n), 1e-9*slices.Max(c.values)
	for k, v := range c.values {
		c.values[k] = max(v, least) / mean
	}
	return mean, nil
}

func (c *covariance) updateFreely(energy linalg.Mat, counts []float64) error {
	n := len(c.values)
	weight := float64(n + 10) // the prior's degrees of freedom
	// The prior's centre is the stationary covariance whose inverse is nearest to that of the present one.
	turned, spectrum := linalg.ProductTN(c.vectors, c.cosines), make([]float64, n)
	for a, v := range c.values {
		for k, t := range turned.Row(a) {
			spectrum[k] += t * t / v
		}
	}
	for b, from := range c.bands[:len(c.bands)-1] {
		band := spectrum[from:c.bands[b+1]]
		root := math.Sqrt(float64(len(band)) / floats.Sum(band))
		for k := range band {
			band[k] = root
		}
	}
	turned.ScaleColumns(spectrum)
	next := linalg.ProductNT(turned, turned)
	for a := range n {
		for b := range n {
			sum := weight*next.At(a, b) + energy.At(a, b)*math.Sqrt(c.values[a]*c.values[b])
			next.Set(a, b, sum/math.Sqrt((counts[a]+weight)*(counts[b]+weight)))
		}
	}
	// This solver is several times as fast as Eigen. A level below 0 asks it for every pair.
	var solver linalg.Leading
	values, rotation, err := solver.Above(context.Background(), linalg.Complex{Re: next}, -linalg.Trace(next))
	if err != nil {
		return err
	}
	if len(values) < n {
		return linalg.ErrNotFinite
	}
	c.values, c.vectors = values, linalg.Product(c.vectors, rotation.Re)
	return nil
}
