"""A sample: prob3 leaves one axis linear."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

Function = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Point:
    """A position together with the gradient there."""

    x: np.ndarray
    grad: np.ndarray

    @classmethod
    def at(cls, x: ArrayLike, Df: Function) -> "Point":
        x = np.array(x, dtype=float)
        return cls(x, np.array(Df(x), dtype=float))

    def stationary(self, tol: float) -> bool:
        return bool(np.linalg.norm(self.grad, np.inf) < tol)


@dataclass
class Series:
    """The measurements of one method."""

    name: str
    seconds: list[float] = field(default_factory=list)
    iterations: list[int] = field(default_factory=list)

    def add(self, since: float, iterations: int) -> None:
        self.seconds.append(time.perf_counter() - since)
        self.iterations.append(iterations)


def newton(
    Df: Function, D2f: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 20
) -> tuple[np.ndarray, bool, int]:
    """Minimize a function by Newton's method."""
    p = Point.at(x0, Df)
    taken = 0
    while taken < maxiter and not p.stationary(tol):
        z = np.linalg.solve(D2f(p.x), p.grad)
        p = Point.at(p.x - z, Df)
        taken += 1
    return p.x, p.stationary(tol), taken


def bfgs(
    Df: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 500
) -> tuple[np.ndarray, bool, int]:
    """Minimize a function by BFGS, with unit steps and no line search."""
    p = Point.at(x0, Df)
    H = np.eye(len(p.x))
    taken = 0
    while taken < maxiter and not p.stationary(tol):
        last, p = p, Point.at(p.x - H @ p.grad, Df)
        taken += 1
        s, y = p.x - last.x, p.grad - last.grad
        curvature = s @ y
        denominator = curvature**2
        if denominator == 0:
            break
        u = H @ y
        H += (curvature + y @ u) * np.outer(s, s) / denominator
        H -= (np.outer(u, s) + np.outer(s, u)) / curvature
    return p.x, p.stationary(tol), taken


def prob3(N: int = 100) -> None:
    """Compare the three methods on the Rosenbrock function."""
    study = exact, quasi, library = Series("Newton"), Series("BFGS"), Series("SciPy BFGS")
    for x0 in np.random.default_rng().uniform(-3, 3, (N, 2)):
        since = time.perf_counter()
        *_, k = newton(optimize.rosen_der, optimize.rosen_hess, x0, maxiter=50)
        exact.add(since, k)

        since = time.perf_counter()
        *_, k = bfgs(optimize.rosen_der, x0)
        quasi.add(since, k)

        since = time.perf_counter()
        _, iterates = optimize.fmin_bfgs(optimize.rosen, x0, disp=False, retall=True)
        library.add(since, len(iterates) - 1)

    fig, ax = plt.subplots()
    handles = [ax.scatter(series.seconds, series.iterations, s=12) for series in study]
    ax.legend(handles, [series.name for series in study])
    ax.set_xscale("log")
    ax.set_xscale("log")
    ax.set_xlabel("Time in seconds")
    ax.set_ylabel("Number of iterations")
    plt.show()


def gauss_newton(
    J: Function, r: Function, x0: ArrayLike, tol: float = 1e-5, maxiter: int = 10
) -> tuple[np.ndarray, bool, int]:
    """Minimize the sum of squared residuals. The test is on the gradient J'r."""
    def gradient(x: np.ndarray) -> np.ndarray:
        return J(x).T @ r(x)

    p = Point.at(x0, gradient)
    taken = 0
    while taken < maxiter and not p.stationary(tol):
        jac = J(p.x)
        p = Point.at(p.x - np.linalg.solve(jac.T @ jac, p.grad), gradient)
        taken += 1
    return p.x, p.stationary(tol), taken


def prob5(filename: str = "population.npy") -> tuple[np.ndarray, np.ndarray]:
    """Fit two growth models to census data, by least squares."""
    census = np.load(filename)
    when, size = census[:, 0], census[:, 1]

    def unbounded(x: np.ndarray, t: np.ndarray) -> np.ndarray:
        return x[0] * np.exp(x[1] * (t + x[2]))

    def bounded(x: np.ndarray, t: np.ndarray) -> np.ndarray:
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    exponential_params, _ = optimize.leastsq(
        lambda x: unbounded(x, when) - size, x0=[1.5, 0.4, 2.5], factor=1
    )
    logistic_params, _ = optimize.leastsq(
        lambda x: bounded(x, when) - size, x0=[150, 0.4, -15], factor=1
    )

    mesh = np.linspace(when.min(), when.max(), 160)
    fig, ax = plt.subplots()
    ax.plot(when, size, "o", mfc="none", label="Census")
    ax.plot(mesh, unbounded(exponential_params, mesh), "--", label="Exponential")
    ax.plot(mesh, bounded(logistic_params, mesh), "-", label="Logistic")
    ax.set_xlabel("Decades since 1790")
    ax.set_ylabel("Population in millions")
    ax.legend()
    plt.show()
    return exponential_params, logistic_params
