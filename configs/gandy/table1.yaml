name: gandy/table1
title: "Table 1: recovery of random tensors"
caption: >
  The convex methods need no rank. The N-way toolbox's method is faster when it is told the true rank (E), and can miss the
  tensor when told one more (IM). The printed β = 1 is in the data's units, so the iterations grow with the tensor's norm,
  and that hangs on how the factors are drawn, which the paper does not say. The paper's error is on the whole tensor,
  ours on unobserved entries.
dataset: {kind: synthetic, core: gaussian}
readings:  # the paper gives the distribution of the core alone
  - {label: orthonormal factors, dataset.factors: orthonormal}
  - {label: uniform factors, dataset.factors: uniform}
  - {label: Gaussian factors, dataset.factors: gaussian}
solvers:  # the printed λ = Nβ and factors of 2 are also our defaults
  - {name: adm-inexact, label: ADM-TR (IE), beta: 1, momentum: true}
  - {name: dr, label: DR-TR, gamma: 1, stop: {tolerance: 1e-8}}
  - {name: adm, label: ADM-TR (E), beta: 1, beta_limit: 1e30}  # β keeps doubling, as printed
  - {name: tucker-em, label: N-way-E}
  - {name: tucker-em, label: N-way-IM, rank: r+1, stop: {iterations: 300}}
# The paper prints no rule for stopping. Ours runs past the printed errors, and a claim counts the iterations up to them.
stop: {tolerance: 1e-10, iterations: 2000}
success: {below: 1e-3}
sweep:
  case:
    - {label: "20⁵, rank 2, 20%", dataset.shape: [20, 20, 20, 20, 20], dataset.rank: 2, sampling.fraction: 20%}
    - {label: "20⁵, rank 2, 30%", dataset.shape: [20, 20, 20, 20, 20], dataset.rank: 2, sampling.fraction: 30%}
    - {label: "50⁴, rank 4, 40%", dataset.shape: [50, 50, 50, 50], dataset.rank: 4, sampling.fraction: 40%}
    - {label: "20×30×40, rank 2, 60%", dataset.shape: [20, 30, 40], dataset.rank: 2, sampling.fraction: 60%}
trials: 10  # our choice: the paper has one instance of each case
fewer_trials: [{where: {case: &large ["20⁵, rank 2, 20%", "20⁵, rank 2, 30%", "50⁴, rank 4, 40%"]}, trials: 3}]
outputs:
  - {kind: table, metrics: [test_error, iterations, iterations_to_accuracy, seconds, success]}
  - {kind: convergence, y: test_error, x_scale: linear, columns: 4}
claims:
  - says: All but N-way-IM end with an error below 1e-3.
    source: section 6, table 1
    kind: at-most
    metric: test_error
    solvers: [ADM-TR (IE), DR-TR, ADM-TR (E), N-way-E]
    printed: 1e-3
    cause: >
      Inexact ADM is still falling at the printed limit of 2000 iterations, and slows down each time that β doubles. It
      doubles whenever a subproblem counts as solved, and the rule for that is ours. With a growth of 1.1 in place of the
      printed 2, the error ends at 3.5e-4 on 20⁵ at 20%.
  - says: N-way-IM does not recover the tensor.
    source: table 1
    kind: magnitude
    one_instance: true
    metric: test_error
    solvers: N-way-IM
    printed: [0.022, 0.017, 0.0085, 0.12]
    cause: >
      None was found. On the large tensors our error varies by many decades between instances, and most of them are
      recovered. The paper stopped sooner than our 300 iterations, but at its counts our error is already the lower in
      26 runs of 27.
  - says: Exact ADM converges faster than the two other convex methods (in time, to 1e-3).
    source: section 6
    kind: least
    metric: seconds_to_accuracy
    solvers: [ADM-TR (E), DR-TR, ADM-TR (IE)]
    cause: >
      On 20×30×40, ADM and Douglas–Rachford need about as many iterations to 1e-3, at about the same cost, so a busy
      machine can change their order. Our Douglas–Rachford needs far fewer iterations than the paper's.
  - says: With the true rank, the N-way method is faster still.
    source: section 6
    kind: ordering
    metric: seconds_to_accuracy
    solvers: [N-way-E, ADM-TR (E)]
  - says: More samples take fewer iterations.
    source: section 6
    kind: falls
    metric: iterations_to_accuracy
    solvers: [DR-TR, ADM-TR (E), N-way-E]
    along: case
    where: {case: ["20⁵, rank 2, 20%", "20⁵, rank 2, 30%"]}
  - says: The error at which inexact ADM ends.
    source: table 1
    kind: magnitude
    one_instance: true
    metric: test_error
    solvers: ADM-TR (IE)
    printed: [2.54e-4, 5.3e-4, 1.9e-4, 6.2e-4]
    cause: >
      The paper does not say when a subproblem counts as solved, and so how fast β and λ rise. That decides this error:
      with a growth of 1.1 in place of the printed 2, ours ends at about 3e-4 on both 20×30×40 and 20⁵ at 20%. The paper,
      too, says that it varies a lot.
  - {says: "The iterations of ADM-TR (E) to 1.89e-7, on 20⁵, rank 2, 20%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 1.89e-7, solvers: ADM-TR (E), where: {case: "20⁵, rank 2, 20%"}, printed: 598}
  - {says: "The iterations of ADM-TR (E) to 7.8e-8, on 20⁵, rank 2, 30%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 7.8e-8, solvers: ADM-TR (E), where: {case: "20⁵, rank 2, 30%"}, printed: 386,
     cause: &norm "The count grows with the tensor's norm, which the paper does not give. The printed one lies between
       ours with orthonormal factors and with uniform ones."}
  - {says: "The iterations of ADM-TR (E) to 3.8e-8, on 50⁴, rank 4, 40%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 3.8e-8, solvers: ADM-TR (E), where: {case: "50⁴, rank 4, 40%"}, printed: 259}
  - {says: "The iterations of ADM-TR (E) to 2.0e-9, on 20×30×40, rank 2, 60%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 2.0e-9, solvers: ADM-TR (E), where: {case: "20×30×40, rank 2, 60%"}, printed: 205}
  - {says: "The iterations of DR-TR to 1.06e-5, on 20⁵, rank 2, 20%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 1.06e-5, solvers: DR-TR, where: {case: "20⁵, rank 2, 20%"}, printed: 1663,
     cause: "None was found. Our count is below the printed one with both orthonormal and uniform factors."}
  - {says: "The iterations of DR-TR to 1.1e-5, on 20⁵, rank 2, 30%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 1.1e-5, solvers: DR-TR, where: {case: "20⁵, rank 2, 30%"}, printed: 619, cause: *norm}
  - {says: "The iterations of DR-TR to 1.1e-5, on 50⁴, rank 4, 40%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 1.1e-5, solvers: DR-TR, where: {case: "50⁴, rank 4, 40%"}, printed: 624, cause: *norm}
  - {says: "The iterations of DR-TR to 2.0e-6, on 20×30×40, rank 2, 60%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 2.0e-6, solvers: DR-TR, where: {case: "20×30×40, rank 2, 60%"}, printed: 627,
     cause: "None was found. No reading comes near the printed count, and neither does a slower or faster rise of λ:
       with orthonormal factors, a growth from 1.05 to 8 gives 147 to 265 iterations."}
  - {says: "The iterations of N-way-E to 2.8e-6, on 20⁵, rank 2, 20%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 2.8e-6, solvers: N-way-E, where: {case: "20⁵, rank 2, 20%"}, printed: 61}
  - {says: "The iterations of N-way-E to 2.0e-6, on 20⁵, rank 2, 30%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 2.0e-6, solvers: N-way-E, where: {case: "20⁵, rank 2, 30%"}, printed: 40}
  - {says: "The iterations of N-way-E to 8.0e-7, on 50⁴, rank 4, 40%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 8.0e-7, solvers: N-way-E, where: {case: "50⁴, rank 4, 40%"}, printed: 28}
  - {says: "The iterations of N-way-E to 1.7e-6, on 20×30×40, rank 2, 60%.", source: table 1, kind: number, one_instance: true,
     metric: iterations_to_accuracy, accuracy: 1.7e-6, solvers: N-way-E, where: {case: "20×30×40, rank 2, 60%"}, printed: 26}
printed_scale: paper
scales:
  paper: {}
  abridged:
    fewer_trials:
      - {where: {case: *large}, trials: 3}
      - {solvers: ADM-TR (IE), where: {case: *large}, trials: 1}
      - {solvers: ADM-TR (IE), where: {case: *large, reading: &others [uniform factors, Gaussian factors]}, trials: 0}
      - {solvers: &exact [DR-TR, ADM-TR (E)], where: {case: *large, reading: *others}, trials: 1}
      - {solvers: *exact, where: {case: "50⁴, rank 4, 40%", reading: Gaussian factors}, trials: 0}
  quick:
    fewer_trials: [{solvers: [ADM-TR (IE), DR-TR, ADM-TR (E), N-way-IM], where: {case: *large}, trials: 0}]
    trials: 3
