name: kasai/s4
title: "Case S4: few samples"
caption: >
  As the samples come down towards the number of unknowns, geomCG fails first: its training error may fall while its
  test error does not.
dataset: {kind: synthetic, shape: [10000, 10000, 10000], rank: 5, distribution: uniform}
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: mse, below: 1e-12}
sweep:
  sampling.oversampling: [8, 6, 5, 4]
trials: 5
outputs:
  - {kind: convergence, x: seconds, metrics: [mse, test_mse]}
  - {kind: table, metrics: [test_mse, iterations, seconds, success]}
claims:
  - says: Preconditioned CG converges in every run, at oversampling 8, 6, 5 and 4.
    source: case S4, read off the plots
    kind: successes
    solvers: preconditioned CG
    printed: 5
    out_of: 5
  - says: geomCG converges ever less often.
    source: case S4, read off the plots
    kind: successes
    solvers: geomCG
    printed: [4, 1, 0, 0]
    out_of: 5
  - says: Preconditioned CG ends with the lower test MSE at oversampling 4.
    source: case S4
    kind: ordering
    metric: test_mse
    solvers: [preconditioned CG, geomCG]
    where: {sampling.oversampling: 4}
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep: {sampling.oversampling: [4]}
    trials: 1
