package view

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
)

const (
	// Slices are divided by their sizes if the logarithms of those have at least this standard deviation.
	unequalSizes = 0.3
	// A slice needs this many samples, on average, to have a size of its own.
	samplesForSize = 20
	// Each size is drawn towards the usual one by so many imagined samples.
	imaginedSamples = 1
)

// Relative divides the slices of an unordered mode by their sizes, so that a large station and a small one, which
// differ by a factor, look alike.
var Relative = Kind{Propose: func(c Clues) []View {
	if _, standardised := part.QuantitiesOf(c.Modes); standardised {
		return nil
	}
	var best *Affine
	widest := unequalSizes
	for mode, n := range c.Shape {
		if !c.unordered(mode) || c.Count < samplesForSize*n {
			continue
		}
		m := sliceMoments(c.Kept, mode)
		sizes, logs := slices.Clone(m.mean), make([]float64, n)
		for i, count := range m.count {
			// The samples have a mean square of 1, which is thus the usual size.
			sizes[i] = (count*math.Hypot(m.mean[i], m.deviation[i]) + imaginedSamples) / (count + imaginedSamples)
			logs[i] = math.Log(sizes[i])
		}
		if width := stat.PopStdDev(logs, m.count); width > widest {
			widest = width
			best = &Affine{mode: mode, shift: make([]float64, n), scale: sizes, words: fmt.Sprintf("relative to each slice of mode %d", mode+1)}
		}
	}
	if best == nil {
		return nil
	}
	return []View{best}
}}
