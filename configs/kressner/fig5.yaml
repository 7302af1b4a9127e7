name: kressner/fig5
title: "Figure 5: noisy samples"
caption: >
  Each run converges as the noise-free one does until its residual reaches the level of the noise, and stays there.
dataset: {kind: synthetic, shape: [100, 100, 100], rank: [4, 5, 6], distribution: uniform}
sampling: {fraction: 10%}
solvers: [{name: geomcg, label: geomCG, fixed_rank: true}]
readings:  # the authors' code restarts CG, which the paper does not mention
  - {label: with restart, solvers.geomcg.restart: true}
  - {label: without restart, solvers.geomcg.restart: false}
start: uniform-raw
stop: {tolerance: 1e-16, iterations: 50, stagnation: 0}  # our choice: long enough to show each floor
sweep:
  dataset.noise: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14, 0]
outputs:
  - {kind: convergence, y: residual, lines: dataset.noise}
  - {kind: table, metrics: [residual, test_error]}
claims:
  - says: The final relative residual is the level of the noise.
    source: section 4.2.1, figure 5
    kind: number
    metric: residual
    where: {dataset.noise: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14]}
    printed: [1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14]
printed_scale: paper
scales:
  paper: {}
  quick: {}
