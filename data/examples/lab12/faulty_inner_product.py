"""A sample: bfgs has an inner product where it needs an outer one."""

import time

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize
from scipy.special import expit

EXP_GUESS = (1.5, 0.4, 2.5)
LOGISTIC_GUESS = (150.0, 0.4, -15.0)


def _sup(v):
    return float(np.linalg.norm(v, np.inf))


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    """Full Newton steps until the gradient is small."""
    x = np.array(x0, dtype=float)
    grad = Df(x)
    done = 0
    while done < maxiter:
        if _sup(grad) < tol:
            break
        x, done = x - np.linalg.solve(D2f(x), grad), done + 1
        grad = Df(x)
    return x, _sup(grad) < tol, done


def _next_inverse_hessian(H, s, y):
    """The BFGS update, or None when it would divide by zero."""
    curvature = s @ y
    if curvature**2 == 0:
        return None
    scale = (curvature + y @ H @ y) / curvature**2
    cross = np.outer(H @ y, s)
    return H + scale * (s @ s.T) - (cross + cross.T) / curvature


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    """BFGS with unit steps."""
    x = np.array(x0, dtype=float)
    grad = Df(x)
    H = np.identity(len(x))
    done = 0
    while H is not None and done < maxiter:
        if _sup(grad) < tol:
            break
        x_next = x - H @ grad
        grad_next = Df(x_next)
        H = _next_inverse_hessian(H, x_next - x, grad_next - grad)
        x, grad = x_next, grad_next
        done += 1
    return x, _sup(grad) < tol, done


def prob3(N=100):
    """Timing study on the Rosenbrock function."""
    f, df, d2f = optimize.rosen, optimize.rosen_der, optimize.rosen_hess
    solvers = {
        "Newton": lambda p: newton(df, d2f, p)[2],
        "BFGS": lambda p: bfgs(df, p)[2],
        "SciPy BFGS": lambda p: len(optimize.fmin_bfgs(f, p, df, disp=False, retall=True)[1]) - 1,
    }
    starts = np.random.default_rng(0).uniform(-3, 3, (N, 2))

    fig, ax = plt.subplots(layout="constrained")
    for name, solver in solvers.items():
        elapsed, counts = [], []
        for p in starts:
            t0 = time.perf_counter()
            k = solver(p)
            elapsed.append(1e3 * (time.perf_counter() - t0))
            counts.append(k)
        ax.plot(elapsed, counts, ".", label=name)
    ax.set(xscale="log", yscale="log")
    ax.set_xlabel("Time (ms)")
    ax.set_ylabel("Iterations")
    ax.legend(title="Method")
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    """Gauss-Newton, with the steps from lstsq."""
    x = np.array(x0, dtype=float)
    for done in range(maxiter):
        step = np.linalg.lstsq(J(x), -r(x), rcond=None)[0]
        x = x + step
        if _sup(step) < tol:
            return x, True, done + 1
    return x, False, maxiter


def _exponential(x, t):
    return x[0] * np.exp(x[1] * (t + x[2]))


def _logistic(x, t):
    return x[0] * expit(x[1] * (t + x[2]))


def _fit(model, guess, t, y):
    params, _ = optimize.leastsq(lambda x: model(x, t) - y, guess, factor=1)
    return params


def prob5(filename="population.npy"):
    """Fit and draw both growth models."""
    t, y = np.load(filename).T
    exp_x = _fit(_exponential, EXP_GUESS, t, y)
    logistic_x = _fit(_logistic, LOGISTIC_GUESS, t, y)

    dense = np.linspace(t.min(), t.max(), 400)
    fig, ax = plt.subplots(layout="constrained")
    ax.plot(t, y, "o", mfc="none", label="Census")
    ax.plot(dense, _exponential(exp_x, dense), label=f"Exponential, rate {exp_x[1]:.3f}")
    ax.plot(dense, _logistic(logistic_x, dense), label=f"Logistic, limit {logistic_x[0]:.0f}")
    ax.set_xlabel("Decades since 1790")
    ax.set_ylabel("Population (millions)")
    ax.legend()
    plt.show()
    return exp_x, logistic_x
