// Package method makes a solver from its name and its settings. A config's list of solvers and the --set of
// `lacuna complete` both go through it.
package method

import (
	"reflect"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// Find returns the solver of this name, in any letter case, among the built-in ones and the extra ones.
func Find(name string, extra ...builtin.Entry) (builtin.Entry, error) {
	var names []string
	for _, entry := range slices.Concat(builtin.All(), extra) {
		if strings.EqualFold(entry.Name, name) {
			return entry, nil
		}
		names = append(names, entry.Name)
	}
	if entry, ok := builtin.Find(name); ok {
		return entry, nil
	}
	return builtin.Entry{}, strict.Unknown("solver", name, append(names, "external"))
}

// Keys returns those of a solver's own options.
func Keys(entry builtin.Entry) []string { return strict.Keys(reflect.TypeOf(entry.New()).Elem()) }

// Configure returns the entry's solver with its own options from a mapping of settings, and the settings with the
// general keys, which every solver takes. Any other key is an error.
func Configure(entry builtin.Entry, settings *yaml.Node, generalKeys []string) (solvers.Solver, *yaml.Node, error) {
	solver := entry.New()
	own, general := strict.Mapping(), strict.Mapping()
	own.Line, general.Line = settings.Line, settings.Line
	for key, value := range strict.Pairs(settings) {
		switch {
		case slices.Contains(generalKeys, key.Value):
			general.Content = append(general.Content, key, value)
		case slices.Contains(Keys(entry), key.Value):
			own.Content = append(own.Content, key, value)
		case isRule(key.Value):
			return nil, nil, strict.Errorf(key, "%s is a stopping rule: write stop: {%[1]s: …}", key.Value)
		default:
			return nil, nil, strict.Under("", key, strict.Unknown("option", key.Value, slices.Concat(Keys(entry), generalKeys)))
		}
	}
	decode := strict.Decode
	if _, ours := builtin.Find(entry.Name); !ours {
		decode = strict.DecodeForeign
	}
	return solver, general, decode(own, solver)
}

// General has what a command line may tell any solver, beside its own options.
type General struct {
	Stop  solvers.Stop  `yaml:"stop"`
	Start solvers.Start `yaml:"start"`
	Rank  []int         `yaml:"rank"`
}

// Set is Configure for settings of the form KEY=VALUE, of which a later one replaces an earlier one. A stopping rule
// may be named alone, as in iterations=50.
func Set(entry builtin.Entry, settings []string) (solvers.Solver, General, error) {
	var general General
	mapping := strict.Mapping()
	for _, setting := range settings {
		key, value, err := strict.Setting(setting)
		if err != nil {
			return nil, general, err
		}
		path := strings.Split(key, ".")
		if isRule(path[0]) && !slices.Contains(Keys(entry), path[0]) {
			path = slices.Insert(path, 0, "stop")
		}
		mapping = strict.With(mapping, value, path...)
	}
	solver, rest, err := Configure(entry, mapping, strict.Keys(reflect.TypeOf(general)))
	if err != nil {
		return nil, general, err
	}
	err = strict.Decode(rest, &general)
	return solver, general, err
}

func isRule(key string) bool {
	return slices.Contains(strict.Keys(reflect.TypeFor[solvers.Stop]()), key)
}
