package alternating

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// eofMatrix is the state of DINEOF: the data less its mean, with a row for each time and a column for each place that
// has a sample. The other places, such as land, are no part of it.
type eofMatrix struct {
	x, next linalg.Mat
	mean    float64
	// times and after are the size of the mode of time and the product of those behind it. columns has the column of
	// each place, or −1.
	times, after int
	columns      []int

	filter    timeFilter
	tolerance float64 // in the data's units
	mostSteps int
	solver    linalg.Leading
}

func newEOFMatrix(p solvers.Problem, mode int, mean float64) *eofMatrix {
	before, after := linalg.Around(p.Shape(), mode)
	m := &eofMatrix{mean: mean, times: p.Shape()[mode], after: after, columns: slices.Repeat([]int{-1}, before*after)}
	count := 0
	for s := range p.Samples.Values {
		_, place := m.split(p.Samples.Index.Offset(s, p.Shape()))
		m.columns[place] = 0
	}
	for place, column := range m.columns {
		if column == 0 {
			m.columns[place] = count
			count++
		}
	}
	m.x, m.next = linalg.New(m.times, count), linalg.New(m.times, count)
	return m
}

// split returns the time and the place of an entry of the tensor.
func (m *eofMatrix) split(offset int) (time, place int) {
	return offset / m.after % m.times, offset/(m.after*m.times)*m.after + offset%m.after
}

// locate returns samples as entries of the matrix.
func (m *eofMatrix) locate(samples *tensor.Sampled) known {
	k := newKnown(samples)
	k.values = slices.Clone(k.values)
	for s, offset := range k.offsets {
		time, place := m.split(offset)
		k.offsets[s], k.values[s] = time*m.x.Cols+m.columns[place], k.values[s]-m.mean
	}
	return k
}

// export sets the tensor from the matrix and the samples.
func (m *eofMatrix) export(dst *tensor.Dense, samples *tensor.Sampled) {
	for offset := range dst.Data {
		dst.Data[offset] = m.mean
		if time, place := m.split(offset); m.columns[place] >= 0 {
			dst.Data[offset] += m.x.At(time, m.columns[place])
		}
	}
	newKnown(samples).impose(dst.Data)
}

// settle replaces all but the known entries by V·Vᵀ·X, where V has the leading EOFs in time, until the root mean
// square of their change is within the tolerance.
func (m *eofMatrix) settle(ctx context.Context, count int, entries known) error {
	entries.impose(m.x.Data)
	gaps := float64(len(m.x.Data) - len(entries.offsets))
	for range m.mostSteps {
		v, err := m.leadingEOFs(ctx, count)
		if err != nil || v.Cols == 0 {
			return err
		}
		linalg.Mul(m.next, v, linalg.ProductTN(v, m.x))
		entries.impose(m.next.Data)
		m.x, m.next = m.next, m.x
		linalg.Axpy(m.next.Data, -1, m.x.Data)
		if linalg.Norm(m.next.Data) <= m.tolerance*math.Sqrt(gaps) {
			break
		}
	}
	return nil
}

// leadingEOFs returns the leading eigenvectors of F·X·Xᵀ·Fᵀ, the covariance in time with the filter F applied to its
// rows and columns. They are the left singular vectors of F·X, so they also follow from the Gram matrix of the places.
func (m *eofMatrix) leadingEOFs(ctx context.Context, count int) (linalg.Mat, error) {
	side := min(m.x.Rows, m.x.Cols)
	gram := linalg.New(side, side)
	if m.x.Rows == side {
		linalg.AddGramNT(gram, m.x)
		linalg.Mirror(gram)
		m.filter.apply(gram)
		gram = gram.T()
		m.filter.apply(gram)
		_, vectors, err := m.solver.Largest(ctx, linalg.Complex{Re: gram}, count)
		return vectors.Re, err
	}
	m.next.Copy(m.x)
	m.filter.apply(m.next)
	linalg.AddGramTN(gram, m.next)
	_, vectors, err := m.solver.Largest(ctx, linalg.Complex{Re: gram}, count)
	if err != nil || vectors.Re.Cols == 0 {
		return linalg.Mat{}, err
	}
	v := linalg.Product(m.next, vectors.Re)
	linalg.QR(v)
	return v, nil
}

// timeFilter is explicit steps of diffusion in time. Between two neighbouring times flows α times their difference
// over their distance, and each time's value changes by its net inflow over the width of its cell.
type timeFilter struct {
	steps int
	// order lists the rows by time. conductances[j] lies between order[j] and order[j+1], and widths[j] is order[j]'s.
	order                []int
	conductances, widths []float64
}

func newTimeFilter(p solvers.Problem, mode int, alpha float64, steps int) timeFilter {
	n := p.Shape()[mode]
	if alpha == 0 || n == 1 {
		return timeFilter{}
	}
	f, times := timeFilter{steps: steps, order: make([]int, n)}, make([]float64, n)
	for i := range n {
		f.order[i], times[i] = i, float64(i)
	}
	if mode < len(p.Axes) && len(p.Axes[mode].Positions) == n {
		times = p.Axes[mode].Positions
	}
	slices.SortStableFunc(f.order, func(i, j int) int { return cmp.Compare(times[i], times[j]) })

	// Distances count in the least step. Times that are the same count as one step apart.
	distances, least := make([]float64, n-1), math.Inf(1)
	for j := range distances {
		distances[j] = times[f.order[j+1]] - times[f.order[j]]
		if distances[j] > 0 {
			least = min(least, distances[j])
		}
	}
	for j := range distances {
		distances[j] = max(distances[j]/least, 1)
		f.conductances = append(f.conductances, alpha/distances[j])
	}
	for j := range n {
		f.widths = append(f.widths, (distances[max(j-1, 0)]+distances[min(j, n-2)])/2)
	}
	return f
}

// apply filters each column of a matrix that has a row for each time.
func (f timeFilter) apply(m linalg.Mat) {
	in, out := make([]float64, m.Cols), make([]float64, m.Cols)
	for range f.steps {
		clear(in)
		for j, i := range f.order {
			clear(out)
			if j < len(f.conductances) {
				linalg.Combine(out, f.conductances[j], m.Row(i), -f.conductances[j], m.Row(f.order[j+1]))
			}
			linalg.Axpy(m.Row(i), 1/f.widths[j], in)
			linalg.Axpy(m.Row(i), -1/f.widths[j], out)
			in, out = out, in
		}
	}
}
