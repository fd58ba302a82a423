"""Lab 12a: Line searches.

The handout, lab12a.pdf, states every rule that is graded. Run `python check.py` as you go.
"""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, optimize

Function = Callable[..., Any]


def backtracking(
    f: Function,
    Df: Function,
    x: np.ndarray,
    p: np.ndarray,
    alpha: float = 1.0,
    rho: float = 0.5,
    c1: float = 1e-4,
) -> float:
    """Return the first of alpha, rho alpha, rho^2 alpha, ... that meets the Armijo condition.

    The condition is ``f(x + alpha p) <= f(x) + c1 alpha Df(x)'p``; a NaN does not meet it.
    Evaluate ``f(x)`` and ``Df(x)`` once.

    Parameters
    ----------
    f, Df : callable
        The function and its gradient.
    x, p : ndarray, shape (n,)
        The point and the direction. Both are left unchanged.
    alpha, rho, c1 : float
        The first trial step, the factor that shrinks it, and the share of the promised decrease
        that a step must achieve.

    Raises
    ------
    ValueError
        If p does not point downhill: ``Df(x)'p >= 0``.
    """
    raise NotImplementedError("Problem 1 Incomplete")


def descent(
    f: Function,
    Df: Function,
    D2f: Function,
    x0: ArrayLike,
    search: Function,
    direction: str = "newton",
    tol: float = 1e-5,
    maxiter: int = 1000,
) -> tuple[np.ndarray, bool, int]:
    """Minimize f by moving to ``x + alpha p``, where ``alpha = search(f, Df, x, p)``.

    Stop when the infinity norm of ``Df(x)`` is below `tol`, or after `maxiter` updates. Solve,
    never invert, and evaluate `Df` once per iterate.

    Parameters
    ----------
    f, Df, D2f : callable
        The function, its gradient and its Hessian.
    x0 : array_like, shape (n,)
        The start. It is left unchanged.
    search : callable
        A line search, such as `backtracking`.
    direction : {"newton", "steepest", "lazy"}
        p solves ``B p = -Df(x)``, where B is ``D2f(x)``, the identity (never call `D2f`), or
        ``D2f(x0)`` (evaluate it and factor it once).
    tol : float
        The bound on the gradient.
    maxiter : int
        The most updates to make.

    Returns
    -------
    x, converged, iterations
        The last iterate, whether it meets the test, and the number of updates that led to it.
    """
    raise NotImplementedError("Problem 2 Incomplete")


def wolfe(
    f: Function, Df: Function, x: np.ndarray, p: np.ndarray, c1: float = 1e-4, c2: float = 0.9
) -> float | None:
    """Return a step length alpha > 0 that meets the strong Wolfe conditions.

    These are the Armijo condition and ``|Df(x + alpha p)'p| <= c2 |Df(x)'p|``. Return 1 if that
    will do, and None if about 60 trials find nothing. A NaN marks a step that is too long.
    Use at most 200 evaluations in all.

    Parameters
    ----------
    f, Df : callable
        The function and its gradient.
    x, p : ndarray, shape (n,)
        The point and the direction. Both are left unchanged.
    c1, c2 : float
        The constants of the two conditions, with 0 < c1 < c2 < 1.

    Raises
    ------
    ValueError
        If p does not point downhill: ``Df(x)'p >= 0``.
    """
    raise NotImplementedError("Problem 3 Incomplete")


def conjugate_gradient(
    f: Function,
    Df: Function,
    x0: ArrayLike,
    search: Function,
    tol: float = 1e-5,
    maxiter: int = 1000,
) -> tuple[np.ndarray, bool, int]:
    """Minimize f by nonlinear conjugate gradients, with no n by n array.

    With g the gradient, begin with ``p = -g``. After each update, set ``p = -g + beta p``, where
    ``beta = max(0, g'(g - g_old) / g_old'g_old)``. Restart with ``p = -g`` after updates n, 2n,
    3n, ..., and whenever the new p has ``g'p >= 0``. Stop as `descent` does.

    Parameters
    ----------
    f, Df, x0, search, tol, maxiter
        As for `descent`.

    Returns
    -------
    x, converged, iterations
        As for `descent`.
    """
    raise NotImplementedError("Problem 4 Incomplete")


def convergence(errors: Sequence[float]) -> tuple[str, float, float]:
    """Estimate how a sequence of errors converges.

    Drop the first error below 1e-14 and all that follow it. With a, b and c the last three that
    are left, the rate is ``c / b`` and the order is ``log(c / b) / log(b / a)``.

    Returns
    -------
    kind : str
        "quadratic" if the order is above 1.8; else "superlinear" if it is above 1.2; else
        "sublinear" if the rate is above 0.9 and the order below 0.999; else "linear".
    order, rate : float

    Raises
    ------
    ValueError
        If fewer than three errors are left.
    """
    raise NotImplementedError("Problem 5 Incomplete")


def plot_paths(paths: dict[str, np.ndarray]) -> None:
    """Draw solvers' paths on the Rosenbrock function, in two panels with labelled axes.

    One shows each path as a line over the function's contours. The other shows each iterate's
    distance from (1, 1) against its number, on a semilog plot. A legend names the paths.

    Parameters
    ----------
    paths : dict
        Maps a method's name to its iterates, an array of shape (k, 2).
    """
    raise NotImplementedError("Problem 5 Incomplete")
