package auto

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/grid"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/tiling"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// Up to this many entries are searched in one piece, which takes up to about 2 GB. A scan of a head is one piece.
	mostUntiled = 1 << 23
	// A tile has this share of the entries, within these limits. Smaller tiles have too few samples to learn from, and
	// larger ones learn no more.
	tileShare, smallestTile, largestTile = 1.0 / 32, 1 << 19, 1 << 21
	// The tiles in work get this many bytes for each entry of the tensor, but two may always be in work.
	workingBytes, fewestWorkers = 10, 2
	// Whether slices are different quantities is judged on about this many samples.
	quantitySamples = 1 << 20
	// One model of the whole tensor gives way to tiles only if they leave this share of its error, or less.
	tilesMustLeave = 0.9
)

// tiledSearch is that of a tensor that is too large for one piece. Two tiles, the pilots, get the whole search. Every
// other tile gets it with only the parts and views that the pilots chose, and so has held-out samples, weights and
// outliers of its own. The tiles depend on the data alone, so the result depends on neither memory nor threads.
type tiledSearch struct {
	*reporter
	solver Solver
	grid   tiling.Grid
	// members has the numbers of each tile's samples.
	members [][]int32
	// modes say how large each is, and which has different quantities, for all tiles alike.
	modes  []part.Mode
	coarse *tiling.Coarse
	// overview is a completion of the coarse copy.
	overview *tensor.Dense
	mosaic
}

// tileEntries returns the size of a tile for such a problem, or 0 if it is searched in one piece.
func (s Solver) tileEntries(shape []int, samples int) float64 {
	entries := tensor.Entries(shape)
	stored := s.asksForDense() || len(s.Parts) == 0 && entries <= part.SparsestGrid*float64(samples)
	if entries <= mostUntiled || !stored {
		return 0
	}
	size := min(max(tileShare*entries, smallestTile), largestTile)
	if tiling.NewGrid(shape, size, slices.Min).Len() == 1 {
		return 0
	}
	return size
}

// sceneBytes is about the memory of a scene: its model, the tiles in work, and for each sample a place in a tile's
// list, a residual and a share of the evidence.
func sceneBytes(shape []int, samples int, tileEntries float64) float64 {
	const forSample = 24
	entries := tensor.Entries(shape)
	return 8*entries + forSample*float64(samples) + max(workingBytes*entries, fewestWorkers*bytesPerEntry*tileEntries)
}

// complete runs the search that suits the size of the problem.
func (s Solver) complete(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return s.completeWithin(ctx, p, float64(machine.Memory()), yield)
}

func (s Solver) completeWithin(ctx context.Context, p solvers.Problem, memory float64, yield func(solvers.Iterate) bool) error {
	size := s.tileEntries(p.Shape(), p.Samples.Len())
	needed := bytesPerEntry * tensor.Entries(p.Shape())
	if size > 0 {
		needed = sceneBytes(p.Shape(), p.Samples.Len(), size)
	}
	if size > 0 && needed <= memory {
		return newTiledSearch(ctx, s, p, size, yield).run()
	}
	search := newSearch(ctx, s, p, yield)
	if search.setting.Storable && !s.asksForDense() && needed > memory {
		search.setting.Storable = false
		search.caveat = leftOut("the parts that store the whole tensor ("+denseNames()+") were", needed, memory)
	}
	return search.run()
}

func denseNames() string {
	var names []string
	for _, kind := range parts {
		if kind.Dense {
			names = append(names, kind.Name)
		}
	}
	return strings.Join(names, ", ")
}

// leftOut is the warning that the answer would be another with more memory.
func leftOut(what string, needed, memory float64) string {
	return fmt.Sprintf("warning: %s left out for want of memory: that takes %.3g GB, and there are %.3g. A larger machine may give a better result.",
		what, needed/1e9, memory/1e9)
}

func newTiledSearch(ctx context.Context, solver Solver, p solvers.Problem, tileEntries float64, yield func(solvers.Iterate) bool) *tiledSearch {
	s := &tiledSearch{reporter: newReporter(ctx, p, yield), solver: solver, modes: make([]part.Mode, len(p.Shape()))}
	s.grid = tiling.NewGrid(p.Shape(), tileEntries, func(modes []int) int { return oddMode(p.Samples, modes) })
	rng, share := random.Stream(p.Seed, "quantities"), quantitySamples/float64(p.Samples.Len())
	drawn := make([]bool, p.Samples.Len())
	for k := range drawn {
		drawn[k] = rng.Float64() < share
	}
	mode, found := view.FindQuantities(p.Samples.Select(func(k int) bool { return drawn[k] }))
	s.modes[mode].Quantities = found
	for mode, n := range p.Shape() {
		s.modes[mode].Uncut = n
	}
	return s
}

// oddMode returns that of the modes whose smoothness is least like any other's. The two sides of a picture are about
// equally smooth, and its bands or days are not.
func oddMode(samples *tensor.Sampled, modes []int) int {
	if len(modes) == 1 {
		return modes[0]
	}
	roughness := part.NewSurvey(samples, nil, part.Setting{}).Roughness
	gap := func(mode int) float64 {
		least := math.Inf(1)
		for other, r := range roughness {
			if other != mode {
				least = min(least, math.Abs(math.Log(r/roughness[mode])))
			}
		}
		return least
	}
	return slices.MaxFunc(modes, func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
}

func (s *tiledSearch) run() error {
	samples := s.problem.Samples
	if slices.Min(samples.Values) == slices.Max(samples.Values) {
		return newSearch(s.ctx, s.solver, s.problem, s.yield).run()
	}
	if err := s.start(); err != nil {
		return err
	}
	pilots, err := s.fitPilots()
	if err != nil {
		return err
	}
	if err := s.tryOnePiece(pilots); err != nil {
		return err
	}
	if err := s.completeOverview(); err != nil {
		return err
	}
	if err := s.fitAll(pilots); err != nil {
		return err
	}
	return s.finish(s.answer(pilots), "the search has finished")
}

// start shows a first answer, which is the coarse copy with its holes filled from their neighbours.
func (s *tiledSearch) start() error {
	s.members = s.grid.Members(s.problem.Samples.Index)
	s.coarse = tiling.NewCoarse(s.grid, s.problem.Samples, s.problem.Region)
	// A mode that is not cut may hold different quantities, so it only counts where a plane has no sample at all.
	const faint = 1e-6
	weights := make([]float64, len(s.modes))
	for mode, count := range s.grid.Counts {
		weights[mode] = faint
		if count > 1 {
			weights[mode] = 1
		}
	}
	s.overview = grid.Rough(s.coarse.Samples, weights, s.problem.Threads)
	return s.showOverview()
}

func (s *tiledSearch) showOverview() error {
	s.mosaic = newMosaic(s.problem.Samples)
	for number := range s.grid.Len() {
		tile := s.grid.Tile(number)
		tile.Join(s.model, s.coarse.Enlarge(tile, s.overview))
	}
	return s.show(s.soFar())
}

// completeOverview gives the coarse copy a search of its own, if some tile will rely on it.
func (s *tiledSearch) completeOverview() error {
	for number := range s.grid.Len() {
		if s.coarse.Blind(s.grid.Tile(number)) == nil {
			continue
		}
		p := solvers.Problem{Samples: s.coarse.Samples, Seed: s.problem.Seed, Threads: s.problem.Threads}
		found, _, err := s.searchPiece(s.ctx, p, nil)
		if err == nil {
			s.overview = algebra.AsDense(found.Model)
		}
		if errors.Is(err, solvers.ErrUnsuited) {
			return nil
		}
		return err
	}
	return nil
}

// tryOnePiece ends the search with one model of the whole tensor, if the pilots have found nothing but a low rank, or
// too few samples. Such a model takes no dense array, and gains from every sample, however far away.
func (s *tiledSearch) tryOnePiece(pilots []*tileFit) error {
	if s.solver.asksForDense() || slices.ContainsFunc(pilots, func(f *tileFit) bool { return f.local }) {
		return nil
	}
	needed, memory := sampleBytes(s.grid.Shape, s.problem.Samples.Len()), float64(machine.Memory())
	if needed > memory {
		s.caveat = leftOut("one low-rank model of the whole tensor was", needed, memory)
		return nil
	}
	s.model, s.last.Model = nil, nil // Their memory is wanted, and the search has iterates of its own.
	var final solvers.Iterate
	stopped := false
	whole := newSearch(s.ctx, s.solver, s.problem, func(it solvers.Iterate) bool {
		if it.Outcome != "" {
			final = it
			return true
		}
		s.last = it
		stopped = s.send() != nil
		return !stopped
	})
	whole.setting.Storable = false
	switch err := ended(whole.run()); {
	case stopped:
		return errFinished
	case err != nil:
		return err
	case final.Model == nil || !servesAsWell(final.Evidence, pilots):
		return s.showOverview()
	}
	s.last = final
	return cmp.Or(s.send(), errFinished)
}

// servesAsWell compares the held-out misses of a model of the whole tensor with those of the pilots, in their cores.
func servesAsWell(whole *solvers.Evidence, pilots []*tileFit) bool {
	if whole == nil || whole.Exact {
		return true
	}
	var ofWhole, ofTiles []float64
	for _, f := range pilots {
		ofWhole = append(ofWhole, missesIn(f.tile, whole.Folds)...)
		ofTiles = append(ofTiles, missesIn(f.tile, f.folds)...)
	}
	// A pilot without folds has fitted its samples exactly.
	return len(ofTiles) > 0 && (len(ofWhole) == 0 || rms(ofTiles) > tilesMustLeave*rms(ofWhole))
}

func missesIn(tile tiling.Tile, folds []solvers.Fold) (misses []float64) {
	for _, f := range folds {
		for k, v := range f.HeldOut.Values {
			if tile.Core.Has(f.HeldOut.Index, k) {
				misses = append(misses, f.Predicted[k]-v)
			}
		}
	}
	return misses
}
