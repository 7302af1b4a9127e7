name: kasai/s2
title: "Case S2: small tensors, six methods"
caption: >
  The two Riemannian methods recover the tensor from samples that are too few for the convex ones, and sooner. The paper
  prints no parameters for the rivals, so they have our defaults; TOpt and Hard are reconstructions.
dataset: {kind: synthetic, shape: [100, 100, 100], distribution: uniform}
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
  - {name: halrtc, label: HaLRTC}
  - {name: tucker-wopt, label: TOpt, scale: 1}
  - {name: latent, label: Latent}
  - {name: hard, label: Hard}
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: test_mse, below: 1e-8}  # our choice, since the convex methods always fit their samples
sweep:
  dataset.rank: [5, 10, 15]
  dataset.shape: [100, 150, 200]
  sampling.oversampling: [10, 20, 30]
trials: 5
fewer_trials: [{solvers: [HaLRTC, Latent, Hard], trials: 1}]  # our choice: they take a hundred times as long
outputs:
  - {kind: sweep, name: test-mse, x: sampling.oversampling, y: test_mse}
  - {kind: sweep, name: seconds, x: sampling.oversampling, y: seconds}
  - {kind: table, metrics: [test_mse, seconds], across: sampling.oversampling}
claims:
  - says: At rank 10, preconditioned CG reaches a test MSE of about 1e-12 everywhere.
    source: case S2, figure 2(c), read off the plot
    kind: magnitude
    metric: test_mse
    solvers: preconditioned CG
    where: {dataset.rank: 10}
    printed: 1e-12
  - says: At rank 10, geomCG reaches a test MSE of about 1e-12 at oversampling 20 and 30.
    source: case S2, figure 2(c), read off the plot
    kind: magnitude
    metric: test_mse
    solvers: geomCG
    where: {dataset.rank: 10, sampling.oversampling: [20, 30]}
    printed: 1e-12
  - says: At rank 10, preconditioned CG has a lower test MSE than the four other rivals.
    source: case S2, figure 2(c)
    kind: least
    metric: test_mse
    solvers: [preconditioned CG, HaLRTC, TOpt, Latent, Hard]
    where: {dataset.rank: 10}
  - says: TOpt stalls at a test MSE of about 0.4.
    source: case S2, figure 2(c), read off the plot
    kind: magnitude
    metric: test_mse
    solvers: TOpt
    where: {dataset.rank: 10}
    printed: 0.4
  - says: At rank 10, preconditioned CG takes the least time.
    source: case S2
    kind: least
    metric: seconds
    solvers: [preconditioned CG, geomCG, HaLRTC, TOpt, Latent, Hard]
    where: {dataset.rank: 10}
    cause: &cost >
      The printed times include the cost of an iteration. In the authors' codes geomCG's costs 1.4 to 1.7 times the
      other's; here both run on the same kernels, and cost about the same. From oversampling 20 on, geomCG often needs
      fewer iterations, and then that cost was the whole lead.
      At 10 the plateau decides, whose length varies severalfold from trial to trial.
  - says: geomCG's time over preconditioned CG's, at rank 10.
    source: case S2, read off the plot
    kind: ratio
    metric: seconds
    solvers: [geomCG, preconditioned CG]
    where: {dataset.rank: 10}
    printed: [3.8, 1.4, 1.2, 7.9, 1.5, 1.4, 5.7, 1.5, 1.3]
    cause: *cost
printed_scale: paper
scales:
  paper: {}
  abridged:
    fewer_trials:
      - {solvers: &dense [HaLRTC, Latent, Hard], trials: 1}
      - {solvers: *dense, where: {dataset.rank: [5, 15], dataset.shape: [150, 200]}, trials: 0}
  quick:
    sweep: {dataset.rank: [10], dataset.shape: [100]}
    trials: 3
    fewer_trials:
      - {solvers: *dense, trials: 1}
      - {solvers: *dense, where: {sampling.oversampling: [10, 20]}, trials: 0}
