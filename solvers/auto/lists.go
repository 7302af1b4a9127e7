package auto

import (
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/autoregression"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/gaussian"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/grid"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/kriging"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/lowrank"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/means"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/patches"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/series"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/train"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
)

// Part is a kind of model.
type Part string

// The parts.
const (
	// LowRank is a Tucker model whose rank is found by variational Bayes.
	LowRank Part = "low-rank"
	// Train is a tensor train whose ranks are found bond by bond, with polynomial cores where a mode is smooth.
	Train Part = "train"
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
	// Series interpolates along a mode whose positions are uneven.
	Series Part = "series"
	// Gaussian takes the rows of a table for draws from a mixture of Gaussians.
	Gaussian Part = "gaussian"
	// Autoregression predicts all channels of a long series from the times just before and after.
	Autoregression Part = "autoregression"
	// Patches fits a Gaussian to the small patches of each neighbourhood of a picture.
	Patches Part = "patches"
)

// parts are tried in this order, the cheap and the decisive first.
var parts = []part.Kind{
	lowrank.Kind,
	train.Kind,
	means.Kind,
	grid.SplineKind,
	grid.SmoothKind,
	grid.NeighboursKind,
	series.Kind,
	gaussian.Kind,
	autoregression.Kind,
	patches.Kind,
	kriging.Kind,
}

// views are tried in this order, each on top of those before it that have helped.
var views = []view.Kind{
	view.Regrid,
	view.Fold,
	view.Merge,
	view.Relative,
	view.Root,
}
