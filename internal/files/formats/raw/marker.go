package raw

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

// HideMarkers turns the values that the user says stand for no reading into NaN, and warns of one that never occurs.
func HideMarkers(values, markers []float64, notes *Notes) {
	for _, marker := range markers {
		if hide(values, marker) == 0 && !math.IsNaN(marker) {
			notes.Add("warning: no entry has the value %v, which was to mark the missing ones", marker)
		}
	}
}

// hide also matches the marker as single precision holds it, since -9999.9 in such a file is not the double -9999.9.
func hide(values []float64, marker float64) (count int) {
	single := float64(float32(marker))
	if single == 0 || math.IsInf(single, 0) || marker == math.Trunc(marker) && math.Abs(marker) < 1<<63 && slices.Contains(values, marker) {
		single = marker
	}
	for s, v := range values {
		if v == marker || v == single {
			values[s] = math.NaN()
			count++
		}
	}
	return count
}

// Hide turns the entries that equal a file's mark for "no data" into NaN, and returns their number. The mark is
// rounded as the file's numbers were.
func (t Type) Hide(dense *tensor.Dense, mark float64) (hidden int) {
	if t.Kind == Float && t.Size == 4 {
		mark = float64(float32(mark))
	}
	for i, v := range dense.Data {
		if v == mark {
			dense.Data[i] = math.NaN()
			hidden++
		}
	}
	return hidden
}
