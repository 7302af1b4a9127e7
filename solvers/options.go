package solvers

import "math"

// Zero asks for 0 itself in a field whose zero value stands for a default, as in Stop{Iterations: Zero} or
// alternating.ALS{Ridge: Zero}. A field that takes it says so; in any other it is out of range.
const Zero = math.MinInt32

// Zeroer is a Solver, or a Stop, that says which of its options may be written as 0 in a config or after --set.
// Lacuna's own types refuse 0 for every other option, since it would turn into the default unnoticed.
type Zeroer interface {
	// SetZero is given a pointer to one of the options. It makes that option mean 0, or reports that it cannot.
	SetZero(field any) bool
}

// RankRaiser is a Solver that can raise its rank as it goes.
type RankRaiser interface {
	// RaisesRank reports whether it does so with its present options, and so takes a start below the final rank.
	RaisesRank() bool
}

// RaisesRank reports whether a solver takes a start below the final rank.
func RaisesRank(solver Solver) bool {
	raiser, ok := solver.(RankRaiser)
	return ok && raiser.RaisesRank()
}
