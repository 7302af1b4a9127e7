// Package auto completes a tensor without being told a rank or anything else about it. It fits several kinds of
// model to most of the samples, blends those that predict the rest best, and fits these again to all of them.
package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Part is a kind of model.
type Part string

// The parts.
const (
	// LowRank is a Tucker model whose rank is found by variational Bayes.
	LowRank Part = "low-rank"
	// Means is a constant plus an effect for each index: for ratings, the user and film means.
	Means Part = "means"
	// Neighbours makes each missing entry the mean of its neighbours along all modes.
	Neighbours Part = "neighbours"
	// Spline is a thin-plate spline with a learnt weight for each mode.
	Spline Part = "spline"
	// Smooth has a low rank along one mode, and is smooth across the others.
	Smooth Part = "smooth"
	// Kriging is a Gaussian process with a learnt covariance for each mode.
	Kriging Part = "kriging"
)

var allParts = []Part{LowRank, Means, Neighbours, Spline, Smooth, Kriging}

// dense reports whether the part stores the whole tensor.
func (p Part) dense() bool { return p != LowRank && p != Means }

// Solver chooses a model, its rank and its weights from the samples alone, and reports them and an estimate of its
// error in the Details. It ignores a problem's Rank, Start and StartModel.
type Solver struct {
	// Parts are the models to choose among: low-rank, means, neighbours, spline, smooth, kriging (default all that
	// suit the samples).
	Parts []Part `yaml:"parts"`
}

// Validate reports an unknown part.
func (s Solver) Validate() error {
	for _, p := range s.Parts {
		if !slices.Contains(allParts, p) {
			return fmt.Errorf("parts has %q, but may have only %s", p, strings.Trim(fmt.Sprint(allParts), "[]"))
		}
	}
	return nil
}

// Needs counts the dense arrays only if a part that needs them is asked for: otherwise those parts are left out.
func (s Solver) Needs(size solvers.Size) solvers.Needs {
	order := float64(len(size.Shape))
	bytes := float64(size.Samples) * (100 + 40*order + 4*order*order)
	for _, n := range size.Shape {
		bytes += 1000 * float64(n)
	}
	if slices.ContainsFunc(s.Parts, Part.dense) {
		bytes += denseBytes * tensor.Entries(size.Shape)
	}
	return solvers.Needs{Bytes: bytes}
}

// Iterate yields the best model so far while it searches, and then its choice.
func (s Solver) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	err := newSearch(ctx, p, s.Parts, yield).run()
	if errors.Is(err, errFinished) || errors.Is(err, linalg.ErrNotFinite) {
		return nil // an overflow in one part leaves the best model so far as good as it was
	}
	return err
}
