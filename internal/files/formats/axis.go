package formats

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// Axis is what a file says of a mode beyond its size.
type Axis = raw.Axis

// Axes returns the name of each mode and the positions of its indices, where the file has them. It parses the labels
// at each call. The caller must not change the positions.
func (d *Data) Axes() []Axis {
	axes := make([]Axis, len(d.Shape()))
	for mode := range axes {
		if mode < len(d.axes) {
			axes[mode] = d.axes[mode]
		} else {
			axes[mode] = d.text().Axis(mode)
		}
	}
	return axes
}

// AxisOf returns the axis that a table's column of this name and with these labels would give.
func AxisOf(name string, labels []string) Axis { return entries.AxisOf(name, labels) }

// ModeName returns what the file calls a mode, which counts from 0, or else "".
func (d *Data) ModeName(mode int) string {
	if mode < len(d.axes) {
		return d.axes[mode].Name
	}
	return d.dialect.ModeName(mode)
}

// FindMode returns the mode, counted from 0, that a user gave by its name in the file or by its number from 1.
func (d *Data) FindMode(name string) (int, error) {
	order := len(d.Shape())
	if number, err := strconv.Atoi(name); err == nil && 1 <= number && number <= order {
		return number - 1, nil
	}
	names := make([]string, order)
	for mode := range names {
		names[mode] = d.ModeName(mode)
	}
	mode := slices.Index(names, name)
	if mode < 0 {
		mode = slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	}
	if mode >= 0 && name != "" {
		if slices.Contains(names[mode+1:], names[mode]) {
			return 0, fmt.Errorf("two modes are called %q: give the number of one, from 1 to %d", name, order)
		}
		return mode, nil
	}
	advice := fmt.Sprintf("give a number from 1 to %d", order)
	if names = slices.DeleteFunc(names, func(other string) bool { return other == "" }); len(names) > 0 {
		advice += fmt.Sprintf(", or one of %.40q", names)
	}
	return 0, fmt.Errorf("there is no mode %q: %s", name, advice)
}
