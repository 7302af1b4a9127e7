package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/expression"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
)

// outputKeys has the keys that each kind takes, besides kind, name, title, caption and where.
var outputKeys = map[OutputKind]string{
	ConvergenceOutput:    "solvers x y metrics lines x_scale y_scale x_label y_label columns curves",
	SweepOutput:          "solvers x y metrics lines x_scale y_scale x_label y_label columns curves fit accuracy",
	PhaseOutput:          "solvers x y metric x_scale y_scale x_label y_label columns curves accuracy",
	BoundaryOutput:       "solvers x y x_scale y_scale x_label y_label columns curves fit accuracy",
	ProfileOutput:        "solvers metric x_scale x_label y_label accuracy",
	SingularValuesOutput: "x_scale y_scale x_label y_label columns",
	SlicesOutput:         "solvers mode index columns",
	TableOutput:          "solvers metrics across boundary accuracy hide_spread mark_best versus",
}

var fileStem = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$`)

// Validate reports what is wrong with the output, whatever the experiment.
func (o Output) Validate() error {
	if err := oneOf("kind", o.Kind, slices.Sorted(maps.Keys(outputKeys))...); err != nil {
		return err
	}
	taken := strings.Fields("kind name title caption where " + outputKeys[o.Kind])
	for _, field := range strict.Fields(reflect.TypeOf(o)) {
		if !slices.Contains(taken, field.Key) && !reflect.ValueOf(o).FieldByIndex(field.Index).IsZero() {
			return fmt.Errorf("%s has no place in an output of kind %s, which takes: %s", field.Key, o.Kind, strings.Join(taken[1:], ", "))
		}
	}
	switch {
	case o.Name != "" && !fileStem.MatchString(o.Name):
		return errors.New("name may have only letters, digits, - and _, since it names files")
	case o.Y != "" && len(o.Metrics) > 0:
		return errors.New("give y or metrics, not both")
	case o.Boundary != "" && (len(o.Metrics) > 0 || o.Across == o.Boundary):
		return errors.New("boundary takes the place of metrics, and cannot be the key in across")
	case o.Versus != "" && o.Boundary != "":
		return errors.New("versus needs metrics: a boundary has no trials to pair")
	case o.Versus != "" && len(o.Solvers) > 0 && !slices.Contains(o.Solvers, o.Versus):
		return errors.New("versus must be one of the table's solvers")
	case o.X != "" && (o.X == o.Y || o.X == o.Lines):
		return errors.New("x must differ from y and from lines")
	case o.Columns < 0 || o.Columns > 8:
		return errors.New("columns must lie between 1 and 8")
	case o.Accuracy < 0:
		return errors.New("accuracy must be positive")
	case o.Mode < 0 || o.Index < 0:
		return errors.New("mode and index count from 1")
	}
	return cmp.Or(oneOf("x_scale", cmp.Or(o.XScale, "log"), "log", "linear"),
		oneOf("y_scale", cmp.Or(o.YScale, "log"), "log", "linear"), o.validateMetrics())
}

func (o Output) validateMetrics() error {
	switch {
	case o.Kind == SweepOutput && o.Y != "":
		return Metric(o.Y).Validate()
	case o.Kind == ProfileOutput && o.Metric != "" && slices.Contains([]nature{ofRate, ofQuality}, o.Metric.definition().nature):
		return errors.New("metric must be a cost or an error in a profile, such as seconds_to_accuracy")
	case o.Kind != ConvergenceOutput:
		return nil
	}
	traced := []Metric{Residual, TestError, "mse", "test_mse"}
	err := cmp.Or(oneOf("x", cmp.Or(Metric(o.X), Iterations), Iterations, Seconds), oneOf("y", cmp.Or(Metric(o.Y), Residual), traced...))
	for _, m := range o.Metrics {
		err = cmp.Or(err, oneOf("metrics", m, traced...))
	}
	return err
}

// Check reports a swept key, a value or a solver's label that the experiment does not have.
func (o Output) Check(sweep []results.Axis, solvers []results.Series) error {
	keys, needed := []string{o.Lines, o.Across, o.Boundary}, 0
	switch o.Kind {
	case SweepOutput:
		keys, needed = append(keys, o.X), 1
	case PhaseOutput, BoundaryOutput:
		keys, needed = append(keys, o.X, o.Y), 2
	}
	if len(sweep) < needed {
		return fmt.Errorf("an output of kind %s needs %d swept keys, but the sweep has %d", o.Kind, needed, len(sweep))
	}
	if err := checkNames(sweep, solvers, o.Solvers, o.Where, keys...); err != nil {
		return err
	}
	if o.Versus != "" {
		if err := checkNames(sweep, solvers, []string{o.Versus}, nil); err != nil {
			return err
		}
	}
	if err := CheckWhere(sweep, o.Where); err != nil {
		return err
	}
	if o.Kind == BoundaryOutput {
		return checkNumeric(sweep, o.Y)
	}
	return checkNumeric(sweep, o.Boundary)
}

// CheckWhere reports a choice of values of which the sweep has none.
func CheckWhere(sweep []results.Axis, where results.Point) error {
	for _, axis := range sweep {
		if wanted, ok := where[axis.Key]; ok {
			if found, _ := match(axis, wanted); len(found) == 0 {
				return fmt.Errorf("where: the sweep never sets %s to %s", axis.Key, wanted)
			}
		}
	}
	return nil
}

func checkNames(sweep []results.Axis, solvers []results.Series, labels []string, where results.Point, keys ...string) error {
	var known []string
	for _, series := range solvers {
		known = append(known, series.Label)
	}
	for i, name := range labels {
		if !slices.Contains(known, name) {
			return strict.Unknown("solver label", name, known)
		}
		if slices.Contains(labels[:i], name) {
			return fmt.Errorf("solvers has %q twice", name)
		}
	}
	known = nil
	for _, axis := range sweep {
		known = append(known, axis.Key)
	}
	for _, key := range slices.AppendSeq(keys, maps.Keys(where)) {
		if key != "" && !slices.Contains(known, key) {
			return strict.Unknown("swept key", key, known)
		}
	}
	return nil
}

func checkNumeric(sweep []results.Axis, keys ...string) error {
	for _, axis := range sweep {
		if slices.Contains(keys, axis.Key) && !isNumeric(axis) {
			return fmt.Errorf("the values of %s must be numbers here", axis.Key)
		}
	}
	return nil
}

func isNumeric(a results.Axis) bool {
	return !slices.ContainsFunc(a.Values, func(v results.Value) bool { _, ok := v.Float(); return !ok })
}

// Validate reports an expression that cannot be read.
func (c Curve) Validate() error {
	_, err := c.compile()
	return err
}

func (c Curve) compile() (expression.Expression, error) {
	return expression.Compile(c.Expression, "x", "n", "r", "d", "entries", "dimension")
}

func oneOf[T ~string](key string, value T, known ...T) error {
	if slices.Contains(known, value) {
		return nil
	}
	names := make([]string, len(known))
	for i, name := range known {
		names[i] = string(name)
	}
	return strict.Unknown(key, string(value), names)
}
