package chain

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

const (
	// sweepBlock is how many samples a thread takes at a time, when it multiplies their rows.
	sweepBlock = 2048
	// sliceBatch is how many samples of a slice enter its equations in one matrix product.
	sliceBatch = 64
)

// Sweep poses the least-squares problem of one core after another, as alternating methods need it. With the centre at
// core k, a sample's value is a·G_k(i_k)·b, for a row a and a column b that the other cores give. It keeps those for
// all samples, and so takes samples × order × rank numbers. No result depends on the number of threads.
type Sweep struct {
	// X is the train. Between two moves, the caller may change the core at the centre and shift its weight to the next.
	X      Train
	centre int

	index   [][]int32
	y       []float64
	threads int
	// members[k] lists the samples by their index in mode k; those of slice i start at starts[k][i].
	members [][]int32
	starts  [][]int
	// bonds[k] is on the left of core k. It has the rows a up to the centre, and the columns b beyond it.
	bonds        []linalg.Mat
	residuals    []float64
	table, total table
	scratch      []sweepScratch
}

type sweepScratch struct {
	products, leftPairs, rightPairs, rows, columns, pairs, correlation []float64
	partial                                                            table
}

// NewSweep takes samples within the shape. Start must come next.
func NewSweep(index [][]int32, shape []int, y []float64, threads int) *Sweep {
	s := &Sweep{
		index: index, y: y, threads: max(threads, 1), scratch: make([]sweepScratch, max(threads, 1)),
		bonds: make([]linalg.Mat, len(shape)+1), residuals: make([]float64, len(y)),
	}
	for k, n := range shape {
		members, starts := position.SortByKey(index[k], n, nil)
		s.members, s.starts = append(s.members, members), append(s.starts, starts)
	}
	s.bonds[0], s.bonds[len(shape)] = ones(len(y)), ones(len(y))
	return s
}

// SweepBytes returns about how much memory a Sweep takes.
func SweepBytes(order, samples, rank int) float64 {
	return float64(samples) * (8 + float64(order)*float64(4+8*simd.Padded(rank)))
}

// Start takes over a train, and puts the centre at its first core.
func (s *Sweep) Start(x Train) {
	x.Centre(0)
	s.X, s.centre = x, len(x)-1
	for s.centre > 0 {
		s.MoveLeft()
	}
}

// Centre returns the number of the core whose problem is posed.
func (s *Sweep) Centre() int { return s.centre }

// MoveRight moves the centre to the next core.
func (s *Sweep) MoveRight() {
	s.table.pack(s.X[s.centre])
	s.advance(s.centre+1, s.centre)
	s.centre++
}

// MoveLeft moves the centre to the core before.
func (s *Sweep) MoveLeft() {
	s.table.packTransposed(s.X[s.centre])
	s.advance(s.centre, s.centre+1)
	s.centre--
}

// advance sets one bond to the other times the packed core at the centre.
func (s *Sweep) advance(to, from int) {
	width := s.table.width
	s.bonds[to] = linalg.View(len(s.y), width, resized(s.bonds[to].Data, len(s.y)*width))
	s.eachBlock(func(_, first, end int) {
		s.table.times(s.bonds[to].Data[first*width:], rowsFrom(s.bonds[from], first), s.index[s.centre][first:end])
	})
}

func rowsFrom(m linalg.Mat, first int) linalg.Mat {
	m.Rows, m.Data = m.Rows-first, m.Data[first*m.Stride:]
	return m
}

func (s *Sweep) eachBlock(work func(worker, first, end int)) {
	parallel.For(s.threads, (len(s.y)+sweepBlock-1)/sweepBlock, func(worker, block int) {
		work(worker, block*sweepBlock, min((block+1)*sweepBlock, len(s.y)))
	})
}

// Residuals returns y − x at each sample, in storage that the next call overwrites.
func (s *Sweep) Residuals() []float64 {
	k := s.centre
	s.table.pack(s.X[k])
	s.eachBlock(func(worker, first, end int) {
		w := &s.scratch[worker]
		w.products = resized(w.products, (end-first)*s.table.width)
		products := s.table.times(w.products, rowsFrom(s.bonds[k], first), s.index[k][first:end])
		for at := range products.Rows {
			e, row := s.y[first+at], products.Row(at)
			for b, v := range s.bonds[k+1].Row(first + at)[:s.X[k].Right] {
				e -= row[b] * v
			}
			s.residuals[first+at] = e
		}
	})
	return s.residuals
}

// Equations are the normal equations for a change to one slice G(i) of the centre, as a vector in row-major order.
// Their matrix Σ (a⊗b)(a⊗b)ᵀ has the entries Σ a_α·a_α′·b_β·b_β′, of which only about a quarter are distinct.
type Equations struct {
	// Pairs has those: row Pair(α, α′) and column Pair(β, β′).
	Pairs linalg.Mat
	// Correlation is Σ e·aᵀbᵀ, for the residuals e: the right-hand side.
	Correlation linalg.Mat
}

// Pairs returns how many unordered pairs, a number with itself included, n numbers make.
func Pairs(n int) int { return n * (n + 1) / 2 }

// Pair numbers those pairs from 0.
func Pair(i, j int) int { return Pairs(max(i, j)) + min(i, j) }

// Matrix sets dst to the matrix of the equations, times scale.
func (e Equations) Matrix(dst linalg.Mat, scale float64) {
	left, right := e.Correlation.Rows, e.Correlation.Cols
	for a := range left {
		for other := range left {
			pairs := e.Pairs.Row(Pair(a, other))
			for b := range right {
				row := dst.Row(a*right + b)[other*right:][:right]
				for c := range row {
					row[c] = scale * pairs[Pair(b, c)]
				}
			}
		}
	}
}

// EachSlice passes visit the equations of each slice of the centre, on several threads at once, and returns the sum
// of the squared residuals. The equations last until visit returns. It may change its own slice of the centre.
func (s *Sweep) EachSlice(visit func(worker, i int, e Equations)) (squares float64) {
	residuals := s.Residuals()
	parallel.For(s.threads, s.X[s.centre].Size, func(worker, i int) {
		visit(worker, i, s.equations(&s.scratch[worker], i))
	})
	return linalg.Dot(residuals, residuals)
}

func (s *Sweep) equations(w *sweepScratch, i int) Equations {
	k := s.centre
	left, right := s.X[k].Left, s.X[k].Right
	room := func(storage *[]float64, rows, columns int) linalg.Mat {
		*storage = resized(*storage, rows*columns)
		return linalg.View(rows, columns, *storage)
	}
	e := Equations{room(&w.pairs, Pairs(left), Pairs(right)), room(&w.correlation, left, right)}
	clear(e.Pairs.Data)
	clear(e.Correlation.Data)
	for members := s.members[k][s.starts[k][i]:s.starts[k][i+1]]; len(members) > 0; {
		batch := members[:min(len(members), sliceBatch)]
		members = members[len(batch):]
		rows, columns := room(&w.rows, len(batch), left), room(&w.columns, len(batch), right)
		for at, sample := range batch {
			copy(rows.Row(at), s.bonds[k].Row(int(sample)))
			copy(columns.Row(at), s.bonds[k+1].Row(int(sample)))
		}
		leftPairs, rightPairs := room(&w.leftPairs, len(batch), Pairs(left)), room(&w.rightPairs, len(batch), Pairs(right))
		for at, sample := range batch {
			row := rows.Row(at)
			pairProducts(leftPairs.Row(at), row)
			pairProducts(rightPairs.Row(at), columns.Row(at))
			for a := range row {
				row[a] *= s.residuals[sample]
			}
		}
		linalg.MulAddTN(e.Pairs, 1, leftPairs, rightPairs)
		linalg.MulAddTN(e.Correlation, 1, rows, columns)
	}
	return e
}

// pairProducts sets dst[Pair(i, j)] = x[i]·x[j].
func pairProducts(dst, x []float64) {
	for i, v := range x {
		to := dst[:i+1]
		for j, w := range x[:i+1] {
			to[j] = v * w
		}
		dst = dst[i+1:]
	}
}
