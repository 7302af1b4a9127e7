name: kressner/fig7
title: "Figure 7: a hyperspectral image from a tenth of its entries"
caption: >
  The spectral mode's singular values fall much faster than those of the two spatial modes, so it gets the lowest
  rank. A higher spatial rank gives a sharper picture.
dataset: {kind: hyperspectral, name: ribeira, resize: [203, 268]}
sampling: {fraction: 10%}
# The paper does not say how a raised rank's new columns are chosen. They are random here, as in its authors' code.
solvers:
  - {name: geomcg, label: "geomCG(15, 15, 6)", rank: [15, 15, 6], continuation: true, random_columns: true}
  - {name: geomcg, label: "geomCG(65, 65, 7)", rank: [65, 65, 7], continuation: true, random_columns: true}
readings:  # the authors' code restarts CG and takes two steps at each rank, neither of which the paper mentions
  - {label: as released, solvers.geomcg.restart: true, solvers.geomcg.rank_steps: 2}
  - {label: as printed, solvers.geomcg.restart: false, solvers.geomcg.rank_steps: 1}
stop: {iterations: 1000}  # a run ends earlier, by equation 19 with δ = 0.001
outputs:
  - {kind: slices, index: 16, columns: 2, where: {reading: as released}}
  - {kind: singular-values}
  - {kind: table, metrics: [nrmse, iterations, seconds]}
claims:
  - says: The higher rank gives the lower NRMSE.
    source: figure 7, table 1
    kind: ordering
    metric: nrmse
    solvers: ["geomCG(65, 65, 7)", "geomCG(15, 15, 6)"]
printed_scale: paper
scales:
  paper: {}
  abridged: {fewer_trials: &released [{where: {reading: as printed}, trials: 0}]}
  quick:
    fewer_trials: *released
    dataset: {resize: [102, 134], simulated_shape: [102, 134, 33]}
    solvers:
      - {name: geomcg, label: "geomCG(8, 8, 4)", rank: [8, 8, 4], continuation: true, random_columns: true}
      - {name: geomcg, label: "geomCG(25, 25, 5)", rank: [25, 25, 5], continuation: true, random_columns: true}
