from __future__ import annotations

import csv
import math
import statistics
from random import Random

import matplotlib.pyplot as plt
import numpy as np


def poly_divide(p, d) -> tuple[tuple, tuple]:
    """Match the coefficients of p = q*d + r, one power at a time."""
    if not d[0]:
        raise ValueError("divisor has a zero leading coefficient")
    split = len(p) - len(d) + 1
    q: list[float] = []

    def unexplained(i: int) -> float:
        return p[i] - math.fsum(c * d[i - j] for j, c in enumerate(q) if i - j < len(d))

    for i in range(split):
        q.append(unexplained(i) / d[0])
    return tuple(q), tuple(unexplained(i) for i in range(split, len(p)))


def modes(m, k):
    """K = B^T diag(k) B with B the stretch matrix, so an SVD gives omega directly."""
    n = len(m)
    stretch = np.eye(n + 1, n) - np.eye(n + 1, n, -1)
    root_m = np.sqrt(m)
    _, sigma, vt = np.linalg.svd(np.sqrt(k)[:, None] * stretch / root_m, full_matrices=False)
    shapes = (vt / root_m).T
    return sigma, -shapes / np.abs(shapes).max(axis=0)


class RunningStats:
    """Keeps the values and lets the statistics module do the exact arithmetic."""

    def __init__(self, values: list[float] = []) -> None:
        self.values = values

    def add(self, x: float) -> None:
        self.values.append(float(x))

    def mean(self) -> float:
        if not self.values:
            raise ValueError("mean of an empty stream")
        return statistics.fmean(self.values)

    def variance(self) -> float:
        if len(self.values) < 2:
            raise ValueError("variance needs two values")
        return statistics.variance(self.values)


def rk_errors(f, exact, h: float, n: int, theta: float):
    """Yield (t, error). theta = 0 is Euler and theta = 1/2 is the midpoint method."""
    y = exact(0)
    for i in range(n):
        y = y + h * f((i + theta) * h, y + theta * h * f(i * h, y))
        yield (i + 1) * h, abs(y - exact((i + 1) * h))


def error_plot(f, exact, T, n) -> None:
    fig = plt.figure()
    axes = fig.add_subplot()
    for theta, name, mark in ((0.0, "first order", "x"), (0.5, "second order", "s")):
        ts, errs = zip(*rk_errors(f, exact, T / n, n, theta))
        axes.scatter(ts, errs, marker=mark, s=14, label=name)
    axes.set_yscale("log")
    axes.set_xlabel("time")
    axes.set_ylabel("global error")
    axes.legend()
    plt.show()


def mean_distance(sides, n) -> float:
    gen = Random()

    def point() -> list[float]:
        return [side * gen.random() for side in sides]

    return statistics.fmean(math.dist(point(), point()) for _ in range(n))


def divided_differences(x, y) -> None:
    if len(set(x)) < len(x):
        raise ValueError("nodes are not distinct")
    memo = {(i, i): float(v) for i, v in enumerate(y)}

    def dd(lo: int, hi: int) -> float:
        if (lo, hi) not in memo:
            memo[lo, hi] = (dd(lo + 1, hi) - dd(lo, hi - 1)) / (x[hi] - x[lo])
        return memo[lo, hi]

    for j in range(len(x)):
        y[j] = dd(0, j)


def half_life(filename) -> tuple[float, float]:
    with open(filename, newline="") as handle:
        reader = csv.reader(handle)
        next(reader)
        rows = [tuple(map(float, row)) for row in reader if row]
    level = statistics.fmean(bg for _, _, bg in rows)
    net = [(t, count - level) for t, count, _ in rows]
    ts, logs = zip(*((t, math.log(c)) for t, c in net if c > 0))
    b, a = statistics.linear_regression(ts, logs)
    return -math.log(2) / b, math.exp(a)
