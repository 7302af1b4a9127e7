#!/usr/bin/python3
"""Runs one of reference.py's iterations as an external solver: `solver.py METHOD PROBLEM.npz RESULT.npz`.

The fast solvers can then be checked on any problem of any config, from the same start.
"""
import sys
from collections.abc import Iterator

import numpy as np

sys.dont_write_bytecode = True
import reference  # noqa: E402
from reference import Array  # noqa: E402


def iterates(method: str, problem: dict[str, Array]) -> Iterator[Array]:
    b, mask = np.zeros(problem["shape"]), np.zeros(problem["shape"], bool)
    b[tuple(problem["indices"].T)], mask[tuple(problem["indices"].T)] = problem["values"], True
    if method in ("adm", "dr"):
        return {"adm": reference.adm, "dr": reference.douglas_rachford}[method](b, mask)
    start = problem["core"], [problem[f"factor{mode + 1}"] for mode in range(b.ndim)]
    if method == "optimistic-sd":
        return reference.precon_sd(b, mask, *start, optimistic=True)
    return {"geomcg": reference.geomcg, "precon-cg": reference.precon_cg, "precon-sd": reference.precon_sd}[method](b, mask, *start)


def main(method: str, problem_path: str, result_path: str) -> None:
    for x in iterates(method, dict(np.load(problem_path))):
        np.savez(result_path, tensor=x)
        print("lacuna: iterate", flush=True)
        if sys.stdin.readline().strip() != "continue":
            return


if __name__ == "__main__":
    main(*sys.argv[-3:])
