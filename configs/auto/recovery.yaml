name: auto/recovery
title: Exact recovery without the rank
caption: The other solvers are told the rank; auto finds it.
dataset: {kind: synthetic}
solvers:
  - auto
  - {name: geomcg, restart: true, stop: {stagnation: 1e-4}}
  - {name: precon-cg, stop: {stagnation: 1e-4}}
  - {name: als, stop: {stagnation: 1e-4}}
stop: {tolerance: 1e-9, iterations: 300}
sweep:
  problem:
    - {label: uniform, dataset.shape: [100, 100, 100], dataset.rank: 5, sampling.count: 2300}
    - {label: Gaussian, dataset.shape: [100, 100, 100], dataset.rank: 5, dataset.distribution: gaussian, sampling.count: 6000}
    - {label: order 4, dataset.shape: [30, 30, 30, 30], dataset.rank: [2, 3, 4, 3], sampling.oversampling: 3}
    - {label: uneven, dataset.shape: [60, 200, 40], dataset.rank: [3, 8, 5], sampling.oversampling: 3}
    - {label: ill-conditioned, dataset.shape: [100, 100, 100], dataset.rank: 5, dataset.condition: 100, sampling.oversampling: 10}
trials: 10
seed: 1
success: {below: 1e-6}
outputs:
  - {kind: table, metrics: [samples, success, test_error, rank, seconds]}
claims:
  - says: auto recovers a uniform tensor of rank 5 from 2,300 entries in 9 of 10 trials.
    kind: at-least
    metric: success
    solvers: auto
    where: {problem: uniform}
    printed: 0.9
  - says: auto recovers each of the others in 8 of 10 trials.
    kind: at-least
    metric: success
    solvers: auto
    where: {problem: [Gaussian, order 4, uneven, ill-conditioned]}
    printed: 0.8
  - {says: The rank that it finds is no higher than the true one., kind: at-most, metric: rank, solvers: auto, printed: [5, 5, 4, 8, 5]}
scales:
  paper: {}
  quick: {trials: 1}
