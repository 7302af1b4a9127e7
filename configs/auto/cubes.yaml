name: auto/cubes
title: Hyperspectral cubes from a tenth of their entries
caption: geomcg raises its rank to (15, 15, 6), (25, 25, 6), (40, 40, 7) or (65, 65, 7), as far as that fits, so that its best can be picked. Jasper Ridge had no part in the choice of auto's defaults.
dataset: {kind: hyperspectral, name: muufl}
sampling: {fraction: 10%}
solvers:
  - auto
  - {name: auto, label: neighbours, parts: neighbours}
  - {name: geomcg, label: geomcg 15, continuation: true, restart: true, rank: ["min(n, 15)", "min(n, 15)", 6]}
  - {name: geomcg, label: geomcg 25, continuation: true, restart: true, rank: ["min(n, 25)", "min(n, 25)", 6]}
  - {name: geomcg, label: geomcg 40, continuation: true, restart: true, rank: ["min(n, 40)", "min(n, 40)", 7]}
  - {name: geomcg, label: geomcg 65, continuation: true, restart: true, rank: ["min(n, 65)", "min(n, 65)", 7]}
  - {name: halrtc, stop: {tolerance: 1e-4, iterations: 150}}
sweep:
  dataset.name: [muufl, samson, cave-cloth, urban-crop, jasper-ridge]
trials: 1
seed: 1
alone: true
threads: 1
outputs:
  - {kind: table, metrics: [nrmse, test_error, estimated_error, seconds]}
  - {kind: slices, solvers: [auto, neighbours, geomcg 25, halrtc]}
claims:
  - says: auto's NRMSE is at most 0.0165 on MUUFL, 0.0028 on Samson, 0.025 on CAVE cloth and 0.0075 on the URBAN crop.
    kind: at-most
    metric: nrmse
    solvers: auto
    where: {dataset.name: [muufl, samson, cave-cloth, urban-crop]}
    printed: [0.0165, 0.0028, 0.025, 0.0075]
    scale: paper
  - {says: auto has the least error., kind: least, metric: nrmse, solvers: [auto, neighbours, geomcg 15, geomcg 25, geomcg 40, geomcg 65, halrtc]}
  - {says: Its estimate of the error is within a factor of 1.5., kind: at-most, metric: estimate_factor, solvers: auto, printed: 1.5}
  - {says: It takes no longer than geomcg at its highest rank., kind: least, metric: seconds, solvers: [auto, geomcg 65], scale: paper}
scales:
  paper: {}
  quick: {dataset.crop: [1-32, 1-32, 1-30], solvers.geomcg.stop.iterations: 100, alone: false, sweep.dataset.name: [muufl, samson, cave-cloth, urban-crop]}
