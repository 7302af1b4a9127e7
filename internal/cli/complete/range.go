package complete

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// An edge is the outer tenth of the observed values, and so would hold a tenth of holes that fell at random.
	edgeShare = 0.1
	// crowdedShare of the filled values at one edge is too many for chance, given fewestHoles.
	crowdedShare = 0.5
	fewestHoles  = 20
)

// edgeWarning tells of a model whose values in the holes crowd at one edge of the observed ones, as when a sensor saturates.
func edgeWarning(model *tensor.Dense, samples *tensor.Sampled) []string {
	holes := len(model.Data) - samples.Len()
	if min(holes, samples.Len()) < fewestHoles {
		return nil
	}
	sorted := slices.Sorted(slices.Values(samples.Values))
	tail := int(edgeShare * float64(len(sorted)))
	for _, edge := range []struct {
		side        string
		sign, limit float64
	}{{"above", 1, sorted[len(sorted)-1-tail]}, {"below", -1, sorted[tail]}} {
		// Where much of the data has one extreme value, such as 0, half of a good fill lies just beyond it.
		if edge.limit == sorted[0] || edge.limit == sorted[len(sorted)-1] {
			continue
		}
		beyond := func(v float64) bool { return edge.sign*(v-edge.limit) > 0 }
		crowd := count(model.Data, beyond)
		for s := range samples.Values {
			if beyond(model.Data[samples.Index.Offset(s, model.Shape)]) {
				crowd--
			}
		}
		if share := float64(crowd) / float64(holes); share >= crowdedShare {
			return []string{fmt.Sprintf("warning: %s of the filled values are %s %.4g, against a tenth of the observed ones; if entries are missing "+
				"because of their values, as when a sensor saturates, the error is likely to be far above any estimate", input.Percent(share), edge.side, edge.limit)}
		}
	}
	return nil
}

// negatives tells of negative values in the output of data that has none. A picture's own note covers what it clips.
func (j *Job) negatives(values []float64) []string {
	if j.summary.Min < 0 || strings.EqualFold(filepath.Ext(j.Output), ".png") {
		return nil
	}
	// Rounding errors about a true zero are no news.
	negative := count(values, func(v float64) bool { return v < -1e-9*j.summary.Max })
	if negative == 0 {
		return nil
	}
	return []string{fmt.Sprintf("no observed value is negative, but the output has %d below 0, down to %.3g; clip them if they cannot be", negative, slices.Min(values))}
}

func count(values []float64, holds func(float64) bool) (n int) {
	for _, v := range values {
		if holds(v) {
			n++
		}
	}
	return n
}
