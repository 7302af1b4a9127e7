package input

import (
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Summary counts what a tensor holds. Min, Max and Sum cover the finite values.
type Summary struct {
	Finite, Infinite int
	// Zeros, AtMin and AtMax count the entries of those values.
	Zeros, AtMin, AtMax int
	// Missing counts entries that are NaN or not listed.
	Missing       float64
	Min, Max, Sum float64
}

// Summarize returns the summary of d. Without a finite value, Min and Max are NaN.
func Summarize(d *formats.Data) Summary {
	s, lost := Summary{Min: math.Inf(1), Max: math.Inf(-1)}, 0.0
	for _, v := range d.Values() {
		if math.IsInf(v, 0) {
			s.Infinite++
		} else if !math.IsNaN(v) {
			s.count(v)
			// Knuth's two-sum keeps what each addition rounds away.
			sum := s.Sum + v
			part := sum - s.Sum
			lost += s.Sum - (sum - part) + (v - part)
			s.Sum = sum
		}
	}
	if !math.IsInf(s.Sum, 0) {
		s.Sum += lost
	}
	s.Missing = tensor.Entries(d.Shape()) - float64(s.Finite+s.Infinite)
	if s.Finite == 0 {
		s.Min, s.Max = math.NaN(), math.NaN()
	}
	return s
}

func (s *Summary) count(v float64) {
	s.Finite++
	if v == 0 {
		s.Zeros++
	}
	if v < s.Min {
		s.Min, s.AtMin = v, 0
	}
	if v > s.Max {
		s.Max, s.AtMax = v, 0
	}
	if v == s.Min {
		s.AtMin++
	}
	if v == s.Max {
		s.AtMax++
	}
}

const howToMark = "if that stands for no reading, add --missing"

// Suspicion names the least or greatest value if it is one that usually marks missing entries, and is otherwise empty.
func (s Summary) Suspicion() string {
	usual := []float64{-999, -9999, -99999, -999.9, -9999.9, -32767, -32768, 9999, 99999}
	for _, end := range []struct {
		value float64
		count int
	}{{s.Min, s.AtMin}, {s.Max, s.AtMax}} {
		marker := math.Abs(end.value) >= 1e20 || slices.ContainsFunc(usual, func(v float64) bool { return float32(v) == float32(end.value) })
		if marker && end.count > 1 && end.count < s.Finite {
			return fmt.Sprintf("%d entries are %v: %s=%[2]v", end.count, end.value, howToMark)
		}
	}
	return ""
}

// Hint says how to mark missing entries, and names the value that most likely stands for them, if there is one.
func (s Summary) Hint() string {
	switch suspicion := s.Suspicion(); {
	case suspicion != "":
		return suspicion
	case s.Zeros > 0 && s.Zeros < s.Finite:
		return fmt.Sprintf("%d entries (%s) are 0: %s 0", s.Zeros, Percent(float64(s.Zeros)/float64(s.Finite)), howToMark)
	}
	return "mark the missing entries with NaN, --missing VALUE or --mask FILE"
}

// Percent writes a share to three digits, or more if it would pass for all.
func Percent(share float64) string {
	digits := 3
	if share < 1 {
		digits = max(digits, 2+int(-math.Log10(1-share)))
	}
	return fmt.Sprintf("%.*g%%", min(digits, 15), 100*share)
}
