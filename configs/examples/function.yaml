name: examples/function
title: Compressing a function on a grid
caption: >-
  A smooth function is close to a tensor of low rank, so the error on entries that were never evaluated falls
  steeply with the rank, for as long as a solver finds the best fit.
dataset:
  kind: function
  expression: 1 / (1 + x1 + 2*x2 + 3*x3)
  shape: [200, 200, 200]
  domain: [0, 1]
sampling: {fraction: 0.02}
solvers:
  - {name: geomcg, continuation: true, restart: true}
  - {name: precon-cg, continuation: true}
stop: {stagnation: 1e-3, iterations: 300}
sweep:
  rank: {from: 1, to: 6, step: 1}
trials: 3
seed: 1
outputs:
  - {kind: sweep, x: rank, y: test_error}
  - {kind: table, metrics: [test_error, iterations, seconds]}
scales:
  quick: {dataset.shape: [50, 50, 50], sampling.fraction: 0.15, sweep.rank: [1, 2, 3, 4], trials: 2}
