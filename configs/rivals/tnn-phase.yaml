name: rivals/tnn-phase
title: The phase diagram of the t-SVD nuclear norm
caption: >-
  Figure 2 of Lu, Peng and Wei (CVPR 2019): the share of trials in which a random tensor of a low tubal rank under the cosine
  transform is recovered. The paper has 50×50×50 entries, and the quick scale 20×20×10.
dataset: {kind: synthetic, shape: [50, 50, 50], transform: cosine}
solvers: [{name: tnn, transform: cosine}]
stop: {tolerance: 1e-6, iterations: 500}
sweep:
  dataset.tubal_rank: {from: 1, to: 38, step: 1}
  sampling.fraction: {from: 1%, to: 99%, step: 1%}
trials: 10
seed: 1
success: {metric: test_error, below: 1e-3}
outputs:
  - kind: phase
    x: dataset.tubal_rank
    y: sampling.fraction
    curves: [{expression: x*(2*n - x)/n^2, label: as many samples as unknowns}]
claims:
  - {says: A higher tubal rank takes more samples., kind: rises, boundary: sampling.fraction, along: dataset.tubal_rank,
    where: {dataset.tubal_rank: [1, 5, 9]}}
scales:
  paper: {}
  abridged: {sweep.dataset.tubal_rank: {from: 1, to: 37, step: 4}, sweep.sampling.fraction: {from: 5%, to: 95%, step: 5%}, trials: 2}
  quick:
    dataset.shape: [20, 20, 10]
    sweep.dataset.tubal_rank: {from: 1, to: 13, step: 2}
    sweep.sampling.fraction: {from: 15%, to: 95%, step: 10%}
    trials: 1
