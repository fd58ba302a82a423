"""A sample: correct. A model wrote it from the student zip alone."""

from itertools import count, takewhile

import matplotlib.pyplot as plt
import numpy as np
from scipy import linalg, optimize


def _armijo(f, Df, x, p, c1):
    if (s := float(np.dot(Df(x), p))) >= 0:
        raise ValueError("p is not downhill")
    f0 = f(x)
    return s, lambda a: f(x + a * p) <= f0 + c1 * a * s


def _drive(f, Df, x0, search, rule, tol, maxiter):
    x = np.array(x0, float)
    for k in count():
        g = np.array(Df(x), float)
        if (ok := bool((abs(g) < tol).all())) or k >= maxiter or np.isnan(g).any():
            return x, ok, k
        p = rule(k, x, g)
        x = x + search(f, Df, x, p) * p


def backtracking(f, Df, x, p, alpha=1.0, rho=0.5, c1=1e-4):
    _, ok = _armijo(f, Df, x, p, c1)
    return next(a for k in count() if (a := alpha * rho**k) == 0 or ok(a))


def descent(f, Df, D2f, x0, search, direction="newton", tol=1e-5, maxiter=1000):
    qr = []

    def rule(k, x, g):
        if direction == "steepest":
            return -g
        if k == 0 or direction == "newton":
            qr[:] = linalg.qr(np.array(D2f(x), float), check_finite=False)
        return linalg.solve_triangular(qr[1], -g @ qr[0], check_finite=False)

    return _drive(f, Df, x0, search, rule, tol, maxiter)


def wolfe(f, Df, x, p, c1=1e-4, c2=0.9):
    s, ok = _armijo(f, Df, x, p, c1)
    ends, a = [0.0, np.inf], 1.0
    for _ in range(64):
        d = np.dot(Df(x + a * p), p) if ok(a) else np.nan
        if abs(d) <= -c2 * s:
            return a
        ends[not d < 0] = a
        a = 3 * a if np.isinf(ends[1]) else float(np.interp(0.4, [0, 1], ends))


def conjugate_gradient(f, Df, x0, search, tol=1e-5, maxiter=1000):
    p = old = None

    def rule(k, x, g):
        nonlocal p, old
        q = max(0, g @ (g - old) / (old @ old)) * p - g if k % x.size else -g
        p, old = q if g @ q < 0 else -g, g
        return p

    return _drive(f, Df, x0, search, rule, tol, maxiter)


def convergence(errors):
    *_, a, b, c = takewhile(lambda e: not e < 1e-14, errors)
    u, v = np.diff(np.log([a, b, c]))
    q, r = float(v / u), float(c / b)
    tests = {
        "quadratic": q > 1.8,
        "superlinear": q > 1.2,
        "sublinear": r > 0.9 and q < 0.999,
        "linear": True,
    }
    return next(filter(tests.get, tests)), q, r


def plot_paths(paths):
    fig, ax = plt.subplot_mosaic("d;m", figsize=(7, 9), layout="constrained")
    pts = np.vstack([[1, 1], *paths.values()])
    grid = np.array(np.meshgrid(*np.linspace(pts.min(0) - 0.5, pts.max(0) + 0.5, 150).T))
    ax["m"].contourf(*grid, np.log1p(optimize.rosen(grid)), 15, cmap="Greys")
    for name, path in paths.items():
        z = np.asarray(path) @ [1, 1j]
        (line,) = ax["m"].plot(z.real, z.imag, ".-")
        ax["d"].plot(abs(z - 1 - 1j), color=line.get_color(), label=name)
    ax["m"].set(xlabel="$x_1$", ylabel="$x_2$")
    ax["d"].set(xlabel="iterate", ylabel="distance from (1, 1)", yscale="log")
    fig.legend(loc="outside upper center", ncols=3)
    plt.show()
