name: auto/scans
title: An MRI volume and a video
caption: geomcg raises its rank to a share of each mode's size.
dataset: {kind: file, name: colin27}
solvers:
  - auto
  - {name: auto, label: neighbours, parts: neighbours}
  - {name: geomcg, label: geomcg n/8, continuation: true, restart: true, rank: round(n/8)}
  - {name: geomcg, label: geomcg n/4, continuation: true, restart: true, rank: round(n/4)}
  - {name: geomcg, label: geomcg n/2, continuation: true, restart: true, rank: round(n/2)}
  - {name: halrtc, stop: {tolerance: 1e-4, iterations: 100}}
stop: {stagnation: 1e-3, iterations: 300}
sweep:
  dataset.name: [colin27, hall-50]
  sampling.fraction: [10%, 50%]
sampling: {test_count: 100000}
seed: 1
outputs:
  - {kind: table, metrics: [test_error, estimated_error, seconds], across: sampling.fraction}
  - {kind: slices, solvers: [auto, neighbours, geomcg n/4, halrtc]}
claims:
  - {says: auto has the least error., kind: least, metric: test_error, solvers: [auto, neighbours, geomcg n/8, geomcg n/4, geomcg n/2, halrtc]}
  - {says: Its estimate of the error is within a factor of 1.5., kind: at-most, metric: estimate_factor, solvers: auto, printed: 1.5}
scales:
  paper: {}
  quick: {dataset.crop: [61-100, 61-100, 21-44], sampling.test_count: 10000, sweep.sampling.fraction: [10%]}
