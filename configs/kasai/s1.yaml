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
  - {name: precon-sd, label: "preconditioned metric, Manopt's step", fixed_rank: true, optimistic: true}
  - {name: euclidean-sd, label: "Euclidean metric, Manopt's step", scale: 1, optimistic: true}
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: mse, below: 1e-12}
trials: 5
outputs:
  - {kind: convergence, x: seconds, metrics: [mse, test_mse]}
  - {kind: table, metrics: [mse, test_mse, iterations, seconds, success]}
claims:
  - says: All runs converge under the preconditioned metric, and none under the Euclidean one (from the linearised step).
    source: case S1
    kind: successes
    solvers: [preconditioned metric, Euclidean metric]
    printed: [5, 0]
    out_of: 5
  - says: All runs converge under the preconditioned metric, and none under the Euclidean one (from Manopt's step).
    source: case S1
    kind: successes
    solvers: ["preconditioned metric, Manopt's step", "Euclidean metric, Manopt's step"]
    printed: [5, 0]
    out_of: 5
  - says: The Euclidean metric stalls at a test MSE between 1 and 10.
    source: case S1, read off the plot
    kind: magnitude
    metric: test_mse
    solvers: [Euclidean metric, "Euclidean metric, Manopt's step"]
    printed: 3
scales:
  paper: {}
  quick: {}
