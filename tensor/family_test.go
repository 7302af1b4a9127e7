package tensor_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

// eachFamily runs a test on a random model of each family.
func eachFamily(t *testing.T, shape []int, given int, test func(t *testing.T, m tensor.Factored)) {
	for _, family := range tensor.Families() {
		t.Run(family.Name(), func(t *testing.T) {
			rank, err := family.Rank(shape, []int{given})
			if err != nil {
				t.Fatal(err)
			}
			test(t, family.Random(shape, rank, random.Stream(1, "model").NormFloat64))
		})
	}
}

func TestAFamilyAgreesWithItsFullTensor(t *testing.T) {
	for _, shape := range [][]int{{5, 7}, {3, 4, 5, 3, 6}} {
		eachFamily(t, shape, 3, func(t *testing.T, m tensor.Factored) {
			full := tensor.Full(m)
			agrees := func(after string) {
				t.Helper()
				values := make([]float64, len(full.Data))
				tensor.NewProbe(full.Observed().Index, 2).Gather(values, m)
				if !floats.EqualApprox(values, full.Data, 1e-11) || m.Check() != nil {
					t.Fatalf("the model differs from its full tensor after %s", after)
				}
			}
			agrees("nothing")
			m.Clone().(tensor.Factored).Scale(0)
			agrees("a change to a clone")
			if rms, want := m.Normalize(), full.Normalize(); math.Abs(rms-want) > 1e-12*want {
				t.Errorf("the root mean square is %v, want %v", rms, want)
			}
			agrees("Normalize")
			for _, x := range []tensor.Multilinear{m, full} {
				x.Scale(-2)
				for mode := range shape {
					x.MixSlices(mode, 1, []int{1, 2}, []float64{0.5, -1})
				}
			}
			agrees("Scale and MixSlices")
		})
	}
}

func TestMixSlices(t *testing.T) {
	d := &tensor.Dense{Shape: []int{2, 3}, Data: []float64{1, 2, 3, 4, 5, 6}}
	d.MixSlices(1, 0, []int{0, 2}, []float64{10, 1})
	if !slices.Equal(d.Data, []float64{13, 2, 3, 46, 5, 6}) {
		t.Errorf("got %v", d.Data)
	}
}

// A model is linear in each number that it holds, so a unit step in one gives a column of the Jacobian exactly.
func TestDimensionIsTheRankOfTheJacobian(t *testing.T) {
	for _, shape := range [][]int{{4, 5}, {4, 3, 5}, {2, 3, 3, 4}} {
		eachFamily(t, shape, 2, func(t *testing.T, m tensor.Factored) {
			family, base, arrays := m.Family(), tensor.Full(m).Data, map[string]*tensor.Dense{}
			for i, array := range m.Arrays() {
				arrays[family.ArrayNames(len(shape))[i]] = array
			}
			var jacobian []float64
			for _, array := range arrays {
				for i := range array.Data {
					array.Data[i]++
					moved, err := family.Assemble(arrays)
					if err != nil {
						t.Fatal(err)
					}
					jacobian = append(jacobian, floats.SubTo(make([]float64, len(base)), tensor.Full(moved).Data, base)...)
					array.Data[i]--
				}
			}
			stored := len(jacobian) / len(base)
			_, values, _, _ := linalg.SVD(linalg.View(stored, len(base), jacobian))
			rank := floats.Count(func(v float64) bool { return v > 1e-9*values[0] }, values)
			if family.Dimension(shape, m.Rank()) != float64(rank) || family.Stored(shape, m.Rank()) != float64(stored) {
				t.Errorf("shape %v: dimension %v of %v stored, want %d of %d", shape, family.Dimension(shape, m.Rank()), family.Stored(shape, m.Rank()), rank, stored)
			}
		})
	}
}

func TestRanks(t *testing.T) {
	shape := []int{2, 3, 9, 9, 2}
	for _, c := range []struct {
		family      tensor.Family
		given, want []int
		fault       string
	}{
		{tensor.TuckerFamily{}, []int{2}, []int{2, 2, 2, 2, 2}, ""},
		{tensor.TuckerFamily{}, []int{3}, nil, "mode 1 allows 2"},
		{tensor.TrainFamily{}, []int{7}, []int{2, 6, 7, 2}, ""},
		{tensor.TrainFamily{}, []int{1, 2, 3, 4, 2, 1}, []int{2, 3, 4, 2}, ""},
		{tensor.TrainFamily{}, []int{2, 2, 3, 2, 2}, []int{2, 3, 3, 2}, ""},
		{tensor.TrainFamily{}, []int{1, 4, 4, 2}, nil, "bond 2 allows 3"},
		{tensor.TrainFamily{}, []int{2, 2}, nil, "has 4 bonds"},
		{tensor.TrainFamily{}, []int{0}, nil, "at least 1"},
		{tensor.TrainFamily{}, nil, nil, "has 4 bonds"},
		{tensor.CPFamily{}, []int{20}, []int{20}, ""},
		{tensor.CPFamily{}, []int{2, 2}, nil, "number of terms"},
		{tensor.CPFamily{}, []int{-1}, nil, "at least 1"},
	} {
		got, err := c.family.Rank(shape, c.given)
		if !slices.Equal(got, c.want) || (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%s %v: got %v, %v", c.family.Name(), c.given, got, err)
		}
	}
}

func TestDimensionDoesNotOverflow(t *testing.T) {
	shape, rank := slices.Repeat([]int{100}, 20), slices.Repeat([]int{10}, 20)
	if got := (tensor.TuckerFamily{}).Dimension(shape, rank); math.Abs(got/1e20-1) > 1e-12 || tensor.Dimension(shape, rank) < math.MaxInt/2 {
		t.Errorf("got %v and %d", got, tensor.Dimension(shape, rank))
	}
}

func TestGatherRefusesWhatLiesOutside(t *testing.T) {
	eachFamily(t, []int{3, 3}, 1, func(t *testing.T, m tensor.Factored) {
		many := slices.Repeat([]int32{0}, 20)
		for name, at := range map[string]tensor.Indices{
			"beyond": {{0}, {5}}, "negative": {{1}, {-1}}, "too few modes": {{0}}, "too many modes": {{0}, {0}, {0}},
			"ragged": {{0}, {0, 0}}, "one of many": {append(many, 3), append(many[1:], 0, 0)}, "no room": {slices.Repeat(many, 2), slices.Repeat(many, 2)},
		} {
			for way, gather := range map[string]func([]float64){
				"model": func(dst []float64) { m.Gather(dst, at) },
				"dense": func(dst []float64) { tensor.Full(m).Gather(dst, at) },
				"probe": func(dst []float64) { tensor.NewProbe(at, 1).Gather(dst, m) },
			} {
				func() {
					defer func() {
						if message, _ := recover().(string); !strings.HasPrefix(message, "tensor: ") {
							t.Errorf("%s, through the %s, is not refused", name, way)
						}
					}()
					gather(make([]float64, 21))
				}()
			}
		}
	})
}

func TestAPositionGivenTwiceIsAFault(t *testing.T) {
	rng := random.Stream(1, "order")
	for _, shape := range [][]int{{1, 2}, {4, 4}, {30, 20, 10}, slices.Repeat([]int{2}, 11)} {
		all := tensor.NewDense(shape...).Observed()
		for _, sorted := range []bool{true, false} {
			order := rng.Perm(all.Len())
			for _, repeats := range []bool{false, true} {
				if repeats {
					order = append(order, order[0])
				}
				if sorted {
					slices.Sort(order)
				}
				samples := &tensor.Sampled{Shape: shape}
				for _, s := range order {
					samples.Add(1, all.Index.At(s)...)
				}
				if err := samples.Check(); (err != nil) != repeats || repeats && !strings.Contains(err.Error(), "twice") {
					t.Errorf("shape %v, sorted %t, repeats %t: %v", shape, sorted, repeats, err)
				}
			}
		}
	}
}

func BenchmarkCheck(b *testing.B) {
	samples := tensor.NewDense(100, 100, 100).Observed()
	for _, name := range []string{"sorted", "shuffled"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := samples.Check(); err != nil {
					b.Fatal(err)
				}
			}
		})
		random.Stream(1, "order").Shuffle(samples.Len(), func(s, t int) {
			for _, column := range samples.Index {
				column[s], column[t] = column[t], column[s]
			}
		})
	}
}

func TestSingularValuesAreThoseOfTheFullTensor(t *testing.T) {
	for _, shape := range [][]int{{5, 7}, {3, 12, 5, 3, 6}} {
		eachFamily(t, shape, 3, func(t *testing.T, m tensor.Factored) {
			m.Scale(-2)
			full := tensor.Full(m)
			for mode := range shape {
				want, _ := full.SingularValues(mode)
				got, err := m.SingularValues(mode)
				if err != nil {
					t.Fatal(err)
				}
				if got = append(got, make([]float64, len(want)-len(got))...); floats.Distance(got, want, 2) > 1e-12*want[0] {
					t.Errorf("mode %d: got %v, want %v", mode, got, want)
				}
			}
			if !slices.Equal(tensor.Full(m).Data, full.Data) {
				t.Error("the model has changed")
			}
		})
	}
}
