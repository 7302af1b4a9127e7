package alternating

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// TMac factors every unfolding of the filled tensor Z at once: it minimises Σ_k α_k/2·‖P_k·Q_k − Z_(k)‖² among the Z
// that fit the samples. From the mean in the gaps and a Gaussian Q_k, it repeats
//
//	P_k ← Z_(k)·Q_kᵀ                               (11)
//	Q_k ← (P_kᵀ·P_k)†·P_kᵀ·Z_(k)                   (10b)
//	Z   ← Σ_k α_k·fold(P_k·Q_k) in the gaps        (10c)
//
// With ρ_k the norm of the misfit of P_k·Q_k on the samples, the weights are then reset to α_k ∝ 1/ρ_k². The tolerance
// applies to Σ_k α_k·ρ_k, relative to the norm of the samples (29). A mode whose rank is full fits any Z, and would
// take all the weight, so it is left out.
//
// It is the method of Y. Xu, R. Hao, W. Yin and Z. Su, "Parallel matrix factorization for low-rank tensor completion",
// Inverse Problems and Imaging 9 (2015), 601–624.
type TMac struct {
	// Weights are fixed weights α for the modes, of which only the ratios count (default: they follow the misfits).
	Weights []float64 `yaml:"weights"`
	// Adjust is decrease, to cut a rank that is too high at a gap in the spectrum, or increase, to raise it whenever
	// a mode's misfit stagnates (default none: the rank is fixed).
	Adjust RankRule `yaml:"adjust"`
	// MaxRank is the highest rank that increase reaches (default 50).
	MaxRank int `yaml:"max_rank"`
	// ZeroFill starts with zeros in the gaps, as the authors' code does (default false: with the samples' mean).
	ZeroFill bool `yaml:"zero_fill"`
}

// RankRule is how TMac adjusts its rank. The zero value keeps it fixed.
type RankRule string

// The rules, which are equations 13 and 14 of the paper.
const (
	Decrease RankRule = "decrease"
	Increase RankRule = "increase"
)

const (
	// gapFactor is how many times the mean of the others a ratio of successive eigenvalues must be, to cut there.
	gapFactor = 10
	// slowChange is the relative change of a mode's misfit below which its rank is raised.
	slowChange = 0.01
)

// Validate implements solvers.Validator.
func (o TMac) Validate() error {
	switch {
	case o.Adjust != "" && o.Adjust != Decrease && o.Adjust != Increase:
		return fmt.Errorf("adjust is %.40q, but must be decrease or increase; leave it out for a fixed rank", string(o.Adjust))
	case o.MaxRank != 0 && o.Adjust != Increase:
		return errors.New("max_rank belongs to the rank increase: add `adjust: increase`")
	}
	return errors.Join(option.AllPositive("weights", o.Weights), option.Positive("max_rank", float64(o.MaxRank)))
}

// highest returns the most that a mode's rank can become.
func (o TMac) highest(shape []int, mode, rank int) int {
	if o.Adjust == Increase {
		return max(rank, min(cmp.Or(o.MaxRank, 50), fullRank(shape, mode)-1))
	}
	return rank
}

// fullRank is the shorter side of an unfolding.
func fullRank(shape []int, mode int) int {
	return int(min(float64(shape[mode]), tensor.Entries(shape)/float64(shape[mode])))
}

// Needs implements solvers.Demander.
func (o TMac) Needs(size solvers.Size) solvers.Needs {
	entries := tensor.Entries(size.Shape)
	numbers := 3*entries + float64(size.Samples)
	for mode, rank := range size.Rank[:min(len(size.Rank), len(size.Shape))] {
		n := float64(size.Shape[mode])
		numbers += float64(o.highest(size.Shape, mode, rank)) * (2*entries/n + 6*n)
	}
	return solvers.Needs{Rank: true, Bytes: 8 * numbers}
}

// Iterate implements solvers.Solver. The model is Z, as a *tensor.Dense.
func (o TMac) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	shape, norm, rng := p.Shape(), p.Norm(), random.Stream(p.Seed, "start")
	if o.Weights != nil && len(o.Weights) != len(shape) {
		return fmt.Errorf("%w: weights has %d numbers, but the tensor has %d modes", solvers.ErrUnsuited, len(o.Weights), len(shape))
	}
	z, known := tensor.NewDense(shape...), newKnown(p.Samples)
	if !o.ZeroFill {
		floats.AddConst(floats.Sum(p.Values())/float64(p.Samples.Len()), z.Data)
	}
	known.impose(z.Data)
	factorings, notes := o.start(p, rng)
	rank := slices.Clone(p.Rank)
	it := solvers.Iterate{Model: z, Progress: new(1.0), Details: solvers.Details{Rank: slices.Clone(rank), Notes: notes}}
	if len(factorings) == 0 {
		yield(it)
		return nil
	}

	product, next := tensor.NewDense(shape...).Data, tensor.NewDense(shape...).Data
	for yield(it) {
		clear(next)
		progress, mayRise := 0.0, false
		for _, f := range factorings {
			if err := cmp.Or(ctx.Err(), f.refit(product, z)); err != nil {
				return err
			}
			linalg.Axpy(next, f.weight, product)
			before := f.misfit
			f.misfit = known.misfit(product)
			progress += f.weight * f.misfit / norm

			canRise := f.rank() < o.highest(shape, f.mode, f.rank())
			if canRise && math.Abs(f.misfit-before) < slowChange*before {
				f.raiseRank(rng)
			}
			rank[f.mode], mayRise = f.rank(), mayRise || canRise
		}
		known.impose(next)
		z.Data, next = next, z.Data
		if o.Weights == nil {
			weighByMisfit(factorings, norm)
		}
		it.Progress, it.Provisional, it.Details.Rank = &progress, mayRise, slices.Clone(rank)
	}
	return nil
}

// start returns a factoring for each mode whose rank is not full, with weights that sum to 1.
func (o TMac) start(p solvers.Problem, rng *rand.Rand) (factorings []*factoring, notes []string) {
	total := 0.0
	for mode, rank := range p.Rank {
		if rank >= fullRank(p.Shape(), mode) {
			notes = append(notes, fmt.Sprintf("mode %d is left out, since its rank is full", mode+1))
			continue
		}
		n, r := float64(p.Shape()[mode]), float64(rank)
		if r*(n+tensor.Entries(p.Shape())/n-r) >= float64(p.Samples.Len()) && o.Adjust != Decrease {
			notes = append(notes, fmt.Sprintf("warning: at rank %d, mode %d has more parameters than there are samples, so to fit them says little of the gaps", rank, mode+1))
		}
		shape := slices.Clone(p.Shape())
		shape[mode] = rank
		f := &factoring{mode: mode, q: tensor.NewDense(shape...), weight: 1, mayCut: o.Adjust == Decrease}
		for at := range f.q.Data {
			f.q.Data[at] = rng.NormFloat64()
		}
		if o.Weights != nil {
			f.weight = o.Weights[mode]
		}
		factorings, total = append(factorings, f), total+f.weight
	}
	for _, f := range factorings {
		f.weight /= total
	}
	if len(factorings) == 0 {
		notes = []string{"warning: the rank is full in every mode, so nothing decides the gaps; give a lower rank"}
	}
	return factorings, notes
}

// weighByMisfit sets α_k ∝ 1/ρ_k². A misfit counts as no less than the rounding error of the samples' norm.
func weighByMisfit(factorings []*factoring, norm float64) {
	total := 0.0
	for _, f := range factorings {
		f.weight = math.Pow(max(f.misfit/norm, linalg.Epsilon), -2)
		total += f.weight
	}
	for _, f := range factorings {
		f.weight /= total
	}
}

// factoring is P·Q for one mode. P is made anew from Q in each iteration, so only Q is kept.
type factoring struct {
	mode int
	// q is Q folded: a tensor whose size in the mode is the rank.
	q              *tensor.Dense
	weight, misfit float64
	// mayCut is true until the rank has been decreased, which happens once.
	mayCut bool
}

func (f *factoring) rank() int { return f.q.Shape[f.mode] }

// refit updates P and Q, and sets product to fold(P·Q).
func (f *factoring) refit(product []float64, z *tensor.Dense) error {
	p := linalg.New(z.Shape[f.mode], f.rank())
	linalg.ModeCross(p, z.Data, f.q.Data, z.Shape, f.mode)

	// With P = U·Σ·Vᵀ, (PᵀP)†·Pᵀ is V·Σ†·Uᵀ. The Gram matrix PᵀP would lose the weak components.
	basis := p.Clone()
	left, values, right, err := linalg.SVD(linalg.QR(basis))
	if err != nil {
		return err
	}
	inverses := make([]float64, len(values))
	for j, value := range values {
		if value > float64(p.Rows)*linalg.Epsilon*values[0] {
			inverses[j] = 1 / value
		}
	}
	right.ScaleColumns(inverses)
	linalg.ModeProduct(f.q.Data, z.Data, z.Shape, f.mode, linalg.ProductNT(right, linalg.Product(basis, left)))
	linalg.ModeProduct(product, f.q.Data, f.q.Shape, f.mode, p)

	if kept := gapIn(values); f.mayCut && kept > 0 {
		return f.cutRank(p, kept)
	}
	return nil
}

// leastRankToCut gives two ratios of successive eigenvalues, so that there is one to compare with.
const leastRankToCut = 3

// gapIn returns how many singular values stand before a clear gap in their squares (13), or 0 if there is none.
func gapIn(values []float64) int {
	if len(values) < leastRankToCut || values[0] == 0 {
		return 0
	}
	ratios := make([]float64, len(values)-1)
	for j := range ratios {
		ratios[j] = math.Pow(values[j]/max(values[j+1], linalg.Epsilon*values[0]), 2)
	}
	at := floats.MaxIdx(ratios)
	if others := floats.Sum(ratios[:at]) + floats.Sum(ratios[at+1:]); ratios[at] > gapFactor*others/float64(len(ratios)-1) {
		return at + 1
	}
	return 0
}

// cutRank replaces Q by the leading right singular vectors of P·Q.
func (f *factoring) cutRank(p linalg.Mat, rank int) error {
	reduced := f.q.ModeProduct(f.mode, linalg.QR(p).Dense())
	vectors, _, _, err := linalg.SVD(linalg.Fibres(reduced.Data, reduced.Shape, f.mode))
	if err == nil {
		f.setRows(vectors.Columns(0, rank))
		f.mayCut = false
	}
	return err
}

// raiseRank makes the rows of Q orthonormal, and adds a random one (14).
func (f *factoring) raiseRank(rng *rand.Rand) {
	old := linalg.Fibres(f.q.Data, f.q.Shape, f.mode)
	columns := linalg.New(old.Rows, old.Cols+1)
	columns.Columns(0, old.Cols).Copy(old)
	for i := range columns.Rows {
		columns.Set(i, old.Cols, rng.NormFloat64())
	}
	linalg.QR(columns)
	f.setRows(columns)
}

// setRows sets Q to the transpose of this matrix.
func (f *factoring) setRows(columns linalg.Mat) {
	shape := slices.Clone(f.q.Shape)
	shape[f.mode] = columns.Cols
	f.q = tensor.NewDense(shape...)
	before, after := linalg.Around(shape, f.mode)
	for k := range before {
		linalg.Transpose(linalg.View(columns.Cols, after, f.q.Data[k*columns.Cols*after:]), columns.Slice(k*after, (k+1)*after, 0, columns.Cols))
	}
}
