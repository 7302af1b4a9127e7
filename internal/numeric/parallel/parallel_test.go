package parallel

import (
	"slices"
	"testing"
)

func TestMergesFollowTheBlocksOrder(t *testing.T) {
	for threads := range 5 {
		held, merged := make([]int, max(threads, 1)), []int{}
		Reduce(threads, 200, func(worker, block int) { held[worker] = block }, func(worker, _ int) { merged = append(merged, held[worker]) })
		if len(slices.Compact(merged)) != 200 || !slices.IsSorted(merged) {
			t.Errorf("%d threads merged %v", threads, merged)
		}
	}
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "block 7" {
			t.Errorf("recovered %v", cause)
		}
	}()
	Reduce(3, 20, func(_, block int) {
		if block == 7 {
			panic("block 7")
		}
	}, func(int, int) {})
}
