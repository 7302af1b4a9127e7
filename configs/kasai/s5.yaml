name: kasai/s5
title: "Case S5: an ill-conditioned core, with few samples"
caption: >
  The paper does not give the core's scale, so only the order of the methods can be compared with it. The relative error
  tells whether anything was recovered: at 1, the estimate is no better than zero.
# Our choice: orthonormal factors, and a root mean square of 1.
dataset: {kind: synthetic, shape: [10000, 10000, 10000], rank: 5}
sampling: {oversampling: 5}
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: mse, below: 1e-12}
sweep:
  dataset.condition: [5, 50, 100]
trials: 5
outputs:
  - {kind: convergence, x: seconds, metrics: [mse, test_mse]}
  - {kind: table, metrics: [mse, test_mse, test_error, seconds, success]}
claims:
  - says: Neither method converges.
    source: case S5, read off the plot
    kind: successes
    printed: 0
    out_of: 5
  - says: Preconditioned CG ends with the lower test MSE.
    source: case S5
    kind: ordering
    metric: test_mse
    solvers: [preconditioned CG, geomCG]
printed_scale: paper
scales:
  paper: {}
  quick:
    dataset: {shape: [300, 300, 300]}
    trials: 1
