name: trains/samples
title: The error against the samples, with ten random parameters
caption: >-
  The PDE with algebraic decay. The other solvers are told a rank of 3, and know nothing of smoothness.
dataset: {kind: pde, decay: algebraic, shape: 100, modes: 10, family: tt, rank: 3}
solvers: [auto, tt-cg, cp-als]
stop: {iterations: 1000, stagnation: 1e-4}
sweep:
  sampling.count: [500, 1500, 5000, 15000, 50000]
trials: 3
seed: 1
outputs:
  - {kind: sweep, name: error, x: sampling.count, y: test_error, x_scale: log, x_label: samples}
  - {kind: sweep, name: time, x: sampling.count, y: seconds, x_scale: log, y_scale: log, x_label: samples, fit: true}
  - {kind: table, metrics: [test_error, seconds], across: sampling.count}
scales:
  paper: {}
  quick:
    dataset.shape: 10
    sweep.sampling.count: [80, 140, 240]
    stop.iterations: 200
    trials: 1
