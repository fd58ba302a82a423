"""Curves and approximation."""

import numpy as np


def bezier(points, t):
    """Return (point, derivative) of the Bezier curve at t."""
    work = np.array(points, dtype=float)
    if len(work) < 2:
        raise ValueError("need at least two control points")
    if not 0 <= t <= 1:
        raise ValueError("t must lie in [0, 1]")
    degree = len(work) - 1
    while len(work) > 2:
        work = (1 - t) * work[:-1] + t * work[1:]
    return (1 - t) * work[0] + t * work[1], degree * (work[1] - work[0])


def arc_length(points, u, panels):
    """Return the Gauss-Legendre estimate of the curve's length over [0, u]."""
    if panels < 1:
        raise ValueError("panels must be at least 1")
    if not 0 <= u <= 1:
        raise ValueError("u must lie in [0, 1]")
    width = u / panels
    total = 0.0
    for panel in range(panels):
        centre = (panel + 0.5) * width
        for node in (-1 / np.sqrt(3), 1 / np.sqrt(3)):
            _, velocity = bezier(points, centre + node * width / 2)
            total += np.linalg.norm(velocity) * width / 2
    return total


def natural_spline(x, y, z):
    """Return the values at z of the natural cubic spline through (x, y)."""
    x = np.asarray(x, dtype=float)
    y = np.asarray(y, dtype=float)
    z = np.asarray(z, dtype=float)
    h = np.diff(x)
    if np.any(h <= 0):
        raise ValueError("knots must be strictly increasing")

    # second derivatives
    slopes = np.diff(y) / h
    matrix = np.diag(2 * (h[:-1] + h[1:]))
    matrix += np.diag(h[1:-1], 1) + np.diag(h[1:-1], -1)
    moments = np.zeros(len(x))
    moments[1:-1] = np.linalg.solve(matrix, 6 * np.diff(slopes))

    # evaluation
    piece = np.searchsorted(x, z, side="right") - 1
    b = (z - x[piece]) / h[piece]
    a = 1 - b
    bend = (a**3 - a) * moments[piece] + (b**3 - b) * moments[piece + 1]
    return a * y[piece] + b * y[piece + 1] + h[piece] ** 2 / 6 * bend


def chebyshev_coefficients(f, a, b, n):
    """Return the n + 1 coefficients of the Chebyshev interpolant of f on [a, b]."""
    if n < 0:
        raise ValueError("n must not be negative")
    if a >= b:
        raise ValueError("need a < b")
    count = n + 1
    angles = np.pi * (np.arange(count) + 0.5) / count
    nodes = (a + b) / 2 + (b - a) / 2 * np.cos(angles)
    coeffs = np.zeros(count)
    for k in range(count):
        samples = np.array([f(node) for node in nodes])
        coeffs[k] = 2 / count * np.sum(samples * np.cos(k * angles))
    return coeffs
