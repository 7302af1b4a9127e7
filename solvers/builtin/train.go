package builtin

import (
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/solvers/train"
)

const steinlechner = "Steinlechner, Riemannian optimization for high-dimensional tensor completion (2016), as in his toolbox TTeMPS"

// highOrderSolvers fit the models whose size is linear in the order.
var highOrderSolvers = []Entry{
	{
		Name: "tt-cg", Summary: "Riemannian conjugate gradients on tensor trains, with the rank raised bond by bond",
		Source: steinlechner, Cost: "O(order·samples·r²)",
		When:           "The order is high. The rank increase takes up to 10·(order − 1)·(rank − 1) iterations, so allow for them.",
		Reconstruction: "The Armijo search is ours, as is taking the control set from the samples.",
		New:            func() solvers.Solver { return &train.CG{} },
	},
	{
		Name: "tt-als", Summary: "alternating least squares on the cores of a tensor train, slice by slice, with a ridge",
		Source: steinlechner, Cost: "O(order·samples·r⁴)",
		When:           "The order is high, the rank is low and known, and each slice has many more than r² samples.",
		Reconstruction: "The ridge, which follows the residual, is ours.",
		New:            func() solvers.Solver { return &train.ALS{} },
	},
	{
		Name: "cp-als", Summary: "alternating least squares on a sum of terms of rank 1, row by row, with a ridge",
		Source:         "Smith, Park and Karypis, An exploration of optimization algorithms for high performance tensor completion (2016)",
		Cost:           "O(order·samples·r·(r + order))",
		When:           "The data is a sum of a few products, as in spectroscopy, or the rank exceeds the sizes of the modes.",
		Reconstruction: "The ridge follows the residual, where the authors' is a constant in the data's units.",
		New:            func() solvers.Solver { return &alternating.CPALS{} },
	},
}
