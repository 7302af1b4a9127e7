name: kasai/r1
title: "Case R1, table 2: a hyperspectral image"
caption: >
  All methods start as in the paper, at the full rank; kressner/table1 shows geomCG with the rising rank that its authors
  ask for. The paper does not give the image's scale, so errors are compared as ratios. TOpt and Hard are reconstructions.
dataset: {kind: hyperspectral, name: ribeira, resize: [203, 268], normalize: max, rank: [15, 15, 6]}
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
  - {name: halrtc, label: HaLRTC, stop: {patience: 250}}
  - {name: tucker-wopt, label: TOpt, scale: 1}
  - {name: latent, label: Latent, stop: {patience: 250}}
  - {name: hard, label: Hard, stop: {patience: 250}}
start: uniform-raw
# The sampled entries are split 80/10/10 into training, validation and test. The paper stops at the first rise of the
# validation error; we wait five iterations. The convex methods get worse before they get better, so they run to the
# end, as their constant times in the paper suggest, and their best iterate counts.
stop: {mse: 1e-12, iterations: 250, validation: 0.1111, patience: 5}
sweep:
  oversampling:
    - {label: 11, sampling.oversampling: 9.9, sampling.test_count: 1.1*dimension}
    - {label: 22, sampling.oversampling: 19.8, sampling.test_count: 2.2*dimension}
trials: 5
outputs:
  - {kind: convergence, x: seconds, y: test_mse}
  - {kind: table, metrics: [seconds, test_mse], across: oversampling}
  - {kind: slices, index: 16, where: {oversampling: 22}, columns: 4}
claims:
  - says: Preconditioned CG has the lowest test MSE.
    source: case R1, table 2
    kind: least
    metric: test_mse
    solvers: [preconditioned CG, geomCG, HaLRTC, TOpt, Latent, Hard]
  - says: geomCG's test MSE over preconditioned CG's.
    source: case R1, table 2
    kind: ratio
    metric: test_mse
    solvers: [geomCG, preconditioned CG]
    printed: [470.0, 9.0]
  - says: HaLRTC's test MSE over preconditioned CG's.
    source: case R1, table 2
    kind: ratio
    metric: test_mse
    solvers: [HaLRTC, preconditioned CG]
    printed: [2.8, 2.0]
  - says: TOpt's test MSE over preconditioned CG's.
    source: case R1, table 2
    kind: ratio
    metric: test_mse
    solvers: [TOpt, preconditioned CG]
    printed: [2.2, 3.1]
  - says: Latent's test MSE over preconditioned CG's.
    source: case R1, table 2
    kind: ratio
    metric: test_mse
    solvers: [Latent, preconditioned CG]
    printed: [3.6, 2.4]
  - says: Hard's test MSE over preconditioned CG's.
    source: case R1, table 2
    kind: ratio
    metric: test_mse
    solvers: [Hard, preconditioned CG]
    printed: [790000.0, 950000.0]
  - says: geomCG's time over preconditioned CG's.
    source: case R1, table 2
    kind: ratio
    metric: seconds
    solvers: [geomCG, preconditioned CG]
    printed: [1.1, 2.2]
printed_scale: paper
scales:
  paper: {}
  abridged: {trials: 1}
  quick:
    dataset: {resize: [51, 67], simulated_shape: [51, 67, 33], rank: [8, 8, 4]}
    stop: {iterations: 100}
    trials: 1
