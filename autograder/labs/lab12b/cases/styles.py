"""Correct ways to write each function, named `function__style`."""

import collections
import itertools

import numpy as np
import scipy.linalg as la
from scipy import optimize


def broyden__columns(B, s, y):
    s, y = s.reshape(-1, 1), y.reshape(-1, 1)
    return B + (y - B @ s) @ s.T / (s.T @ s)


def broyden__projection(B, s, y):
    pseudo = s / np.sum(s**2)
    return (B @ (np.eye(s.size) - s[:, None] * pseudo) + y[:, None] * pseudo).tolist()


def dfp__matrix_class(H, s, y):
    H, s, y = np.matrix(H), np.matrix(s).T, np.matrix(y).T
    return H + s * s.T / (s.T * y).item() - H * y * y.T * H / (y.T * H * y).item()


def dfp__in_place_on_a_copy(H, s, y):
    new = H.copy()
    new -= np.einsum("ij,j,k,kl", H, y, y, H) / np.einsum("i,ij,j", y, H, y)
    new += np.multiply.outer(s, s) / np.inner(s, y)
    return new


def sr1__squared_rule(H, s, y):
    v = H.dot(y) - s
    is_safe = v.dot(y) ** 2 > 1e-16 * v.dot(v) * y.dot(y)
    return H - np.outer(v, v / v.dot(y)) if is_safe else H.copy()


def bfgs_direct__scaled_vectors(B, s, y):
    u, w = y / np.sqrt(s @ y), B @ s / np.sqrt(s @ B @ s)
    return B + np.outer(u, u) - np.outer(w, w)


def bfgs_inverse__expanded_and_symmetrised(H, s, y):
    rho = 1 / (y @ s)
    new = H + (rho + rho**2 * y @ H @ y) * np.outer(s, s) - 2 * rho * np.outer(H @ y, s)
    return (new + new.T) / 2


def quasi_newton__table_of_reasons(f, Df, x0, update, search, tol=1e-5, maxiter=500, xtol=1e-12):
    x, H, s, old = np.array(x0, float), np.identity(len(x0)), None, None
    for k in itertools.count():
        g = Df(x)
        reasons = {
            "nonfinite": not np.all(np.isfinite(g)),
            "gradient": max(abs(g)) < tol,
            "step": k > 0 and max(abs(s)) < xtol,
            "maxiter": k >= maxiter,
        }
        if any(reasons.values()):
            return x, max(reasons, key=reasons.get), k
        H = update(H, s, g - old) if k else H
        p = -g @ H
        if not p @ g < 0:
            H, p = np.identity(len(x0)), -g
        if not (alpha := search(f, Df, x, p)):
            return x, "search", k
        s, old = alpha * p, g
        x += s


def quasi_newton__tests_after_the_step(f, Df, x0, update, search, maxiter=99, tol=1e-5, xtol=1e-12):
    x, g, H = np.array(x0), Df(x0), np.eye(len(x0))
    if la.norm(g, np.inf) < tol:
        return [x, "gradient", 0]
    for k in range(1, maxiter + 1):
        H = H if g.dot(H.dot(g)) > 0 else np.eye(len(x0))
        alpha = search(f, Df, x, -H.dot(g))
        if alpha is None:
            return [x, "search", k - 1]
        new_x = x - alpha * H.dot(g)
        new_g = Df(new_x)
        if np.isnan(new_g).any() or np.isinf(new_g).any():
            return [new_x, "nonfinite", k]
        if la.norm(new_g, np.inf) < tol:
            return [new_x, "gradient", k]
        if la.norm(new_x - x, np.inf) < xtol:
            return [new_x, "step", k]
        x, g, H = new_x, new_g, update(H, new_x - x, new_g - g)
    return [x, "maxiter", maxiter]


def lbfgs__deque_of_triples(f, Df, x0, search, m=10, tol=1e-5, maxiter=1000):
    x, g, memory = np.array(x0, float), Df(x0), collections.deque(maxlen=m)
    for k in range(maxiter):
        if np.abs(g).max() < tol:
            return x, True, k
        q, a = g.copy(), {}
        for i, (s, y, rho) in list(enumerate(memory))[::-1]:
            a[i] = rho * s.dot(q)
            q -= a[i] * y
        q /= memory[-1][2] * memory[-1][1].dot(memory[-1][1]) if memory else 1
        for i, (s, y, rho) in enumerate(memory):
            q += s * (a[i] - rho * y.dot(q))
        if (alpha := search(f, Df, x, -q)) is None:
            return x, False, k
        x -= alpha * q
        y = Df(x) - g
        g = g + y
        memory.append((-alpha * q, y, -1 / (alpha * q.dot(y))))
    return x, np.abs(g).max() < tol, maxiter


def lbfgs__recursive_product(f, Df, x0, search, m=10, tol=1e-5, maxiter=1000):
    xs, gs = [np.array(x0)], [Df(x0)]

    def times_H(v, S, Y, gamma):
        if not len(S):
            return gamma * v
        a = S[-1] @ v / (S[-1] @ Y[-1])
        w = times_H(v - a * Y[-1], S[:-1], Y[:-1], gamma)
        return w + (a - Y[-1] @ w / (S[-1] @ Y[-1])) * S[-1]

    while len(xs) <= maxiter and not abs(gs[-1]).max() < tol:
        S, Y = np.diff(xs[-m - 1 :], axis=0), np.diff(gs[-m - 1 :], axis=0)
        p = times_H(-gs[-1], S, Y, S[-1] @ Y[-1] / (Y[-1] @ Y[-1]) if len(S) else 1)
        if (alpha := search(f, Df, xs[-1], p)) is None:
            break
        xs.append(xs[-1] + alpha * p)
        gs.append(Df(xs[-1]))
    return xs[-1], abs(gs[-1]).max() < tol, len(xs) - 1


def dogleg__cholesky_first_and_roots(g, B, radius):
    tau = 1 if g @ B @ g <= 0 else min(1, la.norm(g) ** 3 / (radius * g @ B @ g))
    cauchy = -tau * radius * g / la.norm(g)
    try:
        full = la.cho_solve(la.cho_factor(B), -g)
    except la.LinAlgError:
        return cauchy
    if la.norm(full) <= radius or tau == 1:
        return full if la.norm(full) <= radius else cauchy
    d = full - cauchy
    return cauchy + max(np.roots([d @ d, 2 * d @ cauchy, cauchy @ cauchy - radius**2])) * d


def dogleg__walks_the_corners(g, B, radius):
    corners = [0 * g, -g * (g @ g / (g @ B @ g) if g @ B @ g > 0 else 2 * radius / la.norm(g))]
    if all(la.eigvalsh(B) > 0):
        corners.append(np.linalg.lstsq(B, -g, rcond=None)[0])
    for a, b in itertools.pairwise(corners):
        if la.norm(b) > radius:
            t = optimize.brentq(lambda t, a=a, b=b: la.norm(a + t * (b - a)) - radius, 0, 1)
            return list(a + t * (b - a))
    return list(corners[-1])


def trust_region__evaluates_freely(
    f, Df, D2f, x0, step, update=None, radius=1, tol=1e-5, maxiter=99
):
    x, B = np.array(x0), np.eye(len(x0))
    for k in range(maxiter + 1):
        if la.norm(Df(x), np.inf) < tol or k == maxiter:
            return x, la.norm(Df(x), np.inf) < tol, k
        B = B if update else D2f(x)
        p = step(Df(x), B, radius)
        rho = np.nan_to_num((f(x) - f(x + p)) / -(Df(x) @ p + 0.5 * p @ B @ p))
        radius *= 0.25 if rho < 0.25 else 2 if rho > 0.75 and la.norm(p) >= 0.99 * radius else 1
        B = update(B, p, Df(x + p) - Df(x)) if update else B
        x = x + p * (rho > 0.15)


def trust_region__compares_without_dividing(
    f, Df, D2f, x0, step, update=None, radius=1.0, maxiter=99, tol=1e-5
):
    here = (np.array(x0, float), f(x0), Df(x0))
    B = np.eye(len(x0)) if D2f is None else D2f(x0)
    for k in range(1, maxiter + 1):
        x, value, g = here
        p = step(g=g, B=B, radius=radius)
        there = (x + p, f(x + p), Df(x + p))
        gain, hoped = value - there[1], -p @ (g + B @ p / 2)
        if gain > 0.75 * hoped and np.sqrt(p @ p) >= 0.99 * radius:
            radius = 2 * radius
        radius = radius if gain >= 0.25 * hoped else radius / 4
        here = there if gain > 0.15 * hoped else here
        if max(abs(here[2])) < tol:
            return here[0], True, k
        B = update(B, p, there[2] - g) if D2f is None else D2f(here[0])
    return here[0], False, maxiter
