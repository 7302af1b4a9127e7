name: auto/tables
title: Traffic counts and laboratory measurements
caption: The number after a solver's name is its rank in every mode, or the mode's size where that is less.
dataset: {kind: file, name: il2}
solvers:
  - auto
  - {name: auto, label: neighbours, parts: neighbours}
  - {name: geomcg, label: geomcg 2, continuation: true, restart: true, rank: 2}
  - {name: geomcg, label: geomcg 3, continuation: true, restart: true, rank: 3}
  - {name: geomcg, label: geomcg 5, continuation: true, restart: true, rank: "min(n, 5)"}
  - {name: geomcg, label: geomcg 8, continuation: true, restart: true, rank: "min(n, 8)"}
  - {name: geomcg, label: geomcg 12, continuation: true, restart: true, rank: "min(n, 12)"}
  - {name: geomcg, label: geomcg 20, continuation: true, restart: true, rank: "min(n, 20)"}
  - {name: als, label: als 3, rank: 3}
  - {name: als, label: als 5, rank: "min(n, 5)"}
  - {name: als, label: als 8, rank: "min(n, 8)"}
  - {name: als, label: als 12, rank: "min(n, 12)"}
  - {name: halrtc, stop: {tolerance: 1e-4}}
  - {name: latent, stop: {tolerance: 1e-4}}
stop: {stagnation: 1e-3, iterations: 300}
sweep:
  dataset.name: [hangzhou-metro, birmingham-parking, kinetic, il2]
  sampling.fraction: [10%, 50%]
sampling: {test_fraction: 40%}
seed: 1
outputs:
  - {kind: table, metrics: [test_error], across: dataset.name}
  - {kind: table, name: estimates, solvers: auto, metrics: [test_error, estimated_error, seconds], across: sampling.fraction}
claims:
  - says: auto has the least error.
    kind: least
    metric: test_error
    solvers: [auto, neighbours, geomcg 2, geomcg 3, geomcg 5, geomcg 8, geomcg 12, geomcg 20, als 3, als 5, als 8, als 12, halrtc, latent]
  - {says: Its estimate of the error is within a factor of 1.5., kind: at-most, metric: estimate_factor, solvers: auto, printed: 1.5}
scales:
  paper: {}
  quick: {sweep.dataset.name: [birmingham-parking], sweep.sampling.fraction: [10%]}
