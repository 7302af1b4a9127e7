package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

// tolerances has the one number in the rule of each kind that has one. It is the same for every claim.
var tolerances = map[ClaimKind]float64{NumberClaim: 1.25, MagnitudeClaim: 10, RatioClaim: 2, SlopeClaim: 0.25, SuccessesClaim: 0.2}

func (c Claim) tolerance() float64 { return cmp.Or(c.Tolerance, tolerances[c.Kind]) }

func (c Claim) rule() string {
	tolerance := label.Exact(c.tolerance())
	switch c.Kind {
	case NumberClaim, MagnitudeClaim:
		return "the median is within a factor of " + tolerance
	case RatioClaim:
		return "the ratio of the medians is within a factor of " + tolerance + ", and on the same side of 1"
	case SlopeClaim:
		return "the slope on logarithmic axes is within " + label.Exact(100*c.tolerance()) + "%"
	case SuccessesClaim:
		return "the success rate is within " + tolerance
	case AtMostClaim, AtLeastClaim:
		return "the median is " + strings.ReplaceAll(string(c.Kind), "-", " ") + " the printed value"
	case OrderingClaim:
		return "the medians are strictly in this order"
	case LeastClaim:
		return "the first median is strictly the least; of several others, the least is shown"
	}
	return "the median " + string(c.Kind) + " at every step"
}

// agrees applies the rule to the values that were measured at one place.
func (c Claim) agrees(ours []float64, printed float64) bool {
	x := ours[0]
	// Rounding must not decide a case that lies on the limit, such as 4 of 5 against 5 of 5.
	tolerance := c.tolerance() * (1 + 1e-9)
	switch c.Kind {
	case NumberClaim, MagnitudeClaim:
		return x <= printed*tolerance && printed <= x*tolerance
	case RatioClaim:
		return x <= printed*tolerance && printed <= x*tolerance && (x-1)*(printed-1) >= 0
	case SlopeClaim:
		return math.Abs(x-printed) <= tolerance*cmp.Or(math.Abs(printed), 1)
	case SuccessesClaim:
		return math.Abs(x-printed/float64(c.OutOf)) <= tolerance
	case AtMostClaim:
		return x <= printed
	case AtLeastClaim:
		return x >= printed && !math.IsInf(x, 1)
	case LeastClaim:
		return x < slices.Min(ours[1:])
	}
	for i := 1; i < len(ours); i++ {
		if c.Kind == FallsClaim && ours[i] >= ours[i-1] || c.Kind != FallsClaim && ours[i] <= ours[i-1] {
			return false
		}
	}
	return true
}

// reading is what was measured at one place that a claim is about.
type reading struct {
	place, text string
	// values is nil if something that the claim needs does not exist.
	values []float64
}

func (c Claim) read(all Selection) []reading {
	keys := all.Varying(c.Along, c.Boundary)
	var readings []reading
	for _, point := range all.Split(keys...) {
		if slices.Contains([]ClaimKind{OrderingClaim, LeastClaim, RatioClaim}, c.Kind) {
			readings = append(readings, c.compare(point.Describe(keys...), point.BySolver()))
			continue
		}
		for _, part := range point.BySolver() {
			place := point.Describe(keys...)
			if len(all.Solvers) > 1 {
				place = strings.TrimSuffix(part.Solvers[0].Label+", "+place, ", ")
			}
			readings = append(readings, c.compare(place, part.Split(c.Along)))
		}
	}
	return readings
}

// compare measures each part, and reduces the values to what the claim's kind is about.
func (c Claim) compare(place string, parts []Selection) reading {
	var places, values []float64
	for _, part := range parts {
		at, _ := part.Value(c.Along).Float()
		places, values = append(places, at), append(values, c.measure(part))
	}
	switch {
	case len(values) == 0 || slices.ContainsFunc(values, math.IsNaN) || c.Along != "" && len(values) < 2:
		return reading{place: place, text: label.Number(math.NaN())}
	case c.Kind == SuccessesClaim:
		return reading{place, parts[0].Summarize(SuccessRate).cell(SuccessRate).Text, values}
	case c.Kind == LeastClaim && len(values) > 2:
		rival := 1 + slices.Index(values[1:], slices.Min(values[1:]))
		return reading{place, fmt.Sprintf("%s, %s (%s)", label.Number(values[0]), label.Number(values[rival]), parts[rival].Solvers[0].Label), values}
	case c.Kind == RatioClaim:
		values = []float64{values[0] / values[len(values)-1]}
	case c.Kind == SlopeClaim && math.IsInf(slices.Max(values), 1):
		values = []float64{math.Inf(1)}
	case c.Kind == SlopeClaim:
		slope, _ := Slope(places, values)
		values = []float64{slope}
	}
	return reading{place, joinNumbers(values, label.Number, ", "), values}
}

func (c Claim) measure(part Selection) float64 {
	if c.Boundary != "" {
		return float64(part.Boundary(c.Boundary).At)
	}
	return part.Summarize(cmp.Or(c.Metric, SuccessRate)).Value
}

// Verdicts judges the experiment's claims.
func (e *Experiment) Verdicts() []results.Verdict {
	verdicts := make([]results.Verdict, len(e.Claims))
	for i, c := range e.Claims {
		verdicts[i] = e.judge(c)
	}
	return verdicts
}

func (e *Experiment) judge(c Claim) results.Verdict {
	v := results.Verdict{Says: c.Says, Source: c.Source, Outcome: results.NotTested}
	if err := c.Validate(); err != nil {
		v.Note = err.Error()
		return v
	}
	v.Printed, v.Rule = c.printed(), c.rule()
	all := e.Select(c.Solvers, c.Where, c.Accuracy)
	readings := c.read(all)
	var ours, differing []string
	for i, r := range readings {
		ours = append(ours, r.text)
		printed := math.NaN()
		if len(c.Printed) > 0 {
			printed = c.Printed[min(i, len(c.Printed)-1)]
		}
		if r.values != nil && !c.agrees(r.values, printed) {
			differing = append(differing, r.place)
		}
	}
	if len(all.Runs) > 0 && len(all.Solvers) >= len(c.Solvers) {
		v.Ours = abridge(ours, 12)
	}
	if v.Note = e.obstacle(c, all, readings); v.Note != "" {
		return v
	}

	v.Outcome = results.Holds
	var notes []string
	if len(differing) > 0 {
		v.Outcome = results.Differs
	}
	if len(differing) > 0 && len(readings) > 1 {
		notes = append(notes, fmt.Sprintf("in %d of %d: %s", len(differing), len(readings), abridge(differing, 3)))
	}
	if len(differing) > 0 && len(readings) == 1 && (c.Kind == NumberClaim || c.Kind == MagnitudeClaim) {
		notes = append(notes, describeGap(readings[0].values[0], c.Printed[0]))
	}
	sum := all.Summarize(c.Metric)
	if sum.SharedCores {
		notes = append(notes, "timed on shared cores")
	}
	if sum.OtherVersion {
		notes = append(notes, "timed with another version")
	}
	v.Note = strings.Join(notes, "; ")
	return v
}

// describeGap tells a reader which way a number differs, since ours may be the better one.
func describeGap(ours, printed float64) string {
	switch {
	case math.IsInf(ours, 1):
		return "never reached"
	case ours <= 0:
		return "ours is lower"
	case ours > printed:
		return fmt.Sprintf("ours is %s times as high", label.Number(ours/printed))
	}
	return fmt.Sprintf("ours is %s times lower", label.Number(printed/ours))
}

// obstacle says why the claim cannot be tested, if it cannot.
func (e *Experiment) obstacle(c Claim, all Selection, readings []reading) string {
	if slices.ContainsFunc(e.Data, func(s results.Source) bool { return s.StandInFor != "" }) {
		return "stand-in data"
	}
	if c.Scale != "" && c.Scale != e.Scale {
		return "needs --scale " + c.Scale
	}
	if err := c.Check(e.Sweep, e.Solvers); err != nil {
		return "its solver or swept key was not run"
	}
	for _, axis := range e.Sweep {
		if wanted, ok := c.Where[axis.Key]; ok {
			if _, lacking := match(axis, wanted); len(lacking) > 0 {
				return "no runs at " + label.Setting(axis.Key, lacking[0])
			}
		}
	}
	switch sum := all.Summarize(c.Metric); {
	case sum.Missing > 0 || len(readings) == 0:
		return "runs are missing"
	case sum.Skipped > 0:
		return "runs were skipped"
	case sum.OtherVersion && slices.ContainsFunc(all.Runs, func(r *Run) bool { return r.Version != all.Runs[0].Version }):
		return "times come from several versions"
	case len(c.Printed) > 1 && len(c.Printed) != len(readings):
		return fmt.Sprintf("%d values are printed, but %d were measured", len(c.Printed), len(readings))
	case slices.ContainsFunc(readings, func(r reading) bool { return r.values == nil }):
		return "the records do not give this figure"
	}
	return ""
}

func (c Claim) printed() string {
	switch c.Kind {
	case OrderingClaim:
		return strings.Join(c.Solvers, " < ")
	case LeastClaim:
		return c.Solvers[0] + " < " + strings.Join(c.Solvers[1:], ", ")
	case RisesClaim, FallsClaim:
		return string(c.Kind)
	}
	return joinNumbers(c.Printed, func(x float64) string {
		switch c.Kind {
		case SuccessesClaim:
			return fmt.Sprintf("%v/%d", x, c.OutOf)
		case AtMostClaim:
			return "≤ " + label.Exact(x)
		case AtLeastClaim:
			return "≥ " + label.Exact(x)
		}
		return label.Exact(x)
	}, "; ")
}

func joinNumbers(values []float64, format func(float64) string, separator string) string {
	texts := make([]string, len(values))
	for i, x := range values {
		texts[i] = format(x)
	}
	return strings.Join(texts, separator)
}

func abridge(items []string, most int) string {
	if len(items) > most {
		items = append(items[:most:most], "…")
	}
	return strings.Join(items, "; ")
}
