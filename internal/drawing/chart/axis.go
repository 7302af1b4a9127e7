package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// Axis describes an axis.
type Axis struct {
	Label string
	Log   bool
	// Group, unless empty, gives the axes that have it one range.
	Group string
	// Min and Max fix the range, unless they are equal.
	Min, Max float64
	// Ceiling, unless 0, keeps runaway values from stretching the range.
	Ceiling float64
	// At lists the places that deserve a tick if there is room for all. With Names, they are categories.
	At    []float64
	Names []string
	// Percent shows 0.1 as 10%, and Whole allows only whole numbers as ticks.
	Percent, Whole bool
}

// scale is an axis with its range settled. low and high are logarithms on a logarithmic axis.
type scale struct {
	Axis
	low, high float64
}

// extreme keeps sums and differences of places finite.
const extreme = 1e300

func (a Axis) warp(x float64) float64 {
	if a.Log {
		return math.Log10(max(x, 0))
	}
	return x
}

// capped lowers the finite values that pass the ceiling, in place.
func (a Axis) capped(values []float64) []float64 {
	for i, x := range values {
		if a.Ceiling != 0 && x > a.Ceiling && !math.IsInf(x, 1) {
			values[i] = a.Ceiling
		}
	}
	return values
}

func (a Axis) fit(values []float64) scale {
	if a.Min != a.Max {
		return scale{a, a.warp(a.Min), a.warp(a.Max)}
	}
	if a.Names != nil {
		return scale{a, -0.5, float64(len(a.Names)) - 0.5}
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, x := range values {
		if x = a.warp(x); math.Abs(x) < extreme {
			low, high = min(low, x), max(high, x)
		}
	}
	switch {
	case low > high:
		low, high = 0, 1
	case high-low <= 1e-9*math.Abs(high) && a.Log:
		low, high = low-0.5, high+0.5
	case high-low <= 1e-9*math.Abs(high):
		low, high = min(0, 2*low), max(2*high, 0)
		if low == high {
			high = 1
		}
	case !a.Log && a.At == nil && low > 0 && low < high/3:
		low = 0
	}
	margin := 0.04 * (high - low)
	if !a.Log && low == 0 && a.At == nil {
		return scale{a, 0, high + margin}
	}
	return scale{a, low - margin, high + margin}
}

// share returns where x lies between the ends, from 0 to 1. A value far outside is brought near, for clipping.
func (s scale) share(x float64) float64 {
	return min(max((s.warp(x)-s.low)/(s.high-s.low), -1e3), 1e3)
}

func (s scale) inside(x float64) bool { return s.share(x) > -1e-9 && s.share(x) < 1+1e-9 }

type tick struct {
	at float64
	// A minor tick has no text. power is written as a superscript.
	text, power string
}

// ticks returns the finest ticks whose labels, of the extent that room gives, fit in length. If none do, it
// returns the coarsest that still show the scale.
func (s scale) ticks(length float64, room func(tick) float64) []tick {
	var chosen []tick
	for ticks := range s.candidates {
		ticks = slices.DeleteFunc(ticks, func(t tick) bool { return !s.inside(t.at) })
		labelled := slices.DeleteFunc(slices.Clone(ticks), func(t tick) bool { return t.text == "" })
		if len(labelled) < 2 && len(s.At) != 1 && chosen != nil {
			continue
		}
		chosen = ticks
		fits := len(labelled) >= 2 || len(s.At) == 1
		for i := 1; i < len(labelled); i++ {
			gap := length * (s.share(labelled[i].at) - s.share(labelled[i-1].at))
			fits = fits && gap >= (room(labelled[i])+room(labelled[i-1]))/2
		}
		if fits {
			break
		}
	}
	return chosen
}

const mostOwnTicks = 8

// candidates yields ever coarser sets of ticks.
func (s scale) candidates(yield func([]tick) bool) {
	if s.Names != nil {
		ticks := make([]tick, len(s.Names))
		for i, name := range s.Names {
			ticks[i] = tick{at: float64(i), text: shorten(name, tickSize, longestName)}
		}
		yield(ticks)
		return
	}
	if len(s.At) > 0 && len(s.At) <= mostOwnTicks {
		var ticks []tick
		round := true
		for _, x := range s.At {
			short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
			ticks, round = append(ticks, s.tick(x)), round && (x == short || x == math.Trunc(x))
		}
		// The inner values of a logarithmic range, such as 3.438%, make poor labels.
		if (round || len(s.At) < 3) && !yield(ticks) {
			return
		}
	}
	span, low, high := s.high-s.low, s.low, s.high
	if s.Log && span > 0.75 {
		if span < 2.5 && !yield(s.decades(1, 1, 2, 5)) || span < 2.5 && !yield(s.decades(1, 1, 3)) {
			return
		}
		for _, stride := range []int{1, 2, 3, 4, 5, 10, 20, 50, 100, 200} {
			if stride > 1 && float64(stride) > span || !yield(s.decades(stride, 1)) {
				return
			}
		}
		return
	}
	if s.Log {
		low, high = math.Pow(10, low), math.Pow(10, high)
	}
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/10)))
	for _, multiple := range []float64{1, 2, 5, 10, 20, 50} {
		step := unit * multiple
		if s.Whole {
			step = max(step, 1)
		}
		count := (high - low) / step
		if !(count <= 8) || count < 1.5 && multiple > 10 {
			continue
		}
		var ticks []tick
		for k := range int(count) + 2 {
			ticks = append(ticks, s.tick((math.Ceil(low/step-1e-9)+float64(k))*step+0))
		}
		if !yield(ticks) {
			return
		}
	}
}

// decades labels the given leading digits in every stride-th decade.
func (s scale) decades(stride int, labelled ...int) []tick {
	var ticks []tick
	for exponent := int(math.Floor(s.low)); exponent <= int(math.Ceil(s.high)); exponent++ {
		for digit := 1; digit <= 9; digit++ {
			at := float64(digit) * math.Pow10(exponent)
			switch {
			case exponent%stride == 0 && slices.Contains(labelled, digit):
				ticks = append(ticks, s.tick(at))
			case digit == 1 && stride <= 5 || s.high-s.low < 5:
				ticks = append(ticks, tick{at: at})
			}
		}
	}
	return ticks
}

func (s scale) tick(x float64) tick {
	// Rounding takes the noise out of multiples such as 3 × 0.1.
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 10, 64), 64)
	low, high := s.low, s.high
	if !s.Log {
		low = math.Log10(max(math.Abs(low), math.Abs(high))) - 1
		high = low + 0.5
	}
	switch {
	case x == 0:
		return tick{text: "0"}
	case s.Percent && low > -6:
		return tick{at: x, text: label.Exact(100*x) + "%"}
	case low > -3.5 && high < 5 && high-low < 4:
		return tick{at: x, text: strconv.FormatFloat(x, 'f', -1, 64)}
	}
	exponent := int(math.Floor(math.Log10(math.Abs(x)) + 1e-9))
	t := tick{at: x, text: strconv.FormatFloat(x/math.Pow10(exponent), 'g', 6, 64) + "×10", power: strconv.Itoa(exponent)}
	if t.text == "1×10" {
		t.text = "10"
	}
	if exponent < 0 {
		t.power = "−" + t.power[1:]
	}
	return t
}
