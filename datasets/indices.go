package datasets

import (
	"iter"
	"sort"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/tensor"
)

// span is the indices from first up to, but without, end.
type span struct{ first, end int32 }

// box has a span for each mode. The nil box is empty.
type box []span

func (b box) entries() float64 {
	if b == nil {
		return 0
	}
	count := 1.0
	for _, side := range b {
		count *= float64(side.end - side.first)
	}
	return count
}

func (b box) contains(at tensor.Indices, s int) bool {
	for mode, side := range b {
		if i := at[mode][s]; i < side.first || i >= side.end {
			return false
		}
	}
	return b != nil
}

// positions yields each position of the box in lexicographic order, as a list of one that it reuses.
func (b box) positions() iter.Seq[tensor.Indices] {
	return func(yield func(tensor.Indices) bool) {
		at := tensor.NewIndices(len(b), 1)
		for mode, side := range b {
			at[mode][0] = side.first
		}
		for more := b.entries() > 0; more && yield(at); {
			more = false
			for mode := len(b) - 1; mode >= 0 && !more; mode-- {
				at[mode][0]++
				if more = at[mode][0] < b[mode].end; !more {
					at[mode][0] = b[mode].first
				}
			}
		}
	}
}

// find returns where position s of at lies in a sorted list, and whether it is there.
func find(sorted, at tensor.Indices, s int) (int, bool) {
	return sort.Find(sorted.Len(), func(t int) int { return position.Compare(at, s, sorted, t) })
}

// compact drops, in place, the positions that fail keep. When keep(s) is called, s and s−1 are still as they were.
func compact(at tensor.Indices, keep func(s int) bool) tensor.Indices {
	kept := 0
	for s := range at.Len() {
		if keep(s) {
			for _, column := range at {
				column[kept] = column[s]
			}
			kept++
		}
	}
	for mode := range at {
		at[mode] = at[mode][:kept]
	}
	return at
}

// merge adds the sorted positions of extra to those of at, within at's capacity.
func merge(at, extra tensor.Indices) {
	end := at.Len()
	for mode := range at {
		at[mode] = at[mode][:end+extra.Len()]
	}
	for t := extra.Len() - 1; t >= 0; t-- {
		place := sort.Search(end, func(s int) bool { return position.Compare(at, s, extra, t) > 0 })
		for mode, column := range at {
			copy(column[place+t+1:], column[place:end])
			column[place+t] = extra[mode][t]
		}
		end = place
	}
}

// entryOrder sorts positions, and their values if they have any.
type entryOrder tensor.Sampled

func (e *entryOrder) Len() int           { return e.Index.Len() }
func (e *entryOrder) Less(s, t int) bool { return position.Compare(e.Index, s, e.Index, t) < 0 }

func (e *entryOrder) Swap(s, t int) {
	for _, column := range e.Index {
		column[s], column[t] = column[t], column[s]
	}
	if e.Values != nil {
		e.Values[s], e.Values[t] = e.Values[t], e.Values[s]
	}
}
