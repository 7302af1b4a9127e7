package datasets

import (
	"errors"
	"fmt"
	"math"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Trial is one draw of a problem. A solver is given Samples, or Operator and Measurements, and nothing else.
type Trial struct {
	// Samples are the observed entries, noise included, in lexicographic order. They are nil if Operator is set.
	Samples *tensor.Sampled
	// Measurements are what Operator makes of the tensor, noise included.
	Operator     *Gaussian
	Measurements []float64
	// Test holds entries without noise, none of them among the samples. It is nil if every known entry is observed.
	Test *tensor.Sampled
	// Outliers are the places, among the samples or measurements, of those that were made gross outliers.
	Outliers []int

	truth tensor.Model
	peak  float64
}

func (d *dataset) draw(p plan, spec Spec, seed uint64) (t *Trial, err error) {
	t = &Trial{truth: d.truth(seed)}
	if d.source.StandInFor == "" {
		t.peak = spec.Peak // A stand-in has other units.
	}
	urn, rng, tests := d.urn(), random.Stream(seed, "sampled positions"), p.tests
	var observed []float64
	if p.gaussian {
		everything := tensor.Full(t.truth)
		if !linalg.Finite(everything.Data) {
			return nil, faultf("dataset.expression", "it is not finite on the whole grid, which Gaussian measurements need")
		}
		t.Operator, t.Measurements = newGaussian(d.shape, p.samples, seed), make([]float64, p.samples)
		t.Operator.Apply(t.Measurements, everything)
		observed = t.Measurements
	} else {
		var at tensor.Indices
		switch {
		case p.mask != nil:
			at = urn.drawTiles(p.mask.choose())
		case p.tile != nil:
			at = urn.drawTiles(chooseTiles(d.shape, p.tile, float64(p.samples)/d.known, rng))
		default:
			at = urn.draw(p.samples, rng)
		}
		if at.Len() == 0 {
			return nil, faultf("sampling.hide", "the pieces that were drawn hold no known entry; observe more of them")
		}
		if t.Samples, err = sample(t.truth, at); err != nil {
			return nil, err
		}
		observed, tests = t.Samples.Values, int(min(float64(tests), d.known-float64(at.Len())))
	}
	addNoise(observed, spec.Noise, spec.NoiseSigma, seed)
	t.Outliers = addOutliers(observed, spec.Outliers, spec.outlierSize(), seed)
	if tests > 0 {
		t.Test, err = sample(t.truth, urn.draw(tests, random.Stream(seed, "test positions")))
	}
	return t, err
}

func sample(truth tensor.Model, at tensor.Indices) (*tensor.Sampled, error) {
	entries := &tensor.Sampled{Shape: truth.Dims(), Index: at, Values: make([]float64, at.Len())}
	truth.Gather(entries.Values, at)
	for s, v := range entries.Values {
		if v-v != 0 {
			return nil, faultf("dataset.expression", "it gives %v at grid point %v (counting from 0); change the domain, or leave the place out with exclude", v, at.At(s))
		}
	}
	return entries, nil
}

// addNoise adds Gaussian noise of the given standard deviation, or else of exactly the given relative norm.
func addNoise(values []float64, relative, sigma float64, seed uint64) {
	if relative > 0 {
		// The stream is run twice, to spare an array as long as the samples.
		rng, squares := random.Stream(seed, "noise"), 0.0
		for range values {
			e := rng.NormFloat64()
			squares += e * e
		}
		sigma = relative * linalg.Norm(values) / math.Sqrt(squares)
	}
	if sigma > 0 {
		rng := random.Stream(seed, "noise")
		for s := range values {
			values[s] += sigma * rng.NormFloat64()
		}
	}
}

// Truth sets dst[s] to the entry, without noise, at the s-th of the indices, or to NaN where it is not known.
func (t *Trial) Truth(dst []float64, at tensor.Indices) {
	if err := at.Check(t.truth.Dims()); err != nil && at.Len() > 0 {
		panic("datasets: " + err.Error())
	}
	t.truth.Gather(dst, at)
}

// NRMSE is Kressner et al.'s measure: the root mean squared error on all known entries that were not observed, over
// the range of those entries. It is NaN unless the dataset is a dense array in which they have a range.
func (t *Trial) NRMSE(model tensor.Model) float64 {
	truth, ok := t.truth.(*tensor.Dense)
	if !ok || model == nil {
		return math.NaN()
	}
	estimate, ok := model.(*tensor.Dense)
	if !ok {
		estimate = tensor.Full(model)
	}
	observed := newBitset(len(truth.Data))
	if t.Samples != nil {
		for s := range t.Samples.Len() {
			observed.add(t.Samples.Index.Offset(s, truth.Shape))
		}
	}
	squares, count, low, high := 0.0, 0.0, math.Inf(1), math.Inf(-1)
	for offset, v := range truth.Data {
		if !observed.has(offset) && !math.IsNaN(v) {
			e := estimate.Data[offset] - v
			squares, count, low, high = squares+e*e, count+1, min(low, v), max(high, v)
		}
	}
	if !(high > low) {
		return math.NaN()
	}
	return math.Sqrt(squares/count) / (high - low)
}

// SingularValues returns those of each unfolding of the tensor, largest first. Unknown entries of an array count as
// zeros. A synthetic tensor is not formed for this, and has as many in each mode as its rank.
func (t *Trial) SingularValues() ([][]float64, error) {
	var whole tensor.Multilinear
	switch truth := t.truth.(type) {
	case tensor.Factored:
		whole = truth
	case entryList:
		return nil, errors.New("a list of entries has no singular values")
	default:
		if bytes := 64 * tensor.Entries(truth.Dims()); bytes > float64(machine.Memory()) {
			return nil, fmt.Errorf("the singular values need the whole tensor, and %.3g GB of memory", bytes/1e9)
		}
		full := tensor.Full(truth)
		for offset, v := range full.Data {
			if math.IsNaN(v) {
				full.Data[offset] = 0
			}
		}
		whole = full
	}
	spectra := make([][]float64, len(whole.Dims()))
	for mode := range spectra {
		var err error
		if spectra[mode], err = whole.SingularValues(mode); err != nil {
			return nil, err
		}
	}
	return spectra, nil
}

// entryList is a tensor of which only some entries, in lexicographic order, are known.
type entryList struct{ *tensor.Sampled }

func (l entryList) Dims() []int         { return l.Shape }
func (l entryList) Clone() tensor.Model { return l }

func (l entryList) Gather(dst []float64, at tensor.Indices) {
	for s := range at.Len() {
		dst[s] = math.NaN()
		if t, known := find(l.Index, at, s); known {
			dst[s] = l.Values[t]
		}
	}
}

// Gaussian measures a tensor by its inner products with random tensors, whose entries have variance 1/measurements.
// It is a solvers.Operator.
type Gaussian struct {
	shape  []int
	matrix linalg.Mat
}

func newGaussian(shape []int, measurements int, seed uint64) *Gaussian {
	g := &Gaussian{shape, linalg.New(measurements, int(tensor.Entries(shape)))}
	rng, deviation := random.Stream(seed, "measurements"), 1/math.Sqrt(float64(measurements))
	for i := range g.matrix.Data {
		g.matrix.Data[i] = deviation * rng.NormFloat64()
	}
	return g
}

// Dims returns the shape of the tensors.
func (g *Gaussian) Dims() []int { return g.shape }

// Apply sets dst to the measurements of x.
func (g *Gaussian) Apply(dst []float64, x *tensor.Dense) {
	for i := range g.matrix.Rows {
		dst[i] = linalg.Dot(g.matrix.Row(i), x.Data)
	}
}

// Adjoint sets dst to the adjoint map of y.
func (g *Gaussian) Adjoint(dst *tensor.Dense, y []float64) {
	clear(dst.Data)
	for i, weight := range y {
		linalg.Axpy(dst.Data, weight, g.matrix.Row(i))
	}
}
