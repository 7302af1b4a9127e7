name: auto/approximate
title: Tensors that no rank fits exactly
caption: >-
  A noisy tensor of rank 5, the solutions of a PDE, a function with a cusp, and pure noise. The others are told a
  rank; auto is told nothing, and estimates its error.
solvers:
  - auto
  - {name: geomcg, continuation: true, restart: true, stop: {stagnation: 1e-4}}
  - {name: als, stop: {stagnation: 1e-3}}
stop: {iterations: 300}
sweep:
  problem:
    - label: noisy
      dataset: {kind: synthetic, shape: [100, 100, 100], rank: 5, noise: 1e-3}
      sampling.count: 5000
    - label: PDE
      dataset: {kind: pde, decay: exponential, shape: [100, 100, 100], rank: 4}
      sampling.fraction: 0.2%
    - label: cusp
      dataset:
        kind: function
        expression: exp(-sqrt(x1^2 + x2^2 + x3^2))
        shape: [201, 201, 201]
        domain: [-1, 1]
        exclude: [-0.1, 0.1]
        rank: 10
      sampling.fraction: 1%
    - label: pure noise
      # Its phase turns many thousand times from one entry to the next.
      dataset: {kind: function, expression: "1 + sin(1e7 * exp(x1 + x2 / 3) * (2 + x3)^2)", shape: [30, 30, 30], rank: 2}
      sampling.fraction: 20%
sampling: {test_count: 20000}
trials: 5
seed: 1
outputs:
  - {kind: table, metrics: [samples, test_error, estimated_error, rank, seconds]}
claims:
  - says: auto's error is at most 1e-3 under noise of that size, 1e-5 on the PDE, and 1e-4 on the cusp.
    kind: at-most
    metric: test_error
    solvers: auto
    where: {problem: [noisy, PDE, cusp]}
    printed: [1e-3, 1e-5, 1e-4]
  - {says: "On pure noise it returns the mean, which has rank 1.", kind: at-most, metric: rank, solvers: auto, where: {problem: pure noise}, printed: 1}
  - says: Where the error is above 1e-6, its estimate is within a factor of 1.5.
    kind: at-most
    metric: estimate_factor
    solvers: auto
    where: {problem: [noisy, cusp, pure noise]}
    printed: 1.5
scales:
  paper: {}
  quick: {trials: 1}
