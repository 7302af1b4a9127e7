# Sets every stopping rule and every option of the first release. identities.txt has what that release called these runs.
name: identities
dataset: {kind: synthetic, shape: [6, 7, 8], rank: 2}
sampling: {fraction: 50%}
seed: 7
stop: {iterations: 1}
solvers:
  - {name: geomcg, label: defaults, stop: {iterations: null}}
  - {name: geomcg, label: written defaults, restart: false, stop: {iterations: 1000, tolerance: 1e-12, patience: 5}}
  - {name: geomcg, label: every rule, stop: {tolerance: 1e-3, mse: 1e-7, time: 90s, stagnation: 1e-5, validation: 0.1, patience: 2}}
  - {name: geomcg, label: mse alone, stop: {mse: 1e-12}}
  - {name: geomcg, label: rules turned off, stop: {tolerance: 0, stagnation: 0, mse: 0, validation: 0, time: 0}}
  - {name: geomcg, label: negative stagnation, stop: {stagnation: -2}}
  - {name: geomcg, label: own rank and start, rank: r+1, start: spectral}
  - {name: geomcg, continuation: true, delta: 0.5, final_delta: 1e-4, random_columns: true, restart: true, fixed_rank: true}
  - {name: geomcg, label: penalty, mu: 0.01}
  - {name: precon-cg, continuation: true, delta: 0.5, final_delta: 1e-4, random_columns: true, fixed_rank: true}
  - {name: precon-sd, optimistic: true, fixed_rank: true}
  - {name: euclidean-sd, optimistic: true, scale: 2}
  - {name: precon-sgd, steps: [8, 9.5], decay: 1e-6, fixed_rank: true}
  - {name: tucker-wopt, scale: 1}
  - {name: scaled-gd, step: 0.2, fixed_rank: true}
  - {name: gauss-newton, damping: 0.1, inner_steps: 3, fixed_rank: true}
  - {name: adm, beta: 1, lambda: 3, growth: 1.5, beta_limit: 1e30}
  - {name: adm-inexact, beta: 1, momentum: true}
  - {name: dr, gamma: 1}
  - {name: lrtc, alpha: 1, beta: 2, gamma: 3}
  - {name: halrtc, rho: 0.1, growth: 1.1, rho_limit: 100, weights: [1, 1, 2]}
  - {name: hard, tau: 10, weights: [1, 1, 2]}
  - {name: latent, lambda: 0.1, eta: 2, weights: [1, 1, 2]}
  - {name: matrix, unfolding: 3, tau: 2}
  - {name: tucker-em}
  - {name: als, ridge: 0.01}
  - {name: tecpsgd, components: 3, unit: 2, step: 0.2, lambda: 0.01}
  - {name: olstec, components: 3, unit: 2, forgetting: 0.9, mu: 0.2}
  - {name: auto, parts: [means]}
