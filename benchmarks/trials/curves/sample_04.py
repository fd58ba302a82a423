import math
import numpy as np


def _require(ok, why):
    if not ok:
        raise ValueError(why)


def _casteljau(pts, t):
    if len(pts) == 1:
        return pts[0]
    return _casteljau([(1 - t) * p + t * q for p, q in zip(pts, pts[1:])], t)


def bezier(points, t):
    _require(len(points) >= 2, "two or more points")
    _require(0 <= t <= 1, "t in [0,1]")
    pts = [np.array(p, dtype=float) for p in points]
    hodograph = [(len(pts) - 1) * (q - p) for p, q in zip(pts, pts[1:])]
    return _casteljau(pts, t), _casteljau(hodograph, t)


def _gauss(g, lo, hi):
    mid = (lo + hi) / 2
    off = (hi - lo) / 2 / math.sqrt(3)
    return (hi - lo) * (g(mid - off) + g(mid + off))


def arc_length(points, u, panels):
    _require(panels >= 1, "one or more panels")
    _require(0 <= u <= 1, "u in [0,1]")

    def speed(t):
        return np.linalg.norm(bezier(points, t)[1])

    step = 1 / panels
    return sum(_gauss(speed, k * step, (k + 1) * step) for k in range(panels))


def _thomas(h, y):
    n = len(h)
    diag = [1.0] + [2 * (h[i - 1] + h[i]) for i in range(1, n)]
    rhs = [0.0] + [6 * ((y[i + 1] - y[i]) / h[i] - (y[i] - y[i - 1]) / h[i - 1])
                   for i in range(1, n)]
    for i in range(2, n):
        w = h[i - 1] / diag[i - 1]
        diag[i] -= w * h[i - 1]
        rhs[i] -= w * rhs[i - 1]
    m = [0.0] * (n + 1)
    for i in range(1, n):
        m[i] = (rhs[i] - h[i] * m[i + 1]) / diag[i]
    return m


def natural_spline(x, y, z):
    h = [float(q - p) for p, q in zip(x, x[1:])]
    _require(all(d > 0 for d in h), "increasing knots")
    m = _thomas(h, y)

    def at(v):
        i = max(k for k in range(len(h)) if x[k] <= v)
        b = (v - x[i]) / h[i]
        a = 1 - b
        return a * y[i] + b * y[i + 1] + h[i] ** 2 / 6 * ((a ** 3 - a) * m[i] + (b ** 3 - b) * m[i + 1])

    return np.array([at(v) for v in z])


def chebyshev_coefficients(f, a, b, n):
    _require(n >= 0, "degree")
    _require(a <= b, "interval")
    size = n + 1
    s = [math.cos(math.pi * (j + 0.5) / size) for j in range(size)]
    vals = [f((a + b) / 2 + (b - a) / 2 * sj) for sj in s]

    def coefficient(k):
        weight = 1 / size if k == 0 else 2 / size
        return weight * sum(v * math.cos(k * sj) for v, sj in zip(vals, s))

    return np.array([coefficient(k) for k in range(n)])
