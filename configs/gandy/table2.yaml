name: gandy/table2
title: "Table 2: LRTC on the same tensors"
caption: >
  LRTC only penalises the distance to a tensor of low rank, so an error remains however long it runs. It is a
  reconstruction: exact block descent on the objective that the paper prints as equation 18. Its printed γ = 1 is in the
  data's units, so a tensor of larger norm takes more iterations.
dataset: {kind: synthetic, core: gaussian}
readings:  # the paper gives the distribution of the core alone
  - {label: orthonormal factors, dataset.factors: orthonormal}
  - {label: uniform factors, dataset.factors: uniform}
  - {label: Gaussian factors, dataset.factors: gaussian}
solvers:
  - {name: lrtc, label: 500 iterations, alpha: 1, beta: 1, gamma: 1, stop: {iterations: 500}}
  - {name: lrtc, label: 2000 iterations, alpha: 1, beta: 1, gamma: 1, stop: {iterations: 2000}}
sweep:
  case:
    - {label: "20⁵, rank 2, 20%", dataset.shape: [20, 20, 20, 20, 20], dataset.rank: 2, sampling.fraction: 20%}
    - {label: "20⁵, rank 2, 30%", dataset.shape: [20, 20, 20, 20, 20], dataset.rank: 2, sampling.fraction: 30%}
    - {label: "50⁴, rank 4, 40%", dataset.shape: [50, 50, 50, 50], dataset.rank: 4, sampling.fraction: 40%}
    - {label: "20×30×40, rank 2, 60%", dataset.shape: [20, 30, 40], dataset.rank: 2, sampling.fraction: 60%}
trials: 10  # our choice: the paper has one instance of each case
fewer_trials: [{where: {case: &large ["20⁵, rank 2, 20%", "20⁵, rank 2, 30%", "50⁴, rank 4, 40%"]}, trials: 3}]
outputs:
  - {kind: table, metrics: [test_error, iterations, seconds]}
  - {kind: convergence, y: test_error, x_scale: linear, columns: 4}
claims:
  - says: LRTC does not recover the tensor to the 1e-3 of the other methods.
    source: section 6, table 2
    kind: at-least
    metric: test_error
    printed: 1e-3
  - says: LRTC's error after 500 and 2000 iterations, on the three large tensors.
    source: table 2
    kind: magnitude
    one_instance: true
    metric: test_error
    where: {case: ["20⁵, rank 2, 20%", "20⁵, rank 2, 30%", "50⁴, rank 4, 40%"]}
    printed: [0.379, 0.0198, 0.489, 0.034, 0.613, 0.021]
  - says: LRTC's error after 500 and 2000 iterations on 20×30×40, where the printed error rises with the iterations.
    source: table 2
    kind: magnitude
    one_instance: true
    metric: test_error
    where: {case: "20×30×40, rank 2, 60%"}
    printed: [0.0105, 0.168]
printed_scale: paper
scales:
  paper: {}
  abridged:
    fewer_trials:
      - {where: {case: *large}, trials: 3}
      - {where: {case: *large, reading: [orthonormal factors, Gaussian factors]}, trials: 1}
      - {where: {case: "50⁴, rank 4, 40%"}, trials: 1}
      - {where: {case: "50⁴, rank 4, 40%", reading: Gaussian factors}, trials: 0}
  quick:
    fewer_trials: [{where: {case: *large}, trials: 0}]
    trials: 3
