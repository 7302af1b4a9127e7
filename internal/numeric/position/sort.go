package position

import "slices"

// sparseKeys is how many possible keys for each position make counting them slower than comparing the positions.
const sparseKeys = 32

// Sort returns the stable permutation that puts positions in lexicographic order, or nil if they are in it.
// The numbers in columns[k] lie below sizes[k].
func Sort(columns [][]int32, sizes []int) []int32 {
	sorted := true
	for s := 1; s < len(columns[0]) && sorted; s++ {
		sorted = Compare(columns, s-1, columns, s) <= 0
	}
	if sorted {
		return nil
	}
	var order []int32
	if count := len(columns[0]); count < slices.Max(sizes[:len(columns)])/sparseKeys {
		for s := range int32(count) {
			order = append(order, s)
		}
		slices.SortStableFunc(order, func(s, t int32) int { return Compare(columns, int(s), columns, int(t)) })
		return order
	}
	for k, column := range slices.Backward(columns) {
		order, _ = SortByKey(column, sizes[k], order)
	}
	return order
}

// SortByKey is a counting sort of the positions by keys below count. Ties keep the given order; nil is their own.
// Those with key k are sorted[starts[k]:starts[k+1]].
func SortByKey(keys []int32, count int, order []int32) (sorted []int32, starts []int) {
	sorted, starts = make([]int32, len(keys)), make([]int, count+2)
	for _, k := range keys {
		starts[int(k)+2]++
	}
	for k := range count {
		starts[k+2] += starts[k+1]
	}
	for at := range keys {
		s := int32(at)
		if order != nil {
			s = order[at]
		}
		sorted[starts[keys[s]+1]] = s
		starts[keys[s]+1]++
	}
	return sorted, starts[:count+1]
}

// Permuted returns x in the given order.
func Permuted[T any](x []T, order []int32) []T {
	out := make([]T, len(order))
	for at, s := range order {
		out[at] = x[s]
	}
	return out
}
