// Package config turns the text of a config, with its scale and overrides, into the settings at each point of its sweep.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/internal/host/slurm"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// The limits of one experiment.
const (
	MaxRuns   = 10_000_000
	maxPoints = 1_000_000
)

// Source is all that decides a Config. Workers are sent it, and compile it for themselves.
type Source struct {
	Text string
	// Name serves if the text has none.
	Name string
	// Dir is where relative paths start, and Data is searched for the catalogue's files.
	Dir, Data string
	Scale     string
	// ScaleOptional lets the config stand as it is if it lacks the scale.
	ScaleOptional bool
	// Set has overrides, as KEY=VALUE.
	Set []string
	// Solvers, unless empty, chooses some by label or name.
	Solvers []string
}

// Config is a checked config.
type Config struct {
	Source Source
	Head
	// Axes are the swept keys. That of a search comes last.
	Axes   []Axis
	Series []results.Series

	// written is the text as parsed, and root the same with the scale and the overrides.
	written, root *yaml.Node
	extra         []builtin.Entry
	// chosen has the place of each series in the list of solvers, and listed is false if that list is "all".
	chosen []int
	listed bool
}

// Head has the keys that are the same at every point.
type Head struct {
	Name                  string                `yaml:"name" doc:"the experiment's folder under --out (default: the config file's name)"`
	Sweep                 *yaml.Node            `yaml:"sweep" doc:"keys and their values; every combination is run"`
	Search                *Search               `yaml:"search" doc:"find by bisection where half of the runs succeed"`
	Trials                int                   `yaml:"trials" doc:"random problems at each point (default 1)"`
	FewerTrials           []analysis.TrialLimit `yaml:"fewer_trials" doc:"solvers and points that get fewer trials, or none"`
	Readings              *yaml.Node            `yaml:"readings" doc:"labelled ways to fill a gap in a paper; each is run, and the verdicts follow the one under which most claims hold"`
	PrintedScale          string                `yaml:"printed_scale" doc:"the scale that has the paper's settings; claims are judged on the runs that any scale shares with it"`
	Alone                 bool                  `yaml:"alone" doc:"do one run at a time, since the times matter (default false)"`
	Threads               int                   `yaml:"threads" doc:"threads for each solver, unless --threads is given (default: the cores over the jobs)"`
	Slurm                 slurm.Options         `yaml:"slurm" doc:"what to ask of the cluster under --backend slurm"`
	Scales                *yaml.Node            `yaml:"scales" doc:"named sets of overrides, chosen with --scale"`
	analysis.Presentation `yaml:",inline"`
}

var (
	headKeys    = strict.Keys(reflect.TypeFor[Head]())
	settingKeys = strict.Keys(reflect.TypeFor[settingFields]())
	allKeys     = slices.Concat(headKeys, settingKeys)
)

// Compile checks a config, as far as that can be done without its data. Extra solvers join the built-in ones.
func Compile(source Source, extra []builtin.Entry) (*Config, error) {
	written, err := strict.Parse(source.Text)
	if err != nil {
		return nil, err
	}
	if written.Kind != yaml.MappingNode {
		return nil, strict.Errorf(written, "a config is a set of keys and values, such as \"name: demo\"")
	}
	for _, entry := range extra {
		if entry.New == nil || !pointsToStruct(entry.New()) {
			return nil, fmt.Errorf("the New of the extra solver %q must return a pointer to a struct, to take its options", entry.Name)
		}
	}
	c, err := compile(source, written, extra)
	if err != nil {
		return nil, err
	}
	// A fault in a scale should not wait to be found until the night on which it is needed.
	for name := range strict.Pairs(c.Scales) {
		if name.Value != source.Scale && len(source.Set) == 0 {
			if _, err := compile(Source{Name: source.Name, Scale: name.Value}, written, extra); err != nil {
				return nil, fmt.Errorf("at the scale %q: %w", name.Value, err)
			}
		}
	}
	return c, nil
}

func pointsToStruct(solver solvers.Solver) bool {
	v := reflect.ValueOf(solver)
	return v.Kind() == reflect.Pointer && v.Elem().Kind() == reflect.Struct
}

func compile(source Source, written *yaml.Node, extra []builtin.Entry) (*Config, error) {
	c := &Config{Source: source, written: written, root: written, extra: extra}
	for _, step := range []func() error{c.applyScale, c.applySettings, c.readHead, c.readSolvers, c.readSweep} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if err := c.checkPresentation(); err != nil && !c.wasNarrowed(written) {
		return nil, err
	}
	if err := c.chooseSolvers(); err != nil {
		return nil, err
	}
	if runs := float64(c.Points()) * float64(len(c.Series)) * float64(c.Trials); runs > MaxRuns {
		return nil, fmt.Errorf("the experiment has %.0f runs, and the limit is %d: split it up", runs, MaxRuns)
	}
	_, err := c.At(c.Place(0))
	return c, err
}

// wasNarrowed reports whether the outputs and claims were sound until --set took away something that they name.
// They then show what is left.
func (c *Config) wasNarrowed(written *yaml.Node) bool {
	if len(c.Source.Set) == 0 {
		return false
	}
	source := c.Source
	source.Set = nil
	whole, err := compile(source, written, c.extra)
	return err == nil && reflect.DeepEqual(whole.Outputs, c.Outputs) && reflect.DeepEqual(whole.Claims, c.Claims) &&
		reflect.DeepEqual(whole.FewerTrials, c.FewerTrials)
}

// only returns the part of a mapping that has, or lacks, one of the keys.
func only(mapping *yaml.Node, keys []string, has bool) *yaml.Node {
	part := strict.Mapping()
	part.Line = mapping.Line
	for key, value := range strict.Pairs(mapping) {
		if slices.Contains(keys, key.Value) == has {
			part.Content = append(part.Content, key, value)
		}
	}
	return part
}

func (c *Config) readHead() error {
	for key := range strict.Pairs(only(c.root, allKeys, false)) {
		return strict.Under("", key, unknownKey(key.Value))
	}
	c.Name, c.Trials = c.Source.Name, 1
	if err := strict.Decode(only(c.root, headKeys, true), &c.Head); err != nil {
		return err
	}
	switch {
	case c.Trials < 1:
		return fault(c.root, "trials", errors.New("there must be at least 1"))
	case c.Threads < 0:
		return fault(c.root, "threads", errors.New("there must be at least 1"))
	case c.Search != nil && len(c.FewerTrials) > 0:
		return fault(c.root, "fewer_trials", errors.New("a search chooses its own runs: use one of the two"))
	}
	return fault(c.root, "name", checkName(c.Name))
}

// unknownKey knows of keys that are only in the wrong place.
func unknownKey(key string) error {
	for _, field := range strict.Fields(reflect.TypeFor[settingFields]()) {
		if field.Type.Kind() != reflect.Struct || field.Key == "solvers" {
			continue
		}
		if inner := strings.TrimPrefix(key, field.Key+"."); slices.Contains(strict.Keys(field.Type), inner) {
			return fmt.Errorf("unknown key %q: did you mean %s: {%s: …}, which is %s.%s in a sweep or after --set?", key, field.Key, inner, field.Key, inner)
		}
	}
	return strict.Unknown("key", key, allKeys)
}

// fault puts an error, unless nil, at the line of a dotted key, or of as much of it as is written.
func fault(root *yaml.Node, key string, err error) error {
	at := strict.Mapping()
	for _, part := range strings.Split(key, ".") {
		if root = strict.Get(root, part); root != nil {
			at = root
		}
	}
	return strict.Under(key, at, err)
}

var (
	namePart     = regexp.MustCompile(`^[\pL\pN]([\pL\pN\pM ._+=,()-]{0,62}[\pL\pN\pM_+)-])?$`)
	reservedName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|\.(html|md|json|csv|tex|svg|png|pdf)$`)
)

func checkName(name string) error {
	parts := strings.Split(name, "/")
	if len(parts) > store.MaxDepth {
		return fmt.Errorf("%q has more than %d folders", name, store.MaxDepth)
	}
	for _, part := range parts {
		if !namePart.MatchString(part) {
			return fmt.Errorf("%.80q cannot name a folder under --out: start with a letter or digit, and use up to 64 of those, - _ and ., with / between folders", name)
		}
		if reservedName.MatchString(part) {
			return fmt.Errorf("%q could clash with a file of the report or of the system: choose another", name)
		}
	}
	return nil
}

func (c *Config) checkPresentation() error {
	sweep := c.SweepAxes()
	for i, output := range c.Outputs {
		if err := output.Check(sweep, c.Series); err != nil {
			return strict.Under("outputs", strict.Items(strict.Get(c.root, "outputs"))[i], err)
		}
	}
	for i, limit := range c.FewerTrials {
		if err := limit.Check(sweep, c.Series); err != nil {
			return strict.Under("fewer_trials", strict.Items(strict.Get(c.root, "fewer_trials"))[i], err)
		}
	}
	for i, claim := range c.Claims {
		if _, picks := claim.Where[analysis.ReadingKey]; c.Readings != nil && (picks || claim.Along == analysis.ReadingKey) {
			return strict.Under("claims", strict.Items(strict.Get(c.root, "claims"))[i], errors.New("one reading serves all the claims, so none may name it"))
		}
		if scale := cmp.Or(claim.Scale, c.PrintedScale); scale != "" && scale != c.Source.Scale {
			continue // it may name what only that scale has
		}
		err := claim.Check(sweep, c.Series)
		if c.Scales == nil {
			err = cmp.Or(err, analysis.CheckWhere(sweep, claim.Where))
		}
		if err != nil {
			return strict.Under("claims", strict.Items(strict.Get(c.root, "claims"))[i], err)
		}
	}
	return nil
}

func (c *Config) applyScale() error {
	scales := strict.Get(c.root, "scales")
	if scales != nil && scales.Kind != yaml.MappingNode {
		return fault(c.root, "scales", errors.New("give each scale a name and its overrides, as in {quick: {trials: 1}}"))
	}
	overrides := strict.Get(scales, c.Source.Scale)
	switch {
	case c.Source.Scale == "" || overrides == nil && c.Source.ScaleOptional:
		return nil
	case overrides == nil:
		var names []string
		for name := range strict.Pairs(scales) {
			names = append(names, name.Value)
		}
		return strict.Unknown("scale", c.Source.Scale, names)
	case overrides.Kind != yaml.MappingNode:
		return strict.Under("scales."+c.Source.Scale, overrides, errors.New("give its overrides as keys and values, or {} for none"))
	}
	// The sweep comes first, so that the other keys can pin what it sweeps.
	for _, sweep := range []bool{true, false} {
		for key, value := range strict.Pairs(only(overrides, []string{"sweep"}, sweep)) {
			if err := c.override(key.Value, value); err != nil {
				return strict.Under("", key, err)
			}
		}
	}
	return nil
}

func (c *Config) applySettings() error {
	for _, setting := range c.Source.Set {
		key, value, err := strict.Setting(setting)
		if err != nil {
			return err
		}
		if err := cmp.Or(c.checkNotInCases(key), c.override(key, value)); err != nil {
			return fmt.Errorf("--set %s: %w", setting, err)
		}
	}
	return nil
}
