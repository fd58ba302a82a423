"""Lab 12b: The quasi-Newton family and trust regions.

The handout, lab12b.pdf, states every rule that is graded. Run `python check.py` as you go.
Throughout, B approximates the Hessian and H its inverse, s is a step, y is the change in the
gradient, and ' is the transpose. No function changes the arrays that it is given.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Function = Callable[..., Any]


def broyden(B: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return Broyden's update, ``B + (y - Bs) s' / s's``. B need not be symmetric."""
    return B + np.outer(y - B @ s, s) / (s @ s)


def dfp(H: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the DFP update, ``H + ss' / s'y - Hyy'H / y'Hy``."""
    Hy = H @ y
    return H + np.outer(s, s) / (s @ y) - np.outer(Hy, Hy) / (y @ Hy)


def sr1(H: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the SR1 update, ``H + vv' / v'y`` with ``v = s - Hy``.

    Skip it, and return H's values, if ``|v'y| <= 1e-8 ||v|| ||y||``.
    """
    v = s - H @ y
    if abs(v @ y) <= 1e-8 * np.linalg.norm(v) * np.linalg.norm(y):
        return H
    return H + np.outer(v, v) / (v @ y)


def bfgs_direct(B: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the BFGS update of B, ``B + yy' / s'y - Bss'B / s'Bs``."""
    Bs = B @ s
    return B + np.outer(y, y) / (s @ y) - np.outer(Bs, Bs) / (s @ Bs)


def bfgs_inverse(H: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the BFGS update of H, ``VHV' + ss' / s'y`` with ``V = I - sy' / s'y``."""
    V = np.eye(len(s)) - np.outer(s, y) / (s @ y)
    return V @ H @ V.T + np.outer(s, s) / (s @ y)


def quasi_newton(
    f: Function,
    Df: Function,
    x0: ArrayLike,
    update: Function,
    search: Function,
    tol: float = 1e-5,
    maxiter: int = 500,
    xtol: float = 1e-12,
) -> tuple[np.ndarray, str, int]:
    """Minimize f by a quasi-Newton method with a line search.

    From H = I, take ``p = -H Df(x)``; if that is not downhill, reset H to I and take
    ``p = -Df(x)``. Move to ``x + alpha p``, and update H. Evaluate `Df` once per iterate.

    Parameters
    ----------
    f, Df : callable
        The function and its gradient.
    x0 : array_like, shape (n,)
        The start.
    update : callable
        ``update(H, s, y)`` returns the next H, as `bfgs_inverse` does.
    search : callable
        ``search(f, Df, x, p)`` returns alpha, or None if it finds none.
    tol, xtol : float
        Bounds on the infinity norms of the gradient and of the step.
    maxiter : int
        The most updates to make.

    Returns
    -------
    x : ndarray, shape (n,)
        The last iterate.
    reason : str
        The first that holds at x: "nonfinite" (the gradient has a NaN or an infinity),
        "gradient" (it is below `tol`), "step" (the step to x was below `xtol`), "maxiter", or
        "search" (the search from x failed).
    iterations : int
        The number of updates that led to `x`.
    """
    x = np.array(x0, dtype=float)
    g, H = Df(x), np.eye(len(x))
    k, moved = 0, np.inf
    while np.isfinite(g).all():
        if np.abs(g).max() < tol:
            return x, "gradient", k
        if moved < xtol:
            return x, "step", k
        if k == maxiter:
            return x, "maxiter", k
        if g @ H @ g <= 0:  # SR1 does not keep H positive definite.
            H = np.eye(len(x))
        p = -H @ g
        alpha = search(f, Df, x, p)
        if alpha is None:
            return x, "search", k
        s = alpha * p
        x, k, moved = x + s, k + 1, np.abs(s).max()
        previous, g = g, Df(x)
        H = update(H, s, g - previous)
    return x, "nonfinite", k


def lbfgs(
    f: Function,
    Df: Function,
    x0: ArrayLike,
    search: Function,
    m: int = 10,
    tol: float = 1e-5,
    maxiter: int = 1000,
) -> tuple[np.ndarray, bool, int]:
    """Minimize f by L-BFGS, with no n by n array.

    Find ``p = -H Df(x)`` by the two-loop recursion over the latest `m` pairs (s, y), starting
    from ``(s'y / y'y) I`` for the newest pair, or from I if there is none. Stop when the
    gradient's infinity norm is below `tol`, after `maxiter` updates, or when the search fails.
    Evaluate `Df` once per iterate.

    Parameters
    ----------
    f, Df, x0, search, tol, maxiter
        As for `quasi_newton`.
    m : int
        How many pairs to remember.

    Returns
    -------
    x, converged, iterations
        The last iterate, whether it meets the test, and the number of updates that led to it.
    """
    x = np.array(x0, dtype=float)
    g, k = Df(x), 0
    pairs: list[tuple[np.ndarray, np.ndarray]] = []
    scale = 1.0
    while k < maxiter and np.abs(g).max() >= tol:
        p, weights = -g, []
        for s, y in reversed(pairs):
            weights.append(s @ p / (s @ y))
            p = p - weights[-1] * y
        p = scale * p
        for s, y in pairs:
            p = p + (weights.pop() - y @ p / (s @ y)) * s
        alpha = search(f, Df, x, p)
        if alpha is None:
            break
        x, k = x + alpha * p, k + 1
        previous, g = g, Df(x)
        s, y = alpha * p, g - previous
        pairs, scale = [*pairs, (s, y)][-m:], s @ y / (y @ y)
    return x, bool(np.abs(g).max() < tol), k


def dogleg(g: np.ndarray, B: np.ndarray, radius: float) -> np.ndarray:
    """Return the dogleg step for the model ``g'p + p'Bp / 2`` within ``||p|| <= radius``.

    The path runs from 0 to the Cauchy point ``-(g'g / g'Bg) g``, and on to the Newton point,
    which solves ``B p = -g``. Return the point where it leaves the ball, or its end. If B is not
    positive definite the path ends at the Cauchy point, which is infinitely far if ``g'Bg <= 0``.
    Solve, never invert.

    Parameters
    ----------
    g : ndarray, shape (n,)
        The gradient, which is not zero.
    B : ndarray, shape (n, n)
        A symmetric matrix.
    radius : float
        The bound on the step's 2-norm.
    """
    length, curvature = np.linalg.norm(g), g @ B @ g
    if length**3 >= radius * curvature:  # The Cauchy point is outside, or there is none.
        return -radius / length * g
    cauchy = -(length**2) / curvature * g
    if np.linalg.eigvalsh(B).min() <= 0:
        return cauchy
    newton = -np.linalg.solve(B, g)
    if np.linalg.norm(newton) <= radius:
        return newton
    # The positive root t of ||cauchy + t leg||^2 = radius^2.
    leg = newton - cauchy
    a, b, c = leg @ leg, cauchy @ leg, cauchy @ cauchy - radius**2
    return cauchy + (np.sqrt(b**2 - a * c) - b) / a * leg


def trust_region(
    f: Function,
    Df: Function,
    D2f: Function | None,
    x0: ArrayLike,
    step: Function,
    update: Function | None = None,
    radius: float = 1.0,
    tol: float = 1e-5,
    maxiter: int = 500,
) -> tuple[np.ndarray, bool, int]:
    """Minimize f by a trust-region method.

    Each iteration tries ``p = step(g, B, radius)``, and finds the ratio of the actual decrease in
    f to the model's. Below 0.25, or if it is NaN, quarter the radius. Above 0.75, double it if
    ``||p|| >= 0.99 radius``. Move to ``x + p`` only if the ratio is above 0.15. Stop when the
    gradient's infinity norm is below `tol`, or after `maxiter` trials.

    Parameters
    ----------
    f, Df, x0, tol, maxiter
        As for `quasi_newton`.
    D2f : callable or None
        The Hessian, which gives B. It is None when `update` is given.
    step : callable
        A function such as `dogleg`.
    update : callable, optional
        If it is given, B starts as I and becomes ``update(B, p, Df(x + p) - Df(x))`` after every
        trial, rejected ones too.
    radius : float
        The first radius.

    Returns
    -------
    x, converged, iterations
        The last accepted point, whether it meets the test, and the number of trials.
    """
    x = np.array(x0, dtype=float)
    value, g, k = f(x), Df(x), 0
    B = D2f(x) if D2f else np.eye(len(x))
    while k < maxiter and np.abs(g).max() >= tol:
        p = step(g, B, radius)
        trial_value, k = f(x + p), k + 1
        ratio = (trial_value - value) / (g @ p + p @ B @ p / 2)
        if not ratio >= 0.25:
            radius /= 4
        elif ratio > 0.75 and np.linalg.norm(p) >= 0.99 * radius:
            radius *= 2
        if update:  # A poor step shows best where the model is wrong.
            B = update(B, p, Df(x + p) - g)
        if ratio > 0.15:
            x, value = x + p, trial_value
            g = Df(x)
            B = D2f(x) if D2f else B
    return x, bool(np.abs(g).max() < tol), k
