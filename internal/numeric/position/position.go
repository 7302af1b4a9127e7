// Package position orders the positions in lists of indices.
package position

import (
	"cmp"
	"slices"
)

// Compare orders position s of a and position t of b lexicographically. Both lists are stored by mode.
func Compare(a [][]int32, s int, b [][]int32, t int) int {
	for mode := range a {
		if a[mode][s] != b[mode][t] {
			return cmp.Compare(a[mode][s], b[mode][t])
		}
	}
	return 0
}

// Lookup sets dst[s] to values[t] wherever position s of at is position t of listed. Either list may be in any order.
func Lookup(dst []float64, at, listed [][]int32, values []float64) {
	order := make([]int, len(at[0]))
	for s := range order {
		order[s] = s
	}
	slices.SortFunc(order, func(s, t int) int { return Compare(at, s, at, t) })
	toListed := func(s, t int) int { return Compare(at, s, listed, t) }
	for t, v := range values {
		k, _ := slices.BinarySearchFunc(order, t, toListed)
		for ; k < len(order) && toListed(order[k], t) == 0; k++ {
			dst[order[k]] = v
		}
	}
}
