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
    raise NotImplementedError("Problem 1 Incomplete")


def dfp(H: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the DFP update, ``H + ss' / s'y - Hyy'H / y'Hy``."""
    raise NotImplementedError("Problem 1 Incomplete")


def sr1(H: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the SR1 update, ``H + vv' / v'y`` with ``v = s - Hy``.

    Skip it, and return H's values, if ``|v'y| <= 1e-8 ||v|| ||y||``.
    """
    raise NotImplementedError("Problem 1 Incomplete")


def bfgs_direct(B: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the BFGS update of B, ``B + yy' / s'y - Bss'B / s'Bs``."""
    raise NotImplementedError("Problem 1 Incomplete")


def bfgs_inverse(H: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the BFGS update of H, ``VHV' + ss' / s'y`` with ``V = I - sy' / s'y``."""
    raise NotImplementedError("Problem 1 Incomplete")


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
    raise NotImplementedError("Problem 2 Incomplete")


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
    raise NotImplementedError("Problem 3 Incomplete")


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
    raise NotImplementedError("Problem 4 Incomplete")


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
    raise NotImplementedError("Problem 5 Incomplete")
