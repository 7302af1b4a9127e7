package builtin

import (
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/riemannian"
)

const (
	kasaiSource = "Kasai and Mishra, Low-rank tensor completion: a Riemannian manifold preconditioning approach, ICML, PMLR 48 (2016)"
	sampledCost = "O(samples·r² + n·r³) at order 3"
)

var riemannianSolvers = []Entry{
	{
		Name: "geomcg", Summary: "conjugate gradients on the manifold of tensors of one multilinear rank",
		Source: "Kressner, Steinlechner and Vandereycken, Low-rank tensor completion by Riemannian optimization, BIT Numerical Mathematics 54 (2014), algorithm 1",
		Cost:   sampledCost,
		When:   "The rank is known and samples are plenty; with continuation, for images and functions, whose singular values decay. Set restart: true in any comparison.",
		New:    func() solvers.Solver { return &riemannian.GeomCG{} },
	},
	{
		Name: "precon-cg", Summary: "conjugate gradients on a quotient manifold, under a metric that suits least squares",
		Source: kasaiSource, Cost: sampledCost,
		When: "The rank is known and samples are few, or the tensor is huge.",
		New:  func() solvers.Solver { return &riemannian.PreconCG{} },
	},
	{
		Name: "precon-sd", Summary: "steepest descent under the metric of precon-cg",
		Source: kasaiSource + ", experiment S1", Cost: sampledCost,
		When:           "To see what the metric gains, beside euclidean-sd; and as the batch rival of precon-sgd.",
		Reconstruction: "The paper does not give the first trial step; this takes the linearised one, or Manopt's.",
		New:            func() solvers.Solver { return &riemannian.PreconSD{} },
	},
	{
		Name: "euclidean-sd", Summary: "steepest descent under the Euclidean metric of the core and factors",
		Source: kasaiSource + ", experiment S1", Cost: sampledCost,
		When:           "Only for comparison: it crawls when the singular values are far apart.",
		Reconstruction: "The paper does not give the first trial step; this takes the linearised one, or Manopt's.",
		New:            func() solvers.Solver { return &riemannian.EuclideanSD{} },
	},
	{
		Name: "precon-sgd", Summary: "stochastic gradient descent under the metric of precon-cg, a frontal slice at a time (order 3)",
		Source: kasaiSource, Cost: "for a pass over T slices, O(samples·r + T·(n + √T)·r²)",
		When: "Many slices along the last mode; from Go, slices that arrive one at a time (PreconSGD.NewStream).",
		Reconstruction: "The authors released no code for it. The scale of a slice's loss is inferred from their step sizes, " +
			"and the cut of a step that would overshoot its slice is ours.",
		New: func() solvers.Solver { return &riemannian.PreconSGD{} },
	},
	{
		Name: "tucker-wopt", Summary: "Euclidean conjugate gradients over a core and factors without constraints (TOpt)",
		Source: "Filipović and Jukić, Tucker factorization with missing data with application to low-n-rank tensor completion, Multidimensional Systems and Signal Processing 26 (2015)",
		Cost:   sampledCost,
		When:   "Only for comparison: it stalls when the singular values are far apart.",
		Reconstruction: "Written from the method's usual description; the choice of β, the line search and the start are " +
			"those of precon-cg.",
		New: func() solvers.Solver { return &riemannian.TuckerWOPT{} },
	},
	{
		Name: "scaled-gd", Summary: "gradient descent with each part scaled by the others, from a spectral start",
		Source:         "Tong, Ma, Prater-Bennette, Tripp and Chi, Scaling and scalability: provable nonconvex low-rank tensor estimation from incomplete measurements, Journal of Machine Learning Research 23, no. 163 (2022)",
		Cost:           sampledCost + ", in half the passes of geomcg",
		When:           "Data without a mean, when a guarantee matters more than speed.",
		Reconstruction: "The halving of a step that would not lower the cost is ours.",
		New:            func() solvers.Solver { return &riemannian.ScaledGD{} },
	},
	{
		Name: "gauss-newton", Summary: "damped Gauss–Newton steps on the manifold of geomcg",
		Source: "Luo and Zhang, Low-rank tensor estimation via Riemannian Gauss–Newton, Journal of Machine Learning Research 24, no. 381 (2023)",
		Cost:   "that of geomcg for each step of linear CG",
		When:   "For the last digits from a good start, or when samples are so few that the first-order methods crawl.",
		Reconstruction: "The authors form the normal equations and take full steps; the matrix-free solve, the damping and " +
			"the line search are ours.",
		New: func() solvers.Solver { return &riemannian.GaussNewton{} },
	},
}
