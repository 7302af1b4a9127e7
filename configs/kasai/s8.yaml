name: kasai/s8
title: "Case S8: medium tensors"
caption: >
  The preconditioner gains most at the lowest oversampling. With plenty of samples the two methods are close.
dataset: {kind: synthetic, shape: [500, 500, 500], distribution: uniform}
solvers:
  - {name: precon-cg, label: preconditioned CG, fixed_rank: true}
  - {name: geomcg, label: geomCG, fixed_rank: true, restart: true}  # as its authors released it
start: uniform-raw
stop: {mse: 1e-12, iterations: 250}
success: {metric: mse, below: 1e-12}
sweep:
  dataset.rank: [5, 10, 15]
  dataset.shape: [500, 1000, 1500]
  sampling.oversampling: [10, 20, 30, 40]
trials: 5
outputs:
  - {kind: sweep, name: seconds, x: sampling.oversampling, y: seconds}
  - {kind: sweep, name: iterations, x: sampling.oversampling, y: iterations}
  - {kind: table, metrics: [seconds, success], across: sampling.oversampling}
claims:
  - says: geomCG's time over preconditioned CG's, at oversampling 10.
    source: supplement, case S8, read off the plots
    kind: ratio
    metric: seconds
    solvers: [geomCG, preconditioned CG]
    where: {sampling.oversampling: 10}
    printed: [1.9, 1.7, 2.1, 3.8, 3.9, 3.4, 7.3, 6.5, 7.2]
    cause: >
      The printed times include the cost of an iteration. In the authors' codes geomCG's costs 1.4 to 1.7 times the
      other's; here both run on the same kernels, and cost about the same. The rest is the plateau, whose length varies
      severalfold from trial to trial.
  - says: geomCG's time over preconditioned CG's, at oversampling 20.
    source: supplement, case S8, read off the plots
    kind: ratio
    metric: seconds
    solvers: [geomCG, preconditioned CG]
    where: {sampling.oversampling: 20}
    printed: [1.1, 1.2, 1.2, 1.4, 1.3, 1.2, 1.6, 1.4, 1.4]
    cause: >
      The printed times include the cost of an iteration. In the authors' codes geomCG's costs 1.4 to 1.7 times the
      other's; here both run on the same kernels, and cost about the same. From oversampling 20 on, geomCG often needs
      fewer iterations, and then that cost was the whole lead.
  - says: At rank 15 and oversampling 10, preconditioned CG converges in every run.
    source: supplement, case S8
    kind: successes
    solvers: preconditioned CG
    where: {dataset.rank: 15, sampling.oversampling: 10}
    printed: 5
    out_of: 5
  - says: At rank 15 and oversampling 10, geomCG converges in about two runs of five.
    source: supplement, case S8, read off the plots
    kind: successes
    solvers: geomCG
    where: {dataset.rank: 15, sampling.oversampling: 10}
    printed: [2, 3, 1]
    out_of: 5
    cause: >
      A run converges if its plateau ends before the limit of 250 iterations, which is a matter of chance. Two counts of
      five such runs often differ by two.
printed_scale: paper
scales:
  paper: {}
  quick:
    sweep: {dataset.rank: [5, 15], dataset.shape: [500]}
    trials: 3
    fewer_trials: [{where: {dataset.rank: 15, sampling.oversampling: [20, 30, 40]}, trials: 0}]
