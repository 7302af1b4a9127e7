name: kasai/s3
title: "Case S3: large tensors"
caption: >
  Both methods linger on a plateau and then fall steeply. The preconditioner shortens the plateau.
dataset: {kind: synthetic, shape: [3000, 3000, 3000], distribution: uniform}
sampling: {oversampling: 10}
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: mse, below: 1e-12}
sweep:
  dataset.rank: [5, 10]
  dataset.shape: [3000, 5000, 10000]
trials: 5
outputs:
  - {kind: convergence, x: seconds, y: test_mse}
  - {kind: sweep, x: dataset.shape, y: seconds}
  - {kind: table, metrics: [test_mse, iterations, seconds, success]}
claims:
  - says: Preconditioned CG converges in every run.
    source: case S3
    kind: successes
    solvers: preconditioned CG
    printed: 5
    out_of: 5
  - says: geomCG converges in every run but one, at the largest size and rank.
    source: case S3, read off the plot
    kind: successes
    solvers: geomCG
    printed: [5, 5, 5, 5, 5, 4]
    out_of: 5
  - says: geomCG's time over preconditioned CG's.
    source: case S3, read off the plot
    kind: ratio
    metric: seconds
    solvers: [geomCG, preconditioned CG]
    printed: [2.8, 3, 2.5, 3.2, 4.2, 3.2]
    cause: >
      The printed times include the cost of an iteration. In the authors' codes geomCG's costs 1.4 to 1.7 times the
      other's; here both run on the same kernels, and cost about the same. The rest is the plateau, whose length varies
      severalfold from trial to trial.
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep: {dataset.rank: [5], dataset.shape: [3000]}
    trials: 3
