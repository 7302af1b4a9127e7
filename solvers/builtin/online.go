package builtin

import (
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/online"
)

var onlineSolvers = []Entry{
	{
		Name: "tecpsgd", Summary: "a CP model, by a stochastic gradient step for each frontal slice",
		Source: "Mardani, Mateos and Giannakis, Subspace learning and imputation for streaming big data matrices and tensors, IEEE Transactions on Signal Processing 63 (2015)",
		Cost:   "for a pass over T slices at CP rank R, O(samples·R² + T·n·R)",
		When:   "As an online baseline, on many slices of a low CP rank. Order 3 only.",
		Reconstruction: "The updates are those of Kasai's implementation. " +
			"The default step, and the refit of every slice's weights after a pass, are ours.",
		New: func() solvers.Solver { return &online.TeCPSGD{} },
	},
	{
		Name: "olstec", Summary: "a CP model, by recursive least squares for each frontal slice",
		Source:         "Kasai, Online low-rank tensor subspace tracking from incomplete data by CP decomposition using recursive least squares, ICASSP (2016)",
		Cost:           "for a pass over T slices at CP rank R, O(samples·R² + T·n·R³)",
		When:           "As an online baseline that settles within a few passes. Order 3 only.",
		Reconstruction: "The default forgetting on sparse slices, and the refit of every slice's weights after a pass, are ours.",
		New:            func() solvers.Solver { return &online.OLSTEC{} },
	},
}
