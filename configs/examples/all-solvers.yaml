name: examples/all-solvers
title: Every solver on one easy problem
caption: >-
  A config without a list of solvers runs them all, with their default options but for geomcg's restart. The online
  methods and the penalty methods are not made to reach a high accuracy.
dataset: {kind: synthetic, shape: [20, 30, 40], rank: 2, distribution: gaussian}
sampling: {fraction: 0.6}
stop: {tolerance: 1e-10, iterations: 500}
sweep: {solvers.geomcg.restart: [true]}  # as its authors released it
trials: 10
seed: 1
outputs:
  - {kind: convergence, x: seconds, y: test_error, x_scale: log}
  - {kind: table}
scales:
  quick: {trials: 2, stop.iterations: 150}
