package builtin

import (
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex"
)

const (
	gandy         = "Gandy, Recht and Yamada, Tensor completion and low-n-rank tensor recovery via convex optimization, Inverse Problems 27 (2011)"
	shrinkageCost = "O(entries·Σn), on about order + 3 dense copies"
	tubalCost     = "O(entries·(n + the length of a tube))"
	solvedRule    = "The paper does not say when a subproblem counts as solved; here, when the relative change is small beside the residual."
)

var convexSolvers = []Entry{
	{
		Name: "adm", Summary: "the least sum of nuclear norms, by the alternating direction method with the exact update",
		Source: gandy, Cost: shrinkageCost,
		When:           "The rank is unknown and a good share of the entries is observed, or the observations are general measurements.",
		Reconstruction: solvedRule + " The limit on β is ours.",
		New:            func() solvers.Solver { return &convex.ADM{} },
	},
	{
		Name: "adm-inexact", Summary: "adm with one Barzilai-Borwein gradient step in place of the exact update",
		Source: gandy, Cost: shrinkageCost,
		When:           "Systems with the measurement operator are too costly to solve. With barely enough observations it can stop short of the minimum.",
		Reconstruction: solvedRule + " The gradient has the sign of section 5.3, not that of the box in 5.4.",
		New:            func() solvers.Solver { return &convex.InexactADM{} },
	},
	{
		Name: "dr", Summary: "the least sum of nuclear norms, by Douglas-Rachford splitting",
		Source: gandy, Cost: shrinkageCost,
		When:           "As for adm, which usually needs fewer iterations.",
		Reconstruction: solvedRule,
		New:            func() solvers.Solver { return &convex.DouglasRachford{} },
	},
	{
		Name: "lrtc", Summary: "nuclear norms tied to the samples by quadratic penalties, by block descent",
		Source: "Liu, Musialski, Wonka and Ye, Tensor completion for estimating missing values in visual data, ICCV (2009)", Cost: shrinkageCost,
		When:           "As a baseline. A bias remains however long it runs.",
		Reconstruction: "The updates are derived from the objective as Gandy et al. print it (equation 18).",
		New:            func() solvers.Solver { return &convex.LRTC{} },
	},
	{
		Name: "halrtc", Summary: "the least sum of nuclear norms that fits the samples exactly, by ADMM with a rising penalty",
		Source: "Liu, Musialski, Wonka and Ye, Tensor completion for estimating missing values in visual data, IEEE Transactions on Pattern Analysis and Machine Intelligence 35 (2013)", Cost: shrinkageCost,
		When:           "The usual convex baseline for images and cubes without noise.",
		Reconstruction: "The limit on ρ is ours.",
		New:            func() solvers.Solver { return &convex.HaLRTC{} },
	},
	{
		Name: "hard", Summary: "the least sum of nuclear norms that fits the samples exactly, by splitting",
		Source: "Signoretto, Tran Dinh, De Lathauwer and Suykens, Learning with tensors: a framework based on convex optimization and spectral regularization, Machine Learning 94 (2014)", Cost: shrinkageCost,
		When:           "As the convex rival of Kressner et al.",
		Reconstruction: "It solves the authors' problem by Douglas-Rachford splitting, not by their inexact splitting, so iteration counts differ.",
		New:            func() solvers.Solver { return &convex.Hard{} },
	},
	{
		Name: "latent", Summary: "a sum of tensors, each of a low rank in one mode, by ADMM on the dual",
		Source: "Tomioka, Hayashi and Kashima, Estimation of low-rank tensors via convex optimization, arXiv:1010.0789 (2010)", Cost: shrinkageCost,
		When: "Only some modes have a low rank, and you do not know which.",
		New:  func() solvers.Solver { return &convex.Latent{} },
	},
	{
		Name: "matrix", Summary: "matrix completion by the nuclear norm, of every frame or of one unfolding",
		Source: "Signoretto, Van de Plas, De Moor and Suykens, Tensor versus matrix completion: a comparison with application to spectral data, IEEE Signal Processing Letters 18 (2011)", Cost: "O(entries·n), where n is the matrix's shorter side; dense",
		When:           "To show what the tensor's structure is worth.",
		Reconstruction: "The models are inferred from the rows of Kressner et al.'s table 1, and solved by the splitting of hard.",
		New:            func() solvers.Solver { return &convex.Matrix{} },
	},
	{
		Name: "lrtc-tnn", Summary: "halrtc for the truncated nuclear norm, which leaves the largest singular values free (LRTC-TNN)",
		Source: "Chen, Yang and Sun, A nonconvex low-rank tensor completion model for spatiotemporal traffic data imputation, Transportation Research Part C 117 (2020)",
		Cost:   shrinkageCost,
		When:   "The usual baseline for traffic data, as sensor × day × time of day.",
		New:    func() solvers.Solver { return &convex.TruncatedLRTC{} },
	},
}

var tubalSolvers = []Entry{
	{
		Name: "tnn", Summary: "the least t-SVD nuclear norm that fits the samples, under the Fourier or the cosine transform",
		Source: "Lu, Feng, Lin and Yan, Exact low tubal rank tensor recovery from Gaussian measurements, IJCAI (2018); " +
			"Lu, Peng and Wei, Low-rank tensor completion with a new tensor nuclear norm induced by invertible linear transforms, CVPR (2019)",
		Cost: tubalCost + ", on 3 dense copies",
		When: "The usual baseline for images, cubes and video. The first two modes should be those of the picture.",
		New:  func() solvers.Solver { return &convex.TNN{} },
	},
	{
		Name: "t-ctv", Summary: "the least t-SVD nuclear norm of the tensor's differences, for data that is smooth and of low rank",
		Source: "Wang, Peng, Qin, Wang and Meng, Guaranteed tensor recovery fused low-rankness and smoothness, IEEE Transactions on Pattern Analysis and Machine Intelligence 45 (2023)",
		Cost:   tubalCost + " for each smooth mode, on 6 dense copies and one for each such mode",
		When:   "The strongest of the convex baselines on images, cubes and video, most of all from few samples.",
		New:    func() solvers.Solver { return &convex.TCTV{} },
	},
}
