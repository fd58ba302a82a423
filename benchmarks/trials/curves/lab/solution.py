"""Curves and approximation."""

import numpy as np


def bezier(points, t):
    """Return (point, derivative) of the Bezier curve at t."""
    p = np.array(points, dtype=float)
    if len(p) < 2:
        raise ValueError("need at least two control points")
    if not 0 <= t <= 1:
        raise ValueError("t must lie in [0, 1]")
    degree = len(p) - 1
    while len(p) > 2:
        p = (1 - t) * p[:-1] + t * p[1:]
    return (1 - t) * p[0] + t * p[1], degree * (p[1] - p[0])


def arc_length(points, u, panels):
    """Return the Gauss-Legendre estimate of the curve's length over [0, u]."""
    if panels < 1 or not 0 <= u <= 1:
        raise ValueError("need panels >= 1 and u in [0, 1]")
    h = u / panels
    offset = h / (2 * np.sqrt(3))
    total = 0.0
    for i in range(panels):
        middle = (i + 0.5) * h
        for t in (middle - offset, middle + offset):
            _, velocity = bezier(points, t)
            total += np.linalg.norm(velocity)
    return total * h / 2


def natural_spline(x, y, z):
    """Return the values at z of the natural cubic spline through (x, y)."""
    x, y, z = (np.asarray(v, dtype=float) for v in (x, y, z))
    h = np.diff(x)
    if np.any(h <= 0):
        raise ValueError("x must be strictly increasing")
    matrix = np.diag(2 * (h[:-1] + h[1:])) + np.diag(h[1:-1], 1) + np.diag(h[1:-1], -1)
    m = np.zeros(len(x))
    m[1:-1] = np.linalg.solve(matrix, 6 * np.diff(np.diff(y) / h))
    i = np.clip(np.searchsorted(x, z) - 1, 0, len(h) - 1)
    b = (z - x[i]) / h[i]
    a = 1 - b
    bend = (a**3 - a) * m[i] + (b**3 - b) * m[i + 1]
    return a * y[i] + b * y[i + 1] + h[i] ** 2 * bend / 6


def chebyshev_coefficients(f, a, b, n):
    """Return the n + 1 coefficients of the Chebyshev interpolant of f on [a, b]."""
    if n < 0 or a >= b:
        raise ValueError("need n >= 0 and a < b")
    count = n + 1
    theta = np.pi * (np.arange(count) + 0.5) / count
    nodes = (a + b) / 2 + (b - a) / 2 * np.cos(theta)
    values = np.array([f(x) for x in nodes])
    c = 2 / count * np.cos(np.outer(np.arange(count), theta)) @ values
    c[0] /= 2
    return c
