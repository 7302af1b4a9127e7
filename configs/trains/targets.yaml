name: trains/targets
title: Four tensors of order 10 and 20, without a rank
caption: >-
  The PDE has algebraic decay and 100 points a mode; its mean alone has an error of 7e-3. The cone exp(−‖x‖) and the
  random train of rank 4 have 20 points a mode. Only the train's modes are not smooth.
solvers: [auto]
sweep:
  problem:
    - {label: "PDE, order 10", dataset: {kind: pde, decay: algebraic, shape: 100, modes: 10}, sampling.count: 5000}
    - {label: "PDE, order 20", dataset: {kind: pde, decay: algebraic, shape: 100, modes: 20}, sampling.count: 10000}
    - {label: cone, dataset: {expression: "exp(-norm(x))", shape: 20, modes: 10}, sampling.count: 20000}
    - {label: random train, dataset: {family: tt, rank: 4, shape: 20, modes: 10}, sampling.oversampling: 20}
trials: 5
seed: 1
threads: 1
outputs:
  - {kind: table, metrics: [test_error, estimated_error, estimate_factor, rank, seconds, peak_memory]}
claims:
  - {says: The PDE of order 10 is found to 1e-6., kind: at-most, metric: test_error, where: {problem: "PDE, order 10"}, expected: 1e-6, scale: paper}
  - {says: The PDE of order 20 is found to 1e-5., kind: at-most, metric: test_error, where: {problem: "PDE, order 20"}, expected: 1e-5, scale: paper}
  - {says: The cone is found to 1e-4., kind: at-most, metric: test_error, where: {problem: cone}, expected: 1e-4, scale: paper}
  - {says: The random train is found to 1e-8., kind: at-most, metric: test_error, where: {problem: random train}, expected: 1e-8, scale: paper}
  - says: The estimate of the error is within a factor of 2.
    kind: at-most
    metric: estimate_factor
    expected: 2
    scale: paper
    cause: >-
      On the cone, one entry near the tip often makes up half of the squared error, among the test entries and the
      held-out samples alike. The run warns of that.
scales:
  paper: {}
  quick:
    sweep.problem:
      - {label: "PDE, order 10", dataset: {kind: pde, decay: algebraic, shape: 100, modes: 10}, sampling.count: 150}
      - {label: random train, dataset: {family: tt, rank: 2, shape: 10, modes: 10}, sampling.oversampling: 20}
    title: Two tensors of order 10, without a rank
    caption: The PDE with algebraic decay from only 150 samples, and a random train of rank 2. The paper scale has four larger problems.
    trials: 1
