name: kasai/online
title: "Case O: online completion, synthetic"
caption: >
  Stochastic gradient descent sees one slice at a time. An iteration is one pass over all slices, and it needs about as
  many as steepest descent does under the same metric.
dataset: {kind: synthetic, rank: 5, distribution: uniform}
sampling: {fraction: 10%}
solvers:
  - {name: precon-sgd, label: online, steps: [8, 9, 10, 11, 12], fixed_rank: true}
  - {name: precon-sd, label: batch, fixed_rank: true}
start: uniform-raw
stop: {mse: 1e-12, iterations: 100}
success: {metric: mse, below: 1e-12}
sweep:
  dataset.shape: [[100, 100, 5000], [100, 100, 10000]]
trials: 5
outputs:
  - {kind: convergence, metrics: [mse, test_mse], x_label: passes over the slices}
  - {kind: table, metrics: [test_mse, iterations, seconds, success]}
claims:
  - says: The online and the batch method converge in every run.
    source: case O
    kind: successes
    printed: 5
    out_of: 5
  - says: The passes needed, online and then batch, at 5000 and 10000 slices.
    source: case O, read off the plots
    kind: number
    metric: iterations_to_accuracy
    printed: [25, 29, 23, 27.5]
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep: {dataset.shape: [[100, 100, 500]]}
    trials: 1
