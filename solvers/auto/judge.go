package auto

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/holdout"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
	"github.com/lacuna-tc/lacuna/tensor"
)

// judge scores predictions in the data's own terms, whatever view they were made in. A miss is counted in standard
// deviations: of its own quantity, if there are several, so that the one in the largest units does not decide for all.
type judge struct {
	spreads *view.Affine
	// size is the root mean square of the samples, which an estimate of the error is relative to.
	size float64
}

func newJudge(samples *tensor.Sampled, modes []part.Mode) judge {
	return judge{spreads: view.Spreads(samples, modes), size: rms(samples.Values)}
}

// missesOfMean returns how far the mean of each quantity is off on the samples that the folds hold out.
func (j judge) missesOfMean(folds ...*fold) (misses []float64) {
	for _, f := range folds {
		for _, deviation := range j.spreads.Apply(f.aside).Values {
			misses = append(misses, -deviation)
		}
	}
	return misses
}

// misses returns how far a model of the arena's view is off on the samples that it holds out.
func (j judge) misses(a *arena, m tensor.Model) []float64 {
	misses := a.reader.Restored(m)
	linalg.Axpy(misses, -1, a.aside.Values)
	j.spreads.InUnits(misses, a.aside.Index)
	return misses
}

// inDataUnits cuts misses on successive folds into a list for each, in the units of the data.
func (j judge) inDataUnits(misses []float64, folds []*fold) [][]float64 {
	var lists [][]float64
	for _, f := range folds {
		list := slices.Clone(misses[:f.aside.Len()])
		j.spreads.OutOfUnits(list, f.aside.Index)
		lists, misses = append(lists, list), misses[len(list):]
	}
	return lists
}

// relative returns the root mean square of misses on successive folds, over that of the samples.
func (j judge) relative(misses []float64, folds []*fold) float64 {
	return rms(slices.Concat(j.inDataUnits(misses, folds)...)) / j.size
}

// fold is a split of the samples: models learn from those kept, and are judged on those aside. Suspects are in neither.
type fold struct {
	all   *tensor.Sampled
	aside *tensor.Sampled
	// Fold lists the samples aside. Their pieces are numbered from 0, without gaps.
	holdout.Fold
	suspects []int32
}

func newFold(samples *tensor.Sampled, planned holdout.Fold, suspects []int32) *fold {
	f := &fold{all: samples, suspects: suspects}
	suspect := marked(samples.Len(), suspects)
	numbers := map[int32]int32{}
	for k, s := range planned.Samples {
		if suspect[s] {
			continue
		}
		piece := planned.Pieces[k]
		if _, known := numbers[piece]; !known {
			numbers[piece] = int32(len(numbers))
		}
		f.Samples, f.Pieces = append(f.Samples, s), append(f.Pieces, numbers[piece])
	}
	f.aside = only(samples, f.Samples)
	return f
}

func (f *fold) kept() *tensor.Sampled { return without(f.all, slices.Concat(f.Samples, f.suspects)) }

func marked(count int, numbers []int32) []bool {
	marks := make([]bool, count)
	for _, s := range numbers {
		marks[s] = true
	}
	return marks
}

// without returns the samples that do not have one of these numbers.
func without(samples *tensor.Sampled, numbers []int32) *tensor.Sampled {
	if len(numbers) == 0 {
		return samples
	}
	marks := marked(samples.Len(), numbers)
	return samples.Select(func(s int) bool { return !marks[s] })
}

// only returns the samples with these numbers, in that order.
func only(samples *tensor.Sampled, numbers []int32) *tensor.Sampled {
	some := &tensor.Sampled{Shape: samples.Shape, Values: position.Permuted(samples.Values, numbers)}
	for _, index := range samples.Index {
		some.Index = append(some.Index, position.Permuted(index, numbers))
	}
	return some
}

func rms(x []float64) float64 { return linalg.Norm(x) / math.Sqrt(float64(len(x))) }
