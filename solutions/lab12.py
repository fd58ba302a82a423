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
    x = np.array(x0, dtype=float)
    for k in range(maxiter):
        gradient = Df(x)
        if np.linalg.norm(gradient, np.inf) < tol:
            return x, True, k
        x = x - np.linalg.solve(D2f(x), gradient)
    # The last update may be the one that succeeded.
    return x, bool(np.linalg.norm(Df(x), np.inf) < tol), maxiter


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
    x = np.array(x0, dtype=float)
    gradient = Df(x)
    H = np.eye(len(x))
    k = 0
    while k < maxiter and np.linalg.norm(gradient, np.inf) >= tol:
        s = -H @ gradient
        x = x + s
        k += 1
        previous, gradient = gradient, Df(x)
        y = gradient - previous
        sy = s @ y
        if sy**2 == 0:  # No curvature along s, so there is nothing to learn from this step.
            break
        # H is symmetric, so y'H is the transpose of Hy.
        Hy = H @ y
        H = H + (sy + y @ Hy) * np.outer(s, s) / sy**2 - (np.outer(Hy, s) + np.outer(s, Hy)) / sy
    return x, bool(np.linalg.norm(gradient, np.inf) < tol), k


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
    f, Df, D2f = optimize.rosen, optimize.rosen_der, optimize.rosen_hess

    def scipy_iterations(x0: np.ndarray) -> int:
        iterates = optimize.fmin_bfgs(f, x0, Df, disp=False, retall=True)[1]
        return len(iterates) - 1  # The list includes the start.

    methods = {
        "Newton": lambda x0: newton(Df, D2f, x0)[2],
        "BFGS": lambda x0: bfgs(Df, x0)[2],
        "SciPy's BFGS": scipy_iterations,
    }
    starts = np.random.default_rng().uniform(-3, 3, size=(N, 2))
    ax = plt.subplots()[1]
    for name, method in methods.items():
        seconds, iterations = [], []
        for x0 in starts:
            started = time.perf_counter()
            iterations.append(method(x0))
            seconds.append(time.perf_counter() - started)
        ax.loglog(seconds, iterations, "o", label=name)
    ax.set(xlabel="Time (seconds)", ylabel="Iterations")
    ax.legend()
    plt.show()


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
    x = np.array(x0, dtype=float)
    for k in range(1, maxiter + 1):
        # Forming J'J would square the condition number; this also copes if J loses rank.
        z = np.linalg.lstsq(J(x), r(x), rcond=None)[0]
        x = x - z
        if np.linalg.norm(z, np.inf) < tol:
            return x, True, k
    return x, False, maxiter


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
    t, population = np.load(filename).T

    def exponential(x: np.ndarray, t: np.ndarray) -> np.ndarray:
        return x[0] * np.exp(x[1] * (t + x[2]))

    def logistic(x: np.ndarray, t: np.ndarray) -> np.ndarray:
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    # x1 and x3 of the exponential model trade off, so J'J is singular. SciPy's damping copes.
    exponential_fit = optimize.leastsq(lambda x: exponential(x, t) - population, [1.5, 0.4, 2.5])[0]
    logistic_fit = optimize.leastsq(lambda x: logistic(x, t) - population, [150, 0.4, -15])[0]

    grid = np.linspace(t.min(), t.max(), 200)
    ax = plt.subplots()[1]
    ax.plot(t, population, "ko", label="Census")
    ax.plot(grid, exponential(exponential_fit, grid), "--", label="Exponential")
    ax.plot(grid, logistic(logistic_fit, grid), label="Logistic")
    ax.set(xlabel="Decades since 1790", ylabel="Population (millions)")
    ax.legend()
    plt.show()
    return exponential_fit, logistic_fit
