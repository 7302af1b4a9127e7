import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import lacuna
from lacuna._program import find_program

pytest.importorskip("pandas")

CONFIG = {
    "name": "mine", "dataset": {"kind": "synthetic", "shape": (8, 9, 10), "rank": 1}, "sampling": {"fraction": 0.7},
    "stop": {"tolerance": 1e-8, "iterations": 200},
}


def hard_impute(problem, rank=1):
    x = problem.dense(0).reshape(problem.shape[0], -1)
    while True:
        u, s, v = np.linalg.svd(x, full_matrices=False)
        x = u[:, :rank] * s[:rank] @ v[:rank]
        yield x.reshape(problem.shape)
        x.reshape(problem.shape)[problem.where] = problem.values


def test_a_row_for_each_run():
    config = {**CONFIG, "solvers": ["als", "geomcg"], "sweep": {"sampling.fraction": np.array([0.5, 0.7])}}
    records = lacuna.run(config, set={"trials": 2})
    assert len(records) == 8 and (records.test_error < 1e-5).all()
    assert sorted(set(records["sampling.fraction"])) == [0.5, 0.7] and records.nrmse.dtype == float
    assert lacuna.run(config, set={"trials": 2}).seconds.equals(records.seconds), "the runs were done again"

    Path("other.yaml").write_text("dataset: {kind: synthetic, shape: [5, 6, 7], rank: 1}\nsampling: {fraction: 0.7}\nsolvers: [als, geomcg]")
    assert lacuna.run(Path("other.yaml"), solvers=["als"])[["experiment", "solver"]].values.tolist() == [["other", "als"]]


def test_paths_in_a_dict_are_relative_to_the_working_folder(truth):
    np.save("truth.npy", truth)
    records = lacuna.run({**CONFIG, "dataset": {"kind": "file", "path": Path("truth.npy")}, "solvers": [{"name": "als", "rank": 2}]})
    assert records.test_error[0] < 1e-5


@pytest.mark.parametrize("config, options, message", [
    ({**CONFIG, "solvers": ["asl"]}, {}, "als"),
    ({**CONFIG, "solvers": ["als"], "trails": 3}, {}, "trials"),
    ({**CONFIG, "solvers": ["als"]}, {"detach": True}, "detach= is for backend="),
    ("absent.yaml", {}, "absent.yaml"),
])
def test_a_refusal_is_a_value_error(config, options, message):
    with pytest.raises(ValueError, match=message):
        lacuna.run(config, **options)


def test_a_generator_takes_part_in_a_sweep():
    records = lacuna.run({**CONFIG, "solvers": [hard_impute, {"name": hard_impute, "rank": 2}], "sweep": {"sampling.fraction": [0.7, 0.8]}})
    assert sorted(records.label) == ["hard_impute"] * 2 + ["hard_impute rank=2"] * 2
    plain = records[records.label == "hard_impute"]
    assert (plain.status == "converged").all() and (plain.test_error < 1e-6).all()


@pytest.mark.parametrize("family", ["tucker", "tt", "cp"])
def test_a_model_of_each_family_comes_back_as_it_was_given(family):
    records = lacuna.run({**CONFIG, "solvers": [{"name": lambda problem: problem.start, "family": family, "rank": 2}]})
    first, second = records.trace[0]["residual"]
    assert records.family[0] == family and second == pytest.approx(first)


def test_only_the_time_in_the_method_counts():
    def dozing(problem):
        for level in range(3):
            began = time.perf_counter()
            time.sleep(0.05)
            with open("naps", "a") as file:
                print(time.perf_counter() - began, file=file)
            yield np.full(problem.shape, level)

    slow_start = [sys.executable, "-c", "import sys, numpy; numpy.savez(sys.argv[-1], tensor=numpy.ones((8, 9, 10)))"]
    config = {**CONFIG, "solvers": [dozing, {"name": "external", "label": "silent", "command": slow_start}]}
    records = lacuna.run({**config, "outputs": [{"kind": "table", "metrics": ["seconds"]}]}).set_index("label")
    assert records.details["dozing"]["own_seconds"] == records.seconds["dozing"] >= np.loadtxt("naps").sum()
    table = subprocess.run([find_program(), "report"], check=True, capture_output=True, encoding="utf-8").stdout.splitlines()
    assert [("dozing" in line, "‖" in line) for line in table if "dozing" in line or "silent" in line] == [(True, False), (False, True)]


def test_a_method_that_fails_leaves_the_others():
    def broken(problem):
        yield problem.dense(0)
        raise KeyError("out of ideas")

    with pytest.warns(lacuna.LacunaWarning, match="1 of 2 runs failed.*out of ideas"):
        records = lacuna.run({**CONFIG, "solvers": ["als", broken]})
    assert records.status.tolist() == ["converged", "failed"]


SCRIPT = """
import functools, sys, numpy as np, lacuna
import xml.dom.minidom
print("started")
LEVEL = float(sys.argv[1])
def level(depth):
    return level(depth - 1) if depth else LEVEL * bool(xml.dom.minidom)
def make(scale):
    def mine(problem):
        yield np.full(problem.shape, scale * sum(level(k) for k in [2]))
    return mine
records = lacuna.run({**%r, "solvers": [make(2)]})
print(records.seconds[0], records.residual[0])
""" % CONFIG


def test_a_method_in_a_script_is_run_again_only_if_it_changes():
    def outcome(level, padding=""):
        Path("script.py").write_text(padding + SCRIPT)
        started, seconds, residual = subprocess.run([sys.executable, "script.py", level], check=True, capture_output=True, text=True).stdout.split()
        return seconds, float(residual)

    first = outcome("0")
    assert first[1] == pytest.approx(1)
    assert outcome("0", "# The method has moved down a line.\n") == first
    assert outcome("1")[1] != pytest.approx(1)


def test_a_script_serves_a_yaml_config():
    Path("mine.py").write_text("import lacuna\nlacuna.serve(lambda problem: problem.dense(problem.values.mean()))")
    records = lacuna.run({**CONFIG, "solvers": [{"name": "external", "command": [sys.executable, "mine.py"]}]})
    assert records.iterations[0] == 1 and 0 < records.test_error[0] < 1
    assert "is a solver" in subprocess.run([sys.executable, "mine.py"], capture_output=True, text=True).stderr


def test_what_cannot_be_sent_is_refused():
    with open(os.devnull) as file, pytest.raises(ValueError, match="cannot be sent"):
        lacuna.run({**CONFIG, "solvers": [lambda problem: file.read()]})
