package auto

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/grid"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/lowrank"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	noStructure = "found no structure: nothing predicts entries better than their mean, which is returned. " +
		"The data is noise, or there are too few samples."
	littleStructure = "the model is hardly better than the mean. The data is mostly noise, or there are too few samples."
	tooFew          = "there are too few samples to tell whether what is left is noise or a higher rank: more may lower the error a lot."
)

// choice is a blend of runners.
type choice struct {
	runners  []*runner
	weights  []float64
	misses   []float64 // of the blend, on the samples aside
	estimate float64
	baseline float64 // the error of the mean
	tile     []int
	fallback answer // for when no runner has weight
}

func newChoice(runners []*runner, tile []int, baseline float64) *choice {
	c := &choice{runners: runners, tile: tile, baseline: baseline}
	var misses [][]float64
	for _, r := range runners {
		misses = append(misses, r.misses)
	}
	c.weights, c.misses = blendWeights(misses)
	c.estimate = rms(c.misses)
	return c
}

func (c *choice) fallBack(a answer) {
	clear(c.weights)
	c.fallback, c.estimate = a, a.estimate
}

// reconsider takes in that runner k, on all the samples, expects this share of its error before.
// If that is far ahead of the blend, it replaces it. Only among few samples does the last tenth make a lesser gain real.
func (c *choice) reconsider(k int, share float64, few bool) {
	expected := rms(c.runners[k].misses) * share
	if c.weights[k] == 1 && share < 1 && few || expected < c.estimate/2 {
		clear(c.weights)
		c.weights[k], c.estimate = 1, expected
	}
}

// answer returns the blend as it stands, and what there is to say about it.
func (c *choice) answer(samples *tensor.Sampled) answer {
	if slices.Max(c.weights) == 0 {
		return c.fallback
	}
	a := answer{estimate: c.estimate}
	var models []tensor.Model
	var weights []float64
	var names []string
	for k, r := range c.runners {
		if w := c.weights[k]; w > 0 {
			models, weights = append(models, r.learner.Model()), append(weights, w)
			if !slices.Contains(names, string(r.part)) {
				names = append(names, string(r.part))
			}
			a = a.noting(fmt.Sprintf("%s has weight %.2f and a validation error of %.3g; %s.", r.part, w, rms(r.misses), r.learner.Summary()))
		}
	}
	a.model, a.method = weightedSum(models, weights), strings.Join(names, " + ")
	aside := fmt.Sprintf("Models were judged on %d of the %d samples", len(c.misses), samples.Len())
	if slices.Max(c.tile) > 1 {
		aside += fmt.Sprintf(", set aside in pieces of size %v, like the holes", c.tile)
	}
	a = a.noting(fmt.Sprintf("%s; there the mean has an error of %.3g.", aside, c.baseline))
	if effectiveCount(c.misses) < 20 {
		a = a.warning("a few large misses make up most of the validation error, so the estimate may be far off.")
	}

	switch l := c.runners[slices.Index(c.weights, slices.Max(c.weights))].learner.(type) {
	case *grid.Smooth:
		if len(models) == 1 {
			a.rank = l.Rank()
		}
	case *lowrank.Learner:
		if l.White() {
			a = a.noting(fmt.Sprintf("The rest looks like white noise of relative size %.2g. The estimate is of the error "+
				"from the tensor without it; from further noisy entries it would be %.2g.", l.Noise(), a.estimate))
			a.estimate = math.Min(l.Error(), a.estimate)
		}
	}
	switch {
	case c.estimate > 0.93*c.baseline:
		return a.doubting(littleStructure)
	case c.estimate > beyondGrids*c.baseline && slices.ContainsFunc(c.runners, func(r *runner) bool { return r.starved(rms(c.misses)) }):
		return a.doubting(tooFew)
	}
	return a
}

// effectiveCount returns how many equal misses would decide their mean square as well as these do.
func effectiveCount(misses []float64) float64 {
	var squares, fourths float64
	for _, m := range misses {
		squares, fourths = squares+m*m, fourths+m*m*m*m
	}
	return squares * squares / fourths
}
