name: rivals/dineof
title: DINEOF on its own example
caption: >-
  Ten days of sea temperature under clouds, with the settings of the example. DINEOF prints its least RMSE on 2,258 random entries
  that it sets aside, by which it also chooses the number of EOFs. Ours is on as many others, which the solver never sees.
dataset: {name: alboran}
sampling: {count: entries - 2258, test_count: 2258}
solvers: [{name: dineof, time_mode: 1, max_eofs: 5, alpha: 0.01, filter_steps: 3}]
trials: 5
seed: 1
outputs:
  - {kind: table, metrics: [rmse, rank, seconds]}
claims:
  - {says: The RMSE is that of the authors' program., source: DINEOF's SmallExample, kind: number, metric: rmse, printed: 0.4445}
printed_scale: paper
scales:
  paper: {}
  quick: {dataset.crop: [all, 81-120, 131-170], sampling.count: entries - 200, sampling.test_count: 200, trials: 1}
