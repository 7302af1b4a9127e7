name: trains/phase
title: How many samples a random train takes
caption: The cores are uniform on [0, 1], and the solvers are told the rank. Oversampling is by the train's own dimension.
dataset: {family: tt, shape: 10, modes: 6}
solvers: [tt-cg, tt-als]
stop: {tolerance: 1e-8, iterations: 500, stagnation: 1e-4}
sweep:
  dataset.rank: [2, 3, 4, 5]
  sampling.oversampling: [1.1, 1.5, 2, 3, 5, 8]
trials: 5
seed: 1
outputs:
  - {kind: phase, x: dataset.rank, y: sampling.oversampling}
  - {kind: table, boundary: sampling.oversampling}
scales:
  paper: {}
  quick: {dataset.shape: 6, dataset.modes: 5, sweep.dataset.rank: [2, 3, 4], sweep.sampling.oversampling: [1.1, 2, 5], trials: 1}
