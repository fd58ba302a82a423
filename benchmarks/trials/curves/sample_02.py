# Lab: curves
import numpy as np
from math import comb, sqrt, cos, pi


def bernstein_sum(Q, t):
    m = len(Q) - 1
    out = np.zeros(Q.shape[1])
    for i in range(m + 1):
        out += comb(m, i) * (1 - t)**(m - i) * t**i * Q[i]
    return out


def bezier(points, t):
    if len(points) < 2 or t < 0 or t > 1:
        raise ValueError("bad input")
    P = np.array(points, dtype=float)
    D = P[1:] - P[:-1]
    return bernstein_sum(P, t), bernstein_sum(D, t)


def arc_length(points, u, panels):
    if panels < 1 or u < 0 or u > 1:
        raise ValueError("bad input")
    speed = lambda t: sqrt(sum(v * v for v in bezier(points, t)[1]))
    r = u / (2 * panels)
    g = r / sqrt(3)
    mids = [(2 * i + 1) * r for i in range(panels)]
    return r * sum(speed(m - g) + speed(m + g) for m in mids)


def natural_spline(x, y, z):
    n = len(x) - 1
    h = [x[i + 1] - x[i] for i in range(n)]
    if min(h) <= 0:
        raise ValueError("bad input")
    A = np.eye(n + 1)
    r = np.zeros(n + 1)
    for i in range(1, n):
        A[i, i - 1] = h[i]
        A[i, i] = 2 * (h[i - 1] + h[i])
        A[i, i + 1] = h[i]
        r[i] = 6 * ((y[i + 1] - y[i]) / h[i] - (y[i] - y[i - 1]) / h[i - 1])
    M = np.linalg.solve(A, r)
    S = []
    i = 0
    for p in z:
        while p > x[i + 1]:
            i += 1
        b = (p - x[i]) / h[i]
        a = 1 - b
        S.append(a * y[i] + b * y[i + 1] + h[i]**2 / 6 * ((a**3 - a) * M[i] + (b**3 - b) * M[i + 1]))
    return np.array(S)


def chebyshev_coefficients(f, a, b, n):
    if n < 0 or not a < b:
        raise ValueError("bad input")
    N = n + 1
    th = [pi * (j + 0.5) / N for j in range(N)]
    F = [f((a + b) / 2 + (b - a) / 2 * cos(q)) for q in th]
    c = [sum(F) / N]
    for k in range(1, N):
        c.append(2 / N * sum(v * cos(k * q) for v, q in zip(F, th)))
    return np.array(c)
