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

// sorted returns the numbers of a list's positions, in the order of those.
func sorted(at [][]int32) []int {
	order := make([]int, len(at[0]))
	for s := range order {
		order[s] = s
	}
	slices.SortFunc(order, func(s, t int) int { return Compare(at, s, at, t) })
	return order
}

// Among returns a test of whether position s of a list is one of those listed here.
func Among(listed [][]int32) func(at [][]int32, s int) bool {
	order := sorted(listed)
	return func(at [][]int32, s int) bool {
		_, found := slices.BinarySearchFunc(order, s, func(t, s int) int { return Compare(listed, t, at, s) })
		return found
	}
}

// Lookup sets dst[s] to values[t] wherever position s of at is position t of listed. Either list may be in any order.
func Lookup(dst []float64, at, listed [][]int32, values []float64) {
	order := sorted(at)
	toListed := func(s, t int) int { return Compare(at, s, listed, t) }
	for t, v := range values {
		k, _ := slices.BinarySearchFunc(order, t, toListed)
		for ; k < len(order) && toListed(order[k], t) == 0; k++ {
			dst[order[k]] = v
		}
	}
}
