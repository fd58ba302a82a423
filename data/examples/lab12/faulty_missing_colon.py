"""A sample: a colon is missing in newton."""

from __future__ import annotations

import time
from collections import defaultdict
from contextlib import contextmanager
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from scipy import linalg, optimize, special


class Result(NamedTuple):
    x: np.ndarray
    converged: bool
    iterations: int


def below(vector: np.ndarray, tol: float) -> bool:
    """True if every entry is smaller than tol in size (False for NaN)."""
    return bool(np.all(np.abs(vector) < tol))


def newton(Df, D2f, x0, tol: float = 1e-5, maxiter: int = 20) -> Result:
    """Newton's method, with an LU factorization at each step."""
    current = np.array(x0, dtype=float)
    for updates in range(maxiter + 1):
        slope = Df(current)
        if below(slope, tol) or updates == maxiter
            break
        factors = linalg.lu_factor(D2f(current))
        current = current - linalg.lu_solve(factors, slope)
    return Result(current, below(slope, tol), updates)


def refine(H: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the next approximation to the inverse Hessian."""
    sy = np.inner(s, y)
    first = (sy + np.inner(y, H @ y)) * np.outer(s, s) / sy**2
    second = (np.outer(H @ y, s) + np.outer(s, y @ H)) / sy
    return H + first - second


def bfgs(Df, x0, tol: float = 1e-5, maxiter: int = 500) -> Result:
    """BFGS with unit steps."""
    current = np.array(x0, dtype=float)
    slope = Df(current)
    H = np.eye(current.size)
    updates = 0
    while updates < maxiter and not below(slope, tol):
        following = current - H @ slope
        next_slope = Df(following)
        s, y = following - current, next_slope - slope
        current, slope = following, next_slope
        updates += 1
        if np.inner(s, y) ** 2 == 0:
            break
        H = refine(H, s, y)
    return Result(current, below(slope, tol), updates)


@contextmanager
def stopwatch(log: list[float]):
    """Append the duration of the block, in microseconds, to log."""
    began = time.perf_counter_ns()
    yield
    log.append((time.perf_counter_ns() - began) / 1e3)


def prob3(N: int = 100) -> None:
    """Plot iterations against time for three methods."""
    rng = np.random.default_rng(12)
    micros, steps = defaultdict(list), defaultdict(list)
    f, df, d2f = optimize.rosen, optimize.rosen_der, optimize.rosen_hess
    for _ in range(N):
        start = rng.uniform(-3.0, 3.0, 2)
        with stopwatch(micros["Newton"]):
            _, _, count = newton(df, d2f, start)
        steps["Newton"].append(count)
        with stopwatch(micros["BFGS"]):
            _, _, count = bfgs(df, start)
        steps["BFGS"].append(count)
        with stopwatch(micros["SciPy"]):
            _, visited = optimize.fmin_bfgs(f, start, fprime=df, disp=False, retall=True)
        steps["SciPy"].append(len(visited) - 1)

    fig, ax = plt.subplots(layout="constrained")
    for name, marker in zip(micros, "os^"):
        ax.loglog(micros[name], steps[name], linestyle="none", marker=marker, label=name)
    ax.set_xlabel("Time (microseconds)")
    ax.set_ylabel("Iterations")
    ax.grid(True, which="both", alpha=0.2)
    ax.legend(title="Method")
    plt.show()


def gauss_newton(J, r, x0, tol: float = 1e-5, maxiter: int = 10) -> Result:
    """Gauss-Newton, with a thin QR factorization at each step."""
    current = np.array(x0, dtype=float)
    for done in range(maxiter):
        Q, R = linalg.qr(J(current), mode="economic")
        step = linalg.solve_triangular(R, Q.T @ r(current))
        current = current - step
        if below(step, tol):
            return Result(current, True, done + 1)
    return Result(current, False, maxiter)


def exponential(x: np.ndarray, t: np.ndarray) -> np.ndarray:
    scale, rate, shift = x
    return scale * np.exp(rate * (t + shift))


def logistic(x: np.ndarray, t: np.ndarray) -> np.ndarray:
    capacity, rate, shift = x
    return capacity * special.expit(rate * (t + shift))


def misfit(x, model, t, observed) -> np.ndarray:
    return model(x, t) - observed


def prob5(filename: str = "population.npy") -> tuple[np.ndarray, np.ndarray]:
    """Fit both growth models to the census."""
    t, observed = np.load(filename).T
    exp_x, _ = optimize.leastsq(misfit, [1.5, 0.4, 2.5], (exponential, t, observed), factor=1)
    log_x, _ = optimize.leastsq(misfit, [150, 0.4, -15], (logistic, t, observed), factor=1)

    smooth = np.linspace(t.min(), t.max(), 250)
    fig, ax = plt.subplots(layout="constrained")
    ax.plot(smooth, exponential(exp_x, smooth), label="Exponential model")
    ax.plot(smooth, logistic(log_x, smooth), label="Logistic model")
    ax.scatter(t, observed, color="black", zorder=3, label="Census")
    ax.set_xlabel("Decades since 1790")
    ax.set_ylabel("Population (millions)")
    ax.legend()
    plt.show()
    return exp_x, log_x
