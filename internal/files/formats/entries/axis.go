package entries

import (
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

var (
	// idHeading matches id, sensor_id and userId, but not grid or humid.
	idHeading = regexp.MustCompile(`(^|[^\pL])(?i:id)$|\p{Ll}I[dD]$`)
	// clockHeading matches the usual headings of seconds since 1970.
	clockHeading = regexp.MustCompile(`(?i)time|date|epoch|unix|^ts$`)
	// withUnit splits a label such as 400 nm into its number and its unit.
	withUnit = regexp.MustCompile(`^(.*?\d) ?([\pL%°][^\d]*(?:-1)?)?$`)

	// compactDates are the layouts of dates without separators, by their length.
	compactDates = map[int]string{6: "200601", 8: "20060102", 10: "2006010215", 12: "200601021504", 14: "20060102150405"}
)

// ModeName returns the heading of a mode's index column, or "" if it has none.
func (d Dialect) ModeName(mode int) string {
	if d.IsWide() {
		c := d.sheet.columns
		if c.header == nil || mode >= len(c.index) {
			return ""
		}
		return c.header[c.index[mode]]
	}
	if mode >= len(d.header)-1 {
		return ""
	}
	return d.header[mode]
}

// Axis returns the name of a mode, and the times or numbers that its labels spell.
func (f *File) Axis(mode int) raw.Axis {
	if f.Labels == nil {
		return AxisOf(f.Dialect.ModeName(mode), nil)
	}
	return AxisOf(f.Dialect.ModeName(mode), f.Labels[mode])
}

// AxisOf returns the times or numbers that labels spell. Numbers that only name things, as the name userId or an
// unsorted row of sensor numbers shows, are no positions.
func AxisOf(name string, labels []string) raw.Axis {
	axis := raw.Axis{Name: name}
	if len(labels) == 0 || idHeading.MatchString(name) {
		return axis
	}
	if line := likeliestTimes(labels); line != nil {
		axis.Positions, axis.Time = line, true
		return axis
	}
	numbers := quantities(labels)
	if numbers == nil || !timeline(numbers).monotonic() && !slices.ContainsFunc(labels, func(label string) bool { return !isWhole(label) }) {
		return axis
	}
	axis.Positions = numbers
	if perSecond := ticksPerSecond(numbers); perSecond > 0 && clockHeading.MatchString(axis.Name) {
		for i := range numbers {
			numbers[i] /= perSecond
		}
		axis.Time = true
	}
	return axis
}

// likeliestTimes returns nil if the labels are not times, or if nothing shows which number is the day.
func likeliestTimes(labels []string) timeline {
	readings := timesOf(labels)
	if i := slices.IndexFunc(readings, timeline.monotonic); i >= 0 {
		return readings[i]
	}
	if len(readings) == 1 {
		return readings[0]
	}
	return compactTimes(labels)
}

// compactTimes reads labels such as 20240301, whose differences as numbers would jump at the end of each month.
func compactTimes(labels []string) timeline {
	const firstYear, lastYear = 1800, 2200 // other numbers that happen to spell a date are likelier to be ids
	layout, ok := compactDates[len(labels[0])]
	if !ok {
		return nil
	}
	line := make(timeline, len(labels))
	for i, label := range labels {
		t, err := time.Parse(layout, label)
		if err != nil || t.Year() < firstYear || t.Year() > lastYear {
			return nil
		}
		line[i] = float64(t.Unix())
	}
	return line
}

// quantities returns the finite numbers that the labels spell, all with one unit or none, or else nil.
func quantities(labels []string) []float64 {
	digits, unit := make([]string, len(labels)), ""
	for i, label := range labels {
		parts := withUnit.FindStringSubmatch(label)
		if parts == nil || i > 0 && parts[2] != unit {
			return nil
		}
		digits[i], unit = parts[1], parts[2]
	}
	numbers := numbersOf(digits)
	if slices.ContainsFunc(numbers, func(v float64) bool { return math.IsInf(v, 0) }) {
		return nil
	}
	return numbers
}

// numbersOf reads cells that are all numbers, with a decimal point if they all allow it. Otherwise it returns nil.
func numbersOf(cells []string) []float64 {
	for _, mark := range []byte{'.', ','} {
		var numbers []float64
		for _, cell := range cells {
			v, ok := number(cell, mark)
			if !ok || math.IsNaN(v) {
				break
			}
			numbers = append(numbers, v)
		}
		if len(numbers) == len(cells) {
			return numbers
		}
	}
	return nil
}

// ticksPerSecond returns 1 or 1000 if the numbers could be seconds or milliseconds since 1970, and otherwise 0.
func ticksPerSecond(numbers []float64) float64 {
	const earliest, latest = 1e8, 1 << 32 // the years 1973 and 2106
	for _, ticks := range []float64{1, 1000} {
		if earliest*ticks <= slices.Min(numbers) && slices.Max(numbers) < latest*ticks {
			return ticks
		}
	}
	return 0
}
