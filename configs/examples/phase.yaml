name: examples/phase
title: How many samples recovery takes
caption: >-
  The share of trials that recover a random tensor of rank 3, by its size and the number of samples. No method can
  succeed below the dimension of the manifold.
dataset: {kind: synthetic, rank: 3, distribution: gaussian}
solvers: [{name: geomcg, restart: true}, precon-cg]
stop: {tolerance: 1e-6, stagnation: 1e-4, iterations: 150}
sweep:
  dataset.shape: [[20, 20, 20], [30, 30, 30], [40, 40, 40], [50, 50, 50], [60, 60, 60], [70, 70, 70], [80, 80, 80]]
  sampling.count: {from: 125, to: 8000, count: 19, log: true}
trials: 20
seed: 1
success: {metric: test_error, below: 1e-4}
outputs:
  - kind: phase
    x: dataset.shape
    y: sampling.count
    curves: [{expression: dimension, label: dimension of the manifold}]
  - {kind: boundary, x: dataset.shape, y: sampling.count}
  - {kind: profile, metric: iterations_to_accuracy}
  - {kind: table, boundary: sampling.count}
scales:
  quick:
    sweep.dataset.shape: [[20, 20, 20], [30, 30, 30], [40, 40, 40], [50, 50, 50]]
    sweep.sampling.count: {from: 250, to: 5657, count: 10, log: true}
    trials: 4
