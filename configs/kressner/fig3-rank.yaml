name: kressner/fig3-rank
title: "Figure 3, right: time per iteration against rank"
caption: >
  The paper's kernels spend r³ operations on a sample. Ours spend r², so the slope is lower until the work on the
  core, which grows as r⁴, takes over.
dataset: {kind: synthetic, shape: [300, 300, 300], distribution: uniform}
sampling: {fraction: 0.1%}
solvers: [{name: geomcg, label: geomCG, fixed_rank: true, restart: true}]
start: uniform-raw
stop: {iterations: 10, stagnation: 0}
sweep:
  dataset.rank: {from: 20, to: 100, step: 5}
trials: 10
alone: true
threads: 1
outputs:
  - kind: sweep
    name: time
    y: seconds_per_iteration
    x_label: rank r
    fit: true
    curves: [{expression: r^3, label: r³, fit: true}]
claims:
  - says: The time per iteration is cubic in the rank.
    source: section 4.1, figure 3
    kind: slope
    metric: seconds_per_iteration
    along: dataset.rank
    printed: 3
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep: {dataset.rank: [10, 14, 20, 28]}
    trials: 3
