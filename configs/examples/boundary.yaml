name: examples/boundary
title: Finding the phase boundary by bisection
caption: >-
  The oversampling at which half of the trials succeed, with its 95% interval. A search finds it with a small part
  of the runs that a whole phase diagram takes.
dataset: {kind: synthetic, shape: [50, 50, 50], distribution: gaussian}
solvers: [{name: geomcg, restart: true}, precon-cg, gauss-newton]
stop: {tolerance: 1e-6, stagnation: 1e-4, iterations: 150}
sweep:
  dataset.rank: [2, 3, 4, 5, 6]
search: {key: sampling.oversampling, from: 1, to: 32, log: true}
trials: 10
seed: 1
outputs:
  - {kind: boundary, x: dataset.rank, y: sampling.oversampling}
  - {kind: table, boundary: sampling.oversampling}
scales:
  quick: {dataset.shape: [25, 25, 25], solvers: [{name: geomcg, restart: true}, precon-cg], sweep.dataset.rank: [2, 3, 4], search.count: 17, trials: 5}
