package interval

import (
	"math"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// trial has a model that knows the signal, and so misses by the noise. It calibrates on a tenth of the samples, and
// returns the holes with their misses and half-widths.
func trial(seed uint64, signal, noise, observed func(i, j int) float64) (holes *tensor.Sampled, halfWidths []float64) {
	rng, shape := random.Stream(seed, "test"), []int{200, 200}
	empty := func() *tensor.Sampled { return &tensor.Sampled{Shape: shape, Index: tensor.NewIndices(2, 0)} }
	samples, fold, holes := empty(), solvers.Fold{HeldOut: empty()}, empty()
	var filled []float64
	var numbers []int
	for i := range shape[0] {
		for j := range shape[1] {
			miss := noise(i, j) * rng.NormFloat64()
			if rng.Float64() >= observed(i, j) {
				numbers, filled = append(numbers, holes.Len()), append(filled, signal(i, j))
				holes.Add(miss, i, j)
				continue
			}
			samples.Add(signal(i, j)+miss, i, j)
			if rng.Float64() < 0.1 {
				fold.HeldOut.Add(signal(i, j)+miss, i, j)
				fold.Predicted = append(fold.Predicted, signal(i, j))
			}
		}
	}
	halfWidths = make([]float64, holes.Len())
	model := Calibrate(Data{Samples: samples, Folds: []solvers.Fold{fold}, Units: []Unit{{Mean: 5, Spread: 3}}, Dense: true, Threads: 1})
	model.HalfWidths(halfWidths, filled, holes.Index, numbers)
	return holes, halfWidths
}

// covered returns the share of the chosen holes that lie in their intervals.
func covered(holes *tensor.Sampled, halfWidths []float64, chosen func(i, j int) bool) float64 {
	var inside, count float64
	for s, miss := range holes.Values {
		if chosen(int(holes.Index[0][s]), int(holes.Index[1][s])) {
			count++
			if math.Abs(miss) <= halfWidths[s] {
				inside++
			}
		}
	}
	return inside / count
}

func wave(i, j int) float64 { return 5 + 4*math.Sin(float64(i)/20)*math.Cos(float64(j)/15) }

func half(_, _ int) float64 { return 0.5 }

func TestPeaksAndTroughsAreCoveredAlike(t *testing.T) {
	// One width for all would cover 100% of the troughs and 70% of the peaks.
	holes, halfWidths := trial(1, wave, func(i, j int) float64 { return 0.05 * wave(i, j) }, half)
	for name, chosen := range map[string]func(i, j int) bool{
		"peaks":   func(i, j int) bool { return wave(i, j) > 7 },
		"troughs": func(i, j int) bool { return wave(i, j) < 3 },
	} {
		if share := covered(holes, halfWidths, chosen); share < 0.85 || share > 0.95 {
			t.Errorf("%.3f of the %s are covered", share, name)
		}
	}
}

func TestHidingAFoldDoesNotMakeItsSlicesSeemThin(t *testing.T) {
	// Rows with fewer samples are noisier, so the regression relies on their counts.
	thin := func(i int) float64 { return float64(i*37%200) / 200 }
	noise := func(i, _ int) float64 { return 0.01 * math.Exp(2*thin(i)) }
	var mean float64
	for seed := range uint64(3) {
		holes, halfWidths := trial(seed, wave, noise, func(i, _ int) float64 { return 0.75 - 0.2*thin(i) })
		mean += covered(holes, halfWidths, func(_, _ int) bool { return true }) / 3
	}
	if math.Abs(mean-coverage) > 0.02 {
		t.Errorf("%.3f of the holes are covered", mean)
	}
}

func TestIntervalsWidenInsideAGap(t *testing.T) {
	inGap := func(i, j int) bool { return max(i-100, 100-i, j-100, 100-j) <= 30 }
	holes, halfWidths := trial(1, wave, func(_, _ int) float64 { return 0.1 }, func(i, j int) float64 {
		if inGap(i, j) {
			return 0
		}
		return 0.5
	})
	widths := map[int32]float64{}
	for s, i := range holes.Index[0] {
		if holes.Index[1][s] == 100 {
			widths[i] = halfWidths[s]
		}
	}
	if edge, middle := widths[70], widths[100]; !(middle > 2*edge && edge > 0.1) {
		t.Errorf("the half-width is %v at the edge of the gap, and %v in its middle", edge, middle)
	}
}

func TestThinningKeepsWholePiecesOfEveryFold(t *testing.T) {
	const folds, piecesInFold, length, most = 2, 50, 4, 100
	held := &heldOut{at: make(tensor.Indices, 1), starts: []int{0}}
	for range folds {
		var fold [][]int
		for range piecesInFold {
			var piece []int
			for range length {
				k := len(held.misses)
				piece = append(piece, k)
				held.add(tensor.Indices{{int32(k)}}, 0, float64(k), float64(k))
			}
			fold = append(fold, piece)
		}
		held.starts, held.folds = append(held.starts, len(held.misses)), append(held.folds, fold)
	}
	thin := held.thinned(most)
	if len(thin.misses) != most || math.Abs(float64(thin.starts[1]-most/folds)) > length {
		t.Fatalf("%d samples are kept, %d of them in the first fold", len(thin.misses), thin.starts[1])
	}
	for _, piece := range thin.pieces {
		first, last := piece[0], piece[len(piece)-1]
		if len(piece) != length || thin.at[0][first]%length != 0 || thin.misses[last] != float64(thin.at[0][first])+length-1 {
			t.Errorf("the piece from position %d is not whole", thin.at[0][first])
		}
	}
}
