name: kasai/s1
title: "Case S1: the metric matters"
caption: >
  Steepest descent on the same manifold, under two metrics. Under the paper's it converges; under the Euclidean one it
  stalls. The paper does not say where a line search starts, so both usual rules are shown: the linearised step of its CG,
  and the default of Manopt, the toolbox that it uses.
dataset: {kind: synthetic, shape: [200, 200, 200], rank: 10, distribution: uniform}
sampling: {oversampling: 10}
solvers:
  - {name: precon-sd, label: preconditioned metric, fixed_rank: true}
  - {name: euclidean-sd, label: Euclidean metric, scale: 1}
readings:
  - {label: linearised step, solvers.optimistic: false}
  - {label: "Manopt's step", solvers.optimistic: true}
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: mse, below: 1e-12}
trials: 5
outputs:
  - {kind: convergence, x: seconds, metrics: [mse, test_mse]}
  - {kind: table, metrics: [mse, test_mse, iterations, seconds, success]}
claims:
  - says: All runs converge under the preconditioned metric, and none under the Euclidean one.
    source: case S1
    kind: successes
    solvers: [preconditioned metric, Euclidean metric]
    printed: [5, 0]
    out_of: 5
  - says: The Euclidean metric stalls at a test MSE between 1 and 10.
    source: case S1, read off the plot
    kind: magnitude
    metric: test_mse
    solvers: Euclidean metric
    printed: 3
printed_scale: paper
scales:
  paper: {}
  quick: {trials: 3}
