package linalg

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// tridiagonal is a real symmetric matrix T with entries of at most about n, on its way to a diagonal one.
type tridiagonal struct {
	// d is the diagonal, and e[j] the entry between j−1 and j; e[0] is 0.
	d, e []float64
	// rotations are all that have been applied, in order.
	rotations []rotation
}

// rotation acts on the coordinates k and k+1.
type rotation struct {
	k        int
	cos, sin float64
}

const (
	// mostSteps bounds the QR steps for one eigenvalue, and the steps of Laguerre's method. A few are usual.
	mostSteps = 60
	// Steering doubles the cost of an eigenvalue, so it pays if at most one in this many is wanted.
	steeringPays = 3
	// An exact shift deflates within this many steps, unless rounding defeats it. Then Wilkinson's takes over.
	steeredSteps = 3
)

// diagonalize takes QR steps until no eigenvalue above the level is left in an unreduced block. It returns the
// places in d of those values, largest first.
//
// Wilkinson's shift finds eigenvalues in no useful order. So where few are wanted, the steps are steered: their
// shift is the block's largest eigenvalue.
func (t *tridiagonal) diagonalize(ctx context.Context, level float64) (found []int) {
	negligible := Epsilon / 2 * max(slices.Max(t.d), slices.Max(t.e))
	blockStart := func(last int) int {
		for math.Abs(t.e[last]) > negligible {
			last--
		}
		return last
	}
	t.rotations = t.rotations[:0]
	for last := len(t.d) - 1; last >= 0 && ctx.Err() == nil; last-- {
		first := blockStart(last)
		wanted := t.countAbove(first, last, level)
		if wanted == 0 {
			last = first
			continue
		}
		if steeringPays*wanted <= last-first {
			shift := t.largest(first, last)
			for step := 0; step < steeredSteps && blockStart(last) == first; step++ {
				t.stepQR(first, last, shift)
			}
		}
		for step := 0; step < mostSteps && blockStart(last) < last; step++ {
			t.stepQR(blockStart(last), last, t.wilkinsonShift(last))
		}
		if t.d[last] > level {
			found = append(found, last)
		}
	}
	slices.SortStableFunc(found, func(i, j int) int { return cmp.Compare(t.d[j], t.d[i]) })
	return found
}

// countAbove counts a block's eigenvalues that reach the level, as the pivots of T − level·I that are not negative.
func (t *tridiagonal) countAbove(first, last int, level float64) (count int) {
	coupling := 0.0
	for j := last; j >= first; j-- {
		pivot := t.d[j] - level - coupling
		if pivot >= 0 {
			count++
		}
		coupling = t.e[j] * t.e[j] / pivot
	}
	return count
}

// raiseLevel returns a level, no lower than the given one, that so many eigenvalues exceed and few more do.
func (t *tridiagonal) raiseLevel(level float64, count int) float64 {
	last := len(t.d) - 1
	if count > last {
		return level
	}
	// The last wanted value stays a factor of 2 clear of the level, so that rounding cannot lose it.
	for high := float64(len(t.d)); high/2 > level; high /= 2 {
		if t.countAbove(0, last, high) >= count {
			return high / 2
		}
	}
	return level
}

// largest returns a block's largest eigenvalue, by Laguerre's method from Gershgorin's bound. That needs the sums
// g of 1/(x − λ) and h of 1/(x − λ)² over the eigenvalues, which follow from the pivots q of x·I − T.
func (t *tridiagonal) largest(first, last int) float64 {
	x, n := t.d[last]+math.Abs(t.e[last]), float64(last-first+1)
	for j := first; j < last; j++ {
		x = max(x, t.d[j]+math.Abs(t.e[j])+math.Abs(t.e[j+1]))
	}
	for range mostSteps {
		var g, h, coupling, slope, bend float64 // slope is q′/q, and bend q″/q
		for j := last; j >= first; j-- {
			pivot := x - t.d[j] - coupling
			if !(pivot > 0) {
				return x
			}
			inverse := 1 / pivot
			slope, bend = (1+coupling*slope)*inverse, coupling*(bend-2*slope*slope)*inverse
			g, h, coupling = g+slope, h+slope*slope-bend, t.e[j]*t.e[j]*inverse
		}
		step := n / (g + math.Sqrt(max((n-1)*(n*h-g*g), 0)))
		if !(step > Epsilon*x) {
			break
		}
		x -= step
	}
	return x
}

// wilkinsonShift returns the eigenvalue of the 2×2 block that ends at last which is nearer to d[last].
func (t *tridiagonal) wilkinsonShift(last int) float64 {
	half, square := (t.d[last-1]-t.d[last])/2, t.e[last]*t.e[last]
	return t.d[last] - square/(half+math.Copysign(math.Sqrt(half*half+square), half))
}

// stepQR is an implicit QR step on the rows first to last (Golub and Van Loan, algorithm 8.3.2).
func (t *tridiagonal) stepQR(first, last int, shift float64) {
	d, e := t.d[:last+1], t.e[:last+1]
	// Each rotation takes (x, bulge) to (r, 0). The block that it turns is [[top, off], [off, d[k+1]]].
	x, bulge, top, off := d[first]-shift, e[first+1], d[first], e[first+1]
	rotations := t.rotations
	for k := first; k < last; k++ {
		r, cos, sin := math.Sqrt(x*x+bulge*bulge), 1.0, 0.0
		if r > 1e-150 {
			inverse := 1 / r
			cos, sin = x*inverse, bulge*inverse
		}
		if k > first {
			e[k] = r
		}
		rotations = append(rotations, rotation{k, cos, sin})
		turn := sin*(d[k+1]-top) + 2*cos*off
		d[k], top, x = top+sin*turn, d[k+1]-sin*turn, cos*turn-off
		if k+1 < last {
			bulge, off = sin*e[k+2], cos*e[k+2]
		}
	}
	d[last], e[last], t.rotations = top, x, rotations
}
