package kernel

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
)

// The cost model counts processor cycles, roughly, for 8 lanes. It must not look at the machine or the threads,
// since it decides the order of sums.
const (
	cyclesPerCall     = 250 // for the children of one node
	cyclesPerRow      = 4   // to fetch or add a vector of a factor row
	cyclesPerMultiply = 1.7 // the three products of a pass, per vector

	leastBlockCycles = 150e3
	mostBlocks       = 64
	// mergeShare is the most that the merging of blocks may add to a pass.
	mergeShare = 0.04
	// sortPenalty favours the order in which samples usually come.
	sortPenalty       = 1.1
	mostOrderToTryAll = 6
)

func vectors(n int) float64 { return float64((n + 7) / 8) }

// passCycles estimates a gradient pass with the modes in this order, for samples spread evenly.
func passCycles(shape, rank, modes []int, samples int) float64 {
	width := vectors(rank[modes[len(modes)-1]])
	cycles := float64(samples) * width * 1.5 * cyclesPerRow
	for _, mode := range modes[:len(modes)-1] {
		width *= float64(rank[mode])
	}
	parents, room := 1.0, 1.0
	for _, mode := range modes[:len(modes)-1] {
		room *= float64(shape[mode])
		nodes := -room * math.Expm1(-float64(samples)/room)
		cycles += parents*(cyclesPerCall+width*cyclesPerRow) + nodes*(width*cyclesPerMultiply+vectors(rank[mode])*cyclesPerRow)
		parents, width = nodes, width/float64(rank[mode])
	}
	return cycles
}

// cheapestModes returns the mode for each level of the tree.
func cheapestModes(shape, rank []int, samples int) []int {
	best := make([]int, len(shape))
	for mode := range best {
		best[mode] = mode
	}
	if len(shape) > mostOrderToTryAll {
		return best
	}
	least := passCycles(shape, rank, best, samples) / sortPenalty
	for _, modes := range combin.Permutations(len(shape), len(shape)) {
		if cycles := passCycles(shape, rank, modes, samples); cycles < least {
			best, least = modes, cycles
		}
	}
	return best
}

// blockCount returns a power of two, so that the blocks divide evenly among the usual numbers of threads.
func blockCount(shape, rank, modes []int, samples int) int {
	merge, core := 0.0, 1.0
	for level, mode := range modes {
		core *= float64(rank[mode])
		if level > 0 {
			merge += float64(shape[mode]) * vectors(rank[mode]) * cyclesPerRow
		}
	}
	least := max(leastBlockCycles, (merge+core)/mergeShare)
	cycles, blocks := passCycles(shape, rank, modes, samples), 1
	for blocks < mostBlocks && 2*blocks <= samples && cycles/float64(2*blocks) >= least {
		blocks *= 2
	}
	return blocks
}
