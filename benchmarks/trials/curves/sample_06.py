"""Numerical methods, curves lab."""

import bisect

import numpy as np

GAUSS_NODES = np.array([-1.0, 1.0]) / np.sqrt(3.0)


# ---------- Problem 1 ----------
def collapse(polygon, t):
    """Repeated linear interpolation down to one point."""
    table = polygon.copy()
    for last in range(len(table) - 1, 0, -1):
        table[:last] = (1 - t) * table[:last] + t * table[1:last + 1]
    return table[0]


def bezier(points, t):
    polygon = np.array(points)
    if polygon.shape[0] < 2:
        raise ValueError(f"got {polygon.shape[0]} control points")
    if t < 0 or t > 1:
        raise ValueError(f"got t = {t}")
    order = polygon.shape[0] - 1
    return collapse(polygon, t), collapse(order * np.diff(polygon, axis=0), t)


# ---------- Problem 2 ----------
def arc_length(points, u, panels):
    if panels < 0:
        raise ValueError(f"got {panels} panels")
    if u < 0 or u > 1:
        raise ValueError(f"got u = {u}")
    polygon = np.array(points, dtype=float)
    dt = u / panels
    length = 0.0
    for k in range(panels):
        times = (k + 0.5) * dt + 0.5 * dt * GAUSS_NODES
        for time in times:
            tangent = bezier(polygon, time)[0]
            length += 0.5 * dt * np.dot(tangent, tangent)
    return length


# ---------- Problem 3 ----------
def curvatures(knots, heights):
    """Second derivatives at the knots."""
    size = len(knots)
    system = np.identity(size)
    load = np.zeros(size)
    for row in range(1, size - 1):
        before = knots[row] - knots[row - 1]
        after = knots[row + 1] - knots[row]
        system[row, row - 1:row + 2] = before, 2 * (before + after), after
        load[row] = 6 * ((heights[row + 1] - heights[row]) / after
                         - (heights[row] - heights[row - 1]) / before)
    return np.linalg.solve(system, load)


def natural_spline(x, y, z):
    knots = [float(v) for v in x]
    heights = [float(v) for v in y]
    if knots != sorted(set(knots)):
        raise ValueError("knots are not strictly increasing")
    M = curvatures(knots, heights)
    values = np.empty(len(z))
    for slot, where in enumerate(z):
        hi = bisect.bisect_left(knots, where, 1, len(knots) - 1)
        lo = hi - 1
        span = knots[hi] - knots[lo]
        b = (where - knots[lo]) / span
        a = 1 - b
        values[slot] = (a * heights[lo] + b * heights[hi]
                        + span**2 / 6 * ((a**3 - a) * M[lo] + (b**3 - b) * M[hi]))
    return values


# ---------- Problem 4 ----------
def chebyshev_coefficients(f, a, b, n):
    if n < 0 or a >= b:
        raise ValueError(f"got n = {n} on [{a}, {b}]")
    N = n + 1
    theta = [np.pi * (j + 0.5) / N for j in range(N)]
    heights = [f(0.5 * (a + b) + 0.5 * (b - a) * np.cos(angle)) for angle in theta]
    series = np.zeros(N)
    series[0] = np.mean(heights)
    running = 0.0
    for k in range(1, N):
        for j in range(N):
            running += heights[j] * np.cos(k * theta[j])
        series[k] = 2 * running / N
    return series


if __name__ == "__main__":
    print(bezier([[0.0, 0.0], [1.0, 2.0], [3.0, 0.0]], 0.5))
