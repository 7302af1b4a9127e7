package analysis

import "github.com/lacuna-tc/lacuna/results"

// Presentation is the part of a config that decides no run: changing it computes nothing again.
type Presentation struct {
	Title   string   `yaml:"title" json:"title,omitempty" doc:"the heading in the report"`
	Caption string   `yaml:"caption" json:"caption,omitempty" doc:"what to look at"`
	Success Success  `yaml:"success" json:"success,omitzero" doc:"when a run counts as a success (default: a test error of at most 1e-4)"`
	Outputs []Output `yaml:"outputs" json:"outputs,omitempty" doc:"figures and tables (default: what suits the sweep)"`
	Claims  []Claim  `yaml:"claims" json:"claims,omitempty" doc:"statements to check against the records"`
}

// OutputKind is a kind of figure or table.
type OutputKind string

// The kinds of output.
const (
	ConvergenceOutput    OutputKind = "convergence"
	SweepOutput          OutputKind = "sweep"
	PhaseOutput          OutputKind = "phase"
	BoundaryOutput       OutputKind = "boundary"
	ProfileOutput        OutputKind = "profile"
	SingularValuesOutput OutputKind = "singular-values"
	SlicesOutput         OutputKind = "slices"
	TableOutput          OutputKind = "table"
)

// Output asks for a figure or a table.
type Output struct {
	Kind    OutputKind    `yaml:"kind" json:"kind" doc:"convergence, sweep, phase, boundary, profile, singular-values, slices or table"`
	Name    string        `yaml:"name" json:"name,omitempty" doc:"the name of its files, without an ending (default: the kind)"`
	Title   string        `yaml:"title" json:"title,omitempty" doc:"its heading in the report"`
	Caption string        `yaml:"caption" json:"caption,omitempty" doc:"what to look at"`
	Solvers []string      `yaml:"solvers" json:"solvers,omitempty" doc:"the labels of the solvers to show (default all)"`
	Where   results.Point `yaml:"where" json:"where,omitempty" doc:"for any swept key, the value or list of values to show (default all)"`

	X       string   `yaml:"x" json:"x,omitempty" doc:"the horizontal axis: iterations or seconds for convergence, else a swept key"`
	Y       string   `yaml:"y" json:"y,omitempty" doc:"the vertical axis: a metric, or a swept key for phase and boundary"`
	Metric  Metric   `yaml:"metric" json:"metric,omitempty" doc:"the colour of a phase diagram (default success), or the cost in a profile (default seconds_to_accuracy)"`
	Metrics []Metric `yaml:"metrics" json:"metrics,omitempty" doc:"the columns of a table; in place of y, a panel for each"`
	Lines   string   `yaml:"lines" json:"lines,omitempty" doc:"a swept key that has a line for each value, with a panel for each solver (default: a line for each solver)"`
	Across  string   `yaml:"across" json:"across,omitempty" doc:"a swept key that has a table's columns for each value"`
	// Boundary makes a table one of phase transitions.
	Boundary   string `yaml:"boundary" json:"boundary,omitempty" doc:"a swept key whose value at 50% success a table gives, in place of metrics (default: the searched key)"`
	HideSpread bool   `yaml:"hide_spread" json:"hide_spread,omitempty" doc:"leave out a table's brackets, for a narrower one (default false)"`
	MarkBest   bool   `yaml:"mark_best" json:"mark_best,omitempty" doc:"mark the best solver at each point in each of a table's columns (default false)"`
	Versus     string `yaml:"versus" json:"versus,omitempty" doc:"the label of a solver from which a table gives the others' paired differences"`

	XScale  string  `yaml:"x_scale" json:"x_scale,omitempty" doc:"log or linear (default: what suits the values)"`
	YScale  string  `yaml:"y_scale" json:"y_scale,omitempty" doc:"log or linear (default: what suits the values)"`
	XLabel  string  `yaml:"x_label" json:"x_label,omitempty" doc:"the text on the horizontal axis"`
	YLabel  string  `yaml:"y_label" json:"y_label,omitempty" doc:"the text on the vertical axis"`
	Columns int     `yaml:"columns" json:"columns,omitempty" doc:"panels side by side (default: up to 3)"`
	Fit     bool    `yaml:"fit" json:"fit,omitempty" doc:"fit a power law to each line, and print its slope"`
	Curves  []Curve `yaml:"curves" json:"curves,omitempty" doc:"reference curves"`

	Accuracy float64 `yaml:"accuracy" json:"accuracy,omitempty" doc:"the level for success and for the time to accuracy (default: success.below)"`
	Mode     int     `yaml:"mode" json:"mode,omitempty" doc:"the mode that a slice cuts, from 1 (default the last)"`
	Index    int     `yaml:"index" json:"index,omitempty" doc:"where it cuts, from 1 (default the middle)"`
}

// Curve is a reference curve in a figure.
type Curve struct {
	Expression string `yaml:"expression" json:"expression" doc:"y in terms of x, n (the largest size), r (the largest rank), d (the order), entries and dimension (the manifold's)"`
	Label      string `yaml:"label" json:"label,omitempty" doc:"its name in the legend (default: the expression)"`
	Fit        bool   `yaml:"fit" json:"fit,omitempty" doc:"multiply it by the constant that best fits the first solver's line or boundary"`
}
