package analysis

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// tolerances has the one number in the rule of each kind that has one. It is the same for every claim.
var tolerances = map[ClaimKind]float64{NumberClaim: 1.25, MagnitudeClaim: 10, RatioClaim: 2, SlopeClaim: 0.25, SuccessesClaim: 0.2}

// leastTrials is the fewest trials that have a spread, and a median that one stray run cannot move far.
const leastTrials = 3

func (c Claim) tolerance() float64 { return cmp.Or(c.Tolerance, tolerances[c.Kind]) }

func (c Claim) rule() string {
	tolerance := label.Exact(c.tolerance())
	if c.OneInstance {
		return "the figure, which is from one instance, lies in the range of our trials, widened by a factor of " + tolerance
	}
	switch c.Kind {
	case NumberClaim, MagnitudeClaim:
		return "the median is within a factor of " + tolerance
	case RatioClaim:
		return "the ratio of the medians is within a factor of " + tolerance + ", and on the same side of 1"
	case SlopeClaim:
		return "the slope on logarithmic axes is within " + label.Exact(100*c.tolerance()) + "%"
	case SuccessesClaim:
		return "the success rate is within " + tolerance
	case AtMostClaim, AtLeastClaim:
		return "the median is " + strings.ReplaceAll(string(c.Kind), "-", " ") + " the " + c.origin() + " value"
	case OrderingClaim:
		return "the medians rise strictly from each solver to the next"
	case LeastClaim:
		return "the first solver's median is strictly the least"
	}
	return "the median " + string(c.Kind) + " at every step"
}

// agrees applies the rule to what was measured in one case.
func (c Claim) agrees(f finding) bool {
	ours, x, claimed := f.ours, f.ours[0], f.claimed
	// Rounding must not decide a case that lies on the limit, such as 4 of 5 against 5 of 5.
	tolerance := c.tolerance() * (1 + 1e-9)
	if c.OneInstance {
		// A trial that never got there says nothing of how long another instance would take.
		return f.parts[0].Low <= claimed*tolerance && claimed <= f.parts[0].finiteHigh*tolerance
	}
	switch c.Kind {
	case NumberClaim, MagnitudeClaim:
		return x <= claimed*tolerance && claimed <= x*tolerance
	case RatioClaim:
		return x <= claimed*tolerance && claimed <= x*tolerance && (x-1)*(claimed-1) >= 0
	case SlopeClaim:
		return math.Abs(x-claimed) <= tolerance*cmp.Or(math.Abs(claimed), 1)
	case SuccessesClaim:
		return math.Abs(x-claimed/float64(c.OutOf)) <= tolerance
	case AtMostClaim:
		return x <= claimed && !math.IsInf(x, -1)
	case AtLeastClaim:
		return x >= claimed && !math.IsInf(x, 1)
	case LeastClaim:
		return x < slices.Min(ours[1:])
	}
	for i := 1; i < len(ours); i++ {
		if c.Kind == FallsClaim && ours[i] >= ours[i-1] || c.Kind != FallsClaim && ours[i] <= ours[i-1] {
			return false
		}
	}
	return true
}
