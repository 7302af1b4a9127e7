name: kressner/fig6
title: "Figure 6: how many samples recovery needs"
caption: >
  The samples at which geomCG starts to converge, beside the n log n that the paper suggests. They stay a small multiple of the
  unknowns, while the tensor grows as n³.
dataset: {kind: synthetic, shape: [100, 100, 100], rank: 10, distribution: uniform}
solvers: [{name: geomcg, label: geomCG, fixed_rank: true}]
readings:  # the authors' code restarts CG, which the paper does not mention
  - {label: with restart, solvers.geomcg.restart: true}
  - {label: without restart, solvers.geomcg.restart: false}
start: uniform-raw
stop: {tolerance: 1e-6, iterations: 100}
# The paper asks for a residual of 1e-6 within 100 iterations. With fewer samples than unknowns any run fits them, and
# recovers nothing, so success is measured on other entries, with a decade to spare.
success: {below: 1e-5}
sweep:  # our choice, as are the trials: the paper's text gives neither range
  dataset.shape: [100, 200, 400, 800, 1600]
search: {key: sampling.count, from: 15000, to: 960000, count: 49, log: true, refine: 0}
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
  - says: The samples needed may grow as n log n, the paper suggests. We derive from that a slope of 1.17 from n = 100 to 1600.
    source: section 4.2.2, figure 6
    kind: slope
    boundary: sampling.count
    along: dataset.shape
    expected: 1.17
    cause: >
      The samples follow the manifold's dimension, 30n + 700, whose slope over this range is 0.93. No logarithmic factor
      shows. The paper only suggests one, and the range is our choice.
printed_scale: paper
scales:
  paper: {}
  quick:
    dataset: {rank: 4}
    sweep: {dataset.shape: [40, 60, 80, 120]}
    search: {from: 1000, to: 16000, count: 17}
