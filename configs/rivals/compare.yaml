name: rivals/compare
title: auto beside today's rivals, each tuned
caption: >-
  Each rival chooses its settings in each trial, on a tenth of the samples, and its time counts that. The data are crops of about
  30,000 entries, of which a fifth is observed.
dataset: {kind: file}
sampling: {fraction: 20%, test_fraction: 80%}
solvers:
  - auto
  - {name: halrtc, stop: &enough {tolerance: 1e-4, iterations: 200}, tune: {weights: [[1, 1, 1], [1, 1, 0.001], [1, 1, 3], [1, 1, 10]]}}
  - {name: lrtc-tnn, stop: *enough, tune: {theta: [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5]}}
  - {name: tnn, stop: *enough, tune: {transform: [fourier, cosine]}}
  - {name: t-ctv, stop: *enough, tune: {transform: [fourier, cosine], modes: [[1, 2], [1, 2, 3]]}}
  - name: tmac
    stop: *enough
    tune:
      - {rank: 2}
      - {rank: 3}
      - {rank: "min(n, 5)"}
      - {rank: "min(n, 8)"}
      - {rank: "min(n, 12)"}
      - {rank: 1, adjust: increase, max_rank: 5}
      - {rank: 1, adjust: increase, max_rank: 10}
      - {rank: 1, adjust: increase, max_rank: 20}
      - {rank: 1, adjust: increase, max_rank: 40}
  - {name: dineof, tune: {time_mode: [1, 2, 3]}}
sweep:
  data:
    - {label: colour image, dataset.name: airplane, dataset.crop: [207-306, 207-306], dataset.peak: 255}
    - {label: cube, dataset.name: jasper-ridge, dataset.crop: [31-70, 31-70, 1-20]}
    - {label: video, dataset.name: hall-24, dataset.crop: [55-90, 71-106]}
    - {label: traffic, dataset.name: hangzhou-metro, dataset.crop: [1-12, all, all], dataset.missing: 0}
trials: 3
seed: 1
threads: 1
outputs:
  - {kind: table, metrics: [test_error, seconds], versus: auto, mark_best: true}
  - {kind: table, name: pictures, metrics: [psnr, ssim], where: {data: [colour image, cube, video]}, across: data, mark_best: true, hide_spread: true}
  - {kind: table, name: traffic, metrics: [mape, rmse, mae], where: {data: traffic}, mark_best: true, hide_spread: true}
claims:
  - {says: auto has the least error., kind: least, metric: test_error, solvers: [auto, halrtc, lrtc-tnn, tnn, t-ctv, tmac, dineof]}
printed_scale: paper
scales:
  paper: {}
  quick:
    trials: 1
    sweep.data:
      - {label: colour image, dataset.name: airplane, dataset.crop: [245-268, 245-268], dataset.peak: 255}
      - {label: traffic, dataset.name: hangzhou-metro, dataset.crop: [1-8, 1-10, 25-48], dataset.missing: 0}
