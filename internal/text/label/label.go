// Package label words numbers, swept keys and their values alike for tables and figures.
package label

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Number gives three significant digits, and a count in full.
func Number(x float64) string { return Digits(x, 3) }

// Digits gives so many significant digits, and a count in full.
func Digits(x float64, digits int) string {
	size := math.Abs(x)
	switch {
	case math.IsNaN(x):
		return "–"
	case math.IsInf(x, 0):
		return strings.Replace(strings.TrimPrefix(fmt.Sprint(x), "+"), "Inf", "∞", 1)
	case size < 1e7 && (x == math.Trunc(x) || size >= math.Pow10(digits-1)-0.05):
		return strconv.FormatFloat(x, 'f', 0, 64)
	case size < 1e7 && size >= 1e-3:
		return fmt.Sprintf("%#.*g", digits, x)
	}
	return shortExponent(strconv.FormatFloat(x, 'e', digits-1, 64))
}

// Exact gives a number that somebody wrote, without padding it.
func Exact(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-3 || size >= 1e7) {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 4, 64), "e")
		return shortExponent(strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + exponent)
	}
	return strconv.FormatFloat(x, 'g', 7, 64)
}

var shortExponent = strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace

// Count gives a number with its noun, as in "1 run" and "2 runs".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

var keys = map[string]string{
	"dataset.shape":         "size",
	"dataset.name":          "data",
	"dataset.condition":     "condition number",
	"dataset.tubal_rank":    "tubal rank",
	"sampling.fraction":     "fraction observed",
	"sampling.count":        "samples",
	"sampling.oversampling": "oversampling",
}

// Key names a swept key.
func Key(key string) string {
	if name, ok := keys[key]; ok {
		return name
	}
	return strings.TrimPrefix(key, "dataset.")
}

// Percent reports whether the key's values read best as percentages.
func Percent(key string) bool { return key == "sampling.fraction" }

// Value words a key's value, which is given as JSON.
func Value[T ~string](key string, value T) string {
	var (
		text   string
		number float64
		list   []float64
	)
	switch data := []byte(value); {
	case json.Unmarshal(data, &text) == nil:
		return text
	case json.Unmarshal(data, &number) == nil && Percent(key):
		return strconv.FormatFloat(100*number, 'g', 4, 64) + "%"
	case json.Unmarshal(data, &number) == nil:
		return Exact(number)
	case json.Unmarshal(data, &list) == nil && len(list) > 0:
		return listValue(key, list)
	}
	return string(value)
}

func listValue(key string, list []float64) string {
	items := make([]string, len(list))
	for i, x := range list {
		items[i] = Exact(x)
	}
	if key != "dataset.shape" {
		return "(" + strings.Join(items, ", ") + ")"
	}
	if powers := []rune("²³⁴⁵⁶"); len(list) >= 2 && len(list) <= 6 && slices.Min(list) == slices.Max(list) {
		return items[0] + string(powers[len(list)-2])
	}
	return strings.Join(items, "×")
}

// Setting words a key with its value, as in "10% observed" or "rank 5". A text that is not a formula stands alone.
func Setting[T ~string](key string, value T) string {
	switch {
	case Percent(key):
		return Value(key, value) + " observed"
	case strings.HasPrefix(string(value), `"`) && (key == "dataset.name" || !strings.Contains(key, ".")):
		return Value(key, value)
	}
	return Key(key) + " " + Value(key, value)
}

// Shape words a shape as 2×3×4.
func Shape(shape []int) string {
	if len(shape) == 0 {
		return "scalar"
	}
	sizes := make([]string, len(shape))
	for mode, n := range shape {
		sizes[mode] = strconv.Itoa(n)
	}
	return strings.Join(sizes, "×")
}
