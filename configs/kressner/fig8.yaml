name: kressner/fig8
title: "Figure 8: a function with a cusp"
caption: >
  exp(−‖x‖) on a grid, without the cube around the cusp. The rank rises from 1 in the first iterations. Where the test
  error parts from the residual, the samples are too few for the rank. The storage ratios count the cube's 21³ entries.
dataset:
  kind: function
  expression: exp(-sqrt(x1^2 + x2^2 + x3^2))
  shape: [201, 201, 201]
  domain: [-1, 1]
  exclude: [-0.1, 0.1]
# The paper does not say how a raised rank's new columns are chosen. They are random here, as in its authors' code.
solvers:
  - {name: geomcg, label: "geomCG(10, 10, 10)", rank: 10, continuation: true, random_columns: true}
  - {name: geomcg, label: "geomCG(5, 5, 5)", rank: 5, continuation: true, random_columns: true}
readings:  # the authors' code restarts CG and takes two steps at each rank, neither of which the paper mentions
  - {label: as released, solvers.geomcg.restart: true, solvers.geomcg.rank_steps: 2}
  - {label: as printed, solvers.geomcg.restart: false, solvers.geomcg.rank_steps: 1}
stop: {iterations: 300}  # a run ends earlier, by equation 19 with δ = 0.001
sweep:
  sampling.fraction: [0.5%, 1%, 5%]  # the paper's text gives only the last
trials: 3                            # our choice, for the claim on accuracy
fewer_trials: [{solvers: "geomCG(5, 5, 5)", trials: 1}, {where: {sampling.fraction: [0.5%, 1%]}, trials: 1}]
outputs:
  - {kind: convergence, solvers: "geomCG(10, 10, 10)", metrics: [residual, test_error], lines: sampling.fraction}
  - {kind: table, metrics: [test_error, iterations, sample_storage_ratio, storage_ratio]}
claims:
  - says: 5% of the entries give an accuracy of 1e-5.
    source: section 4.3.2, figure 8
    kind: magnitude
    metric: test_error
    solvers: "geomCG(10, 10, 10)"
    where: {sampling.fraction: 5%}
    printed: 1e-5
    one_instance: true
  - says: Storing those entries and the cube takes 5.1% of the tensor.
    source: section 4.3.2
    kind: number
    metric: sample_storage_ratio
    solvers: "geomCG(10, 10, 10)"
    where: {sampling.fraction: 5%}
    printed: 0.051
  - says: Storing the model of rank 5 and the cube takes 0.15%.
    source: section 4.3.2
    kind: number
    metric: storage_ratio
    solvers: "geomCG(5, 5, 5)"
    where: {sampling.fraction: 5%}
    printed: 0.0015
printed_scale: paper
scales:
  paper: {}
  quick:
    fewer_trials:
      - {solvers: "geomCG(5, 5, 5)", trials: 1}
      - {where: {sampling.fraction: 0.5%}, trials: 1}
    sweep: {sampling.fraction: [0.5%, 5%]}
