name: auto/samples
title: How many samples recovery takes
caption: >-
  A tensor of size 100 × 100 × 100 and rank (5, 5, 5) has 1,550 degrees of freedom. The other solvers are told the
  rank; auto is not.
dataset: {kind: synthetic, shape: [100, 100, 100], rank: 5}
solvers:
  - {name: auto, label: "auto, not given the rank"}
  - {name: geomcg, label: "geomcg, given the rank", restart: true, stop: {stagnation: 1e-4}}
  - {name: geomcg, label: "geomcg, raising its rank", restart: true, continuation: true, final_delta: 0, stop: {stagnation: 1e-4}}
  - {name: precon-cg, label: "precon-cg, given the rank", stop: {stagnation: 1e-4}}
  - {name: als, label: "als, given the rank", stop: {stagnation: 1e-4}}
stop: {tolerance: 1e-9, iterations: 500}
sweep:
  dataset.distribution: [uniform, gaussian]
  sampling.count: [1600, 2000, 2500, 3200, 4000, 5000, 7000, 10000, 14000, 20000, 28000, 40000]
trials: 10
fewer_trials:  # auto's runs are costly where it fails, and tell little where samples are plenty
  - {solvers: &auto ["auto, not given the rank"], where: {dataset.distribution: gaussian, sampling.count: [1600, 2000, 2500, 3200]}, trials: 1}
  - {solvers: *auto, where: {sampling.count: [10000, 14000, 20000, 28000, 40000]}, trials: 2}
  - {solvers: *auto, where: {dataset.distribution: uniform, sampling.count: [1600, 3200, 4000, 5000, 7000]}, trials: 5}
seed: 1
success: {below: 1e-6}
outputs:
  - {kind: sweep, name: success, x: sampling.count, y: success, x_scale: log, x_label: "observed entries, of a million", y_label: share of tensors recovered}
  - {kind: sweep, name: error, x: sampling.count, y: test_error, x_scale: log, x_label: "observed entries, of a million"}
  - {kind: table, boundary: sampling.count}
claims:
  - says: Without the rank, auto needs fewer samples than the others need with it.
    kind: least
    boundary: sampling.count
    solvers: ["auto, not given the rank", "geomcg, given the rank", "geomcg, raising its rank", "precon-cg, given the rank", "als, given the rank"]
    scale: paper
scales:
  paper: {}
  quick:
    sweep.sampling.count: [2500, 7000, 28000]
    fewer_trials: null
    trials: 1
