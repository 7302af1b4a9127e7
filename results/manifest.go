package results

import "encoding/json"

// Manifest describes an experiment as it was last run.
type Manifest struct {
	// Name may have folders, as in kressner/fig4; the first is then its paper or group.
	Name  string `json:"name"`
	Scale string `json:"scale,omitempty"`
	// Config is the YAML as written, and Command makes the experiment again.
	Config  string `json:"config"`
	Command string `json:"command"`
	// Sweep and Solvers are in the config's order.
	Sweep   []Axis   `json:"sweep,omitempty"`
	Solvers []Series `json:"solvers"`
	Trials  int      `json:"trials"`
	// Search is the swept key whose 50% boundary is found by bisection, if any.
	Search string `json:"search,omitempty"`
	// Version is that of the program that last ran the experiment.
	Version string `json:"version,omitempty"`
	// Data has an item for each distinct source of data.
	Data []Source `json:"data,omitempty"`
	// Report has the keys of the config that decide no run, as resolved: title, caption, success, outputs and claims.
	Report json.RawMessage `json:"report,omitempty"`
}

// Axis is a swept key and its values.
type Axis struct {
	Key    string  `json:"key"`
	Values []Value `json:"values"`
}

// Series is a solver as an experiment uses it. Labels are unique within the experiment.
type Series struct {
	Solver string `json:"solver"`
	Label  string `json:"label"`
}

// Source says where data came from.
type Source struct {
	// Name is short enough for a figure, and says "simulated" if the data is.
	Name   string `json:"name"`
	Credit string `json:"credit,omitempty"`
	// Simulated is true for data that imitates real data.
	Simulated bool `json:"simulated,omitempty"`
	// StandInFor names the absent original, and HowToGet says where to find it and where to put it.
	StandInFor string `json:"stand_in_for,omitempty"`
	HowToGet   string `json:"how_to_get,omitempty"`
}
