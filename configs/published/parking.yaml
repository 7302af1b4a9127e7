name: published/parking
title: Birmingham car parks, under the masks of transdim
caption: >-
  The protocol of the notebooks in X. Chen's transdim, with their masks. Zeros are neither observed nor scored.
  The label of a case gives the share that is hidden.
dataset: {name: birmingham-parking}
sampling: {numpy_seed: 1000}
solvers:
  - {name: lrtc-tnn, tune: {theta: [0.05, 0.1, 0.2, 0.3]}, stop: {tolerance: 1e-4, iterations: 200}}
  - auto
sweep:
  holes:
    - &first {label: random 40%, sampling.fraction: 60%}
    - {label: random 60%, sampling.fraction: 40%}
    - {label: car-park days 40%, sampling.fraction: 60%, sampling.hide: fibres}
seed: 1
outputs:
  - {kind: table, metrics: [mape, rmse, seconds], mark_best: true}
claims:
  - {says: auto's MAPE is at most the best of any method in transdim., kind: at-most, metric: mape, solvers: auto, expected: [0.0344, 0.0616, 0.1216]}
  - {says: auto's RMSE is at most the best of any method in transdim., kind: at-most, metric: rmse, solvers: auto, expected: [18.19, 25.90, 69.53]}
printed_scale: paper
scales:
  paper: {}
  quick: {dataset.crop: [1-10, 1-14, all], sweep.holes: [*first]}
