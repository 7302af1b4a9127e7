package simd

import "testing"

func TestLinks(t *testing.T) {
	compareWithTwin(t, func(a *arena, rank, padded int) {
		const matrices = 5
		samples, depth := 1+a.rng.IntN(11), 1+a.rng.IntN(rank)
		step := depth + a.rng.IntN(3)
		l := Links{
			Depth: depth, Width: padded, Step: step,
			Table: a.vector(matrices * depth * padded), Rows: a.matrix(samples, depth, step), Index: a.indices(samples, matrices),
		}
		l.Products(a.vector(samples*padded), false)
		l.Products(a.vector(samples*padded), true)
		l.AddOuters(a.vector(samples * padded))
	})
}
