package simd

import "unsafe"

// Aligned returns n zeros that start on a cache line, unless they are too few for that to matter.
func Aligned(n int) []float64 {
	if n < 64 {
		return make([]float64, n)
	}
	x := make([]float64, n+7)
	adviseHugePages(x)
	skip := int(-uintptr(unsafe.Pointer(&x[0])) % 64 / 8)
	return x[skip : skip+n : skip+n]
}

// Prefetch starts to bring count numbers into cache, where the processor can. It ignores those beyond the end of x.
func Prefetch[T int32 | float64](x []T, from, count int) {
	if from < len(x) {
		prefetch((*byte)(unsafe.Pointer(&x[from])), count*int(unsafe.Sizeof(x[0])))
	}
}
