// Package inspect describes the contents of a file, for `lacuna data info`.
package inspect

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/tensor"
)

// JSON describes d in one line of JSON. Its figures cover the stored entries, so for a list, missing counts the
// blanks, and unlisted the entries that have no row.
func JSON(w io.Writer, d *formats.Data) error {
	s, stored := input.Summarize(d), len(d.Values())
	return json.NewEncoder(w).Encode(struct {
		Shape    []int          `json:"shape"`
		Missing  int            `json:"missing"`
		Min      results.Number `json:"min"`
		Max      results.Number `json:"max"`
		Sum      results.Number `json:"sum"`
		Observed int            `json:"observed"`
		Infinite int            `json:"infinite"`
		Unlisted float64        `json:"unlisted"`
		Format   string         `json:"format"`
		Variable string         `json:"variable,omitempty"`
	}{
		append([]int{}, d.Shape()...), stored - s.Finite - s.Infinite, results.Number(s.Min), results.Number(s.Max), results.Number(s.Sum),
		s.Finite, s.Infinite, tensor.Entries(d.Shape()) - float64(stored), d.Format, d.Variable,
	})
}

// Text describes d for a reader.
func Text(w io.Writer, d *formats.Data) error {
	s, table := input.Summarize(d), tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "format\t%s\n", d.Format)
	if d.Variable != "" {
		fmt.Fprintf(table, "variable\t%s\n", d.Variable)
	}
	fmt.Fprintf(table, "shape\t%s\n", label.Shape(d.Shape()))
	for mode, axis := range d.Axes() {
		if text := describeMode(axis, d.LabelsOf(mode)); text != "" {
			fmt.Fprintf(table, "mode %d\t%s\n", mode+1, text)
		}
	}
	fmt.Fprintf(table, "observed\t%d\n", s.Finite)
	fmt.Fprintf(table, "missing\t%.0f (%s)\n", s.Missing, input.Percent(s.Missing/tensor.Entries(d.Shape())))
	if s.Zeros > 0 {
		fmt.Fprintf(table, "zeros\t%d (%s of the observed)\n", s.Zeros, input.Percent(float64(s.Zeros)/float64(s.Finite)))
	}
	if s.Infinite > 0 {
		fmt.Fprintf(table, "infinite\t%d\n", s.Infinite)
	}
	if !math.IsNaN(s.Min) {
		fmt.Fprintf(table, "min\t%.12g\nmax\t%.12g\nmean\t%.12g\nsum\t%.12g\n", s.Min, s.Max, s.Sum/float64(s.Finite), s.Sum)
	}
	return table.Flush()
}

// describeMode gives the ends of a mode's labels, or else its name and the extent of its positions.
func describeMode(axis formats.Axis, labels []string) string {
	const day = 86400
	if len(labels) > 0 {
		return fmt.Sprintf("%q … %q", labels[0], labels[len(labels)-1])
	}
	if axis.Name == "" {
		return ""
	}
	name := strconv.Quote(axis.Name)
	switch positions := axis.Positions; {
	case positions == nil:
		return name
	case axis.Time:
		return fmt.Sprintf("%s, over %.6g days", name, (slices.Max(positions)-slices.Min(positions))/day)
	default:
		return fmt.Sprintf("%s, %.6g … %.6g", name, positions[0], positions[len(positions)-1])
	}
}
