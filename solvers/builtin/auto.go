package builtin

import (
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto"
)

var autoSolvers = []Entry{{
	Name:    "auto",
	Summary: "a blend of low-rank, smooth and Gaussian-process models, chosen by validation, with an estimate of its error",
	Source:  "Lacuna's own; docs/auto.md gives the published ideas that it rests on",
	Cost:    "O(samples·r^order) for a low rank; passes over the whole tensor for the other parts, in tiles if it is large",
	When:    "The rank is unknown, the samples are few, or the data is measured: the default of `lacuna complete`.",
	New:     func() solvers.Solver { return &auto.Solver{} },
}}
