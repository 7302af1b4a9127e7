package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/results"
)

// ClaimKind is a kind of claim. Each has one rule for when it holds.
type ClaimKind string

// The kinds of claim.
const (
	NumberClaim    ClaimKind = "number"
	MagnitudeClaim ClaimKind = "magnitude"
	AtMostClaim    ClaimKind = "at-most"
	AtLeastClaim   ClaimKind = "at-least"
	OrderingClaim  ClaimKind = "ordering"
	LeastClaim     ClaimKind = "least"
	RisesClaim     ClaimKind = "rises"
	FallsClaim     ClaimKind = "falls"
	RatioClaim     ClaimKind = "ratio"
	SlopeClaim     ClaimKind = "slope"
	SuccessesClaim ClaimKind = "successes"
)

// Claim is a statement that the records can bear out. It is checked at every sweep point that Where selects.
type Claim struct {
	Says    string        `yaml:"says" json:"says" doc:"the claim in words"`
	Source  string        `yaml:"source" json:"source,omitempty" doc:"its place in the paper"`
	Kind    ClaimKind     `yaml:"kind" json:"kind" doc:"number, magnitude, at-most, at-least, ordering, least, rises, falls, ratio, slope or successes"`
	Metric  Metric        `yaml:"metric" json:"metric,omitempty" doc:"what is measured"`
	Solvers []string      `yaml:"solvers" json:"solvers,omitempty" doc:"labels: smallest first for ordering and least; numerator, then denominator in a ratio (default all)"`
	Where   results.Point `yaml:"where" json:"where,omitempty" doc:"for any swept key, the value or list of values that the claim is about (default all)"`
	Printed []float64     `yaml:"printed" json:"printed,omitempty" doc:"the claimed value: one for all, or one for each point in the sweep's order and, within a point, for each solver"`
	// Expected takes the place of Printed for a value that no paper prints.
	Expected []float64 `yaml:"expected" json:"expected,omitempty" doc:"in place of printed, a target of your own or a value derived from the paper"`
	OutOf    int       `yaml:"out_of" json:"out_of,omitempty" doc:"the number of runs that printed successes are out of"`
	Along    string    `yaml:"along" json:"along,omitempty" doc:"the swept key of rises, falls and slope"`
	// Boundary makes the claim one about a phase transition.
	Boundary  string  `yaml:"boundary" json:"boundary,omitempty" doc:"in place of metric, a swept key: its value at 50% success is what is measured"`
	Accuracy  float64 `yaml:"accuracy" json:"accuracy,omitempty" doc:"the level for success and for the time to accuracy (default: success.below)"`
	Scale     string  `yaml:"scale" json:"scale,omitempty" doc:"the only scale at which the claim is tested (default any)"`
	Tolerance float64 `yaml:"tolerance" json:"tolerance,omitempty" doc:"replaces the number in the kind's rule"`
	// OneInstance keeps a figure from one random problem from being held against the median of ours.
	OneInstance bool   `yaml:"one_instance" json:"one_instance,omitempty" doc:"the value comes from one random instance, and is compared with the range of the trials (default false)"`
	Cause       string `yaml:"cause" json:"cause,omitempty" doc:"why the claim differs; shown only if it does"`
}

func (c Claim) values() []float64 { return slices.Concat(c.Printed, c.Expected) }

// origin says whose claim it is. Without a source, nobody printed it.
func (c Claim) origin() string {
	if c.Source == "" || len(c.Expected) > 0 {
		return "expected"
	}
	return "printed"
}

func (c Claim) comparesSolvers() bool {
	return c.Kind == OrderingClaim || c.Kind == LeastClaim || c.Kind == RatioClaim
}

// Validate reports what is wrong with the claim, whatever the experiment.
func (c Claim) Validate() error {
	if err := oneOf("kind", c.Kind, NumberClaim, MagnitudeClaim, AtMostClaim, AtLeastClaim, OrderingClaim, LeastClaim,
		RisesClaim, FallsClaim, RatioClaim, SlopeClaim, SuccessesClaim); err != nil {
		return err
	}
	is := func(kinds ...ClaimKind) bool { return slices.Contains(kinds, c.Kind) }
	numberless, along := is(OrderingClaim, LeastClaim, RisesClaim, FallsClaim), is(RisesClaim, FallsClaim, SlopeClaim)
	outside := func(low, high float64) bool {
		return slices.ContainsFunc(c.values(), func(x float64) bool { return x < low || x > high })
	}
	switch {
	case strings.TrimSpace(c.Says) == "":
		return errors.New("says is missing: give the claim in words")
	case is(SuccessesClaim) && (c.Metric != "" || c.Boundary != ""):
		return errors.New("metric and boundary have no place in a count of successes: the config's success rule decides")
	case !is(SuccessesClaim) && (c.Metric == "") == (c.Boundary == ""):
		return errors.New("give either metric or boundary")
	case len(c.Printed) > 0 && len(c.Expected) > 0:
		return errors.New("give printed or expected, not both")
	case c.OneInstance && (!is(NumberClaim, MagnitudeClaim) || c.Boundary != ""):
		return errors.New("one_instance is for a metric in a claim of kind number or magnitude")
	case numberless && len(c.values()) > 0:
		return fmt.Errorf("printed has no place in a claim of kind %s", c.Kind)
	case !numberless && len(c.values()) == 0:
		return errors.New("printed is missing: give the claimed value, or your own as expected")
	case along != (c.Along != ""):
		return errors.New("along must name a swept key for rises, falls and slope, and only for them")
	case is(RatioClaim) && len(c.Solvers) != 2:
		return errors.New("solvers must have two labels: the numerator, then the denominator")
	case is(OrderingClaim, LeastClaim) && len(c.Solvers) < 2:
		return errors.New("solvers must have two labels or more, the smallest first")
	case is(SuccessesClaim) != (c.OutOf > 0) || c.OutOf < 0:
		return errors.New("out_of must be the number of runs for successes, and only for them")
	case is(SuccessesClaim) && outside(0, float64(c.OutOf)):
		return errors.New("printed must lie between 0 and out_of")
	case is(NumberClaim, MagnitudeClaim, RatioClaim) && slices.Min(c.values()) <= 0:
		return errors.New("printed must be positive, since it is compared by a factor; use at-most for zero")
	case c.Accuracy < 0:
		return errors.New("accuracy must be positive")
	case c.Tolerance != 0 && tolerances[c.Kind] == 0:
		return fmt.Errorf("tolerance has no place in a claim of kind %s", c.Kind)
	case c.Tolerance < 0 || c.Tolerance > 0 && c.Tolerance < 1 && is(NumberClaim, MagnitudeClaim, RatioClaim):
		return errors.New("tolerance must be positive, and a factor of at least 1 for number, magnitude and ratio")
	}
	return nil
}

// Check reports a swept key or a solver's label that the experiment does not have. The values in Where may be
// another scale's: the claim is then not tested.
func (c Claim) Check(sweep []results.Axis, solvers []results.Series) error {
	numeric := []string{c.Boundary}
	if c.Kind == SlopeClaim {
		numeric = append(numeric, c.Along)
	}
	return cmp.Or(checkNames(sweep, solvers, c.Solvers, c.Where, c.Along, c.Boundary), checkNumeric(sweep, numeric...))
}
