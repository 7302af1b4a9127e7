name: auto/outliers
title: Gross outliers among the samples
caption: A share of the samples is moved by 10 to 20 standard deviations. All samples carry 5% of noise, and the test entries are clean.
dataset: {kind: synthetic, shape: [40, 40, 40], rank: 3, distribution: gaussian, noise: 0.05}
sampling: {fraction: 15%}
solvers:
  - auto
  - {name: geomcg, restart: true, stop: {stagnation: 1e-4}}
  - {name: als, stop: {stagnation: 1e-4}}
stop: {iterations: 200}
sweep:
  dataset.outliers: [0, 0.001, 0.005, 0.01, 0.02, 0.05]
trials: 5
seed: 1
outputs:
  - {kind: sweep, y: test_error, x_scale: linear, x_label: share of the samples that are outliers}
  - {kind: table, metrics: [test_error, estimated_error]}
scales:
  paper: {}
  quick: {trials: 1, dataset.shape: [25, 25, 25], sweep.dataset.outliers: [0, 0.005, 0.02]}
