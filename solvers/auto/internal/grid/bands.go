package grid

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
)

// bandSums holds sums over one band's samples, of a pixel's components m and of the value y less the band's mean.
type bandSums struct {
	mm    linalg.Mat // with the components' covariances
	m, ym []float64
	// scalars are the sums of 1, y and y².
	scalars []float64
}

// sumsIn returns a view of a row of storage, for r components.
func sumsIn(row []float64, r int) bandSums {
	return bandSums{linalg.View(r, r, row), row[r*r:][:r], row[r*r+r:][:r], row[r*r+2*r:]}
}

// sumByBand returns a row for each band: see sumsIn.
func (s *Smooth) sumByBand() linalg.Mat {
	const blocks, scalars = 8, 8 // room for 8 keeps the rows aligned
	n, r := s.spectra.Rows, s.maps.Cols
	width := r*r + 2*r + scalars
	total, sums := linalg.New(n, width), make([]linalg.Mat, s.threads)
	parallel.Reduce(s.threads, blocks, func(worker, block int) {
		sum, moments := linalg.New(n, width), linalg.New(r+1, r)
		for i := block * s.maps.Rows / blocks; i < (block+1)*s.maps.Rows/blocks; i++ {
			m := s.maps.Row(i)
			copy(moments.Data, s.covariances.Row(i))
			copy(moments.Row(r), m)
			part.AddOuter(moments, 1, m, m)
			for at := s.pixels.Starts[i]; at < s.pixels.Starts[i+1]; at++ {
				row, y := sum.Row(int(s.bands[at])), s.values[at]-s.mean[s.bands[at]]
				linalg.Axpy(row[:len(moments.Data)], 1, moments.Data)
				b := sumsIn(row, r)
				linalg.Axpy(b.ym, y, m)
				b.scalars[0], b.scalars[1], b.scalars[2] = b.scalars[0]+1, b.scalars[1]+y, b.scalars[2]+y*y
			}
		}
		sums[worker] = sum
	}, func(worker, _ int) { linalg.Axpy(total.Data, 1, sums[worker].Data) })
	return total
}

// products returns the sum of v·vᵀ for v = (m, 1, y).
func (b bandSums) products() linalg.Mat {
	r := len(b.m)
	p := linalg.New(r+2, r+2)
	for k := range r {
		copy(p.Row(k), slices.Concat(b.mm.Row(k), b.m[k:k+1], b.ym[k:k+1]))
	}
	copy(p.Row(r)[r:], b.scalars[:2])
	p.Set(r+1, r+1, b.scalars[2])
	linalg.Mirror(p)
	return p
}

// updateBands regresses each band on the maps. A band without samples stays as it started.
func (s *Smooth) updateBands() {
	n, r := s.spectra.Rows, s.maps.Cols
	sums := s.sumByBand()
	sizes := linalg.ProductTN(s.spectra, s.spectra)
	squares, counts, total := make([]float64, n), make([]float64, n), 0.0
	for band := range n {
		products := sumsIn(sums.Row(band), r).products()
		normal, solution := products.Slice(0, r+1, 0, r+1).Clone(), slices.Clone(products.Row(r+1))
		for k := range r {
			normal.Row(k)[k] += s.noise[band] * float64(n) / (sizes.At(k, k) + 1e-100)
		}
		normal.Row(r)[r] += s.noise[band]
		if products.At(r, r) == 0 || !linalg.Cholesky(normal) {
			continue
		}
		linalg.CholeskySolve(normal, solution[:r+1])
		linalg.Combine(s.spectra.Row(band), 1-overRelaxation, s.spectra.Row(band), overRelaxation, solution[:r])
		s.mean[band] += solution[r]
		solution[r+1] = -1
		counts[band], squares[band] = products.At(r, r), part.Congruent(products, linalg.View(r+2, 1, solution)).At(0, 0)
		total += squares[band]
	}
	for band := range n {
		s.noise[band] = max((squares[band]+pooledSamples*total/float64(len(s.values)))/(counts[band]+pooledSamples), leastNoise)
	}
}
