name: trains/order
title: The error against the number of random parameters
caption: >-
  The PDE with algebraic decay, from 500 samples for each parameter. The other solvers are told a rank of 3, and know
  nothing of smoothness.
dataset: {kind: pde, decay: algebraic, shape: 100, family: tt, rank: 3}
sampling: {count: 500*d}
solvers: [auto, tt-cg, cp-als]
stop: {iterations: 1000, stagnation: 1e-4}
sweep:
  dataset.modes: [4, 6, 10, 20, 40]
trials: 3
seed: 1
outputs:
  - {kind: sweep, name: error, x: dataset.modes, y: test_error, x_scale: log, x_label: order}
  - {kind: sweep, name: time, x: dataset.modes, y: seconds, x_scale: log, y_scale: log, x_label: order, fit: true}
  - {kind: table, metrics: [test_error, seconds], across: dataset.modes}
scales:
  paper: {}
  quick:
    dataset.shape: 10
    sampling.count: 15*d
    sweep.dataset.modes: [8, 11, 16]
    stop.iterations: 200
    caption: The PDE with algebraic decay on 10 points a mode, from 15 samples for each parameter. The other solvers are told a rank of 3.
    trials: 1
