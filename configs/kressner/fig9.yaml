name: kressner/fig9
title: "Figure 9: a PDE with three random parameters"
caption: >
  Each entry is the mean of one finite-element solution. With 5% of them both tensors are recovered; with fewer, the
  residual may go on falling while the test error does not.
dataset: {kind: pde, nodes: 50, shape: [100, 100, 100], rank: 4}
# The paper does not say how a raised rank's new columns are chosen. They are random here, as in its authors' code.
solvers: [{name: geomcg, label: geomCG, continuation: true, random_columns: true}]
# The paper does not give the right-hand side f. We try an even one and an odd one. The authors' code restarts CG and
# takes two steps at each rank, neither of which the paper mentions.
readings:
  - {label: "f = 1, as released", dataset.load: "1", solvers.geomcg.restart: true, solvers.geomcg.rank_steps: 2}
  - {label: "f = 1, as printed", dataset.load: "1", solvers.geomcg.restart: false, solvers.geomcg.rank_steps: 1}
  - {label: "f = sin πx, as released", dataset.load: sin(pi*x), solvers.geomcg.restart: true, solvers.geomcg.rank_steps: 2}
  - {label: "f = sin πx, as printed", dataset.load: sin(pi*x), solvers.geomcg.restart: false, solvers.geomcg.rank_steps: 1}
stop: {iterations: 300}  # a run ends earlier, by equation 19 with δ = 0.001
sweep:
  dataset.decay: [exponential, algebraic]
  sampling.fraction: [0.5%, 1%, 5%]  # the paper's text gives only the last
trials: 9                            # our choice
success: {below: 1e-4}               # our reading of "good precision"
outputs:
  - {kind: convergence, y: test_error, lines: sampling.fraction, columns: 4}
  - {kind: convergence, name: residual, y: residual, lines: sampling.fraction, columns: 4}
  - {kind: table, metrics: [residual, test_error, iterations, success]}
claims:
  - says: 5% of the entries recover both tensors to good precision, which we take as 1e-4.
    source: section 4.3.3, figure 9
    kind: at-most
    metric: test_error
    where: {sampling.fraction: 5%}
    expected: 1e-4
    cause: >
      Where a raised rank's new columns are random, some runs stall far above the error of the best fit. The limit of
      1e-4 is ours.
  - says: The algebraic decay needs more iterations for the same accuracy.
    source: section 4.3.3, figure 9
    kind: rises
    metric: iterations_to_accuracy
    along: dataset.decay
    where: {sampling.fraction: 5%}
    cause: >
      Its premise fails under both right-hand sides that we tried: the algebraic tensor's singular values decay faster
      in two modes of three. Which tensor takes longer hangs on the random columns that raise the rank.
  - says: Fewer samples give a larger test error.
    source: section 4.3.3, figure 9
    kind: falls
    metric: test_error
    along: sampling.fraction
printed_scale: paper
scales:
  paper: {}
  quick: {trials: 3}
