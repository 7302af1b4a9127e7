package config

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/internal/records/method"
	"github.com/lacuna-tc/lacuna/internal/text/expression"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// settingFields are the keys that a sweep can change.
type settingFields struct {
	Dataset  datasets.Spec     `yaml:"dataset" doc:"the tensor"`
	Sampling datasets.Sampling `yaml:"sampling" doc:"which of its entries are observed"`
	Seed     uint64            `yaml:"seed" doc:"decides the data, the samples and the starts (default 0)"`
	Solvers  *yaml.Node        `yaml:"solvers" doc:"names, or mappings with a name and options (default all)"`
	Defaults `yaml:",inline"`
}

// Defaults are the keys that a solver may override for itself.
type Defaults struct {
	Rank  Rank         `yaml:"rank" doc:"the solvers' rank (default: the dataset's)"`
	Start Start        `yaml:"start" doc:"uniform, uniform-raw, gaussian, spectral, or the path of a MODEL.npz (default: what suits the data)"`
	Stop  solvers.Stop `yaml:"stop" doc:"when a run ends"`
}

// Setting is the config at one point of the sweep.
type Setting struct {
	Point    results.Point
	Dataset  datasets.Spec
	Sampling datasets.Sampling
	Seed     uint64
	// Methods has an item for each series.
	Methods []Method

	root *yaml.Node
}

// Method is a solver with all that it is told.
type Method struct {
	results.Series
	Solver solvers.Solver
	Defaults
	// Listed is true if the config asks for this solver by name.
	Listed bool
	// Tuning is nil unless the solver chooses among settings.
	Tuning *Tuning

	node *yaml.Node
}

// At returns the setting at a point.
func (c *Config) At(place Place) (*Setting, error) {
	s := &Setting{Point: results.Point{}, root: only(c.root, settingKeys, true)}
	for i, axis := range c.Axes {
		for key, value := range strict.Pairs(axis.settings[place[i]]) {
			var err error
			if s.root, err = c.set(s.root, key.Value, value); err != nil {
				return nil, err
			}
			if key.Value != axis.Key {
				s.Point[key.Value] = results.Value(strict.JSON(value))
			}
		}
		s.Point[axis.Key] = axis.Values[place[i]]
	}
	if strict.Get(s.root, "dataset") == nil {
		return nil, errors.New("a config needs a dataset, as in dataset: {kind: synthetic, shape: [50, 50, 50], rank: 3}")
	}
	var fields settingFields
	if err := strict.Decode(s.root, &fields); err != nil {
		return nil, s.Locate(err)
	}
	if isZero(strict.Get(s.root, "sampling", "count")) {
		return nil, fault(s.root, "sampling.count", errors.New("at 0 nothing is observed"))
	}
	s.Dataset, s.Sampling, s.Seed = fields.Dataset, fields.Sampling, fields.Seed
	for i, at := range c.chosen {
		m := Method{Series: c.Series[i], Listed: c.listed, node: fields.Solvers.Content[at]}
		if err := c.readMethod(&m, s.root); err != nil {
			return nil, m.Locate(err)
		}
		s.Methods = append(s.Methods, m)
	}
	return s, nil
}

func (c *Config) readMethod(m *Method, root *yaml.Node) error {
	entry, err := method.Find(m.Series.Solver, c.extra...)
	if err != nil {
		return err
	}
	if strict.Get(m.node, "tune") != nil {
		return c.readTuning(m, entry, root)
	}
	if share := strict.Get(m.node, "tune_share"); share != nil {
		return strict.Errorf(share, "tune_share has no effect without tune, as in tune: {rank: [5, 10]}")
	}
	solver, general, err := method.Configure(entry, m.node, commonKeys)
	if err != nil {
		return err
	}
	m.Solver = solver

	overridable := strict.Keys(reflect.TypeFor[Defaults]())
	inForce := only(root, overridable, true)
	for key, value := range strict.Pairs(only(general, overridable, true)) {
		inForce = merge(inForce, value, key.Value)
	}
	return strict.Decode(inForce, &m.Defaults)
}

func isZero(node *yaml.Node) bool {
	if node == nil {
		return false
	}
	x, err := strict.Float(node.Value)
	return err == nil && x == 0
}

// Locate gives a dataset's fault the line of its key.
func (s *Setting) Locate(err error) error {
	if keyed, ok := errors.AsType[*datasets.KeyError](err); ok {
		return fault(s.root, keyed.Key, keyed.Err)
	}
	if _, located := errors.AsType[*strict.Error](err); located {
		return err
	}
	return fault(s.root, "dataset", err)
}

// Locate gives a fault the solver's label, and its line if the fault has none.
func (m *Method) Locate(err error) error { return strict.Under("solvers."+m.Label, m.node, err) }

// Options returns those that are not at their defaults, each in one spelling.
func (m *Method) Options() map[string]json.RawMessage {
	options := map[string]json.RawMessage{}
	solver := reflect.ValueOf(m.Solver).Elem()
	for _, field := range strict.Fields(solver.Type()) {
		value, written := solver.FieldByIndex(field.Index), strict.Get(m.node, field.Key)
		if written == nil || value.IsZero() {
			continue
		}
		// A type with hidden fields would marshal alike whatever it holds.
		text, err := json.Marshal(value.Interface())
		if err != nil || strings.Contains(string(text), "{") {
			text = strict.JSON(written)
		}
		if isZero(written) && (value.CanFloat() || value.CanInt()) {
			text = []byte("0") // the field holds solvers.Zero
		}
		options[field.Key] = text
	}
	return options
}

// Start is a solvers.Start, or the path of a model.
type Start string

// IsModel reports whether the start is a path.
func (s Start) IsModel() bool { return strings.HasSuffix(strings.ToLower(string(s)), ".npz") }

// Validate reports an unknown kind of start.
func (s Start) Validate() error {
	if s.IsModel() {
		return nil
	}
	if err := solvers.Start(s).Validate(); err != nil {
		return fmt.Errorf("%w, or the path of a model that ends in .npz", err)
	}
	return nil
}

// Rank has a term for each mode, or for each bond of a train, or one for all.
type Rank []rankTerm

// For returns the rank for data of this shape and rank, for the solver's family to check. Without terms it is the
// data's, which may be nil.
func (r Rank) For(shape, dataRank []int) ([]int, error) {
	if r == nil {
		return dataRank, nil
	}
	rank := make([]int, len(r))
	if len(r) == 1 {
		rank = make([]int, cmp.Or(len(dataRank), len(shape)))
	}
	for mode := range rank {
		// Where the terms do not pair off with the data's ranks or sizes, the largest stands in.
		own, n := math.NaN(), slices.Max(shape)
		if len(rank) == len(shape) {
			n = shape[mode]
		}
		if len(dataRank) == len(rank) {
			own = float64(dataRank[mode])
		} else if dataRank != nil {
			own = float64(slices.Max(dataRank))
		}
		term := r[mode%len(r)]
		x := term.formula.Eval(own, float64(n))
		switch {
		case math.IsNaN(x) && dataRank == nil:
			return nil, fmt.Errorf("the rank %s needs a dataset with a rank", term.text)
		case x != math.Round(x) || math.Abs(x) > math.MaxInt32:
			return nil, fmt.Errorf("the rank %s comes to %v in mode %d, which is no rank; round(…) gives a whole number", term.text, x, mode+1)
		}
		rank[mode] = int(x)
	}
	if len(r) == 1 && len(rank) != len(shape) && slices.Min(rank) == slices.Max(rank) {
		// As one number, a train's rank is lowered at the bonds that allow less.
		return rank[:1], nil
	}
	return rank, nil
}

// rankTerm is a whole number, or a formula in r and n: the data's rank and size in that mode.
type rankTerm struct {
	text    string
	formula expression.Expression
}

func (t *rankTerm) UnmarshalYAML(node *yaml.Node) (err error) {
	t.text = node.Value
	if !strings.ContainsAny(node.Value, "rn") || strings.HasPrefix(node.Value, ".") {
		var whole int
		if err := strict.Decode(node, &whole); err != nil {
			return err
		}
		t.text = strconv.Itoa(whole)
	}
	t.formula, err = expression.Compile(t.text, "r", "n")
	return err
}
