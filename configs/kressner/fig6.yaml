name: kressner/fig6
title: "Figure 6: how many samples recovery needs"
caption: >
  The samples at which geomCG starts to converge, beside the n log n that the paper suggests. They stay a small multiple of the
  unknowns, while the tensor grows as n³.
dataset: {kind: synthetic, shape: [100, 100, 100], rank: 10, distribution: uniform}
solvers: [{name: geomcg, label: geomCG, fixed_rank: true}]
start: uniform-raw
stop: {tolerance: 1e-6, iterations: 100}
success: {metric: residual, below: 1e-6, iterations: 100}
sweep:  # our choice, as are the trials: the paper's text gives neither range
  dataset.shape: {from: 100, to: 400, step: 50}
  sampling.count: {from: 20000, to: 300000, step: 10000}
trials: 3
outputs:
  - kind: boundary
    name: samples
    title: "Left: the samples needed"
    x: dataset.shape
    y: sampling.count
    x_label: size n
    fit: true
    curves: &curves [{expression: n*log(n), label: n log n, fit: true}]
  - kind: phase
    name: convergence-factor
    title: "Right: the convergence factor of equation 18"
    x: dataset.shape
    y: sampling.count
    metric: convergence_factor
    x_label: size n
    curves: *curves
  - {kind: table, boundary: sampling.count}
claims:
  - says: The samples needed grow as n log n, whose slope from n = 100 to 400 is 1.19.
    source: section 4.2.2, figure 6
    kind: slope
    boundary: sampling.count
    along: dataset.shape
    printed: 1.19
    scale: paper
scales:
  paper: {}
  quick:
    dataset: {rank: 4}
    sweep:
      dataset.shape: {from: 40, to: 120, step: 20}
      sampling.count: {from: 1000, to: 16000, step: 1000}
    trials: 5
