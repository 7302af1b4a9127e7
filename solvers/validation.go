package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Split sets a random share of the samples aside, at least one and never all. It needs two samples or more.
func Split(samples *tensor.Sampled, share float64, seed uint64) (kept, aside *tensor.Sampled, err error) {
	n := samples.Len()
	if !(share > 0 && share < 1) {
		return nil, nil, fmt.Errorf("the share to set aside is %v, but must lie between 0 and 1", share)
	}
	if n < 2 {
		return nil, nil, errors.New("a validation split needs at least two observed entries")
	}
	rng, chosen := random.Stream(seed, "validation"), make([]bool, n)
	// Floyd's algorithm.
	for top := n - min(max(int(math.Round(share*float64(n))), 1), n-1); top < n; top++ {
		s := rng.IntN(top + 1)
		if chosen[s] {
			s = top
		}
		chosen[s] = true
	}
	return samples.Select(func(s int) bool { return !chosen[s] }), samples.Select(func(s int) bool { return chosen[s] }), nil
}

// validator remembers the iterate that does best on the entries set aside.
type validator struct {
	probe         *tensor.Probe
	truth, values []float64
	norm          float64

	best      Iterate
	bestError float64
	bestAt    int
	worse     int // iterations since the best one, provisional ones aside
}

func newValidator(aside *tensor.Sampled, threads int) *validator {
	return &validator{
		probe: tensor.NewProbe(aside.Index, threads), truth: aside.Values, values: make([]float64, aside.Len()),
		norm: cmp.Or(linalg.Norm(aside.Values), 1), bestError: math.Inf(1),
	}
}

func (v *validator) score(iteration int, it Iterate) {
	v.probe.Gather(v.values, it.Model)
	switch e := floats.Distance(v.values, v.truth, 2) / v.norm; {
	case e < v.bestError:
		it.Model = it.Model.Clone()
		v.best, v.bestError, v.bestAt, v.worse = it, e, iteration, 0
	case !it.Provisional:
		v.worse++
	}
}
