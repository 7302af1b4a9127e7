package convex

import (
	"cmp"
	"errors"
	"math"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Penalty holds the parameters of Gandy, Recht and Yamada's methods, which minimise Σ‖X_(d)‖_* + λ/2·‖A(X) − b‖²
// for a rising λ. Their experiments have β = 1/γ′ = 1, λ = the order, and a growth of 2.
type Penalty struct {
	// Beta is the first β; singular values are shrunk by 1/β, in the data's units (default: from the tensor's estimated
	// norm).
	Beta float64 `yaml:"beta"`
	// Gamma is the paper's γ′ = 1/β, to be given in place of beta (default 1/beta).
	Gamma float64 `yaml:"gamma"`
	// Lambda is the first weight λ of the misfit (default: the order times β).
	Lambda float64 `yaml:"lambda"`
	// Growth is the factor on λ, and in ADM on β, once a subproblem is solved; 1 holds them fixed (default 2).
	Growth float64 `yaml:"growth"`
}

// Validate names a parameter that is out of range.
func (o Penalty) Validate() error {
	if o.Beta != 0 && o.Gamma != 0 {
		return errors.New("gamma is 1/beta, so the two set the same threshold: give one of them")
	}
	return errors.Join(option.Positive("beta", o.Beta), option.Positive("gamma", o.Gamma),
		option.Positive("lambda", o.Lambda), checkGrowth(o.Growth))
}

// givenBeta returns the first β, or 0 if it is left to the default.
func (o Penalty) givenBeta() float64 {
	if o.Gamma > 0 {
		return 1 / o.Gamma
	}
	return o.Beta
}

const (
	// solvedShare of the residual is a change that leaves little to gain at the present λ.
	solvedShare = 0.3
	// strictShare takes its place where β rises far, and fullRankShare while no singular value is removed either:
	// the iterates may then be creeping towards a minimum that is still far off.
	strictShare, fullRankShare = 0.02, 1e-3
	// mostRise ends the rise of λ, long after the residual has reached rounding level.
	mostRise = 1e20
)

// schedule raises the parameters. The paper does not say when a subproblem is solved. Here it is when the relative
// change is small beside the relative residual, which is the bias that λ leaves.
type schedule struct {
	gauge
	usualBeta, firstBeta, betaLimit, firstLambda float64
	solved, growth, rise                         float64
	// betaRisesFar is set if β has no tight limit, and so would freeze the iterates if it rose early.
	betaRisesFar bool
}

func (o Penalty) schedule(p solvers.Problem, gain float64) *schedule {
	usual := math.Sqrt(gain) / (thresholdShare * fullNorm(p))
	beta := cmp.Or(o.givenBeta(), usual)
	return &schedule{
		gauge: gauge{p.Norm(), gain}, usualBeta: usual, firstBeta: beta, betaLimit: math.Inf(1),
		firstLambda: cmp.Or(o.Lambda, float64(len(p.Shape()))*beta/gain), solved: solvedShare, growth: cmp.Or(o.Growth, 2), rise: 1,
	}
}

func (s *schedule) lambda() float64 { return s.firstLambda * s.rise }

func (s *schedule) beta() float64 { return max(s.firstBeta, min(s.firstBeta*s.rise, s.betaLimit)) }

// review returns the iterate after a step, and raises the parameters if that step solved the subproblem.
func (s *schedule) review(x *tensor.Dense, squares shrink.Squares, rank []int) solvers.Iterate {
	it := s.iterate(x, squares, rank)
	share := s.solved
	if s.betaRisesFar && !lacksRank(x.Shape, rank) {
		share = fullRankShare
	}
	if s.change(squares) < share*it.Residual {
		s.rise = min(s.rise*s.growth, mostRise)
	}
	return it
}

// lacksRank reports whether some unfolding has less than full rank.
func lacksRank(shape, rank []int) bool {
	for mode, n := range shape {
		if rank[mode] < min(n, int(tensor.Entries(shape))/n) {
			return true
		}
	}
	return false
}
