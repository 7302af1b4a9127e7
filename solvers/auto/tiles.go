package auto

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/tiling"
	"github.com/lacuna-tc/lacuna/tensor"
)

// A pilot has at least this share of the samples of the fullest tile, and ranks here among such tiles: one by its
// variance, since that is where the error lies, and one by its holes.
const pilotSamples, pilotRank = 0.1, 0.75

// tileFit is what the search of one tile has found. Its samples are those of the core, as samples of the whole tensor.
type tileFit struct {
	number int
	tile   tiling.Tile
	// model is nil if the tile has no samples.
	model   *tensor.Dense
	details solvers.Details
	doubt   string
	chosen  *shortlist
	// local is true if it has relied on the likeness of neighbours, and with success.
	local, exact bool
	folds        []solvers.Fold
	outliers     *tensor.Sampled
	// error is the expected root mean square error, in the data's units, on so many holes.
	error float64
	holes int
	// norm is that of the samples that are not outliers, and inliers their number.
	norm    float64
	inliers int
}

// searchPiece runs an ordinary search on a part of the scene, and returns its last iterate and what that is made of.
func (s *tiledSearch) searchPiece(ctx context.Context, p solvers.Problem, admitted *shortlist) (last solvers.Iterate, chosen *shortlist, err error) {
	p.Stop.Time = 0 // The scene's limit arrives through the context.
	piece := newSearch(ctx, s.solver, p, func(it solvers.Iterate) bool {
		last = it
		return ctx.Err() == nil
	})
	piece.setting.Pieces, piece.admitted = s.grid.Len(), admitted
	for mode, m := range s.modes {
		piece.modes[mode].Quantities, piece.modes[mode].Uncut = m.Quantities, m.Uncut
	}
	err = cmp.Or(ended(piece.run()), ctx.Err())
	return last, piece.chosen, err
}

func (s *tiledSearch) fitTile(ctx context.Context, number int, admitted *shortlist, threads int) (*tileFit, error) {
	f := &tileFit{number: number, tile: s.grid.Tile(number)}
	p := f.tile.Problem(s.problem, s.members[number])
	p.Threads = threads
	own := f.tile.Own(p.Samples)
	f.holes = f.tile.Existing(s.problem.Region) - own.Len()
	if p.Samples.Len() == 0 {
		return f, nil
	}
	found, chosen, err := s.searchPiece(ctx, p, admitted)
	if errors.Is(err, solvers.ErrUnsuited) && admitted != nil {
		found, chosen, err = s.searchPiece(ctx, p, nil)
	}
	if errors.Is(err, solvers.ErrUnsuited) && len(s.solver.Parts) == 0 {
		err = nil // The last iterate is the mean.
	}
	if err != nil {
		return nil, err
	}
	f.model, f.details, f.chosen = algebra.AsDense(found.Model), found.Details, chosen
	if found.Outcome != solvers.Converged {
		f.doubt = cmp.Or(found.Reason, "the search did not finish")
	}
	_, factored := found.Model.(tensor.Factored)
	f.local = !factored && f.doubt == ""

	evidence := cmp.Or(found.Evidence, &solvers.Evidence{})
	f.exact = evidence.Exact || slices.Min(p.Samples.Values) == slices.Max(p.Samples.Values)
	for _, fold := range evidence.Folds {
		predicted := &tensor.Sampled{Shape: p.Shape(), Index: fold.HeldOut.Index, Values: fold.Predicted}
		f.folds = append(f.folds, solvers.Fold{HeldOut: f.tile.Own(fold.HeldOut), Predicted: f.tile.Own(predicted).Values})
	}
	inliers := lessOutliers(p.Samples, evidence.Outliers)
	if evidence.Outliers != nil {
		f.outliers = f.tile.Own(evidence.Outliers)
	}
	f.error = *found.Details.EstimatedError * rms(inliers.Values)
	own = f.tile.Own(inliers)
	f.norm, f.inliers = linalg.Norm(own.Values), own.Len()
	return f, nil
}

func lessOutliers(samples, outliers *tensor.Sampled) *tensor.Sampled {
	if outliers == nil {
		return samples
	}
	among := position.Among(outliers.Index)
	return samples.Select(func(k int) bool { return !among(samples.Index, k) })
}

// choosePilots returns the numbers of two tiles, or of the only one that has enough samples.
func (s *tiledSearch) choosePilots() []int {
	counts, variances := make([]float64, s.grid.Len()), make([]float64, s.grid.Len())
	for number, members := range s.members {
		values := position.Permuted(s.problem.Samples.Values, members)
		counts[number], variances[number] = float64(len(values)), stat.PopVariance(values, nil)
	}
	var eligible, pilots []int
	enough := pilotSamples * slices.Max(counts)
	for number, count := range counts {
		if count >= enough {
			eligible = append(eligible, number)
		}
	}
	for _, compare := range []func(a, b int) int{
		func(a, b int) int { return cmp.Compare(variances[a], variances[b]) },
		func(a, b int) int { return cmp.Compare(counts[b], counts[a]) },
	} {
		if len(eligible) > 0 {
			slices.SortStableFunc(eligible, compare)
			rank := int(math.Round(pilotRank * float64(len(eligible)-1)))
			pilots = append(pilots, eligible[rank])
			eligible = slices.Delete(eligible, rank, rank+1)
		}
	}
	return pilots
}

func (s *tiledSearch) fitPilots() (pilots []*tileFit, err error) {
	numbers := s.choosePilots()
	err = s.inOrder(len(numbers), func(ctx context.Context, k, threads int) (*tileFit, error) {
		return s.fitTile(ctx, numbers[k], nil, threads)
	}, func(f *tileFit) error {
		pilots = append(pilots, f)
		return s.tick()
	})
	return pilots, err
}

func (s *tiledSearch) fitAll(pilots []*tileFit) error {
	admitted := pilots[0].chosen.union(pilots[len(pilots)-1].chosen)
	err := s.inOrder(s.grid.Len(), func(ctx context.Context, number, threads int) (*tileFit, error) {
		if k := slices.IndexFunc(pilots, func(f *tileFit) bool { return f.number == number }); k >= 0 {
			return pilots[k], nil
		}
		return s.fitTile(ctx, number, admitted, threads)
	}, func(f *tileFit) error {
		s.add(f)
		if !s.due() || s.joined == s.grid.Len() {
			return nil
		}
		return s.show(s.soFar())
	})
	if err != nil && !errors.Is(err, errFinished) {
		// The last iterate's model has changed since, so its figures are brought up to date.
		_ = s.show(s.soFar())
	}
	return err
}

// workers returns how many tiles may be in work at once. Further threads are shared out among them.
func (s *tiledSearch) workers() int {
	room := workingBytes * tensor.Entries(s.grid.Shape) / (bytesPerEntry * tensor.Entries(s.grid.Tile(0).Shape))
	return max(min(s.problem.Threads, max(int(room), fewestWorkers)), 1)
}

// inOrder fits count tiles side by side, and passes them to use in their order, on this goroutine.
func (s *tiledSearch) inOrder(count int, fit func(ctx context.Context, k, threads int) (*tileFit, error), use func(*tileFit) error) error {
	type outcome struct {
		fit *tileFit
		err error
	}
	outcomes := make([]chan outcome, count)
	for k := range outcomes {
		outcomes[k] = make(chan outcome, 1)
	}
	workers := min(s.workers(), count)
	ctx, cancel := context.WithCancel(s.ctx)
	panicked := make(chan any, 1)
	go func() {
		defer func() { panicked <- recover() }()
		parallel.For(workers, count, func(_, k int) {
			// This is what arrives if the tile is not begun, or panics.
			o := outcome{err: context.Canceled}
			defer func() { outcomes[k] <- o }()
			if ctx.Err() == nil {
				o.fit, o.err = fit(ctx, k, max(s.problem.Threads/workers, 1))
			}
		})
	}()
	defer func() {
		cancel()
		if cause := <-panicked; cause != nil {
			panic(cause)
		}
	}()
	for _, next := range outcomes {
		o := <-next
		if o.err != nil {
			return o.err
		}
		if err := use(o.fit); err != nil {
			return err
		}
	}
	return nil
}
