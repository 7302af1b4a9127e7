package matlab

import (
	"errors"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// A sparse matrix is made dense if it has at most this many entries, or this many for each that it stores.
const (
	denseEntries   = 1 << 22
	densePerStored = 256
)

// fromColumns makes a matrix from compressed sparse columns.
func fromColumns(shape []int, rows, starts, values []float64, notes *raw.Notes) (*tensor.Dense, *tensor.Sampled, error) {
	damaged := errors.New("the file is damaged: the indices of the sparse matrix do not fit its shape or its values")
	if len(shape) != 2 || len(starts) != shape[1]+1 || starts[0] != 0 {
		return nil, nil, damaged
	}
	stored := &tensor.Sampled{Shape: shape, Index: tensor.NewIndices(2, 0)}
	for column := range shape[1] {
		from, to := starts[column], starts[column+1]
		if !(from <= to && to <= float64(min(len(rows), len(values)))) {
			return nil, nil, damaged
		}
		last := -1
		for s := int(from); s < int(to); s++ {
			if !(float64(last+1) <= rows[s] && rows[s] < float64(shape[0])) {
				return nil, nil, damaged
			}
			last = int(rows[s])
			stored.Add(values[s], last, column)
		}
	}
	if tensor.Entries(shape) > float64(min(int64(max(denseEntries, densePerStored*stored.Len())), raw.Budget()/8)) {
		notes.Add("the sparse matrix is too large to fill with zeros, so only its %d stored entries count as observed", stored.Len())
		return nil, stored, nil
	}
	notes.Add("the matrix is sparse, and its zeros count as values; --missing 0 makes them holes")
	dense := tensor.NewDense(shape...)
	for s, v := range stored.Values {
		dense.Data[stored.Index.Offset(s, shape)] = v
	}
	return dense, nil, nil
}
