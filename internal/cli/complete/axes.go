package complete

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/solvers"
)

// cycles are those that readings over time may follow.
var cycles = []time.Duration{24 * time.Hour, 7 * 24 * time.Hour}

// readAxes gives the options each mode's labels and coordinates: those of --labels, or else the input's own.
func (j *Job) readAxes() error {
	shape := j.data.Shape()
	j.axes, j.options.Labels = j.data.Axes(), make([][]string, len(shape))
	copy(j.options.Labels, j.data.Labels)
	if j.Labels != "" {
		given, err := readLabels(j.Labels, shape)
		if err != nil {
			return fmt.Errorf("--labels %s: %w", j.Labels, err)
		}
		for mode, g := range given {
			if g.Labels != nil {
				j.options.Labels[mode], j.axes[mode] = g.texts(), formats.AxisOf(g.Name, g.texts())
			}
		}
	}
	for _, axis := range j.axes {
		j.options.Axes = append(j.options.Axes, solvers.Axis{Positions: axis.Positions, Periods: periods(axis)})
	}
	return nil
}

// periods returns the cycles, in seconds, that times go through at least twice.
func periods(axis formats.Axis) (lengths []float64) {
	if !axis.Time || len(axis.Positions) == 0 {
		return nil
	}
	span := slices.Max(axis.Positions) - slices.Min(axis.Positions)
	for _, cycle := range cycles {
		if span >= 2*cycle.Seconds() {
			lengths = append(lengths, cycle.Seconds())
		}
	}
	return lengths
}

// modeLabels is an element of the list in a file of labels. A mode without any has null.
type modeLabels struct {
	Name   string      `json:"name"`
	Labels []labelText `json:"labels"`
}

// labelText is a string or a number, as it was written.
type labelText string

func (l *labelText) UnmarshalJSON(data []byte) error {
	var number json.Number
	if json.Unmarshal(data, (*string)(l)) == nil && string(data) != "null" {
		return nil
	}
	if json.Unmarshal(data, &number) != nil || number == "" {
		return fmt.Errorf("the label %.40s is neither a string nor a number", data)
	}
	*l = labelText(number)
	return nil
}

func (m modeLabels) texts() []string {
	texts := make([]string, len(m.Labels))
	for i, text := range m.Labels {
		texts[i] = string(text)
	}
	return texts
}

func readLabels(path string, shape []int) ([]modeLabels, error) {
	const layout = `it must be a list with an element for each mode, as in [null, {"name": "depth", "labels": [0, 5, 20]}]`
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var modes []modeLabels
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(text, []byte("\uFEFF"))))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&modes); err != nil {
		return nil, fmt.Errorf("%w; %s", err, layout)
	}
	if decoder.More() {
		return nil, errors.New("something follows its list; " + layout)
	}
	if len(modes) != len(shape) {
		return nil, fmt.Errorf("it has %d elements, and the data %d modes; %s", len(modes), len(shape), layout)
	}
	for mode, m := range modes {
		if m.Labels != nil && len(m.Labels) != shape[mode] {
			return nil, fmt.Errorf("mode %d has size %d, but %d labels", mode+1, shape[mode], len(m.Labels))
		}
	}
	return modes, nil
}
