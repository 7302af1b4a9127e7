package outlier

import (
	"fmt"
	"math"
	"slices"
)

const (
	// An error spoils the predictions in its stretch of a fibre, which has this length: a table's row is one stretch.
	stretch = 32
	// It spoils them by less than its own size, so a miss may be due to another that is this many times as large.
	overshadowing = 1.5
)

// culprits drops the misses that a larger one nearby may have caused. If they were left out with it, nothing would
// remain from which they could be predicted and cleared.
func (s *Screen) culprits(misses []miss) []miss {
	if len(s.samples.Shape) == 2 {
		// In a matrix a prediction rests on a few samples. If it is extreme and the value is not, the fault lies with them.
		misses = slices.DeleteFunc(misses, func(m miss) bool {
			return math.Abs(m.predicted) > ordinarySpreads && math.Abs(m.predicted+m.size) < ordinarySpreads
		})
	}
	excused := make([]bool, len(misses))
	for mode := range s.samples.Shape {
		keys, largest := make([]string, len(misses)), map[string]float64{}
		for k, m := range misses {
			index := s.samples.Index.At(int(m.sample))
			index[mode] /= stretch
			keys[k] = fmt.Sprint(index)
			largest[keys[k]] = max(largest[keys[k]], math.Abs(m.size))
		}
		for k, m := range misses {
			excused[k] = excused[k] || largest[keys[k]] > overshadowing*math.Abs(m.size)
		}
	}
	var culprits []miss
	for k, m := range misses {
		if !excused[k] {
			culprits = append(culprits, m)
		}
	}
	return culprits
}

const (
	// A value within this many spreads of its column's median is an ordinary one.
	ordinarySpreads = 3.5
	// It takes this many other values of a row to contradict an ordinary one.
	fewestWitnesses = 4
)

// Contradicted is for a table whose rows are unrelated, where a sample can be predicted only from the rest of its row.
// It returns those of the accused samples that are extreme in their column, or that enough of their row speaks against.
func (s *Screen) Contradicted(accused []int32) []int32 {
	rows := s.samples.Index[1-s.mode]
	witnesses := make([]int, s.samples.Shape[1-s.mode])
	for _, row := range rows {
		witnesses[row]++
	}
	for _, sample := range accused {
		witnesses[rows[sample]]--
	}
	return slices.DeleteFunc(accused, func(sample int32) bool {
		return math.Abs(s.samples.Values[sample]) < ordinarySpreads && witnesses[rows[sample]] < fewestWitnesses
	})
}
