name: published/metro
title: Hangzhou metro, under the masks of transdim
caption: >-
  The protocol of the notebooks in X. Chen's transdim, with their masks. Zeros are neither observed nor scored.
  lrtc-tnn has the settings of its notebook. The label of a case gives the share that is hidden.
dataset: {name: hangzhou-metro, missing: 0}
sampling: {numpy_seed: 1000}
solvers:
  - {name: lrtc-tnn, rho: 1e-5, rho_limit: 1e5, theta: 0.1, stop: {tolerance: 1e-4, iterations: 100}}
  - auto
sweep:
  holes:
    - &first {label: random 30%, sampling.fraction: 70%, sampling.numpy_modes: [1, 3, 2]}
    - {label: random 70%, sampling.fraction: 30%, sampling.numpy_modes: [1, 3, 2]}
    - {label: random 90%, sampling.fraction: 10%, sampling.numpy_modes: [1, 3, 2]}
    - {label: station-days 30%, sampling.fraction: 70%, sampling.hide: fibres}
    - {label: station-days 40%, sampling.fraction: 60%, sampling.hide: fibres}
    - {label: station-days 70%, sampling.fraction: 30%, sampling.hide: fibres}
    - {label: blackouts 30%, sampling.fraction: 70%, sampling.hide: blocks, sampling.block: [80, 1, 6]}
seed: 1
outputs:
  - {kind: table, metrics: [mape, rmse, seconds], mark_best: true}
claims:
  - {says: lrtc-tnn gives the published MAPE., source: transdim's LRTC-TNN notebook, kind: number, metric: mape, solvers: lrtc-tnn,
    where: &notebook {holes: [random 30%, random 70%, random 90%, station-days 30%, station-days 70%, blackouts 30%]},
    printed: [0.186277, 0.201632, 0.229517, 0.193862, 0.226381, 0.21374]}
  - {says: lrtc-tnn gives the published RMSE., source: transdim's LRTC-TNN notebook, kind: number, metric: rmse, solvers: lrtc-tnn, where: *notebook,
    printed: [24.9491, 29.5459, 38.0515, 47.5992, 41.8327, 29.2814]}
  - {says: auto's MAPE is at most the best of any method in transdim., kind: at-most, metric: mape, solvers: auto,
    expected: [0.1863, 0.2014, 0.2295, 0.1939, 0.2122, 0.2264, 0.2137]}
  - {says: auto's RMSE is at most the best of any method in transdim., kind: at-most, metric: rmse, solvers: auto,
    expected: [24.95, 28.25, 34.44, 47.38, 37.86, 41.83, 28.64]}
printed_scale: paper
scales:
  paper: {}
  quick: {dataset.crop: [1-10, 1-14, 1-24], sweep.holes: [*first]}
