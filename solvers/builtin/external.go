package builtin

import (
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/external"
)

var externalSolver = Entry{
	Name: "external", Summary: "any program, through .npz files",
	Source: "yours; docs/external.md has the protocol",
	Cost:   "the program's own, and a file for each iterate that it reports",
	When:   "To put a method in another language beside these. A config that names it runs commands.",
	New:    func() solvers.Solver { return &external.Solver{} },
}
