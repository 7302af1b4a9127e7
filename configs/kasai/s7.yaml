name: kasai/s7
title: "Case S7: unequal sizes and ranks"
caption: >
  The preconditioner keeps its lead when one mode is much longer than the others, or has a much higher rank.
dataset: {kind: synthetic, distribution: uniform}
sampling: {oversampling: 10}  # our choice: it is not printed, and this fits the times of case S3
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: mse, below: 1e-12}
sweep:
  case:
    - {label: "20000×7000×7000, rank 5", dataset.shape: [20000, 7000, 7000], dataset.rank: 5}
    - {label: "30000×6000×6000, rank 5", dataset.shape: [30000, 6000, 6000], dataset.rank: 5}
    - {label: "40000×5000×5000, rank 5", dataset.shape: [40000, 5000, 5000], dataset.rank: 5}
    - {label: "10000³, rank (7, 6, 6)", dataset.shape: [10000, 10000, 10000], dataset.rank: [7, 6, 6]}
    - {label: "10000³, rank (10, 5, 5)", dataset.shape: [10000, 10000, 10000], dataset.rank: [10, 5, 5]}
    - {label: "10000³, rank (15, 4, 4)", dataset.shape: [10000, 10000, 10000], dataset.rank: [15, 4, 4]}
trials: 5
outputs:
  - {kind: convergence, x: seconds, y: test_mse}
  - {kind: table, metrics: [test_mse, iterations, seconds, success]}
claims:
  - says: Preconditioned CG takes less time in every case.
    source: case S7
    kind: ordering
    metric: seconds
    solvers: [preconditioned CG, geomCG]
    cause: &cost >
      The printed times include the cost of an iteration. In the authors' codes geomCG's costs 1.4 to 1.7 times the
      other's; here both run on the same kernels, and cost about the same. The rest is the plateau, whose length varies
      severalfold from trial to trial.
  - says: geomCG's time over preconditioned CG's.
    source: case S7, read off the plots
    kind: ratio
    metric: seconds
    solvers: [geomCG, preconditioned CG]
    printed: [3, 3.1, 1.8, 3.1, 2.1, 2.1]
    cause: *cost
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep:
      case:
        - {label: "1000×350×350, rank 5", dataset.shape: [1000, 350, 350], dataset.rank: 5}
        - {label: "2000×250×250, rank 5", dataset.shape: [2000, 250, 250], dataset.rank: 5}
        - {label: "500³, rank (7, 6, 6)", dataset.shape: [500, 500, 500], dataset.rank: [7, 6, 6]}
        - {label: "500³, rank (15, 4, 4)", dataset.shape: [500, 500, 500], dataset.rank: [15, 4, 4]}
    trials: 1
