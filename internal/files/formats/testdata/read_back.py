"""Check that NumPy, SciPy and nibabel find the fixtures' contents in the files that the tests wrote from them."""

import sys
from pathlib import Path

import nibabel
import numpy as np
import scipy.io
from numpy.testing import assert_array_equal as equal

given, written = map(Path, sys.argv[1:])

want = np.load(given / "version2.npy")
equal(np.load(written / "a.npy"), want)
equal(scipy.io.loadmat(written / "a.mat")["data"], want)
equal(nibabel.load(written / "a.nii").get_fdata(), want)
equal(np.fromfile(written / "a.bil", "<f8").reshape(3, 5, 4).transpose(0, 2, 1), want)
for rows in np.loadtxt(written / "a.tns"), np.genfromtxt(written / "a.csv", delimiter=",", skip_header=1):
    got = np.full(want.shape, np.nan)
    got[tuple(rows[:, :3].T.astype(int) - 1)] = rows[:, 3]
    equal(got, want)

want = np.load(given / "several.npz")["cube"]
equal(np.load(written / "named.npz")["cube"], want)
equal(scipy.io.loadmat(written / "named.mat")["cube"], want)

STORAGE = {"datatype", "bitpix", "vox_offset", "scl_slope", "scl_inter", "magic", "eol_check"}
for source, output in (("scaled.nii", "scaled.nii.gz"), ("big.nii.gz", "big.hdr"), ("second.nii", "second.nii"),
                       ("pair.hdr", "pair.nii"), ("pair2.img", "pair2.img")):
    before, after = nibabel.load(given / source), nibabel.load(written / output)
    equal(after.get_fdata(), before.get_fdata())
    equal(after.affine, before.affine)
    assert [e.get_content() for e in after.header.extensions] == [b"kept"], output
    for key in set(before.header) - STORAGE:
        equal(after.header[key], before.header[key], key)
assert nibabel.load(written / "long.nii").shape == (40000, 1)

# Rows run down 0.5 mm apart, columns run back 0.75 mm apart, and slices run right 2 mm apart.
equal(nibabel.load(written / "series.nii.gz").affine, [[0, 0, 2, -10], [0, -0.75, 0, -20], [-0.5, 0, 0, 30], [0, 0, 0, 1]])

model, plain = np.load(written / "model.npz"), np.load(given / "model.npz")
assert model.files == ["core", "factor1", "factor2", "factor3"]
for key in model.files:
    equal(model[key], plain[key])

arrays = np.load(written / "arrays.npz")
assert arrays["counts"].dtype == np.int64 and list(arrays["counts"]) == [-1, 5]
assert arrays["scalar"].shape == () and arrays["scalar"] == 0.5
