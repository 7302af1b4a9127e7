name: examples/hyperspectral
title: Completing a simulated hyperspectral scene
caption: >-
  Nine tenths of a simulated scene are missing. It is only close to low rank, so the errors level off. The
  Riemannian methods raise their rank step by step (continuation); the convex one needs no rank.
dataset:
  kind: hyperspectral
  name: simulated-scene          # for your own cube: path: cube.mat
  shape: [128, 128, 31]
rank: [20, 20, 5]
sampling: {fraction: 0.1}
solvers:
  - {name: geomcg, continuation: true, restart: true}
  - {name: precon-cg, continuation: true}
  - halrtc
stop: {stagnation: 1e-4, iterations: 200}
seed: 1
outputs:
  - {kind: slices}
  - {kind: convergence, x: iterations, y: test_error}
  - {kind: table, metrics: [nrmse, test_error, iterations, seconds]}
scales:
  quick: {dataset.shape: [64, 64, 24], rank: [10, 10, 4]}
