name: examples/pde
title: A diffusion equation with three random parameters
caption: >-
  Each entry is a finite-element solve at one choice of the parameters. A small share of the solves gives all the
  others, and each step in the rank gains more than a digit.
dataset:
  kind: pde
  nodes: 50
  shape: [100, 100, 100]
sampling: {fraction: 0.05}
solvers:
  - {name: geomcg, continuation: true, restart: true}
stop: {stagnation: 1e-3, iterations: 300}
sweep:
  dataset.decay: [exponential, algebraic]
  rank: [1, 2, 3, 4]
trials: 3
seed: 1
outputs:
  - {kind: sweep, x: rank, y: test_error, lines: dataset.decay}
  - {kind: table, metrics: [test_error, iterations, seconds]}
scales:
  quick: {dataset.shape: [40, 40, 40], sampling.fraction: 0.2, sweep.rank: [1, 2, 3], trials: 1}
