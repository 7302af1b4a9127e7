package patches

import "github.com/lacuna-tc/lacuna/internal/numeric/linalg"

// strip fills one row of tiles.
type strip struct {
	*learner
	ridge float64
	// sums and counts gather the patches' values for the lines that the row of tiles covers.
	sums, counts []float64
	// offsets lead from a patch's corner to each of its values.
	offsets []int

	near, covariance, system linalg.Mat
	mean, patch, weights     []float64
	observed                 []int
}

func newStrip(l *learner, ridge float64) *strip {
	size, line, reach := l.size(), l.width*l.channels, tileSide+2*margin
	s := &strip{
		learner: l, ridge: ridge,
		sums: make([]float64, (tileSide+l.side)*line), counts: make([]float64, (tileSide+l.side)*line),
		near: linalg.New(reach*reach, size), covariance: linalg.New(size, size), system: linalg.New(size, size),
		mean: make([]float64, size), patch: make([]float64, size), weights: make([]float64, size),
	}
	for i := range l.side {
		for j := range l.side * l.channels {
			s.offsets = append(s.offsets, i*line+j)
		}
	}
	return s
}

func (s *strip) corner(top, left int) int { return (top*s.width + left) * s.channels }

func (s *strip) fill(top int) {
	clear(s.sums)
	clear(s.counts)
	lastTop, lastLeft := s.height-s.side, s.width-s.side
	for left := 0; left <= lastLeft; left += tileSide {
		s.fit(max(top-margin, 0), min(top+tileSide+margin-1, lastTop), max(left-margin, 0), min(left+tileSide+margin-1, lastLeft))
		// The last corner of each side is moved back to the edge, so that every pixel is covered.
		for i := top; i < top+tileSide && i < lastTop+cornerStep; i += cornerStep {
			for j := left; j < left+tileSide && j < lastLeft+cornerStep; j += cornerStep {
				s.condition(s.corner(min(i, lastTop), min(j, lastLeft)), s.corner(top, 0))
			}
		}
	}
}

// fit sets the mean and covariance to those of the patches whose corners lie within the bounds.
func (s *strip) fit(top, bottom, left, right int) {
	x, run, count := s.picture.Values.Data, s.side*s.channels, 0
	clear(s.mean)
	for i := top; i <= bottom; i++ {
		for j := left; j <= right; j++ {
			row := s.near.Row(count)
			for k := range s.side {
				copy(row[k*run:][:run], x[s.corner(i+k, j):])
			}
			linalg.Axpy(s.mean, 1, row)
			count++
		}
	}
	linalg.Scale(s.mean, 1/float64(count), s.mean)
	for k := range count {
		linalg.Axpy(s.near.Row(k), -1, s.mean)
	}
	clear(s.covariance.Data)
	linalg.AddGramTN(s.covariance, s.near.Slice(0, count, 0, s.near.Cols))
	linalg.Mirror(s.covariance)
	linalg.Scale(s.covariance.Data, 1/float64(count), s.covariance.Data)
}

// condition adds the patch μ + C[:, o]·(C[o, o] + ridge·I)⁻¹·(x[o] − μ[o]) to the sums, where o are its observed values.
func (s *strip) condition(corner, origin int) {
	s.observed = s.observed[:0]
	for k, offset := range s.offsets {
		if s.known[corner+offset] {
			s.observed = append(s.observed, k)
		}
	}
	count := len(s.observed)
	if count == len(s.offsets) {
		return
	}
	system, weights := linalg.View(count, count, s.system.Data), s.weights[:count]
	for a, k := range s.observed {
		from, to := s.covariance.Row(k), system.Row(a)
		for b, other := range s.observed[:a+1] {
			to[b] = from[other]
		}
		to[a] += s.ridge
		weights[a] = s.picture.Values.Data[corner+s.offsets[k]] - s.mean[k]
	}
	if !linalg.Cholesky(system) {
		return
	}
	linalg.CholeskySolve(system, weights)
	copy(s.patch, s.mean)
	for a, k := range s.observed {
		linalg.Axpy(s.patch, weights[a], s.covariance.Row(k))
	}
	for k, offset := range s.offsets {
		s.sums[corner-origin+offset] += s.patch[k]
		s.counts[corner-origin+offset]++
	}
}
