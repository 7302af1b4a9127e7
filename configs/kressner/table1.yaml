name: kressner/table1
title: "Table 1, top: the hyperspectral image, all bands"
caption: >
  geomCG gains most where samples are few. The paper quotes the rows frame, mode-3 and tensor from Signoretto et al.;
  here they are reconstructions, run on the same samples, so their times are not compared with the printed ones.
dataset: {kind: hyperspectral, name: ribeira, resize: [203, 268]}
# The paper does not say how a raised rank's new columns are chosen. They are random here, as in its authors' code.
solvers:
  - {name: matrix, label: frame}
  - {name: matrix, label: mode-3, unfolding: 3}
  - {name: hard, label: tensor}
  - {name: geomcg, label: "geomCG(15, 15, 6)", rank: [15, 15, 6], continuation: true, random_columns: true, stop: &equation19 {tolerance: 1e-12, iterations: 1000}}
  - {name: geomcg, label: "geomCG(65, 65, 7)", rank: [65, 65, 7], continuation: true, random_columns: true, stop: *equation19}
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
    printed: [0.092, 0.061, 0.046]
  - says: The NRMSE of mode-3 at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: mode-3
    printed: [0.068, 0.018, 0.012]
  - says: The NRMSE of tensor at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: tensor
    printed: [0.072, 0.031, 0.02]
  - says: The NRMSE of geomCG(15, 15, 6) at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: "geomCG(15, 15, 6)"
    printed: [0.047, 0.046, 0.046]
  - says: The NRMSE of geomCG(65, 65, 7) at 10%, 30% and 50%.
    source: table 1
    kind: number
    metric: nrmse
    solvers: "geomCG(65, 65, 7)"
    printed: [0.025, 0.017, 0.017]
  - says: At 10%, geomCG has a lower NRMSE than the three convex methods, even at the lower rank.
    source: table 1
    kind: least
    metric: nrmse
    solvers: ["geomCG(15, 15, 6)", frame, mode-3, tensor]
    where: {sampling.fraction: 10%}
printed_scale: paper
scales:
  paper: {}
  abridged: {fewer_trials: &released [{where: {reading: as printed}, trials: 0}]}
  quick:
    fewer_trials: *released
    dataset: {resize: [51, 67], simulated_shape: [51, 67, 33]}
    solvers:
      - {name: matrix, label: frame}
      - {name: matrix, label: mode-3, unfolding: 3}
      - {name: hard, label: tensor}
      - {name: geomcg, label: "geomCG(6, 6, 3)", rank: [6, 6, 3], continuation: true, random_columns: true, stop: *equation19}
      - {name: geomcg, label: "geomCG(14, 14, 4)", rank: [14, 14, 4], continuation: true, random_columns: true, stop: *equation19}
    stop: {tolerance: 1e-3, iterations: 100}
