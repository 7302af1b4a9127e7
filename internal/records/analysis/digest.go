package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/results"
)

// mostTraces is about how many a loaded experiment keeps.
const mostTraces = 5000

// digest is what the metrics read off a trace.
type digest struct {
	secondsPerIteration, convergenceFactor float64
	// arrivals has an item for each of the rules.
	rules    []Success
	arrivals []arrival
}

// arrival is when a run met a rule for success.
type arrival struct {
	iteration int
	seconds   float64
}

// Digested reports whether the run's trace was left in the store. Its metrics are the same as with the trace, under
// any rule for success that its experiment's outputs and claims use.
func (r *Run) Digested() bool { return r.digest != nil }

func (r *Run) condense(rules []Success) {
	d := &digest{secondsPerIteration(r, Success{}), convergenceFactor(r, Success{}), rules, make([]arrival, len(rules))}
	for i, rule := range rules {
		d.arrivals[i] = arrival{rule.reached(r), secondsToAccuracy(r, rule)}
	}
	r.digest, r.Trace = d, results.Trace{}
}

func (d *digest) arrival(rule Success) (arrival, bool) {
	if d != nil {
		if at := slices.Index(d.rules, rule); at >= 0 {
			return d.arrivals[at], true
		}
	}
	return arrival{}, false
}

// successRules returns those that the outputs and claims use.
func (p Presentation) successRules() []Success {
	rules := []Success{p.Success}
	add := func(accuracy float64) {
		rule := p.Success
		if rule.Below = cmp.Or(accuracy, rule.Below); !slices.Contains(rules, rule) {
			rules = append(rules, rule)
		}
	}
	for _, o := range p.Outputs {
		add(o.Accuracy)
	}
	for _, c := range p.Claims {
		add(c.Accuracy)
	}
	return rules
}

// tracedTrials returns how many trials keep their traces: at least one, if an output draws them.
func (e *Experiment) tracedTrials(finished int) int {
	if finished <= mostTraces {
		return math.MaxInt
	}
	least := 0
	if slices.ContainsFunc(e.Outputs, func(o Output) bool { return o.Kind == ConvergenceOutput }) {
		least = 1
	}
	return max(mostTraces*e.Trials/e.Planned, least)
}
