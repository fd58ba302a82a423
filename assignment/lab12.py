"""Lab 12: Newton and quasi-Newton methods.

The handout, lab12.pdf, states every rule that is graded. Run `python check.py` as you go.
"""

import time
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

Function = Callable[[np.ndarray], np.ndarray]


def newton(
    Df: Function, D2f: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 20
) -> tuple[np.ndarray, bool, int]:
    """Minimize a function by Newton's method.

    Each update solves ``D2f(x) z = Df(x)`` and moves to ``x - z``. Stop when the infinity norm
    of ``Df(x)`` is below `tol`, or after `maxiter` updates. Solve, never invert, and evaluate
    `Df` and `D2f` once per iterate.

    Parameters
    ----------
    Df : callable
        The gradient: maps an array of shape (n,) to one of shape (n,).
    D2f : callable
        The Hessian: maps an array of shape (n,) to one of shape (n, n).
    x0 : array_like, shape (n,)
        The start: any sequence of numbers, integers too. It is left unchanged.
    tol : float
        The bound on the gradient.
    maxiter : int
        The most updates to make.

    Returns
    -------
    x : ndarray, shape (n,)
        The last iterate.
    converged : bool
        Whether the gradient test was met, even if only by the last update allowed.
    iterations : int
        The number of updates that led to `x`.
    """
    raise NotImplementedError("Problem 1 Incomplete")


def bfgs(
    Df: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 500
) -> tuple[np.ndarray, bool, int]:
    """Minimize a function by BFGS, with unit steps and no line search.

    H approximates the inverse Hessian, and starts as the identity. Each update moves to
    ``x - H Df(x)``; then, with s the change in x and y the change in the gradient, ::

        H <- H + (s'y + y'Hy) ss' / (s'y)^2 - (Hys' + sy'H) / (s'y)      (' is the transpose)

    Stop when the infinity norm of ``Df(x)`` is below `tol`, or after `maxiter` updates. If
    ``(s'y)^2 == 0``, stop early, before dividing. Evaluate `Df` once per iterate, and use no
    solve and no inverse.

    Parameters
    ----------
    Df : callable
        The gradient: maps an array of shape (n,) to one of shape (n,).
    x0 : array_like, shape (n,)
        The start: any sequence of numbers, integers too. It is left unchanged.
    tol : float
        The bound on the gradient.
    maxiter : int
        The most updates to make.

    Returns
    -------
    x : ndarray, shape (n,)
        The last iterate.
    converged : bool
        Whether the gradient test was met, however the run ended.
    iterations : int
        The number of updates that led to `x`.
    """
    raise NotImplementedError("Problem 2 Incomplete")


def prob3(N: int = 100) -> None:
    """Compare `newton`, `bfgs` and ``scipy.optimize.fmin_bfgs`` on the Rosenbrock function.

    `N` times, draw a start uniformly from [-3, 3] x [-3, 3], run the three methods from it,
    and record each run's time and number of iterations. Plot one against the other on log-log
    axes: one point a run, one colour a method, with a legend and axis labels.

    Parameters
    ----------
    N : int
        The number of starts.
    """
    raise NotImplementedError("Problem 3 Incomplete")


def gauss_newton(
    J: Function, r: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 10
) -> tuple[np.ndarray, bool, int]:
    """Minimize the sum of squared residuals by the Gauss-Newton method.

    Each update solves ``J'J z = J'r`` (or the least-squares problem ``J z = r``) at x, and moves
    to ``x - z``. Stop when the infinity norm of z is below `tol`, or after `maxiter` updates.
    Solve, never invert.

    Parameters
    ----------
    J : callable
        The Jacobian of `r`: maps an array of shape (n,) to one of shape (m, n).
    r : callable
        The residuals: maps an array of shape (n,) to one of shape (m,).
    x0 : array_like, shape (n,)
        The start: any sequence of numbers, integers too. It is left unchanged.
    tol : float
        The bound on the step.
    maxiter : int
        The most updates to make.

    Returns
    -------
    x : ndarray, shape (n,)
        The last iterate.
    converged : bool
        Whether the step test was met, even if only by the last update allowed.
    iterations : int
        The number of updates that led to `x`.
    """
    raise NotImplementedError("Problem 4 Incomplete")


def prob5(filename: str = "population.npy") -> tuple[np.ndarray, np.ndarray]:
    """Fit two growth models to census data, by least squares.

    The exponential model is ``x1 exp(x2 (t + x3))``, from the guess (1.5, 0.4, 2.5). The
    logistic model is ``x1 / (1 + exp(-x2 (t + x3)))``, from (150, 0.4, -15). Fit each to all the
    data, with `gauss_newton` or SciPy; the handout warns of a trap in the first. Plot the data
    and both curves on one set of axes, with a legend and axis labels.

    Parameters
    ----------
    filename : str
        A .npy file with 16 rows: decades since 1790, and the population in millions.

    Returns
    -------
    exponential_params, logistic_params : ndarray, shape (3,)
        The fitted (x1, x2, x3) of each model.
    """
    raise NotImplementedError("Problem 5 Incomplete")
