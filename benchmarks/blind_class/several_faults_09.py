from __future__ import annotations

from collections import defaultdict
from functools import partial
from time import perf_counter

import matplotlib.pyplot as plt
import numpy as np
from numpy import linalg as LA
from scipy import optimize as so

Result = tuple[np.ndarray, bool, int]


def _small(v: np.ndarray, tol: float) -> bool:
    return bool(LA.norm(v, np.inf) < tol)


def newton(Df, D2f, x0, tol: float = 1e-5, maxiter: int = 20) -> Result:
    """Full Newton steps until the gradient is small."""
    pt = np.array(x0)
    slope = Df(pt)
    for n_done in range(maxiter):
        if _small(slope, tol):
            return pt, True, n_done
        if LA.det(D2f(pt)) == 0:
            raise LA.LinAlgError("singular Hessian")
        pt[:] = pt - LA.solve(D2f(pt), slope)
        slope = Df(pt)
    return pt, _small(slope, tol), maxiter


def bfgs(Df, x0, tol: float = 1e-5, maxiter: int = 500) -> Result:
    """Quasi-Newton method with a rank two update."""
    pt = np.array(x0, dtype=float)
    slope = Df(pt)
    approx = np.eye(pt.shape[0])
    for n_done in range(maxiter):
        if _small(slope, tol):
            return pt, True, n_done
        s = -LA.solve(approx, slope)
        pt = pt + s
        new_slope = Df(pt)
        y, slope = new_slope - slope, new_slope
        if (s @ y) ** 2 == 0:
            return pt, _small(slope, tol), n_done + 1
        Bs = approx @ s
        approx = approx + np.outer(y, y) / (s @ y) - np.outer(Bs, Bs) / (s @ Bs)
    raise RuntimeError(f"no convergence after {maxiter} iterations")


def prob3(N: int = 100) -> None:
    """Scatter plot of iterations against time."""
    contenders = {
        "Newton": (partial(newton, so.rosen_der, so.rosen_hess), lambda out: out[2]),
        "BFGS": (partial(bfgs, so.rosen_der), lambda out: out[2]),
        "SciPy": (
            partial(so.fmin_bfgs, so.rosen, fprime=so.rosen_der, disp=False, retall=True),
            lambda out: len(out[1]) - 1,
        ),
    }
    points = defaultdict(list)
    for start in np.random.default_rng(12).uniform(-3.0, 3.0, (N, 2)):
        for label, (method, count_of) in contenders.items():
            t0 = perf_counter()
            out = method(start)
            elapsed = perf_counter() - t0
            points[label].append((elapsed, count_of(out)))

    _, ax = plt.subplots()
    for label, pairs in points.items():
        ax.scatter(*np.transpose(pairs), s=12, label=label)
    ax.set(xscale="log", yscale="log", xlabel="seconds", ylabel="iterations")
    ax.legend()
    plt.show()


def gauss_newton(J, r, x0, tol: float = 1e-5, maxiter: int = 10) -> Result:
    """Gauss-Newton by the normal equations."""
    pt = np.array(x0, dtype=float)
    jac = J(pt)
    for n_done in range(1, maxiter + 1):
        z = LA.solve(jac.T @ jac, jac.T @ r(pt))
        pt = pt - z
        if _small(z, tol):
            return pt, True, n_done
    return pt, True, maxiter


def prob5(filename: str = "population.npy") -> tuple[np.ndarray, np.ndarray]:
    """Exponential and logistic fits to the census."""
    when, size = np.load(filename).T

    def expo(x, t):
        return x[0] * np.exp(x[1] * t + x[2])

    def logi(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    best_e, _ = so.leastsq(lambda x: expo(x, when) - size, (1.5, 0.4, 2.5), factor=1)
    best_l, _ = so.leastsq(lambda x: logi(x, when) - size, (150, 0.4, -15))

    _, ax = plt.subplots()
    ax.scatter(when, size, color="black")
    ax.plot(when, expo(best_e, when))
    ax.plot(when, logi(best_l, when))
    ax.set(xlabel="decades since 1790", ylabel="millions")
    ax.legend(["data", "logistic", "exponential"])
    plt.show()
    return best_e, best_l
