name: kressner/table1-five-bands
title: "Table 1, bottom: the first five bands"
caption: >
  With five bands, many pixels have no sample at all, which ruins mode-3. The paper reports that the higher rank can
  overfit. The rows frame, mode-3 and tensor are reconstructions.
dataset: {kind: hyperspectral, name: ribeira, bands: 1-5, resize: [203, 268]}
# The paper does not say how a raised rank's new columns are chosen. They are random here, as in its authors' code.
solvers:
  - {name: matrix, label: frame}
  - {name: matrix, label: mode-3, unfolding: 3}
  - {name: hard, label: tensor}
  - {name: geomcg, label: "geomCG(15, 15, 5)", rank: [15, 15, 5], continuation: true, random_columns: true, stop: &equation19 {tolerance: 1e-12, iterations: 1000}}
  - {name: geomcg, label: "geomCG(55, 55, 5)", rank: [55, 55, 5], continuation: true, random_columns: true, stop: *equation19}
readings:  # the authors' code restarts CG and takes two steps at each rank, neither of which the paper mentions
  - {label: as released, solvers.geomcg.restart: true, solvers.geomcg.rank_steps: 2}
  - {label: as printed, solvers.geomcg.restart: false, solvers.geomcg.rank_steps: 1}
stop: {tolerance: 1e-4, iterations: 500}  # our choice for the convex methods; geomCG stops by equation 19
sweep:
  sampling.fraction: [10%, 30%, 50%]
outputs:
  - {kind: table, metrics: [nrmse, seconds], across: sampling.fraction}
  - {kind: sweep, metrics: [nrmse, seconds]}
claims:
  - says: The NRMSE of frame at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: frame
    printed: [0.071, 0.046, 0.034]
  - says: The NRMSE of mode-3 at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: mode-3
    printed: [0.191, 0.119, 0.07]
  - says: The NRMSE of tensor at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: tensor
    printed: [0.067, 0.034, 0.023]
  - says: The NRMSE of geomCG(15, 15, 5) at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: "geomCG(15, 15, 5)"
    printed: [0.058, 0.033, 0.032]
  - says: At 10%, geomCG has a lower NRMSE than the three convex methods.
    source: table 1
    kind: least
    metric: nrmse
    solvers: ["geomCG(15, 15, 5)", frame, mode-3, tensor]
    where: {sampling.fraction: 10%}
printed_scale: paper
scales:
  paper: {}
  abridged: {fewer_trials: &released [{where: {reading: as printed}, trials: 0}]}
  quick:
    fewer_trials: *released
    dataset: {resize: [68, 90], simulated_shape: [68, 90, 33]}
    solvers:
      - {name: matrix, label: frame}
      - {name: matrix, label: mode-3, unfolding: 3}
      - {name: hard, label: tensor}
      - {name: geomcg, label: "geomCG(7, 7, 3)", rank: [7, 7, 3], continuation: true, random_columns: true, stop: *equation19}
      - {name: geomcg, label: "geomCG(16, 16, 3)", rank: [16, 16, 3], continuation: true, random_columns: true, stop: *equation19}
    stop: {tolerance: 1e-3, iterations: 100}
