package position

import (
	"math/bits"
	"slices"
)

// Repeated returns a place in the list whose position also stands at an earlier place, or −1 if all are distinct.
// A list in lexicographic order takes one pass and no memory; any other, a hash table of at most 16 bytes a position.
func Repeated(columns [][]int32) int {
	count := len(columns[0])
	if rising(columns) {
		return -1
	}
	// The table is at most half full. A slot holds a place plus 1, and above it, spare bits of the position's hash,
	// which settle most collisions without a look at the list.
	placeBits := bits.Len(uint(count))
	table := make([]uint32, 2<<bits.Len(uint(count-1)))
	slotMask, placeMask := uint64(len(table)-1), uint32(1<<placeBits-1)
	var hashes [512]uint64
	for from := 0; from < count; from += len(hashes) {
		block := hashes[:min(len(hashes), count-from)]
		hashPositions(block, columns, from)
		for k, hash := range block {
			tag, slot := uint32(hash>>32)&^placeMask, hash&slotMask
			for ; table[slot] != 0; slot = (slot + 1) & slotMask {
				if table[slot]&^placeMask == tag && Compare(columns, int(table[slot]&placeMask)-1, columns, from+k) == 0 {
					return from + k
				}
			}
			table[slot] = tag | uint32(from+k+1)
		}
	}
	return -1
}

// rising reports whether each position comes after the one before. It compares a block at a time, from the last mode
// to the first, so that no branch depends on the data.
func rising(columns [][]int32) bool {
	// A step ends as the difference in the first mode in which two neighbours differ.
	var steps [512]int32
	for from, count := 1, len(columns[0]); from < count; from += len(steps) {
		block := steps[:min(len(steps), count-from)]
		clear(block)
		for _, column := range slices.Backward(columns) {
			previous := column[from-1]
			for k, i := range column[from:][:len(block)] {
				step := block[k]
				if i != previous {
					step = i - previous
				}
				block[k], previous = step, i
			}
		}
		if slices.Min(block) <= 0 {
			return false
		}
	}
	return true
}

// hashPositions sets dst to the hashes of the positions from the given place on.
func hashPositions(dst []uint64, columns [][]int32, from int) {
	const odd = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	clear(dst)
	for _, column := range columns {
		for k, i := range column[from:][:len(dst)] {
			high, low := bits.Mul64(dst[k]^uint64(i)^odd>>1, odd)
			dst[k] = high ^ low
		}
	}
}
