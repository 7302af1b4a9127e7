name: kressner/fig3-size
title: "Figure 3, left: time per iteration against size"
caption: >
  With ten samples for each index of a mode, an iteration should cost time in proportion to the size n. The part that
  depends on the rank alone flattens the line at small sizes.
dataset: {kind: synthetic, shape: [100, 100, 100], rank: 10, distribution: uniform}
sampling: {count: 10*n}
solvers: [{name: geomcg, label: geomCG, fixed_rank: true, restart: true}]
start: uniform-raw
stop: {iterations: 10, stagnation: 0}
sweep:
  dataset.shape: {from: 100, to: 3000, step: 50}
trials: 10
alone: true
threads: 1
outputs:
  - kind: sweep
    name: time
    y: seconds_per_iteration
    x_label: size n
    fit: true
claims:
  - says: The time per iteration is linear in the size.
    source: section 4.1, figure 3
    kind: slope
    metric: seconds_per_iteration
    along: dataset.shape
    printed: 1
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep: {dataset.shape: [100, 150, 250, 350, 550, 850, 1300, 1950, 3000]}
    trials: 5
