"""Numerical methods, imaging lab."""
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

ROOT2 = 2 ** 0.5


def convolve(A, K):
    image, kernel = np.asarray(A, float), np.asarray(K, float)
    if any(side % 2 == 0 for side in kernel.shape):
        raise ValueError(f"kernel shape {kernel.shape} is not odd")
    margins = [(side // 2, side // 2) for side in kernel.shape]
    patches = sliding_window_view(np.pad(image, margins), kernel.shape)
    return np.einsum("ijpq,pq->ij", patches, np.flip(kernel))


def haar2(A, levels):
    coeffs = np.asarray(A, float)
    if levels < 0 or any(side % 2 ** levels for side in coeffs.shape):
        raise ValueError(f"cannot take {levels} levels")
    block = coeffs
    for _ in range(levels):
        left, right = block[:, ::2], block[:, 1::2]
        block[:] = np.concatenate((left + right, right - left), axis=1) / ROOT2
        top, bottom = block[::2], block[1::2]
        block[:] = np.concatenate((top + bottom, bottom - top), axis=0) / ROOT2
        block = block[: len(block) // 2, : block.shape[1] // 2]
    return coeffs


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    if lam < 0 or omega <= 0:
        raise ValueError(f"bad lam={lam} or omega={omega}")
    blurred = np.asarray(B, float)

    def gradient(Z):
        return convolve(convolve(Z, K) - blurred, np.flip(K)) + lam * Z

    estimate, size, n_updates = blurred.copy(), np.inf, 0
    while n_updates < maxiter and not size < tol:
        step = omega * gradient(estimate)
        estimate -= step
        size = np.linalg.norm(step)
        n_updates += 1
    return estimate.ravel(), bool(size < tol), n_updates


def lerp(a, b, t):
    return (1 - t) * float(a) + t * float(b)


def bilinear(A, y, x):
    height, width = np.shape(A)
    if not (0 <= y < height and 0 <= x < width):
        raise ValueError(f"({y}, {x}) is outside the image")
    row = int(np.clip(np.floor(y), 0, height - 2))
    col = int(np.clip(np.floor(x), 0, width - 2))
    dy, dx = y - row, x - col
    first = lerp(A[row, col], A[row, col + 1], dy)
    second = lerp(A[row + 1, col], A[row + 1, col + 1], dy)
    return lerp(first, second, dx)
