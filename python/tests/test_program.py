import io
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import lacuna
from lacuna import _program

# The solver has no line search, so it cannot stall and end before the signal comes.
ENDLESS = """
import numpy as np, lacuna, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
x = np.random.default_rng(1).normal(size=(30, 30, 30))
x[0, 0, 0] = np.nan
lacuna.complete(x, solver="precon-sgd", rank=5, iterations=10**9, set={"stop.stagnation": 0}, threads=1, picture="a.png")
"""


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("send", [os.kill, getattr(os, "killpg", None)])
def test_an_interruption_ends_the_child_and_leaves_no_file(scratch, send):
    python = subprocess.Popen([sys.executable, "-c", ENDLESS], start_new_session=True, stderr=subprocess.PIPE, text=True)
    try:
        while python.poll() is None and not list(scratch.glob("*/stdout")):
            time.sleep(0.05)
        time.sleep(0.5)
        send(python.pid, signal.SIGINT)
        assert "KeyboardInterrupt" in python.communicate(timeout=60)[1]
        with pytest.raises(ProcessLookupError):
            os.killpg(python.pid, 0)
    except BaseException:
        os.killpg(python.pid, signal.SIGKILL)
        raise
    assert os.listdir() == [scratch.name]


def test_progress_is_redrawn_in_a_notebook(holed, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr(_program, "SILENCE_ON_SCREEN", 0)
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    lacuna.complete(holed, solver="olstec", rank=1, time=1, iterations=10**9, tolerance=0, set={"stop.stagnation": 0})
    shown = sys.stderr.getvalue()
    assert "\rolstec, fitting: iteration" in shown and " \r" in shown


def test_a_missing_program_is_explained(holed, monkeypatch):
    monkeypatch.setenv("LACUNA", "no-such-program")
    with pytest.raises(FileNotFoundError, match="no-such-program"):
        lacuna.complete(holed)


def test_it_imports_neither_pandas_nor_xarray():
    code = "import sys, lacuna; lacuna.complete([[1, 2], [2, None]]); print({'pandas', 'xarray'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout.strip() == "set()"


@pytest.mark.skipif(shutil.which("octave-cli") is None, reason="needs Octave")
def test_octave(monkeypatch):
    monkeypatch.setenv("LACUNA", _program.find_program())
    script = Path(__file__).parents[2] / "matlab" / "test_lacuna_complete.m"
    subprocess.run(["octave-cli", "--norc", "--no-history", str(script)], check=True)
