"""Seconds for an iteration of a tuned NumPy version of TNN or LRTC-TNN.

Usage: rivals.py fourier|cosine|lrtc-tnn SHAPE RANK FRACTION NOISE ITERATIONS

It shrinks through the Gram matrix and applies only the vectors that are kept, which is several times faster than the
authors' SVD. TNN takes half of the Fourier slices, and neither method stores what is zero in the gaps.
The penalties follow Lacuna's defaults, so both keep about as many singular values.
"""
import sys
import time
from collections.abc import Iterator

import numpy as np
from scipy import fft

Array = np.ndarray


def shrink(z: Array, tau: float, spared: int = 0) -> Array:
    """Shrinks a matrix that is no taller than it is wide."""
    squares, vectors = np.linalg.eigh(z @ z.conj().T)
    kept = squares > tau**2
    weights = 1 - tau / np.sqrt(squares[kept])
    weights[max(len(weights) - spared, 0):] = 1
    u = vectors[:, kept]
    if 2 * u.shape[1] < len(u):
        return (u * weights) @ (u.conj().T @ z)
    return ((u * weights) @ u.conj().T) @ z


def tnn(shape: tuple[int, ...], at: Array, y: Array, cosine: bool) -> Iterator[float]:
    """The tubes run along the first mode, so that each frontal slice is contiguous."""
    n = shape[0]
    dct = fft.dct(np.eye(n), norm="ortho", axis=0)
    x, multiplier = np.zeros(shape), np.zeros(len(y))
    tau = float(np.linalg.norm(y)) / 2 * (1 if cosine else n**0.5)
    while True:
        z = x.copy()
        z.ravel()[at] = y + multiplier
        slices = np.tensordot(dct, z, 1) if cosine else fft.rfft(z, axis=0)
        for k, matrix in enumerate(slices):
            slices[k] = shrink(matrix, tau)
        z = np.tensordot(dct.T, slices, 1) if cosine else fft.irfft(slices, n, axis=0)
        multiplier = (multiplier + y - z.ravel()[at]) / 1.1
        x -= z
        change, x, tau = float(np.linalg.norm(x)), z, tau / 1.1
        yield change


def lrtc_tnn(shape: tuple[int, ...], at: Array, y: Array) -> Iterator[float]:
    z, answer = np.zeros(shape), np.zeros(shape)
    z.ravel()[at] = y
    multipliers = [np.zeros(shape) for _ in shape]  # each divided by rho
    tau = 0.3 * float(np.linalg.norm(y)) * (z.size / len(y)) ** 0.5
    while True:
        tau /= 1.05
        last, answer = answer, np.zeros(shape)
        for mode, multiplier in enumerate(multipliers):
            moved = np.moveaxis(z - multiplier, mode, 0)
            shrunk = shrink(moved.reshape(len(moved), -1), tau, int(np.ceil(0.1 * len(moved))))
            x = np.moveaxis(shrunk.reshape(moved.shape), 0, mode)
            answer += x
            multiplier += x
        answer /= len(shape)
        z = answer.copy()
        z.ravel()[at] = y
        for multiplier in multipliers:
            multiplier -= z
            multiplier /= 1.05
        last -= answer
        yield float(np.linalg.norm(last))


def main(method: str, shape: tuple[int, ...], rank: int, fraction: float, noise: float, iterations: int) -> None:
    rng = np.random.default_rng(1)
    if method == "lrtc-tnn":
        truth = rng.standard_normal([rank] * len(shape))
        for n in shape:
            truth = np.tensordot(truth, rng.standard_normal((rank, n)), (0, 0))
    else:
        shape = (shape[2], *shape[:2])
        left, right = rng.standard_normal((shape[0], shape[1], rank)), rng.standard_normal((shape[0], rank, shape[2]))
        if method == "cosine":
            truth = fft.idct(left @ right, norm="ortho", axis=0)
        else:
            truth = fft.irfft(fft.rfft(left, axis=0) @ fft.rfft(right, axis=0), shape[0], axis=0)
    at = np.flatnonzero(rng.random(shape) < fraction)
    y = truth.ravel()[at]
    y += noise * np.sqrt(np.mean(y**2)) * rng.standard_normal(len(y))
    run = lrtc_tnn(shape, at, y) if method == "lrtc-tnn" else tnn(shape, at, y, method == "cosine")
    next(run)
    began = time.process_time()
    for _ in range(iterations):
        next(run)
    print((time.process_time() - began) / iterations)


if __name__ == "__main__":
    main(sys.argv[1], tuple(map(int, sys.argv[2].split(","))), int(sys.argv[3]), float(sys.argv[4]), float(sys.argv[5]), int(sys.argv[6]))
