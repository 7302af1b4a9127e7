package complete

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/tensor"
)

func stream(seed int) *rand.Rand { return random.Stream(uint64(seed), "test") }

// generate returns the tensor with the value f(index) at each index.
func generate(shape []int, f func(index []int) float64) *tensor.Dense {
	x := tensor.NewDense(shape...)
	for offset, at := range everyPosition(shape) {
		for s := range at.Len() {
			x.Data[offset+s] = f(at.At(s))
		}
	}
	return x
}

// changed returns the tensor with each entry v replaced by f(index, v).
func changed(x *tensor.Dense, f func(index []int, v float64) float64) *tensor.Dense {
	return generate(x.Shape, func(index []int) float64 { return f(index, x.At(index...)) })
}

func hidden(x *tensor.Dense, hide func(index []int) bool) *tensor.Dense {
	return changed(x, func(index []int, v float64) float64 {
		if hide(index) {
			return math.NaN()
		}
		return v
	})
}

func scattered(x *tensor.Dense, share float64, rng *rand.Rand) *tensor.Dense {
	return hidden(x, func([]int) bool { return rng.Float64() < share })
}

// lowRank returns a Gaussian tensor of rank 2 with a mean square of 1, plus noise.
func lowRank(rng *rand.Rand, noise float64, shape ...int) *tensor.Dense {
	x := tensor.Full(tensor.RandomTucker(shape, slices.Repeat([]int{2}, len(shape)), rng.NormFloat64))
	unit := solvers.Problem{Samples: x.Observed()}.Unit()
	return changed(x, func(_ []int, v float64) float64 { return v/unit + noise*rng.NormFloat64() })
}

// demand returns 10 stations × 21 days × 24 hours of rank 2, near 100, with noise 1.
func demand(rng *rand.Rand) *tensor.Dense {
	stations := generate([]int{10, 2}, func([]int) float64 { return 60 + 80*rng.Float64() })
	days := generate([]int{21, 2}, func([]int) float64 { return 1 + 0.1*rng.NormFloat64() })
	return generate([]int{10, 21, 24}, func(i []int) float64 {
		angle := float64(i[2]) * math.Pi / 12
		return stations.At(i[0], 0)*days.At(i[1], 0)*(1+0.4*math.Sin(angle-2)) +
			stations.At(i[0], 1)*days.At(i[1], 1)*0.2*math.Sin(2*angle) + rng.NormFloat64()
	})
}

// missWhere returns the root mean square error in the holes of given that chosen accepts, or in all if that is nil.
func missWhere(filled, truth, given *tensor.Dense, chosen func(index []int) bool) float64 {
	var squares, count float64
	changed(given, func(index []int, v float64) float64 {
		if math.IsNaN(v) && (chosen == nil || chosen(index)) {
			squares += math.Pow(filled.At(index...)-truth.At(index...), 2)
			count++
		}
		return 0
	})
	return math.Sqrt(squares / count)
}

func named(name string) solvers.Solver {
	entry, _ := builtin.Find(name)
	return entry.New()
}

// fill also checks what must hold of every result: the input and its observed entries are unchanged.
func fill(t *testing.T, given *tensor.Dense, o Options) *Result {
	t.Helper()
	before := tensor.Full(given)
	o.Threads = 1
	result, err := Fill(t.Context(), given, o)
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range before.Data {
		if math.Float64bits(v) != math.Float64bits(given.Data[i]) || !math.IsNaN(v) && !o.Denoise && result.Filled.Data[i] != v {
			t.Fatalf("entry %d was %v, and is %v in the input and %v in the result", i, v, given.Data[i], result.Filled.Data[i])
		}
	}
	return result
}

func says(messages []string, text string) bool {
	return slices.ContainsFunc(messages, func(message string) bool { return strings.Contains(message, text) })
}

func wantSaid(t *testing.T, messages []string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !says(messages, text) {
			t.Errorf("%q is not in %q", text, messages)
		}
	}
}
