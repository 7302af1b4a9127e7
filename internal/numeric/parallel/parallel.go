// Package parallel spreads numbered blocks of work over threads. Callers fix the blocks from the problem alone,
// so that no result depends on the number of threads.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls work once for each block in [0, blocks). The worker's number is below max(threads, 1), and picks its
// scratch space. A panic in a worker is raised again in the caller.
func For(threads, blocks int, work func(worker, block int)) {
	threads = min(threads, blocks)
	if threads <= 1 {
		for block := range blocks {
			work(0, block)
		}
		return
	}
	var next atomic.Int64
	var failure atomic.Pointer[any]
	drain := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				failure.CompareAndSwap(nil, &cause)
			}
		}()
		for block := int(next.Add(1)) - 1; block < blocks; block = int(next.Add(1)) - 1 {
			work(worker, block)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < threads; worker++ {
		group.Go(func() { drain(worker) })
	}
	drain(0)
	group.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}

// Reduce is For, with each block's work followed by merge on the same worker. The merges run one at a time and in
// the order of the blocks, so that sums are rounded alike on any number of threads.
func Reduce(threads, blocks int, work, merge func(worker, block int)) {
	var turn atomic.Int64
	await := func(block int) {
		for turn.Load() != int64(block) {
			runtime.Gosched()
		}
	}
	For(threads, blocks, func(worker, block int) {
		// Deferred, so that a panic does not leave the later blocks waiting.
		defer func() {
			await(block)
			turn.Add(1)
		}()
		work(worker, block)
		await(block)
		merge(worker, block)
	})
}
