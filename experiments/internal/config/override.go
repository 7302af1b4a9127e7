package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/internal/text/strict"
)

// rivals are groups of keys of which only one can be set.
var rivals = [][]string{
	{"sampling.fraction", "sampling.count", "sampling.oversampling", "sampling.mask"},
	{"sampling.test_count", "sampling.test_fraction"},
	{"dataset.path", "dataset.name"},
	{"dataset.rank", "dataset.tubal_rank"},
	{"dataset.noise", "dataset.noise_sigma"},
}

func rivalsOf(key string) []string {
	for _, group := range rivals {
		if slices.Contains(group, key) {
			return slices.DeleteFunc(slices.Clone(group), func(other string) bool { return other == key })
		}
	}
	return nil
}

// override applies a key of a scale or of --set. If the sweep has that key, it is pinned to the value.
func (c *Config) override(key string, value *yaml.Node) (err error) {
	if key == "scales" || strings.HasPrefix(key, "scales.") {
		return fmt.Errorf("%s cannot be overridden", key)
	}
	value = c.inEveryMode(key, value)
	if sweep := strict.Get(c.root, "sweep"); sweep != nil {
		c.root = strict.With(c.root, pin(flatten(sweep), key, value), "sweep")
	}
	if key == "sweep" {
		value = flatten(value)
	}
	c.root, err = c.set(c.root, key, value)
	return err
}

func pin(sweep *yaml.Node, key string, value *yaml.Node) *yaml.Node {
	for inner, v := range strict.Pairs(value) {
		sweep = pin(sweep, key+"."+inner.Value, v)
	}
	for _, rival := range rivalsOf(key) {
		sweep = strict.With(sweep, nil, rival)
	}
	switch {
	case strict.Get(sweep, key) == nil:
		return sweep
	case removes(value):
		return strict.With(sweep, nil, key)
	}
	return strict.With(sweep, &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{value}, Line: value.Line}, key)
}

// checkNotInCases refuses an override that the cases of the sweep would undo.
func (c *Config) checkNotInCases(key string) error {
	if readings := strict.Get(c.root, "readings"); readings != nil {
		if slices.ContainsFunc(strict.Items(readings), func(item *yaml.Node) bool { return strict.Get(item, key) != nil }) {
			return errors.New("the readings set this key: change them, or remove them with --set readings=null")
		}
	}
	for name, values := range strict.Pairs(strict.Get(c.root, "sweep")) {
		for _, item := range strict.Items(values) {
			if isCases(name.Value) && strict.Get(item, key) != nil {
				return fmt.Errorf("the cases under sweep.%s set this key: change them, or remove them with --set sweep.%[1]s=null", name.Value)
			}
		}
	}
	return nil
}

// removes reports whether a value is a spelled-out null. A bare key is left for the decoder to refuse.
func removes(value *yaml.Node) bool { return strict.IsNull(value) && value.Value != "" }

// set returns the config with a dotted key changed.
func (c *Config) set(root *yaml.Node, key string, value *yaml.Node) (*yaml.Node, error) {
	switch first, rest, dotted := strings.Cut(key, "."); {
	case dotted && first == "solvers":
		return c.setSolvers(root, rest, value)
	case dotted && first == "sweep":
		return merge(root, value, "sweep", rest), nil
	case dotted && (first == "outputs" || first == "claims"):
		return nil, fmt.Errorf("%s is a list: replace it as a whole", first)
	}
	return merge(root, value, strings.Split(key, ".")...), nil
}

// merge puts a value at a path. Mappings are merged key by key, and anything else is replaced; so are an empty
// mapping, a swept key's range, a solver, and a dataset of another kind.
func merge(root, value *yaml.Node, path ...string) *yaml.Node {
	if removes(value) {
		return strict.With(root, nil, path...)
	}
	key, old := strings.Join(path, "."), strict.Get(root, path...)
	root = withoutRivals(root, key)
	whole := value.Kind != yaml.MappingNode || len(value.Content) == 0 || key == "solvers" || key == "outputs" || key == "claims" ||
		path[0] == "sweep" && len(path) > 1 || key == "dataset" && changesKind(old, value)
	if whole {
		return strict.With(root, value, path...)
	}
	// Rivals within the value must meet, so that they are refused.
	merged := root
	for inner, v := range strict.Pairs(value) {
		merged = merge(merged, v, append(slices.Clip(path), inner.Value)...)
	}
	for inner, v := range strict.Pairs(value) {
		if rivalsOf(key+"."+inner.Value) != nil && !removes(v) {
			merged = strict.With(merged, v, append(slices.Clip(path), inner.Value)...)
		}
	}
	return merged
}

func withoutRivals(root *yaml.Node, key string) *yaml.Node {
	swept, inSweep := strings.CutPrefix(key, "sweep.")
	for _, rival := range rivalsOf(swept) {
		if inSweep {
			root = strict.With(root, nil, "sweep", rival)
		} else {
			root = strict.With(root, nil, strings.Split(rival, ".")...)
		}
	}
	return root
}

func changesKind(old, value *yaml.Node) bool {
	was, is := strict.Get(old, "kind"), strict.Get(value, "kind")
	return was != nil && is != nil && was.Value != is.Value
}
