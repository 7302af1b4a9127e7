name: kasai/online-hall
title: "Case O, table A.1: online completion of a surveillance video"
caption: >
  The online method levels off in fewer passes than the batch one, at the same error. TeCPSGD and OLSTEC fit a CP model,
  with our defaults, since the paper prints none. It gives no scale either, so errors are compared as ratios.
dataset: {kind: file, name: airport-hall, normalize: max, rank: 5}
sampling: {fraction: 2%}
solvers:
  - {name: precon-sgd, label: online, steps: [30, 40, 50, 60, 70], fixed_rank: true}
  - {name: precon-sd, label: batch, fixed_rank: true}
  - {name: tecpsgd, label: TeCPSGD}
  - {name: olstec, label: OLSTEC}
stop: {iterations: 100}
trials: 5
outputs:
  - {kind: convergence, metrics: [mse, test_mse], x_label: passes over the frames}
  - {kind: table, metrics: [mse, test_mse, seconds]}
  - {kind: slices}
claims:
  - says: The online method has a lower test MSE than TeCPSGD, and TeCPSGD than OLSTEC.
    source: case O, table A.1
    kind: ordering
    metric: test_mse
    solvers: [online, TeCPSGD, OLSTEC]
  - says: OLSTEC's test MSE over the online method's.
    source: case O, table A.1
    kind: ratio
    metric: test_mse
    solvers: [OLSTEC, online]
    printed: 1.1
  - says: The batch method's test MSE over the online method's.
    source: case O, table A.1
    kind: ratio
    metric: test_mse
    solvers: [batch, online]
    printed: 1
printed_scale: paper
scales:
  paper: {}
  abridged: {trials: 1}
  quick:
    dataset: {simulated_shape: [144, 176, 40]}
    stop: {iterations: 50}
    trials: 1
