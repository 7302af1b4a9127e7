#!/usr/bin/env python3
"""A solver for Lacuna in NumPy: fill the gaps from the model, improve each factor, and repeat.

Lacuna runs `python3 hooi.py PROBLEM.npz RESULT.npz`. To try your own method, replace `iterates`.
"""
import sys
import time
from collections.abc import Iterator

import numpy as np

Array = np.ndarray


def multiply(x: Array, matrices: list[Array], skip: int = -1) -> Array:
    """Multiplies x by one matrix along each mode."""
    for mode, matrix in enumerate(matrices):
        if mode != skip:
            x = np.moveaxis(np.tensordot(matrix, x, (1, mode)), 0, mode)
    return x


def iterates(indices: Array, values: Array, core: Array, factors: list[Array]) -> Iterator[tuple[Array, list[Array]]]:
    """Yields a core and its factors after each sweep, without end."""
    while True:
        filled = multiply(core, factors)
        filled[tuple(indices.T)] = values
        for mode, rank in enumerate(core.shape):
            projected = multiply(filled, [factor.T for factor in factors], skip=mode)
            unfolding = np.moveaxis(projected, mode, 0).reshape(filled.shape[mode], -1)
            factors[mode] = np.linalg.svd(unfolding, full_matrices=False)[0][:, :rank]
        core = multiply(filled, [factor.T for factor in factors])
        yield core, factors


def main(problem_path: str, result_path: str) -> None:
    problem = np.load(problem_path)
    if "rank" not in problem:
        sys.exit("this method needs a rank")
    names = [f"factor{mode + 1}" for mode in range(len(problem["shape"]))]
    sweeps = iterates(problem["indices"], problem["values"], problem["core"], [problem[n] for n in names])
    seconds, resumed = 0.0, time.perf_counter()
    for core, factors in sweeps:
        seconds += time.perf_counter() - resumed
        np.savez(result_path, core=core, own_seconds=seconds, **dict(zip(names, factors)))
        print("lacuna: iterate", flush=True)
        if sys.stdin.readline().strip() != "continue":
            return
        resumed = time.perf_counter()


if __name__ == "__main__":
    main(*sys.argv[-2:])
