package kernel

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// workspace holds a Tucker tensor in the layout that the tree needs, and the scratch space of a pass.
// All but shape is by level of the tree, not by mode.
type workspace struct {
	shape, modes []int
	threads      int

	rank []int
	path simd.Path
	// width[l] is the size of the contracted core that a node at level l−1 holds; width[0] is that of the whole core.
	// The last rank is padded to whole vectors.
	width []int
	// corePlace maps the entries of the caller's core into the permuted and padded one.
	corePlace []int32

	// In a pass with a direction, core is [direction's, tensor's], and a row of a table is [tensor's, direction's]:
	// the product rule is then a single inner product.
	core    []float64
	tables  []linalg.Mat
	storage [][]float64
	total   sums
	workers []*worker
}

// sums are derivatives in the layout of the workspace.
type sums struct {
	core   []float64
	tables []linalg.Mat
}

func (w *workspace) newSums() sums {
	s := sums{core: simd.Aligned(w.width[0])}
	for level, mode := range w.modes {
		s.tables = append(s.tables, linalg.New(w.shape[mode], simd.Padded(w.rank[level])))
	}
	return s
}

// fit sizes the workspace for x, if it is not yet.
func (w *workspace) fit(x Parts) {
	same := w.path == simd.Active()
	for level, mode := range w.modes {
		if x.Factors[mode].Rows != w.shape[mode] {
			panic("kernel: the factors do not have the samples' shape")
		}
		same = same && w.rank[level] == x.Factors[mode].Cols
	}
	if same {
		return
	}
	order, rank := len(w.modes), x.Rank()
	*w = workspace{
		shape: w.shape, modes: w.modes, threads: w.threads, path: simd.Active(),
		rank: make([]int, order), width: make([]int, order), corePlace: []int32{0},
		tables: make([]linalg.Mat, order), storage: make([][]float64, order), workers: make([]*worker, w.threads),
	}
	strides, stride := make([]int, order), 1
	for level, mode := range slices.Backward(w.modes) {
		w.rank[level], strides[mode] = rank[mode], stride
		if stride *= rank[mode]; level == order-1 {
			stride = simd.Padded(stride)
		}
		w.width[level] = stride
	}
	for mode, r := range rank {
		places := make([]int32, 0, len(w.corePlace)*r)
		for _, place := range w.corePlace {
			for i := range r {
				places = append(places, place+int32(i*strides[mode]))
			}
		}
		w.corePlace = places
	}
	w.core = simd.Aligned(2 * w.width[0])
}

// load packs a tensor, or a tensor and a direction.
func (w *workspace) load(parts ...Parts) {
	w.fit(parts[0])
	for k, x := range parts {
		core := w.core[(len(parts)-1-k)*w.width[0]:]
		for i, place := range w.corePlace {
			core[place] = x.Core[i]
		}
	}
	parallel.For(w.tableThreads(), len(w.modes), func(_, level int) {
		mode, r := w.modes[level], w.rank[level]
		step := r
		if level == len(w.modes)-1 {
			step = simd.Padded(r)
		}
		n, cols := w.shape[mode], simd.Padded(len(parts)*step)
		if len(w.storage[level]) < n*cols {
			w.storage[level] = simd.Aligned(n * cols)
		}
		w.tables[level] = linalg.View(n, cols, w.storage[level])
		if step > r {
			clear(w.tables[level].Data) // the padding takes part in inner products
		}
		for k, x := range parts {
			w.tables[level].Columns(k*step, k*step+r).Copy(x.Factors[mode])
		}
	})
}

// unload copies the total into the caller's layout.
func (w *workspace) unload(dst Parts) {
	for i, place := range w.corePlace {
		dst.Core[i] = w.total.core[place]
	}
	parallel.For(w.tableThreads(), len(w.modes), func(_, level int) {
		dst.Factors[w.modes[level]].Copy(w.total.tables[level].Columns(0, w.rank[level]))
	})
}

// tableThreads is 1 where copying the factors takes less time than waking a thread.
func (w *workspace) tableThreads() int {
	if slices.Max(w.shape) < 4000 {
		return 1
	}
	return w.threads
}
