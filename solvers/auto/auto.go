// Package auto completes a tensor without being told a rank or anything else about it.
//
// A view is a reversible change of the data, such as a square root. A part is a kind of model, which learns from a
// view. One judge scores them all on held-out samples, after undoing the view. Those that predict best are blended,
// and fitted again to all the samples. The lists of parts and views are in lists.go, and the steps in search.go.
package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Solver chooses a model, its rank and its weights from the samples alone, and reports them and an estimate of its
// error in the Details. Its held-out predictions and the outliers that it left out are in the Evidence.
// It ignores a problem's Rank and start.
type Solver struct {
	// Parts are the models to choose among: low-rank, train, means, neighbours, spline, smooth, kriging, series,
	// gaussian, autoregression, patches (default all that suit the samples).
	Parts []Part `yaml:"parts"`
}

// Validate reports an unknown part.
func (s Solver) Validate() error {
	var names []string
	for _, kind := range parts {
		names = append(names, kind.Name)
	}
	for _, p := range s.Parts {
		if !slices.Contains(names, string(p)) {
			return fmt.Errorf("parts has %q, but may have only %s", p, strings.Join(names, ", "))
		}
	}
	return nil
}

func (s Solver) asksFor(kind part.Kind) bool { return slices.Contains(s.Parts, Part(kind.Name)) }

func (s Solver) asksForDense() bool {
	return slices.ContainsFunc(parts, func(kind part.Kind) bool { return kind.Dense && s.asksFor(kind) })
}

// These are measured, in bytes.
const (
	// A sample is stored in several folds and views, and a low-rank fit sorts its indices once for each mode.
	bytesPerSample, bytesPerIndex, bytesPerSortedIndex = 200, 60, 8
	// A slice has a row in each factor, and in the Krylov spaces from which they grow.
	bytesPerSlice = 1000
	// An entry is stored by all the dense parts.
	bytesPerEntry = 160
)

// sampleBytes is about the memory of a search that stores no dense array.
func sampleBytes(shape []int, samples int) float64 {
	order := float64(len(shape))
	bytes := float64(samples) * (bytesPerSample + bytesPerIndex*order + bytesPerSortedIndex*order*order)
	for _, n := range shape {
		bytes += bytesPerSlice * float64(n)
	}
	return bytes
}

// Needs counts the dense arrays only if a part that needs them is asked for: otherwise those parts are left out.
func (s Solver) Needs(size solvers.Size) solvers.Needs {
	bytes := sampleBytes(size.Shape, size.Samples)
	if s.asksForDense() {
		bytes += bytesPerEntry * tensor.Entries(size.Shape)
	}
	if tile := s.tileEntries(size.Shape, size.Samples); tile > 0 {
		bytes = min(bytes, sceneBytes(size.Shape, size.Samples, tile))
	}
	return solvers.Needs{Bytes: bytes}
}

// Iterate yields the best model so far while it searches, and then its choice.
func (s Solver) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return ended(s.complete(ctx, p, yield))
}

// ended returns nil for the errors with which a search ends well.
func ended(err error) error {
	// An overflow in one part leaves the best model so far as good as it was.
	if errors.Is(err, errFinished) || errors.Is(err, linalg.ErrNotFinite) {
		return nil
	}
	return err
}
