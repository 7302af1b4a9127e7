package config

import (
	"errors"
	"fmt"
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/internal/records/method"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

const (
	// defaultTuneShare leaves the candidates nearly the problem that the chosen one gets.
	defaultTuneShare = 0.1
	// maxCandidates keeps a slip in a range from making one run of a million.
	maxCandidates = 1000
)

// Tuning is the settings among which a solver chooses in each trial.
type Tuning struct {
	// Share is that of the samples on which they are compared.
	Share      float64
	Candidates []Candidate
}

// Candidate is a solver with one choice of the tuned keys.
type Candidate struct {
	Method
	// Values has those keys, as written.
	Values results.Point
}

// readTuning reads a solver that has the key tune. Apart from its Tuning, the method becomes its first candidate.
func (c *Config) readTuning(m *Method, entry builtin.Entry, root *yaml.Node) error {
	tuning := &Tuning{Share: defaultTuneShare}
	if share := strict.Get(m.node, "tune_share"); share != nil {
		if err := strict.Decode(share, &tuning.Share); err != nil {
			return strict.Under("tune_share", share, err)
		}
		if !(tuning.Share > 0 && tuning.Share < 1) {
			return strict.Errorf(share, "tune_share is %v, but must be a share below 1, such as 0.1", tuning.Share)
		}
	}
	tune := strict.Get(m.node, "tune")
	choices, err := c.choices(tune)
	if err != nil {
		return strict.Under("tune", tune, err)
	}
	fixed, tunable := only(m.node, []string{"tune", "tune_share"}, false), append(method.Keys(entry), "rank")
	for _, choice := range choices {
		candidate := Candidate{Method{Series: m.Series, Listed: true, node: fixed}, results.Point{}}
		for key, value := range strict.Pairs(choice) {
			if !slices.Contains(tunable, key.Value) {
				return strict.Under("tune", key, strict.Unknown("option", key.Value, tunable))
			}
			if strict.Get(fixed, key.Value) != nil {
				return strict.Errorf(key, "%s is both given and tuned: leave one out, as --set solvers.%s.tune=null does", key.Value, m.Label)
			}
			candidate.node = strict.With(candidate.node, value, key.Value)
			candidate.Values[key.Value] = results.Value(strict.JSON(value))
		}
		if err := c.readMethod(&candidate.Method, root); err != nil {
			return err
		}
		tuning.Candidates = append(tuning.Candidates, candidate)
	}
	*m = tuning.Candidates[0].Method
	m.Tuning = tuning
	return nil
}

// choices returns a mapping for each candidate: the items of a list, or every combination of a mapping's values.
func (c *Config) choices(tune *yaml.Node) ([]*yaml.Node, error) {
	isSetting := func(node *yaml.Node) bool { return node.Kind == yaml.MappingNode }
	switch {
	case len(tune.Content) == 0 || !isSetting(tune) && slices.ContainsFunc(tune.Content, func(item *yaml.Node) bool { return !isSetting(item) }):
		return nil, errors.New("give options and their values, as in {rank: [5, 10, 20]}, or list the candidates, as in [{rank: 5}, {rank: 10, ridge: 2}]")
	case !isSetting(tune) && len(tune.Content) > maxCandidates:
		return nil, errTooManyCandidates
	case !isSetting(tune):
		return tune.Content, nil
	}
	choices := []*yaml.Node{strict.Mapping()}
	for key, values := range strict.Pairs(tune) {
		items, err := c.values("solvers."+key.Value, values)
		if err != nil {
			return nil, strict.Under(key.Value, key, err)
		}
		if len(choices)*len(items) > maxCandidates {
			return nil, errTooManyCandidates
		}
		var longer []*yaml.Node
		for _, choice := range choices {
			for _, item := range items {
				longer = append(longer, strict.With(choice, item, key.Value))
			}
		}
		choices = longer
	}
	return choices, nil
}

var errTooManyCandidates = fmt.Errorf("there may be %d candidates at most, since each is a run in every trial", maxCandidates)

func (t *Tuning) equal(other *Tuning) bool {
	if t == nil || other == nil {
		return t == other
	}
	return t.Share == other.Share && slices.EqualFunc(t.Candidates, other.Candidates, func(a, b Candidate) bool { return a.equal(b.Method) })
}
