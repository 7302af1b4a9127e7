name: kressner/fig4
title: "Figure 4: geomCG against hard completion"
caption: >
  Both methods slow down as samples get fewer, and hard completion far more. Hard completion is a reconstruction: it
  solves the same problem with the printed parameters, by Douglas–Rachford splitting.
dataset: {kind: synthetic, shape: [100, 100, 100], rank: 5, distribution: uniform}
solvers:
  - {name: geomcg, label: geomCG, start: uniform-raw, fixed_rank: true}
  - {name: hard, label: hard completion, tau: 10}
readings:  # the authors' code restarts CG, which the paper does not mention
  - {label: with restart, solvers.geomcg.restart: true}
  - {label: without restart, solvers.geomcg.restart: false}
stop: {tolerance: 1e-12, iterations: 300}
sweep:
  sampling.fraction: [5%, 10%, 30%]  # our choice: the paper's text does not give them
trials: 3                            # our choice
success: {below: 1e-6}
outputs:
  - {kind: convergence, name: iterations, x: iterations, y: test_error, x_scale: linear}
  - {kind: convergence, name: seconds, x: seconds, y: test_error}
  - {kind: table}
claims:
  - says: geomCG needs fewer iterations than hard completion (to a test error of 1e-6).
    source: section 4.2, figure 4
    kind: ordering
    metric: iterations_to_accuracy
    solvers: [geomCG, hard completion]
  - says: geomCG needs less time than hard completion (to a test error of 1e-6).
    source: section 4.2, figure 4
    kind: ordering
    metric: seconds_to_accuracy
    solvers: [geomCG, hard completion]
  - says: geomCG needs fewer iterations as the samples grow.
    source: section 4.2, figure 4
    kind: falls
    metric: iterations_to_accuracy
    solvers: geomCG
    along: sampling.fraction
printed_scale: paper
scales:
  paper: {}
  quick:
    fewer_trials:
      - {solvers: hard completion, trials: 1}
      - {solvers: hard completion, where: {sampling.fraction: [5%, 10%]}, trials: 0}
