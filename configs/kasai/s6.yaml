name: kasai/s6
title: "Case S6: noise"
caption: >
  Both methods reach the same floor, which goes with the square of the noise. The test entries carry no noise.
dataset: {kind: synthetic, shape: [10000, 10000, 10000], rank: 5, distribution: uniform}
sampling: {oversampling: 10}
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
start: uniform-raw
# Our choice: a run also stops once it has reached its floor, so that its time is the time to get there.
stop: {mse: 1e-24, iterations: 250, stagnation: 1e-6}
sweep:
  dataset.noise: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]
trials: 5
outputs:
  - {kind: convergence, x: seconds, y: test_mse, lines: dataset.noise}
  - {kind: table, metrics: [mse, test_mse, iterations, seconds]}
claims:
  - says: Preconditioned CG's test MSE levels off at 6e-7 for noise 1e-4, and four decades lower for each next level.
    source: case S6, read off the plot
    kind: magnitude
    metric: test_mse
    solvers: preconditioned CG
    printed: [6e-7, 6e-11, 6e-15, 6e-19, 6e-23]
  - says: geomCG's test MSE levels off at 6e-7 for noise 1e-4, and four decades lower for each next level.
    source: case S6, read off the plot
    kind: magnitude
    metric: test_mse
    solvers: geomCG
    printed: [6e-7, 6e-11, 6e-15, 6e-19, 6e-23]
  - says: Preconditioned CG reaches the floor sooner.
    source: case S6
    kind: ordering
    metric: seconds
    solvers: [preconditioned CG, geomCG]
    cause: >
      The printed times include the cost of an iteration. In the authors' codes geomCG's costs 1.4 to 1.7 times the
      other's; here both run on the same kernels, and cost about the same. The rest is the plateau, whose length varies
      severalfold from trial to trial.
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep: {dataset.noise: [1e-4]}
    trials: 1
