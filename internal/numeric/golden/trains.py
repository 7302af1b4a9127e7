#!/usr/bin/python3
"""The iterations of tt-cg, tt-als and cp-als, written densely and literally, as an oracle for the fast code.

Every method takes a full array `b`, zero outside the boolean `mask`, and yields its iterates as full arrays.
Nothing here is meant to be fast. Run this file to write trains.json again (needs NumPy).
"""
import itertools
import json
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.linalg import lstsq, norm, qr, svd

Array = np.ndarray
Parts = list[Array]


def full_train(cores: Parts) -> Array:
    x = cores[0]
    for core in cores[1:]:
        x = np.tensordot(x, core, 1)
    return x[0, ..., 0]


def full_cp(factors: Parts) -> Array:
    x = factors[0]
    for factor in factors[1:]:
        x = x[..., None, :] * factor
    return np.asarray(x.sum(-1))


def tt_svd(x: Array, rank: list[int]) -> Parts:
    cores, rest = [], x.reshape(1, -1)
    for n, r in zip(x.shape, rank):
        u, s, vt = svd(rest.reshape(len(rest) * n, -1), full_matrices=False)
        cores.append(u[:, :r].reshape(-1, n, r))
        rest = s[:r, None] * vt[:r]
    return cores + [rest[..., None]]


def jacobian(full: Callable[[Parts], Array], parts: Parts, k: int) -> Array:
    """The tensor is linear in part k. Column j is the tensor with the j-th unit array in that part's place."""
    units = np.eye(parts[k].size).reshape(-1, *parts[k].shape)
    return np.column_stack([full(parts[:k] + [unit] + parts[k + 1:]).ravel() for unit in units])


def project(cores: Parts, z: Array) -> Array:
    """The tangent space is the range of the Jacobian by all the cores."""
    span = np.hstack([jacobian(full_train, cores, k) for k in range(len(cores))])
    return np.reshape(span @ lstsq(span, z.ravel(), rcond=1e-11)[0], z.shape)


def tt_cg(b: Array, mask: Array, cores: Parts) -> Iterator[Array]:
    """Steinlechner's iteration at a fixed rank, without backtracking."""
    rank, x = [core.shape[2] for core in cores[:-1]], full_train(cores)
    eta = old = np.zeros_like(b)
    while True:
        xi = project(cores, mask * x - b)
        if not old.any() or np.vdot(project(cores, old), xi) >= 0.1 * norm(xi) ** 2:
            eta = -xi
        else:
            eta = -xi + (norm(xi) / norm(old)) ** 2 * project(cores, eta)
        alpha = -np.vdot(mask * eta, mask * x - b) / norm(mask * eta) ** 2
        cores, old = tt_svd(x + alpha * eta, rank), xi
        x = full_train(cores)
        yield x


def noise_to_signal(x: Array, b: Array, mask: Array) -> float:
    return float(min(norm(mask * x - b) / norm(b), 1.0) ** 2)


def refit(full: Callable[[Parts], Array], parts: Parts, k: int, b: Array, mask: Array, ridge: float) -> None:
    design = jacobian(full, parts, k)[mask.ravel()]
    normal = design.T @ design + ridge * np.eye(parts[k].size)
    parts[k] = np.linalg.solve(normal, design.T @ b[mask]).reshape(parts[k].shape)


def centred(cores: Parts, centre: int) -> Parts:
    """The same tensor, with the other cores orthogonal towards the centre, in the mean over their modes."""
    cores = list(cores)
    for k in range(centre):
        q, r = qr(cores[k].reshape(-1, cores[k].shape[2]))
        root = np.sqrt(cores[k].shape[1])
        cores[k], cores[k + 1] = root * q.reshape(cores[k].shape), np.tensordot(r / root, cores[k + 1], 1)
    for k in range(len(cores) - 1, centre, -1):
        q, r = qr(cores[k].reshape(len(cores[k]), -1).T)
        root = np.sqrt(cores[k].shape[1])
        cores[k], cores[k - 1] = root * q.T.reshape(cores[k].shape), cores[k - 1] @ r.T / root
    return cores


def tt_als(b: Array, mask: Array, cores: Parts, strength: float) -> Iterator[Array]:
    while True:
        weight = strength * noise_to_signal(full_train(cores), b, mask)
        for k in [*range(b.ndim - 1), *range(b.ndim - 1, 0, -1)]:
            cores = centred(cores, k)
            refit(full_train, cores, k, b, mask, weight * cores[k][:, 0].size)
        yield full_train(cores)


def cp_als(b: Array, mask: Array, factors: Parts, strength: float) -> Iterator[Array]:
    while True:
        ridge = strength * noise_to_signal(full_cp(factors), b, mask) * factors[0].shape[1]
        for k in range(b.ndim):
            factors = [factor / np.sqrt(np.mean(factor**2, axis=0)) for factor in factors]
            refit(full_cp, factors, k, b, mask, ridge)
        yield full_cp(factors)


def golden_problem(seed: int, family: str, shape: list[int], rank: list[int], fraction: float) -> dict[str, object]:
    rng = np.random.default_rng(seed)
    mask = rng.random(shape) < fraction
    if family == "tt":
        truth, start = ([rng.random(size).round(3) for size in zip([1] + rank, shape, rank + [1])] for _ in range(2))
        b = mask * (full_train(truth) + 0.01 * rng.standard_normal(shape)).round(6)
        arrays = {f"core{k}": core for k, core in enumerate(start, 1)}
        runs = {"tt-cg": tt_cg(b, mask, start), "tt-als": tt_als(b, mask, start, 1),
                "tt-als, no ridge": tt_als(b, mask, start, 0)}
    else:
        truth, start = ([rng.random((n, rank[0])).round(3) for n in shape] for _ in range(2))
        b = mask * (full_cp(truth) + 0.01 * rng.standard_normal(shape)).round(6)
        arrays = {"weights": np.ones(rank[0])} | {f"factor{k}": factor for k, factor in enumerate(start, 1)}
        runs = {"cp-als": cp_als(b, mask, start, 1), "cp-als, no ridge": cp_als(b, mask, start, 0)}
    return {"family": family, "shape": shape, "indices": np.argwhere(mask).tolist(), "values": b[mask].tolist(),
            "start": {name: {"shape": array.shape, "data": array.ravel().tolist()} for name, array in arrays.items()},
            "residuals": {name: [norm(mask * x - b) / norm(b) for x in itertools.islice(run, 15)]
                          for name, run in runs.items()}}


if __name__ == "__main__":
    problems = [golden_problem(1, "tt", [14, 11], [2], 0.7), golden_problem(2, "tt", [7, 6, 9], [3, 5], 0.8),
                golden_problem(3, "tt", [4, 3, 5, 3, 4], [2, 3, 3, 2], 0.6),
                golden_problem(4, "cp", [7, 6, 9], [3], 0.6), golden_problem(5, "cp", [4, 3, 5, 6], [5], 0.7)]
    Path(__file__).with_name("trains.json").write_text(json.dumps(problems, separators=(",", ":")) + "\n")
