package builtin

import (
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
)

var alternatingSolvers = []Entry{
	{
		Name: "tucker-em", Summary: "higher-order orthogonal iteration, with the gaps filled from the model after each sweep",
		Source: "Andersson and Bro, The N-way toolbox for MATLAB, Chemometrics and Intelligent Laboratory Systems 52 (2000)", Cost: "O(entries·r), on a dense copy",
		When:           "Most entries are observed and the rank is known. A rank that is too high spoils it.",
		Reconstruction: "The first fill is the average of two means, where the toolbox takes a third of their sum.",
		New:            func() solvers.Solver { return &alternating.TuckerEM{} },
	},
	{
		Name: "als", Summary: "alternating least squares on the samples, row by row, with a ridge",
		Source: "Oh, Park, Sael and Kang, Scalable Tucker factorization for sparse tensors, ICDE (2018)", Cost: "O(samples·r²) at order 3, and r times that for each further mode",
		When:           "Samples are few or noisy, or some slices have far fewer than others.",
		Reconstruction: "The row updates are P-Tucker's. The refit of the core, and a ridge that follows the residual, are ours.",
		New:            func() solvers.Solver { return &alternating.ALS{} },
	},
	{
		Name: "tmac", Summary: "a low-rank factorisation of every unfolding at once, with the gaps filled from their weighted mean",
		Source:         "Xu, Hao, Yin and Su, Parallel matrix factorization for low-rank tensor completion, Inverse Problems and Imaging 9 (2015)",
		Cost:           "O(entries·Σr), on 3 dense copies",
		When:           "The usual factorisation baseline for images, cubes and video. Tune its rank, or let adjust find it.",
		Reconstruction: "The start from the mean, and leaving out a mode whose rank is full, are ours.",
		New:            func() solvers.Solver { return &alternating.TMac{} },
	},
	{
		Name: "dineof", Summary: "truncated SVDs of the matrix of times × places, at the rank that predicts entries set aside best",
		Source: "Beckers and Rixen, EOF calculations and data filling from incomplete oceanographic datasets, Journal of Atmospheric and Oceanic Technology 20 (2003)",
		Cost:   "up to 300 times O(entries·n), where n is the matrix's shorter side; dense",
		When:   "The usual baseline for satellite images with clouds.",
		New:    func() solvers.Solver { return &alternating.DINEOF{} },
	},
}
