"""Runs an experiment."""
import functools
import inspect
import json
import math
import os
import pickle
import sys
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._options import FilePath, duration, flag, reword, settings, to_json, truth, whole
from ._program import REFUSED, LacunaWarning, call
from ._shipping import ship

if TYPE_CHECKING:
    import pandas

# The folder in the output folder that holds the methods. Runs on a cluster read them from there.
METHODS = ".methods"


def run(
    config: Mapping[str, Any] | FilePath, *, out: FilePath = "out", set: Mapping[str, Any] | None = None,
    solvers: Sequence[str] | None = None, scale: str | None = None, data: FilePath | None = None,
    jobs: int | None = None, threads: int | None = None,
    retry_failed: bool = False, rerun_outdated: bool = False, rerun: bool = False,
    backend: str | None = None, detach: bool = False, partition: str | None = None, account: str | None = None,
    time: float | str | timedelta | None = None, memory: str | None = None, cpus: int | None = None, batch: int | None = None,
    quiet: bool = False,
) -> "pandas.DataFrame":
    """Does the runs of an experiment that `out` lacks, and returns a row for each run and a column for each field.

    The config is a YAML file, or a dict with the same keys. Among a dict's solvers, a function can stand for a name: see
    `lacuna.serve` for what it yields. The other arguments are the flags of `lacuna run`.

    Raises ValueError if the config is refused. Runs that fail are rows with their reasons, and a LacunaWarning.
    """
    try:
        import pandas
    except ImportError:
        raise ImportError("lacuna.run returns a DataFrame, so it needs pandas: pip install pandas") from None

    options: dict[str, tuple[Any, Any]] = {
        "out": (out, os.fspath), "solvers": ([solvers] if isinstance(solvers, str) else solvers, quoted_list),
        "scale": (scale, str), "data": (data, os.fspath), "jobs": (jobs, whole), "threads": (threads, whole),
        "retry_failed": (retry_failed, truth), "rerun_outdated": (rerun_outdated, truth), "rerun": (rerun, truth),
        "backend": (backend, str), "detach": (detach, truth), "partition": (partition, str), "account": (account, str),
        "time": (time, duration), "memory": (memory, str), "cpus": (cpus, whole), "batch": (batch, whole),
    }
    words = [flag(name, value, spell) for name, (value, spell) in options.items() if value is not None] + settings(set)
    if isinstance(config, Mapping):
        path, text = "-", to_json(with_commands(config, Path(out, METHODS).absolute()))
    else:
        path, text = os.path.join(os.curdir, config) if os.fspath(config) == "-" else os.fspath(config), ""

    doubts = []

    def watch(line: str) -> None:
        if ": warning: " in line:
            doubts.append(line.replace(": warning: ", ": ", 1))
        elif not quiet:
            print(line, file=sys.stderr, flush=True)

    with tempfile.TemporaryDirectory(prefix="lacuna-") as name:
        reworded = functools.partial(reword, folder=Path(name), keywords=[*options, "set"])
        outcome = call(["run", *words, "--json", "--", path], Path(name), quiet, text, watch)
    # With records, a failure is that of some runs, and the others are still worth having.
    if outcome.status == REFUSED or not outcome.output:
        outcome.check(reworded)
    records = [json.loads(line) for line in outcome.output.split("\n") if line]
    failures = [f"{r['label']}: {r.get('reason')}" for r in records if r["status"] == "failed"]
    if outcome.status != 0:
        doubts.append("; the first is ".join([outcome.error, *failures[:1]]))
    for doubt in doubts + outcome.warnings:
        warnings.warn(reworded(doubt), LacunaWarning, stacklevel=2)
    return pandas.DataFrame(map(row_of, records))


def quoted_list(names: Sequence[str]) -> str:
    return ",".join('"' + name.replace('"', '""') + '"' for name in names)


def row_of(record: dict[str, Any]) -> dict[str, Any]:
    """Gives each swept key a column of its own, as `lacuna export --format csv` does."""
    row = {"experiment": record["experiment"]}
    for key, value in (record["point"] or {}).items():
        row["point." + key if key in record else key] = value
    row.update({name: math.nan if value is None else value for name, value in record.items()})
    row.setdefault("reason", "")
    return row


def with_commands(config: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Returns the config with an external solver in place of each function."""
    if not isinstance(config.get("solvers"), list | tuple):
        return dict(config)
    return {**config, "solvers": [with_command(solver, folder) for solver in config["solvers"]]}


def with_command(solver: Any, folder: Path) -> Any:
    """The keys beside a function that name its parameters are passed to it, and the others are the solver's."""
    keys = dict(solver) if isinstance(solver, Mapping) else {"name": solver}
    method = keys.get("name")
    if not callable(method):
        return solver
    parameters = {name: keys.pop(name) for name in list(inspect.signature(method).parameters)[1:] if name in keys}
    label = getattr(getattr(method, "func", method), "__name__", type(method).__name__)
    label += "".join(f" {name}={value}" for name, value in parameters.items())
    try:
        path = ship(functools.partial(method, **parameters), folder)
    except (pickle.PicklingError, TypeError, AttributeError, ValueError) as error:
        raise ValueError(f"the solver {label} cannot be sent to another process: {error}") from None
    return {"label": label, **keys, "name": "external", "command": [sys.executable, "-m", "lacuna._worker", str(path)]}
