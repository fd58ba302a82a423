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
    value, slope = f(x), Df(x) @ p
    if slope >= 0:
        raise ValueError("p is not a descent direction")
    # Negated, so that a NaN shrinks the step too.
    while not f(x + alpha * p) <= value + c1 * alpha * slope:
        alpha *= rho
    return alpha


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
    x = np.array(x0, dtype=float)
    if direction == "lazy":
        factors = linalg.lu_factor(D2f(x))
    for k in range(maxiter):
        gradient = Df(x)
        if np.abs(gradient).max() < tol:
            return x, True, k
        if direction == "steepest":
            p = -gradient
        elif direction == "lazy":
            p = -linalg.lu_solve(factors, gradient)
        else:
            p = -np.linalg.solve(D2f(x), gradient)
        x = x + search(f, Df, x, p) * p
    return x, bool(np.abs(Df(x)).max() < tol), maxiter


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
    value, slope = f(x), Df(x) @ p
    if slope >= 0:
        raise ValueError("p is not a descent direction")
    # An acceptable step always lies between one that is too short and one that is too long.
    short, long, alpha = 0.0, float("inf"), 1.0
    for _ in range(60):
        trial = x + alpha * p
        if f(trial) <= value + c1 * alpha * slope:
            new_slope = Df(trial) @ p
            if abs(new_slope) <= -c2 * slope:
                return alpha
            short, long = (alpha, long) if new_slope < 0 else (short, alpha)
        else:
            long = alpha
        alpha = min(2 * alpha, (short + long) / 2)
    return None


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
    x = np.array(x0, dtype=float)
    g = Df(x)
    p = -g
    k = 0
    while k < maxiter and np.abs(g).max() >= tol:
        x = x + search(f, Df, x, p) * p
        k += 1
        old, g = g, Df(x)
        p = max(0, g @ (g - old) / (old @ old)) * p - g
        if k % len(x) == 0 or g @ p >= 0:
            p = -g
    return x, bool(np.abs(g).max() < tol), k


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
    usable = []
    for error in errors:
        if error < 1e-14:  # From here on the errors show rounding, not the method.
            break
        usable.append(error)
    if len(usable) < 3:
        raise ValueError("three errors are needed")
    a, b, c = usable[-3:]
    rate = c / b
    order = float(np.log(rate) / np.log(b / a))
    if order > 1.2:
        return ("quadratic" if order > 1.8 else "superlinear"), order, rate
    return ("sublinear" if rate > 0.9 and order < 0.999 else "linear"), order, rate


def plot_paths(paths: dict[str, np.ndarray]) -> None:
    """Draw solvers' paths on the Rosenbrock function, in two panels with labelled axes.

    One shows each path as a line over the function's contours. The other shows each iterate's
    distance from (1, 1) against its number, on a semilog plot. A legend names the paths.

    Parameters
    ----------
    paths : dict
        Maps a method's name to its iterates, an array of shape (k, 2).
    """
    plane, history = plt.subplots(ncols=2)[1]
    grid = np.array(np.meshgrid(np.linspace(-2, 2), np.linspace(-1, 2)))
    plane.contour(*grid, np.log1p(optimize.rosen(grid)), colors="lightgray")
    for name, path in paths.items():
        plane.plot(*path.T, ".-")
        history.semilogy(np.linalg.norm(path - 1, axis=1), ".-", label=name)
    plane.set(xlabel="$x_1$", ylabel="$x_2$")
    history.set(xlabel="Iteration", ylabel="Distance from the minimum")
    history.legend()
    plt.show()
