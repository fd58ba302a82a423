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
    """Minimize a function by Newton's method."""
    x_k = np.array(x0, dtype=float)
    iterations = 0
    Df_k = Df(x_k)
    for _ in range(maxiter):
        # Step 1: see whether we are there already
        if np.linalg.norm(Df_k, np.inf) < tol:
            break
        # Step 2: solve for z
        z_k = np.linalg.solve(D2f(x_k), Df_k)
        # Step 3: move
        x_k -= z_k
        iterations += 1
        Df_k = Df(x_k)
    converged = bool(np.linalg.norm(Df_k, np.inf) < tol)
    return x_k, converged, iterations


def bfgs(
    Df: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 500
) -> tuple[np.ndarray, bool, int]:
    """Minimize a function by BFGS, with unit steps and no line search."""
    x_k = np.array(x0, dtype=float)
    H_k = np.eye(len(x_k))
    iterations = 0
    Df_k = Df(x_k)
    for _ in range(maxiter):
        # Step 1: see whether we are there already
        if np.linalg.norm(Df_k, np.inf) < tol:
            break
        # Step 2: move
        x_old = x_k
        x_k -= H_k @ Df_k
        iterations += 1
        Df_old = Df_k
        Df_k = Df(x_k)
        # Step 3: new H
        s_k = x_k - x_old
        y_k = Df_k - Df_old
        sTy = s_k @ y_k
        if sTy**2 == 0:
            break
        H_k = (
            H_k
            + (sTy + y_k @ H_k @ y_k) * np.outer(s_k, s_k) / sTy**2
            - (H_k @ np.outer(y_k, s_k) + np.outer(y_k, s_k) @ H_k) / sTy
        )
    converged = bool(np.linalg.norm(Df_k, np.inf) < tol)
    return x_k, converged, iterations


def prob3(N: int = 100) -> None:
    """Compare `newton`, `bfgs` and ``scipy.optimize.fmin_bfgs`` on the Rosenbrock function."""
    times = np.zeros((N, 3))
    iters = np.zeros((N, 3))
    for i in range(N):
        x0 = np.random.uniform(-3, 3, size=2)

        t = time.perf_counter()
        iters[i, 0] = newton(optimize.rosen_der, optimize.rosen_hess, x0)[2]
        times[i, 0] = time.perf_counter() - t

        t = time.perf_counter()
        iters[i, 1] = bfgs(optimize.rosen_der, x0)[2]
        times[i, 1] = time.perf_counter() - t

        t = time.perf_counter()
        _, allvecs = optimize.fmin_bfgs(optimize.rosen, x0, disp=False, retall=True)
        times[i, 2] = time.perf_counter() - t
        iters[i, 2] = len(allvecs) - 1

    plt.figure()
    for j, name in enumerate(("Newton", "BFGS", "SciPy")):
        plt.loglog(times[:, j].mean(), iters[:, j].mean(), "o", label=name)
    plt.title("Time against iterations")
    plt.legend()
    plt.show()


def gauss_newton(
    J: Function, r: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 10
) -> tuple[np.ndarray, bool, int]:
    """Minimize the sum of squared residuals by the Gauss-Newton method."""
    x_k = np.array(x0, dtype=float)
    iterations = 0
    for _ in range(maxiter):
        # Step 1: normal equations
        J_k = J(x_k)
        z_k = np.linalg.solve(J_k.T @ J_k, J_k.T @ r(x_k))
        # Step 2: move
        x_k -= z_k
        iterations += 1
        # Step 3: test the step
        if np.linalg.norm(z_k, np.inf) < tol:
            return x_k, True, iterations
    return x_k, False, iterations


def prob5(filename: str = "population.npy") -> tuple[np.ndarray, np.ndarray]:
    """Fit two growth models to census data, by least squares."""
    data = np.load(filename)
    t, y = data[:, 0], data[:, 1]

    def phi_exp(x, t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def phi_log(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    def J_log(x):
        E = np.exp(-x[1] * (t + x[2]))
        d1 = 1 / (1 + E)
        d2 = x[0] * (t + x[2]) * E / (1 + E) ** 2
        d3 = -x[0] * x[1] * E / (1 + E) ** 2
        return np.column_stack([d1, d2, d3])

    exponential_params = optimize.leastsq(lambda x: phi_exp(x, t) - y, [1.5, 0.4, 2.5], factor=1)[0]
    logistic_params = optimize.leastsq(lambda x: phi_log(x, t) - y, [150, 0.4, -15], Dfun=J_log)[0]

    plt.figure()
    plt.plot(t, y, "o", label="data")
    plt.plot(t, phi_exp(exponential_params, t), label="exponential")
    plt.plot(t, phi_log(logistic_params, t), label="logistic")
    plt.xlabel("decades since 1790")
    plt.ylabel("population (millions)")
    plt.legend()
    plt.show()
    return exponential_params, logistic_params
