package raw

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A marker at the end of a type's range is often written with few digits, as -3.4e38 for float32's least value. No
// measurement lies out there, so beyond hugeMarker a marker matches what is within hugeTolerance of it.
const (
	hugeMarker    = 1e30
	hugeTolerance = 1e-3
)

// windowsSpecial matches how the C library of Windows prints infinity and NaN, as in -1.#INF00e+000.
var windowsSpecial = regexp.MustCompile(`^([-+]?)1\.#(INF|QNAN|SNAN|IND)|^[-+]NAN`)

// ParseMarker reads a file's spelling of its value for "no data".
func ParseMarker(text string) (marker float64, ok bool) {
	text = strings.ToUpper(strings.TrimSpace(text))
	if found := windowsSpecial.FindStringSubmatch(text); found != nil {
		if found[2] != "INF" {
			return math.NaN(), true
		}
		text = found[1] + "INF"
	}
	marker, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if errors.Is(err, strconv.ErrRange) { // the largest float64, rounded up
		return math.Copysign(math.MaxFloat64, marker), true
	}
	return marker, err == nil
}

// isNear says whether v is what a huge marker was rounded from.
func isNear(v, marker float64) bool {
	return math.Abs(marker) >= hugeMarker && !math.IsInf(marker, 0) && math.Abs(v-marker) <= hugeTolerance*math.Abs(marker)
}

// HideMarkers turns the values that the user says stand for no reading into NaN, and warns of one that never occurs.
func HideMarkers(values, markers []float64, notes *Notes) {
	for _, marker := range markers {
		if hide(values, marker) == 0 && !math.IsNaN(marker) {
			notes.Add("warning: no entry has the value %v, which was to mark the missing ones", marker)
		}
	}
}

// hide also matches the marker as single precision holds it, since -9999.9 in such a file is not the double -9999.9.
func hide(values []float64, marker float64) (count int) {
	single := float64(float32(marker))
	if single == 0 || math.IsInf(single, 0) || marker == math.Trunc(marker) && math.Abs(marker) < 1<<63 && slices.Contains(values, marker) {
		single = marker
	}
	for s, v := range values {
		if v == marker || v == single || isNear(v, marker) {
			values[s] = math.NaN()
			count++
		}
	}
	return count
}

// Marks says whether a stored value is a file's marker for "no data", which is rounded as the file's numbers were.
func (t Type) Marks(v, marker float64) bool {
	if t.Kind != Float || t.Size != 4 {
		return v == marker || isNear(v, marker)
	}
	if v == float64(float32(marker)) {
		return true
	}
	return isNear(v, min(max(marker, -math.MaxFloat32), math.MaxFloat32))
}

// Hide turns every stride-th value into NaN if it is the marker, and returns how many were.
func (t Type) Hide(values []float64, stride int, marker float64) (hidden int) {
	for i := 0; i < len(values); i += stride {
		if t.Marks(values[i], marker) {
			values[i] = math.NaN()
			hidden++
		}
	}
	return hidden
}

// Hidden notes how many cells held a marker, under the name that the format has for it.
func (n *Notes) Hidden(count int, name string, marker float64) {
	switch {
	case math.IsNaN(marker):
	case count == 0:
		n.Add("no cell holds the file's %s, %g; if another value marks the holes, give it with --missing", name, marker)
	default:
		n.Add("%d cells hold the %s, %g, and count as missing", count, name, marker)
	}
}
