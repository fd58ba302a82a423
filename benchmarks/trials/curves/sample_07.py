import numpy as np
from scipy.fft import dct
from scipy.special import binom


def basis(deg: int, t: float) -> np.ndarray:
    k = np.arange(deg + 1)
    return binom(deg, k) * (1.0 - t) ** (deg - k) * float(t) ** k


def bezier(points, t):
    """Bernstein form as a matrix product."""
    C = np.asarray(points, float)
    if len(C) < 2 or not (0.0 <= t <= 1.0):
        raise ValueError("bezier: invalid arguments")
    deg = len(C) - 1
    return basis(deg, t) @ C, deg * (basis(deg - 1, t) @ (C[1:] - C[:-1]))


def arc_length(points, u, panels):
    """Composite two-point Gauss."""
    if panels < 1 or not (0.0 <= u <= 1.0):
        raise ValueError("arc_length: invalid arguments")
    rad = 0.5 * u / panels
    ctr = rad * (2 * np.arange(panels) + 1)
    T = np.concatenate([ctr - rad / 3 ** 0.5, ctr + rad / 3 ** 0.5])
    V = np.array([bezier(points, t)[1] for t in T])
    return rad * np.linalg.norm(V, axis=0).sum()


def natural_spline(x, y, z):
    """Dense solve, then all points at once."""
    X, Y, Z = np.asarray(x, float), np.asarray(y, float), np.asarray(z, float)
    H = X[1:] - X[:-1]
    if (H < 0).any():
        raise ValueError("natural_spline: invalid knots")
    K = np.diag(2 * (H[:-1] + H[1:])) + np.diag(H[1:-1], 1) + np.diag(H[1:-1], -1)
    R = 6 * np.diff((Y[1:] - Y[:-1]) / H)
    M = np.linalg.solve(K, R)
    I = np.clip(np.searchsorted(X, Z) - 1, 0, H.size - 1)
    B = (Z - X[I]) / H[I]
    A = 1 - B
    return A * Y[I] + B * Y[I + 1] + H[I] ** 2 / 6 * ((A ** 3 - A) * M[I] + (B ** 3 - B) * M[I + 1])


def chebyshev_coefficients(f, a, b, n):
    """The sums are a type II cosine transform."""
    if n < 0 or not a < b:
        raise ValueError("chebyshev_coefficients: invalid arguments")
    S = np.cos(np.pi * (np.arange(n + 1) + 0.5) / (n + 1))
    F = np.fromiter(map(f, (a + b) / 2 + (b - a) / 2 * S), float)
    C = dct(F, type=2) / (n + 1)
    C[0] *= 0.5
    return C
