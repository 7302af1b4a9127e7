name: examples/synthetic
title: Recovering a random low-rank tensor
caption: >-
  A random tensor of rank 4, from a tenth and from three tenths of its entries. The Riemannian methods are told the
  rank and recover it from either; the convex method finds the rank itself, and needs more samples.
dataset:
  kind: synthetic
  shape: [100, 100, 100]
  rank: 4
  distribution: gaussian
solvers: [{name: geomcg, restart: true}, precon-cg, adm]
stop: {tolerance: 1e-10, iterations: 200}
sweep:
  sampling.fraction: [0.1, 0.3]
trials: 5
seed: 1
outputs:
  - {kind: convergence, x: iterations, y: test_error}
  - {kind: convergence, name: time, x: seconds, y: test_error}
  - {kind: table}
scales:
  quick: {dataset.shape: [40, 40, 40], trials: 3}
