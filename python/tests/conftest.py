import os
import tempfile

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Gives each test a working folder, and a temporary one that it must leave empty."""
    folder = tmp_path / "temporary files"
    folder.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield folder
    assert os.listdir(folder) == []


@pytest.fixture
def truth():
    """A tensor of rank 2."""
    rng = np.random.default_rng(1)
    return np.einsum("ir,jr,kr->ijk", *(rng.normal(size=(n, 2)) for n in (10, 11, 12)))


@pytest.fixture
def holed(truth):
    x = np.where(np.random.default_rng(2).random(truth.shape) < 0.3, np.nan, truth)
    x.flags.writeable = False
    return x
