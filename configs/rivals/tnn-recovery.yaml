name: rivals/tnn-recovery
title: Exact recovery by the t-SVD nuclear norm
caption: >-
  The rows for n = 50 and 100 of Lu, Feng, Lin and Yan (IJCAI 2018, table 2) under the Fourier transform, and of Lu, Peng and Wei
  (CVPR 2019, table 1) under the cosine transform, with the authors' settings. Their stopping rule is in the data's units, so the
  printed errors are taken as bounds. They are over all entries, and ours over the unobserved ones, which is stricter.
dataset: {kind: synthetic}
solvers: [{name: tnn, mu: 1e-4, growth: 1.1, mu_limit: 1e10, max_change: 1e-8}]
stop: {tolerance: 0, iterations: 500}
sweep:
  transform:
    - {label: Fourier, dataset.transform: fourier, solvers.tnn.transform: fourier}
    - {label: cosine, dataset.transform: cosine, solvers.tnn.transform: cosine}
  row:
    - &first {label: "n 50, r 3", dataset.shape: [50, 50, 50], dataset.tubal_rank: 3, sampling.oversampling: 4}
    - {label: "n 50, r 5", dataset.shape: [50, 50, 50], dataset.tubal_rank: 5, sampling.oversampling: 3}
    - {label: "n 50, r 8", dataset.shape: [50, 50, 50], dataset.tubal_rank: 8, sampling.oversampling: 2}
    - {label: "n 50, r 10", dataset.shape: [50, 50, 50], dataset.tubal_rank: 10, sampling.oversampling: 2}
    - {label: "n 100, r 5", dataset.shape: [100, 100, 100], dataset.tubal_rank: 5, sampling.oversampling: 4}
    - {label: "n 100, r 10", dataset.shape: [100, 100, 100], dataset.tubal_rank: 10, sampling.oversampling: 3}
    - {label: "n 100, r 15", dataset.shape: [100, 100, 100], dataset.tubal_rank: 15, sampling.oversampling: 2}
    - {label: "n 100, r 20", dataset.shape: [100, 100, 100], dataset.tubal_rank: 20, sampling.oversampling: 2}
seed: 1
outputs:
  - {kind: table, metrics: [fraction, rank, test_error, iterations], across: transform}
claims:
  - {says: "Under the Fourier transform, the tensor is recovered.", source: "IJCAI 2018, table 2", kind: at-most, metric: test_error,
    where: &fourier {transform: Fourier, row: ["n 50, r 3", "n 50, r 5", "n 50, r 10", "n 100, r 5", "n 100, r 10", "n 100, r 15"]},
    printed: [3.9e-7, 3.5e-7, 4.1e-7, 1.4e-6, 9.2e-7, 8.4e-7]}
  - {says: Its tubal rank is no more than the true one., source: "IJCAI 2018, table 2", kind: at-most, metric: rank, where: *fourier,
    printed: [3, 5, 10, 5, 10, 15]}
  - {says: "Under the cosine transform, the tensor is recovered.", source: "CVPR 2019, table 1", kind: at-most, metric: test_error,
    where: {transform: cosine}, printed: [3.5e-6, 3.1e-6, 4.2e-6, 3.1e-6, 1.1e-5, 9.9e-6, 6.8e-6, 3.8e-6]}
  - {says: Its tubal rank is no more than the true one., source: "CVPR 2019, table 1", kind: at-most, metric: rank, where: {transform: cosine},
    printed: [3, 5, 8, 10, 5, 10, 15, 20]}
printed_scale: paper
scales:
  paper: {}
  quick: {sweep.row: [*first]}
