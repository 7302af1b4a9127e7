name: published/airplane
title: A colour picture from a tenth of its entries, under the mask of GLSKF
caption: The picture, the mask and the PSNR are those of M. Lei and L. Sun's notebook for GLSKF.
dataset: {name: airplane}
sampling: {mask: published}
solvers:
  - {name: tnn, stop: &enough {tolerance: 1e-4}}
  - {name: t-ctv, transform: cosine, stop: *enough}
  - auto
seed: 1
outputs:
  - {kind: table, metrics: [psnr, ssim, seconds], mark_best: true}
  - {kind: slices}
claims:
  - {says: auto's PSNR is at least that of GLSKF., kind: at-least, metric: psnr, solvers: auto, expected: 28.11}
printed_scale: paper
scales:
  paper: {}
  quick: {dataset.crop: [241-272, 241-272], sampling.fraction: 10%}
