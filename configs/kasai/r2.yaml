name: kasai/r2
title: "Case R2: film ratings by user, film and week"
caption: >
  Neither method centres the ratings or has a penalty, so a higher rank overfits, and so does any rank on a small set
  of ratings.
dataset: {kind: file, name: movielens-10m}
sampling: {fraction: 80%, test_fraction: 10%}  # the paper sets the last tenth aside for validation
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
start: uniform-raw
stop: {mse: 1e-12, iterations: 500}
sweep:
  dataset.rank: [4, 6, 8, 10]
trials: 5
outputs:
  - {kind: convergence, x: seconds, y: test_mse}
  - {kind: table, metrics: [seconds, mse, test_mse]}
claims:
  - says: The test MSE of preconditioned CG at ranks 4, 6, 8 and 10.
    source: case R2
    kind: number
    metric: test_mse
    solvers: preconditioned CG
    printed: [0.6762, 0.6913, 0.7589, 1.0107]
  - says: The test MSE of geomCG.
    source: case R2
    kind: number
    metric: test_mse
    solvers: geomCG
    printed: [0.6956, 0.7398, 0.8955, 1.655]
  - says: Preconditioned CG has the lower test MSE at every rank.
    source: case R2
    kind: ordering
    metric: test_mse
    solvers: [preconditioned CG, geomCG]
  - says: geomCG's time over preconditioned CG's.
    source: case R2
    kind: ratio
    metric: seconds
    solvers: [geomCG, preconditioned CG]
    printed: [1.7, 1.1, 1.2, 1.2]
printed_scale: paper
scales:
  paper: {}
  abridged: {trials: 1}
  quick:
    dataset: {simulated_shape: [600, 400, 50]}
    sweep: {dataset.rank: [2, 4, 6]}
    stop: {iterations: 100}
    trials: 1
