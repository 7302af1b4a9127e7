name: auto/holes
title: Holes that are not scattered entries
caption: Three tenths of a cube are missing, as whole pixels, as patches of single bands, or as patches through all bands.
dataset: {kind: hyperspectral, name: muufl}
sampling: {fraction: 70%}
solvers:
  - auto
  - {name: auto, label: neighbours, parts: neighbours}
  - {name: geomcg, continuation: true, restart: true, rank: [25, 25, 6], stop: {stagnation: 1e-3}}
sweep:
  holes:
    - {label: pixels, sampling.hide: fibres}
    - {label: patches, sampling.hide: blocks, sampling.block: [8, 8, 1]}
    - {label: clouds, sampling.hide: blocks, sampling.block: [6, 6, 72]}
trials: 3
seed: 1
outputs:
  - {kind: table, metrics: [test_error, estimated_error, seconds]}
  - {kind: slices}
claims:
  - {says: auto has the least error., kind: least, metric: test_error, solvers: [auto, neighbours, geomcg]}
scales:
  paper: {}
  quick: {trials: 1, dataset.crop: [1-30, 1-30, all], solvers.geomcg.rank: [12, 12, 4]}
