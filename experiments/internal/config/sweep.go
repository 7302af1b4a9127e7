package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
)

// Axis is a swept key, or a named list of cases that each set several keys.
type Axis struct {
	Key    string
	Values []results.Value
	// settings has, for each value, the keys that it sets.
	settings []*yaml.Node
}

// Place is a point of the sweep: the number of its value on each axis.
type Place []int

// Points counts the points of the sweep, with every value that a search could try.
func (c *Config) Points() int {
	points := 1
	for _, axis := range c.Axes {
		points *= len(axis.Values)
	}
	return points
}

// Place returns the point with this number. The last axis runs fastest.
func (c *Config) Place(number int) Place {
	place := make(Place, len(c.Axes))
	for i, axis := range slices.Backward(c.Axes) {
		place[i], number = number%len(axis.Values), number/len(axis.Values)
	}
	return place
}

// SweepAxes returns the axes as a manifest has them.
func (c *Config) SweepAxes() []results.Axis {
	var axes []results.Axis
	for _, axis := range c.Axes {
		axes = append(axes, results.Axis{Key: axis.Key, Values: axis.Values})
	}
	return axes
}

func isRange(node *yaml.Node) bool {
	return strict.Get(node, "from") != nil || strict.Get(node, "to") != nil
}

// isCases reports whether a swept key is the user's own name for a list of cases.
func isCases(key string) bool { return !strings.Contains(key, ".") && !slices.Contains(allKeys, key) }

// flatten turns {dataset: {rank: […]}} into {dataset.rank: […]}.
func flatten(sweep *yaml.Node) *yaml.Node {
	if sweep.Kind != yaml.MappingNode {
		return sweep
	}
	flat := strict.Mapping()
	flat.Line = sweep.Line
	for key, values := range strict.Pairs(sweep) {
		if values.Kind != yaml.MappingNode || isRange(values) || len(values.Content) == 0 {
			flat.Content = append(flat.Content, key, values)
			continue
		}
		for inner, v := range strict.Pairs(flatten(values)) {
			flat.Content = append(flat.Content, strict.Scalar(key.Value+"."+inner.Value, inner.Line), v)
		}
	}
	return flat
}

func (c *Config) readSweep() error {
	if c.Sweep != nil && c.Sweep.Kind != yaml.MappingNode {
		return fault(c.root, "sweep", errors.New("give keys and their values, as in {sampling.fraction: [0.1, 0.2]}"))
	}
	if err := c.addReadings(); err != nil {
		return fault(c.root, "readings", err)
	}
	if c.Sweep != nil {
		for key, values := range strict.Pairs(flatten(c.Sweep)) {
			if err := c.addAxis(key.Value, values); err != nil {
				return strict.Under("sweep."+key.Value, key, err)
			}
		}
	}
	if c.Search != nil {
		at := strict.Get(c.root, "search")
		if err := c.addAxis(c.Search.Key, c.Search.lattice(c.takesWhole(c.Search.Key), at.Line)); err != nil {
			return strict.Under("search", at, err)
		}
	}
	points := 1.0
	for _, axis := range c.Axes {
		points *= float64(len(axis.Values))
	}
	if points > maxPoints {
		return fault(c.root, "sweep", fmt.Errorf("it has %.0f points, and the limit is %d points and %d runs: split it up", points, maxPoints, MaxRuns))
	}
	return nil
}

// addReadings makes them the first axis: to the runs, they are cases like any others.
func (c *Config) addReadings() error {
	switch {
	case c.Readings == nil:
		return nil
	case c.Readings.Kind != yaml.SequenceNode || slices.ContainsFunc(c.Readings.Content, func(n *yaml.Node) bool { return strict.Get(n, "label") == nil }):
		return errors.New("list each with a label and the keys that it sets, as in [{label: uniform factors, dataset.factors: uniform}]")
	case strict.Get(c.Sweep, analysis.ReadingKey) != nil:
		return fmt.Errorf("the sweep has a list called %s, which is the name that these go by: rename it", analysis.ReadingKey)
	}
	return c.addAxis(analysis.ReadingKey, c.Readings)
}

// values returns those that a list or a range gives a dotted key.
func (c *Config) values(key string, written *yaml.Node) ([]*yaml.Node, error) {
	if isRange(written) {
		var r Range
		if err := strict.Decode(written, &r); err != nil {
			return nil, err
		}
		written = r.list(c.takesWhole(key), written.Line)
	}
	items := strict.Items(written)
	if len(items) == 0 {
		return nil, errors.New("the list is empty")
	}
	return items, nil
}

func (c *Config) addAxis(key string, values *yaml.Node) error {
	items, err := c.values(key, values)
	if err != nil {
		return err
	}
	axis, seen := Axis{Key: key}, map[results.Value]bool{}
	for _, item := range items {
		value, settings, err := readValue(key, c.inEveryMode(key, item))
		if err != nil {
			return strict.Under("", item, err)
		}
		if seen[value] {
			return strict.Errorf(item, "%s comes twice; to repeat runs, raise trials", value)
		}
		seen[value] = true
		axis.Values, axis.settings = append(axis.Values, value), append(axis.settings, settings)
	}
	for _, key := range axis.keys() {
		if err := c.checkSweepable(key); err != nil {
			return err
		}
	}
	c.Axes = append(c.Axes, axis)
	return nil
}

// inEveryMode lets one number of a swept or overridden shape stand for that size in each mode of the dataset's own shape.
func (c *Config) inEveryMode(key string, item *yaml.Node) *yaml.Node {
	shape := strict.Get(c.root, "dataset", "shape")
	if key != "dataset.shape" || item.Kind != yaml.ScalarNode || strict.IsNull(item) || shape == nil {
		return item
	}
	return &yaml.Node{Kind: yaml.SequenceNode, Content: slices.Repeat([]*yaml.Node{item}, len(strict.Items(shape))), Line: item.Line}
}

func readValue(key string, item *yaml.Node) (results.Value, *yaml.Node, error) {
	switch {
	case strict.IsNull(item):
		return "", nil, errors.New("a value is null")
	case !isCases(key):
		return results.Value(strict.JSON(item)), strict.With(nil, item, key), nil
	case item.Kind != yaml.MappingNode:
		return "", nil, unknownKey(key)
	}
	settings, label := strict.With(item, nil, "label"), strict.Get(item, "label")
	if label == nil {
		label = &yaml.Node{Kind: yaml.ScalarNode, Value: describe(settings), Style: yaml.DoubleQuotedStyle}
	} else if label.Kind != yaml.ScalarNode || strict.IsNull(label) {
		return "", nil, errors.New("a case's label is a text or a number")
	}
	return results.Value(strict.JSON(label)), settings, nil
}

// keys returns those that the axis sets.
func (a Axis) keys() []string {
	var keys []string
	for _, settings := range a.settings {
		for key := range strict.Pairs(settings) {
			if !slices.Contains(keys, key.Value) {
				keys = append(keys, key.Value)
			}
		}
	}
	return keys
}

func (c *Config) checkSweepable(key string) error {
	first, _, _ := strings.Cut(key, ".")
	switch {
	case key == "solvers" || first == "solvers" && (strings.HasSuffix(key, ".name") || strings.HasSuffix(key, ".label")):
		return errors.New("every solver runs at every point: list them under solvers, and sweep an option as solvers.NAME.OPTION")
	case slices.Contains(headKeys, first):
		return fmt.Errorf("%s is the same at every point; a sweep can change %s", first, strings.Join(settingKeys, ", "))
	case !slices.Contains(settingKeys, first):
		return unknownKey(first)
	}
	for _, axis := range c.Axes {
		for _, other := range axis.keys() {
			if other == key || slices.Contains(rivalsOf(key), other) {
				return fmt.Errorf("%s would undo %s, which is swept too", key, other)
			}
		}
	}
	return nil
}

// Whereabouts adds the point of the sweep to an error that came up there.
func (c *Config) Whereabouts(place Place, err error) error {
	if len(place) == 0 {
		return err
	}
	var settings []string
	for i, axis := range c.Axes {
		settings = append(settings, fmt.Sprintf("%s is %s", axis.Key, axis.Values[place[i]]))
	}
	return fmt.Errorf("%w (where %s)", err, strings.Join(settings, " and "))
}
