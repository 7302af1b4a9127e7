"""Lets a Python function be a solver. This is the program's side of the protocol in docs/external.md."""
import math
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._kinds import Array

PROTOCOL = 1


@dataclass(frozen=True)
class Problem:
    """What a method is given. It never gets the truth or the test entries."""

    shape: tuple[int, ...]
    indices: Array
    """The positions of the samples, a row for each, counting from 0."""
    values: Array
    rank: tuple[int, ...] | None
    """The config's rank, if it has one."""
    start: Any
    """With a rank, the start that Lacuna's solvers get, in the form in which a method yields such a model."""
    seed: int
    threads: int
    tolerance: float
    iterations: int
    seconds: float
    """The time limit, which is infinite if there is none. Lacuna applies the limits, so a method need not."""

    @property
    def where(self) -> tuple[Array, ...]:
        """The positions as an index, for `x[problem.where] = problem.values`."""
        return tuple(self.indices.T)

    def dense(self, missing: float = math.nan) -> Array:
        """Returns a new array with the samples, and this value elsewhere."""
        x = np.full(self.shape, float(missing))
        x[self.where] = self.values
        return x


Method = Callable[[Problem], Any]


def serve(method: Method) -> None:
    """Makes this script a solver, for a config's `{name: external, command: [python3, mine.py]}`.

    `method(problem)` yields its iterates, or returns its only one. Each is an array with every entry; a Tucker model
    `(core, factors)`; a CP model `(weights, factors)`; a tensor train, as a list of its cores; or a dict with the
    arrays of a result file. Only the time inside the method counts.
    """
    if len(sys.argv) < 3 or not sys.argv[-2].endswith(".npz"):
        sys.exit(f"this script is a solver for `lacuna run`: list it as {{name: external, command: [python3, {sys.argv[0]}]}}")
    problem_path, result_path = sys.argv[-2:]
    problem = read_problem(problem_path)
    # The method may print, or even replace the streams.
    replies, announcements = sys.stdin, sys.stdout
    for iterate, seconds in timed(method, problem):
        np.savez(result_path, **{"own_seconds": seconds, **result_arrays(iterate)})
        print("lacuna: iterate", file=announcements, flush=True)
        if replies.readline().strip() != "continue":
            return


def timed(method: Method, problem: Problem) -> Iterator[tuple[Any, float]]:
    """Yields each iterate with the seconds spent in the method so far."""
    seconds, resumed = 0.0, time.perf_counter()
    iterates = method(problem)
    for iterate in iterates if isinstance(iterates, Iterator) else [iterates]:
        seconds += time.perf_counter() - resumed
        yield iterate, seconds
        resumed = time.perf_counter()


def read_problem(path: str) -> Problem:
    with np.load(path) as archive:
        arrays = dict(archive)
    if arrays["protocol"] != PROTOCOL:
        sys.exit(f"lacuna speaks protocol {arrays['protocol']}, and this package {PROTOCOL}: install them together")
    return Problem(
        shape=tuple(arrays["shape"].tolist()), indices=arrays["indices"], values=arrays["values"],
        rank=tuple(arrays["rank"].tolist()) if "rank" in arrays else None, start=model_of(arrays),
        seed=int(arrays["seed"]), threads=int(arrays["threads"]), tolerance=float(arrays["tolerance"]),
        iterations=int(arrays["iterations"]), seconds=float(arrays["seconds"]),
    )


def model_of(arrays: Mapping[str, Array]) -> Any:
    modes = range(1, len(arrays["shape"]) + 1)
    if "core1" in arrays:
        return [arrays[f"core{mode}"] for mode in modes]
    if "factor1" in arrays:
        return arrays["core" if "core" in arrays else "weights"], [arrays[f"factor{mode}"] for mode in modes]
    return None


def result_arrays(iterate: Any) -> Mapping[str, Any]:
    if isinstance(iterate, Mapping):
        return iterate
    if hasattr(iterate, "__array__"):
        return {"tensor": np.asarray(iterate)}
    # TensorLy's models are no tuples, but unpack as these do.
    parts = list(iterate) if hasattr(iterate, "__iter__") else []
    if len(parts) == 2 and isinstance(parts[1], list | tuple):
        first, factors = parts
        return {"weights" if np.ndim(first) == 1 else "core": first, **{f"factor{mode}": f for mode, f in enumerate(factors, 1)}}
    if parts and all(np.ndim(core) == 3 for core in parts):
        return {f"core{mode}": core for mode, core in enumerate(parts, 1)}
    sys.exit(f"an iterate must be an array, (core, factors), (weights, factors) or a list of cores, not {type(iterate).__name__}")
