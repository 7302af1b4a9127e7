// Package builtin lists Lacuna's solvers by the names that configs and the command line use.
package builtin

import (
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/solvers"
)

// Entry describes a solver. `lacuna list` and docs/solvers.md are made from it.
type Entry struct {
	Name string
	// Family names its kind of method. A figure of many solvers has a panel for each.
	Family string
	// Summary says what the method is, in one line.
	Summary string
	// Source is where it was published.
	Source string
	// Cost is that of an iteration.
	Cost string
	// When says when to choose it.
	When string
	// Reconstruction, unless empty, says which part is our inference and not the authors' published method.
	Reconstruction string
	// New returns a pointer to the solver's struct, with default options. The yaml tag of a field is its key in a
	// config, and its comment describes it.
	New func() solvers.Solver
}

// All returns every solver but "external", which cannot run without a command.
func All() []Entry {
	return slices.Concat(
		inFamily("Riemannian and gradient methods", riemannianSolvers),
		inFamily("nuclear norms of unfoldings", convexSolvers),
		inFamily("t-SVD", tubalSolvers),
		inFamily("alternating methods", alternatingSolvers),
		inFamily("tensor trains and CP", highOrderSolvers, onlineSolvers),
		inFamily("automatic choice", autoSolvers),
	)
}

func inFamily(family string, lists ...[]Entry) []Entry {
	entries := slices.Concat(lists...)
	for i := range entries {
		entries[i].Family = family
	}
	return entries
}

// Find returns the solver of this name, in any letter case. It also finds "external".
func Find(name string) (Entry, bool) {
	for _, entry := range append(All(), externalSolver) {
		if strings.EqualFold(entry.Name, name) {
			return entry, true
		}
	}
	return Entry{}, false
}
