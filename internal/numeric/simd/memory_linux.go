package simd

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages spares the scattered reads of a large array most of their page-table walks.
func adviseHugePages(x []float64) {
	const hugePage = 2 << 20
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), 8*len(x))
	if len(bytes) >= 2*hugePage {
		bytes = bytes[-uintptr(unsafe.Pointer(&x[0]))%hugePage:]
		_ = unix.Madvise(bytes[:len(bytes)/hugePage*hugePage], unix.MADV_HUGEPAGE) // only advice
	}
}
