package netcdf

import (
	"math"
	"path"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

const (
	day = 86400
	// year is that of UDUNITS, to which CF refers. Its month is a twelfth of it.
	year = 365.242198781 * day
)

// secondsPer has the units of time, in the singular.
var secondsPer = map[string]float64{
	"nanosecond": 1e-9, "ns": 1e-9, "microsecond": 1e-6, "us": 1e-6, "millisecond": 1e-3, "msec": 1e-3, "ms": 1e-3,
	"second": 1, "sec": 1, "s": 1, "minute": 60, "min": 60, "hour": 3600, "hr": 3600, "h": 3600,
	"day": day, "d": day, "week": 7 * day, "month": year / 12, "year": year, "yr": year,
}

// timeUnit returns the seconds in the unit of a time such as "days since 1970-01-01", or 0 for anything else.
// Differences do not depend on the date or the calendar.
func timeUnit(units string) float64 {
	words := strings.Fields(strings.ToLower(units))
	if len(words) < 3 || words[1] != "since" {
		return 0
	}
	return max(secondsPer[words[0]], secondsPer[strings.TrimSuffix(words[0], "s")])
}

// Axes returns the names of a variable's dimensions, and their coordinates.
func (f *File) Axes(v *Variable, notes *raw.Notes) []raw.Axis {
	axes := make([]raw.Axis, len(v.dimensions))
	for mode, d := range v.dimensions {
		if d.invented {
			continue
		}
		axes[mode].Name = path.Base(d.name)
		coordinate := f.coordinateOf(d, v)
		if coordinate == nil {
			continue
		}
		positions, err := f.read(coordinate, &raw.Notes{})
		if err != nil {
			notes.Add("the coordinate %.40q is not used: %v", coordinate.name, err)
			continue
		}
		seconds := timeUnit(coordinate.attributes.text("units"))
		for i := 0; i < len(positions.Data) && seconds > 0; i++ {
			positions.Data[i] *= seconds
		}
		if slices.ContainsFunc(positions.Data, func(p float64) bool { return math.IsNaN(p) || math.IsInf(p, 0) }) {
			notes.Add("the coordinate %.40q has missing values, and is not used", coordinate.name)
			continue
		}
		axes[mode].Positions, axes[mode].Time = positions.Data, seconds > 0
	}
	return axes
}

// coordinateOf returns the variable that has the dimension's name or, failing that, a time that v names as a coordinate.
func (f *File) coordinateOf(d *dimension, v *Variable) (found *Variable) {
	named := strings.Fields(v.attributes.text("coordinates"))
	for _, other := range f.variables {
		switch {
		case other == v || other.refusal() != nil || !slices.Equal(other.dimensions, []*dimension{d}):
		case other.name == d.name:
			return other
		case slices.Contains(named, path.Base(other.name)) && timeUnit(other.attributes.text("units")) > 0:
			found = other
		}
	}
	return found
}
