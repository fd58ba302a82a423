"""A sample: correct. A model wrote it from the student zip alone."""

from itertools import count

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve


def top(v):
    return np.abs(v).max()


size = np.linalg.norm


def dyad(u, w):
    return u[:, None] * u / (u @ w)


def broyden(B, s, y):
    return B + np.einsum("i,j", y - B @ s, s / (s @ s))


def dfp(H, s, y):
    return H + dyad(s, y) - dyad(H @ y, y)


def sr1(H, s, y):
    v = s - H @ y
    return H + dyad(v, y) if abs(v @ y) > 1e-8 * size(v) * size(y) else H


def bfgs_direct(B, s, y):
    return dfp(B, y, s)


def bfgs_inverse(H, s, y):
    u = H @ y
    w = s / (s @ y) - u / (y @ u)
    return dfp(H, s, y) + (y @ u) * np.outer(w, w)


def quasi_newton(f, Df, x0, update, search, tol=1e-5, maxiter=500, xtol=1e-12):
    x = np.array(x0, float)
    g, H, s, old = np.array(Df(x), float), np.eye(x.size), None, None
    for k in count():
        stops = {
            "nonfinite": not np.isfinite(g).all(),
            "gradient": top(g) < tol,
            "step": k and top(s) < xtol,
            "maxiter": k >= maxiter,
        }
        if why := next(filter(stops.get, stops), None):
            return x, why, k
        if k:
            H = update(H, s, g - old)
        if g @ (p := -H @ g) >= 0:
            H, p = np.eye(x.size), -g
        if (a := search(f, Df, x, p)) is None:
            return x, "search", k
        x = x + (s := a * p)
        old, g = g, np.array(Df(x), float)


def lbfgs(f, Df, x0, search, m=10, tol=1e-5, maxiter=1000):
    def apply(q, rest):
        if not rest:
            return q * np.prod([s @ y / (y @ y) for s, y in pairs[:1]])
        s, y = rest[0]
        a = s @ q / (s @ y)
        r = apply(q - a * y, rest[1:])
        return r + (a - y @ r / (s @ y)) * s

    x, pairs = np.array(x0, float), []
    g = np.array(Df(x), float)
    for k in count():
        ok = bool(top(g) < tol)
        if ok or k >= maxiter or (a := search(f, Df, x, p := apply(-g, pairs))) is None:
            return x, ok, k
        x = x + a * p
        old, g = g, np.array(Df(x), float)
        pairs = [(a * p, g - old), *pairs][:m]


def dogleg(g, B, radius):
    if (c := g @ B @ g) <= 0 or size(pc := -(g @ g) / c * g) >= radius:
        return g * (-radius / size(g))
    try:
        pn = cho_solve(cho_factor(B), -g)
    except LinAlgError:
        return pc
    if size(pn) <= radius:
        return pn
    lo, d = 0.0, pn - pc
    for j in range(1, 90):
        lo += 0.5**j * (size(pc + (lo + 0.5**j) * d) <= radius)
    return pc + lo * d


def trust_region(f, Df, D2f, x0, step, update=None, radius=1.0, tol=1e-5, maxiter=500):
    x = np.array(x0, float)
    B = np.eye(x.size)
    for k in count():
        g = np.array(Df(x), float)
        if (ok := bool(top(g) < tol)) or k >= maxiter:
            return x, ok, k
        B = D2f(x) if update is None else B
        p = step(g, B, radius)
        rho = (f(x + p) - f(x)) / (p @ (g + B @ p / 2))
        radius *= 0.25 if not rho >= 0.25 else 1 + (rho > 0.75 and size(p) >= 0.99 * radius)
        if update is not None:
            B = update(B, p, Df(x + p) - g)
        x = x + p if rho > 0.15 else x
