//go:build (amd64 || arm64) && !noasm

package simd

// strips yields the first column and the number of vectors of each strip that a row kernel takes in one go.
func strips(width int) func(func(left, vectors int) bool) {
	return func(yield func(left, vectors int) bool) {
		for left := 0; left < width && yield(left, min(stripVectors, vectorsIn(width-left))); {
			left += stripVectors * int(active)
		}
	}
}
