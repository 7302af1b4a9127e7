package config

import (
	"maps"
	"reflect"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
)

// Design returns what a report must know of the plan, but for its printed scale.
func (c *Config) Design() analysis.Design {
	return analysis.Design{HasReadings: c.Readings != nil, FewerTrials: c.FewerTrials}
}

// Printed is a config at its printed scale, against which the runs of any scale are checked.
type Printed struct{ config *Config }

// Printed returns the config at its printed_scale, without the overrides of the command line, or nil if it names none.
// The readings in force are kept, so that a reader can try one of their own with --set.
func (c *Config) Printed() (*Printed, error) {
	if c.PrintedScale == "" {
		return nil, nil
	}
	printed := &Config{Source: Source{Name: c.Source.Name, Scale: c.PrintedScale}, root: c.written, extra: c.extra}
	if err := printed.applyScale(); err != nil {
		return nil, fault(c.root, "printed_scale", err)
	}
	printed.root = strict.With(printed.root, c.Readings, "readings")
	for _, step := range []func() error{printed.readHead, printed.readSolvers, printed.readSweep} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &Printed{printed}, nil
}

// Plan describes the printed scale, as yet without the runs that are shared with it.
func (p *Printed) Plan() *analysis.PrintedPlan {
	c := p.config
	return &analysis.PrintedPlan{Scale: c.Source.Scale, Sweep: c.SweepAxes(), Solvers: c.Series, Trials: c.Trials, FewerTrials: c.FewerTrials}
}

// Shares returns the places among a setting's methods of those that the printed scale has too: at the same point,
// under the same label, with the same problem and all the same instructions. The seed and the trials may differ.
func (p *Printed) Shares(s *Setting) ([]int, error) {
	place, found := p.config.placeOf(s.Point)
	if !found {
		return nil, nil
	}
	printed, err := p.config.At(place)
	if err != nil || !reflect.DeepEqual(s.Dataset, printed.Dataset) || !reflect.DeepEqual(s.Sampling, printed.Sampling) {
		return nil, err
	}
	var shared []int
	for i, m := range s.Methods {
		if slices.ContainsFunc(printed.Methods, m.equal) {
			shared = append(shared, i)
		}
	}
	return shared, nil
}

func (c *Config) placeOf(point results.Point) (Place, bool) {
	place := make(Place, len(c.Axes))
	for i, axis := range c.Axes {
		place[i] = slices.Index(axis.Values, point[axis.Key])
	}
	return place, !slices.Contains(place, -1)
}

func (m Method) equal(other Method) bool {
	sameTerm := func(a, b rankTerm) bool { return a.text == b.text }
	return m.Series == other.Series && m.Start == other.Start && m.Stop.WithDefaults() == other.Stop.WithDefaults() && m.Tuning.equal(other.Tuning) &&
		slices.EqualFunc(m.Rank, other.Rank, sameTerm) && maps.EqualFunc(m.Options(), other.Options(), slices.Equal)
}
