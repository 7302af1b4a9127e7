package auto

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
	"github.com/lacuna-tc/lacuna/tensor"
)

// mosaic gathers the tiles of a scene into one answer.
type mosaic struct {
	model *tensor.Dense
	// errorOfMean is relative, as an estimate is.
	errorOfMean float64
	// joined counts the tiles so far, fitted those with samples, and exact those that fit them exactly. In those that
	// are blind, the coarse copy has filled some holes.
	joined, fitted, exact, blind int
	methods                      []string
	// doubts and warnings count the tiles that have each.
	doubts, warnings map[string]int
	// Fold k has fold k of every tile.
	folds    []solvers.Fold
	outliers *tensor.Sampled
	// miss is the expected norm of the error on so many holes, and norm that of so many inliers.
	miss, holes, norm, inliers float64
}

func newMosaic(samples *tensor.Sampled) mosaic {
	return mosaic{
		model: tensor.NewDense(samples.Shape...), errorOfMean: meanOf(samples).estimate, outliers: only(samples, nil),
		doubts: map[string]int{}, warnings: map[string]int{},
	}
}

// add joins the next tile to the model, and keeps what there is to say about it.
func (s *tiledSearch) add(f *tileFit) {
	s.joined++
	if f.model == nil {
		if f.holes > 0 {
			s.blind++
		}
		f.tile.Join(s.model, s.coarse.Enlarge(f.tile, s.overview))
		return
	}
	if planes := s.coarse.Blind(f.tile); planes != nil {
		s.blind++
		s.coarse.Correct(f.tile, f.model, s.overview, planes)
	}
	f.tile.Join(s.model, f.model)
	f.model = nil
	s.count(f)
}

func (m *mosaic) count(f *tileFit) {
	m.fitted++
	if f.exact {
		m.exact++
	}
	for name := range strings.SplitSeq(f.details.Method, " + ") {
		if !slices.Contains(m.methods, name) {
			m.methods = append(m.methods, name)
		}
	}
	for _, note := range f.details.Notes {
		if text, warns := strings.CutPrefix(note, "warning: "); warns && f.doubt != "" && strings.HasPrefix(text, f.doubt) {
			m.doubts[text]++
		} else if warns {
			m.warnings[text]++
		}
	}
	for k, fold := range f.folds {
		if k == len(m.folds) {
			m.folds = append(m.folds, solvers.Fold{HeldOut: only(m.outliers, nil)})
		}
		extend(m.folds[k].HeldOut, fold.HeldOut)
		m.folds[k].Predicted = append(m.folds[k].Predicted, fold.Predicted...)
	}
	if f.outliers != nil {
		extend(m.outliers, f.outliers)
	}
	// A tile without holes counts as having one, so that a tensor without any has an estimate too.
	holes := float64(max(f.holes, 1))
	m.miss, m.holes = math.Hypot(m.miss, f.error*math.Sqrt(holes)), m.holes+holes
	m.norm, m.inliers = math.Hypot(m.norm, f.norm), m.inliers+float64(f.inliers)
}

func extend(samples, more *tensor.Sampled) {
	samples.Values = append(samples.Values, more.Values...)
	for mode, index := range more.Index {
		samples.Index[mode] = append(samples.Index[mode], index...)
	}
}

// estimate returns the root mean square of the tiles' errors over all their holes, relative to that of the inliers.
func (m *mosaic) estimate() float64 {
	if m.norm == 0 {
		return 0
	}
	return m.miss / math.Sqrt(m.holes) / (m.norm / math.Sqrt(m.inliers))
}

func (m *mosaic) method() string {
	names := slices.DeleteFunc(slices.Clone(m.methods), func(name string) bool { return name == "mean" })
	return cmp.Or(strings.Join(names, " + "), "mean")
}

// soFar returns the answer while tiles are missing. Nothing has judged the coarse copy, so its error is put at the mean's.
func (s *tiledSearch) soFar() answer {
	done := float64(s.joined) / float64(s.grid.Len())
	a := answer{model: s.model, method: s.method()}
	if s.fitted == 0 {
		a.method = string(Neighbours)
	}
	a.estimate = math.Hypot(math.Sqrt(done)*s.estimate(), math.Sqrt(1-done)*s.errorOfMean)
	return a.noting(fmt.Sprintf("%d of %d tiles are done; the others are filled from a coarse copy of the data.", s.joined, s.grid.Len()))
}

func (s *tiledSearch) answer(pilots []*tileFit) answer {
	a := answer{model: s.model, method: s.method(), estimate: s.estimate(), evidence: s.evidence()}
	a = a.noting(fmt.Sprintf("The tensor was filled in %d overlapping tiles of about %s, each judged on samples of its own, with the parts chosen on %d.",
		s.grid.Len(), label.Shape(pilots[0].tile.Shape), len(pilots)))
	for _, note := range pilots[0].details.Notes {
		if !strings.HasPrefix(note, "warning: ") {
			a = a.noting(fmt.Sprintf("In the tile from %v, counting from 0: %s", pilots[0].tile.From, note))
		}
	}
	if outliers := a.evidence.Outliers; outliers != nil {
		a = a.noting(fmt.Sprintf("Left out as outliers: %d of the %d samples.", outliers.Len(), s.problem.Samples.Len()))
	}
	if s.blind > 0 {
		a = a.warning(fmt.Sprintf("%d of the %d tiles lie in holes about as wide as a tile, or wider. Those are filled from a coarse copy "+
			"of the data; the estimate does not cover them, and their error is likely to be larger.", s.blind, s.grid.Len()))
	}
	for _, text := range slices.Sorted(maps.Keys(s.doubts)) {
		if 2*s.doubts[text] > s.fitted {
			a = a.doubting(text)
		} else {
			a = a.warning(fmt.Sprintf("in %d of the %d tiles: %s", s.doubts[text], s.grid.Len(), text))
		}
	}
	// What limits one tile's estimate averages out, unless most tiles share it.
	for _, text := range slices.Sorted(maps.Keys(s.warnings)) {
		if 2*s.warnings[text] > s.fitted {
			a = a.warning(fmt.Sprintf("in %d of the %d tiles: %s", s.warnings[text], s.grid.Len(), text))
		}
	}
	return a
}

func (s *tiledSearch) evidence() *solvers.Evidence {
	e := &solvers.Evidence{Exact: s.exact == s.fitted && s.blind == 0}
	e.Folds = slices.DeleteFunc(s.folds, func(f solvers.Fold) bool { return f.HeldOut.Len() == 0 })
	if mode, found := part.QuantitiesOf(s.modes); found {
		e.Quantities = mode + 1
	}
	if s.outliers.Len() == 0 {
		return e
	}
	misses := make([]float64, s.outliers.Len())
	s.model.Gather(misses, s.outliers.Index)
	linalg.Axpy(misses, -1, s.outliers.Values)
	if e.Quantities > 0 && len(e.Folds) > 0 {
		view.Spreads(e.Folds[0].HeldOut, s.modes).InUnits(misses, s.outliers.Index)
	}
	worstFirst := make([]int32, len(misses))
	for k := range worstFirst {
		worstFirst[k] = int32(k)
	}
	slices.SortStableFunc(worstFirst, func(a, b int32) int { return cmp.Compare(math.Abs(misses[b]), math.Abs(misses[a])) })
	e.Outliers = only(s.outliers, worstFirst)
	return e
}
