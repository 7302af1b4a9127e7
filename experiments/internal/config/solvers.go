package config

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/internal/records/method"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// commonKeys are those that every solver takes, beside its options.
var commonKeys = []string{"name", "label", "rank", "start", "stop", "tune", "tune_share"}

func meansAll(list *yaml.Node) bool {
	return list == nil || len(strict.Items(list)) == 1 && strings.EqualFold(strict.Items(list)[0].Value, "all")
}

func named(name string, line int) *yaml.Node {
	return strict.With(nil, strict.Scalar(name, line), "name")
}

// solverList returns the config's solvers, each as a mapping with its name as the list of solvers spells it.
func (c *Config) solverList(root *yaml.Node) ([]*yaml.Node, error) {
	var list []*yaml.Node
	written := strict.Get(root, "solvers")
	if meansAll(written) {
		for _, entry := range slices.Concat(builtin.All(), c.extra) {
			list = append(list, named(entry.Name, 0))
		}
		return list, nil
	}
	items := strict.Items(written)
	if written.Kind == yaml.ScalarNode && strings.Contains(written.Value, ",") {
		items = nil
		for name := range strings.SplitSeq(written.Value, ",") {
			items = append(items, strict.Scalar(strings.TrimSpace(name), written.Line))
		}
	}
	for _, item := range items {
		if item.Kind == yaml.ScalarNode && !strict.IsNull(item) {
			item = named(item.Value, item.Line)
		}
		name := strict.Get(item, "name")
		if name == nil {
			return nil, strict.Under("solvers", item, errors.New("write each as a name, or as {name: geomcg, …} with its options"))
		}
		entry, err := method.Find(name.Value, c.extra...)
		if err != nil {
			return nil, strict.Under("solvers", name, err)
		}
		list = append(list, strict.With(item, strict.Scalar(entry.Name, name.Line), "name"))
	}
	if len(list) == 0 {
		return nil, strict.Under("solvers", written, errors.New("the list is empty: name some, or write \"all\""))
	}
	return list, nil
}

// withSolvers puts the list in. Its Value keeps the fact that it stands for "all".
func withSolvers(root *yaml.Node, list []*yaml.Node) *yaml.Node {
	node := &yaml.Node{Kind: yaml.SequenceNode, Content: list}
	if old := strict.Get(root, "solvers"); meansAll(old) || old.Value == "all" {
		node.Value = "all"
	}
	return strict.With(root, node, "solvers")
}

func text(solver *yaml.Node, key string) string {
	if value := strict.Get(solver, key); value != nil {
		return value.Value
	}
	return ""
}

// readSolvers spells the list out, and gives each solver a label of its own.
func (c *Config) readSolvers() error {
	list, err := c.solverList(c.root)
	if err != nil {
		return err
	}
	for i, solver := range slices.Clone(list) {
		series := results.Series{Solver: text(solver, "name"), Label: defaultLabel(solver, list)}
		if label := strict.Get(solver, "label"); label != nil {
			if err := strict.Decode(label, &series.Label); err != nil {
				return strict.Under("solvers.label", label, err)
			}
		}
		if strings.TrimSpace(series.Label) == "" {
			return strict.Under("solvers", solver, errors.New("a label must not be blank"))
		}
		if slices.ContainsFunc(c.Series, func(s results.Series) bool { return s.Label == series.Label }) {
			return strict.Under("solvers", solver, fmt.Errorf("two have the label %q: give each its own", series.Label))
		}
		c.Series, c.chosen = append(c.Series, series), append(c.chosen, i)
	}
	for i, series := range c.Series {
		list[i] = strict.With(list[i], strict.Scalar(series.Label, list[i].Line), "label")
	}
	c.root = withSolvers(c.root, list)
	c.listed = strict.Get(c.root, "solvers").Value != "all"
	return nil
}

// defaultLabel is the name, with the options if another solver without a label has that name too.
func defaultLabel(solver *yaml.Node, list []*yaml.Node) string {
	name := text(solver, "name")
	twin := func(other *yaml.Node) bool {
		return other != solver && text(other, "name") == name && strict.Get(other, "label") == nil
	}
	if options := describe(only(solver, []string{"name"}, false)); options != "" && slices.ContainsFunc(list, twin) {
		return name + " (" + options + ")"
	}
	return name
}

// describe words a mapping, as in "rank 5, continuation true".
func describe(mapping *yaml.Node) string {
	var parts []string
	for key, value := range strict.Pairs(mapping) {
		parts = append(parts, key.Value[strings.LastIndex(key.Value, ".")+1:]+" "+results.Value(strict.JSON(value)).String())
	}
	return strings.Join(parts, ", ")
}

// chooseSolvers keeps those that --solvers names. One that the config lacks is added with its defaults.
func (c *Config) chooseSolvers() error {
	if len(c.Source.Solvers) == 0 {
		return nil
	}
	all, list := c.Series, slices.Clone(strict.Get(c.root, "solvers").Content)
	c.Series, c.chosen = nil, nil
	for _, name := range rejoinLabels(c.Source.Solvers, all) {
		before := len(c.chosen)
		for i, series := range all {
			if series.Label == name || strings.EqualFold(series.Solver, name) {
				c.chosen = append(c.chosen, i)
			}
		}
		if len(c.chosen) > before {
			continue
		}
		entry, err := method.Find(name, c.extra...)
		if err != nil {
			return fmt.Errorf("--solvers: %w", err)
		}
		c.chosen, all = append(c.chosen, len(all)), append(all, results.Series{Solver: entry.Name, Label: entry.Name})
		list = append(list, strict.With(named(entry.Name, 0), strict.Scalar(entry.Name, 0), "label"))
	}
	slices.Sort(c.chosen)
	c.chosen = slices.Compact(c.chosen)
	for _, i := range c.chosen {
		c.Series = append(c.Series, all[i])
	}
	c.root = withSolvers(c.root, list)
	return nil
}

// rejoinLabels mends the labels, such as "geomCG(15, 15, 6)", that splitting a list at its commas has cut.
func rejoinLabels(pieces []string, series []results.Series) []string {
	var names []string
	for len(pieces) > 0 {
		first := func(count int) string { return strings.TrimSpace(strings.Join(pieces[:count], ",")) }
		count := len(pieces)
		for count > 1 && !slices.ContainsFunc(series, func(s results.Series) bool { return s.Label == first(count) }) {
			count--
		}
		names, pieces = append(names, first(count)), pieces[count:]
	}
	return names
}

// setSolvers applies solvers.WHICH.KEY, where WHICH is a label, a name or a place from 0, or solvers.KEY to every
// solver that takes the key.
func (c *Config) setSolvers(root *yaml.Node, path string, value *yaml.Node) (*yaml.Node, error) {
	list, err := c.solverList(root)
	if err != nil {
		return nil, err
	}
	targets, key, err := c.targets(list, path)
	if err != nil {
		return nil, strict.Under("solvers", value, err)
	}
	for _, i := range targets {
		list[i] = merge(list[i], value, strings.Split(key, ".")...)
	}
	return withSolvers(root, list), nil
}

func (c *Config) targets(list []*yaml.Node, path string) (targets []int, key string, err error) {
	for _, by := range []func(int) string{
		func(i int) string { return text(list[i], "name") },
		func(i int) string { return text(list[i], "label") },
		strconv.Itoa,
	} {
		for i := range list {
			if prefix := by(i) + "."; len(path) > len(prefix) && strings.EqualFold(path[:len(prefix)], prefix) {
				targets, key = append(targets, i), path[len(prefix):]
			}
		}
		if targets != nil {
			return targets, key, nil
		}
	}
	key = strings.TrimPrefix(path, "*.")
	first, _, _ := strings.Cut(key, ".")
	var known []string
	for i, solver := range list {
		entry, _ := method.Find(text(solver, "name"), c.extra...)
		keys := slices.Concat(commonKeys, method.Keys(entry))
		if slices.Contains(keys, first) {
			targets = append(targets, i)
		}
		known = append(append(known, keys...), entry.Name)
	}
	if targets == nil {
		slices.Sort(known)
		return nil, "", strict.Unknown("solver or option", first, slices.DeleteFunc(slices.Compact(known), func(k string) bool { return k == first }))
	}
	return targets, key, nil
}
