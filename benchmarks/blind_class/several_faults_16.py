"""Lab 12 solutions."""

import time
from contextlib import contextmanager
from dataclasses import dataclass, field

import matplotlib.pyplot as plt
import numpy as np
from scipy import linalg, optimize
from scipy.special import expit


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    """Find a stationary point with Newton's method.

    Args:
        Df: gradient function.
        D2f: Hessian function.
        x0: initial estimate.
    """
    estimate = x0.astype(float)
    for index in range(maxiter + 1):
        gradient = Df(estimate)
        converged = bool(np.max(np.fabs(gradient)) < tol)
        if converged or index == maxiter:
            break
        factor = linalg.cho_factor(D2f(estimate))
        estimate = estimate - linalg.cho_solve(factor, gradient)
    return estimate, converged, index


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    """Find a stationary point with the BFGS method.

    Args:
        Df: gradient function.
        x0: initial estimate.
    """
    estimate = np.array(x0, dtype=float)
    gradient = Df(estimate)
    for index in range(maxiter + 1):
        converged = bool(np.max(np.fabs(gradient)) < tol)
        if converged or index == maxiter:
            break
        H = np.identity(len(estimate))
        s = -H @ gradient
        estimate = estimate + s
        following = Df(estimate)
        y = following - gradient
        gradient = following
        sy = np.vdot(s, y)
        if sy**2 == 0:
            return estimate, False, index + 1
        H += (sy + y @ H @ y) * np.outer(s, s) / sy**2 - (H @ np.outer(y, s) + np.outer(s, y) @ H) / sy
    return estimate, converged, maxiter


@dataclass
class Tally:
    label: str
    seconds: list = field(default_factory=list)
    counts: list = field(default_factory=list)

    @contextmanager
    def timing(self):
        begin = time.perf_counter()
        yield
        self.seconds.append(time.perf_counter() - begin)


def prob3(N=100):
    """Time the three optimizers on the Rosenbrock function."""
    first, second, third = Tally("Newton"), Tally("BFGS"), Tally("SciPy BFGS")
    generator = np.random.default_rng()
    for _ in range(N):
        origin = generator.uniform([-3, -3], [3, 3])
        with first.timing():
            *_, count = newton(optimize.rosen_der, optimize.rosen_hess, origin)
        first.counts.append(count)
        with second.timing():
            *_, count = bfgs(optimize.rosen_der, origin)
        second.counts.append(count)
        with third.timing():
            _, trail = optimize.fmin_bfgs(
                optimize.rosen, origin, optimize.rosen_der, disp=False, retall=True
            )
        third.counts.append(len(trail) - 1)

    fig, ax = plt.subplots(layout="constrained")
    for tally in (first, second, third):
        ax.loglog(tally.seconds, tally.counts, ".", label=tally.label)
    ax.set_xlabel("Wall time (s)")
    ax.set_ylabel("Iterations")
    ax.legend(title="Method")
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    """Solve a nonlinear least squares problem.

    Args:
        J: Jacobian function.
        r: residual function.
        x0: initial estimate.
    """
    estimate = np.array(x0, dtype=float)
    for index in range(maxiter):
        jacobian = J(estimate)
        correction = linalg.solve(jacobian.T @ jacobian, jacobian.T @ r(estimate))
        estimate = estimate - correction
        if correction @ correction < tol:
            return estimate, True, index + 1
    return estimate, False, index


def prob5(filename="population.npy"):
    """Fit and plot the two population models."""
    decades, millions = np.load(filename).T

    def exponential(params, t):
        return params[0] * np.exp(params[1] * (t + params[2]))

    def logistic(params, t):
        return params[0] * expit(params[1] * (t + params[2]))

    exponential_params, _ = optimize.leastsq(
        lambda params: millions - exponential(params, decades), [1.5, 0.4, 2.5], factor=1
    )
    logistic_params, _ = optimize.leastsq(
        lambda params: millions - logistic(params, decades), [150, 0.4, -15]
    )

    samples = np.linspace(decades[0], decades[-1], 256)
    fig, ax = plt.subplots(layout="constrained")
    ax.plot(1790 + 10 * decades, millions, "o", color="0.3", label="Census")
    ax.plot(1790 + 10 * samples, exponential(exponential_params, samples), label="Exponential")
    ax.plot(1790 + 10 * samples, logistic(logistic_params, samples), label="Logistic")
    ax.set_xlabel("Year")
    ax.set_ylabel("Population (millions)")
    ax.legend()
    plt.show()
    return exponential_params, logistic_params
