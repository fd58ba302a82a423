"""Lab 12: Newton and quasi-Newton methods."""

import time

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    """Minimize a function by Newton's method."""
    x = np.array(x0, dtype=float)
    for k in range(maxiter):
        if np.linalg.norm(Df(x), np.inf) < tol:
            return x, True, k
        z = np.linalg.solve(D2f(x), Df(x))
        x = x - z
    return x, False, maxiter


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    """Minimize a function by BFGS."""
    x = np.array(x0, dtype=float)
    H = np.eye(len(x))
    g = Df(x)
    for k in range(maxiter):
        if np.linalg.norm(g, np.inf) < tol:
            return x, True, k
        x_new = x - H @ g
        g_new = Df(x_new)
        s = x_new - x
        y = g_new - g
        x, g = x_new, g_new
        sy = s @ y
        if sy**2 == 0:
            return x, np.linalg.norm(g, np.inf) < tol, k
        first = (sy + y @ H @ y) * (s @ s.T) / sy**2
        second = (H @ np.outer(y, s) + np.outer(s, y) @ H) / sy
        H = H + first - second
    return x, np.linalg.norm(g, np.inf) < tol, maxiter


def prob3(N=100):
    """Compare the three methods on the Rosenbrock function."""
    newton_times, newton_iters = [], []
    bfgs_times, bfgs_iters = [], []
    scipy_times, scipy_iters = [], []

    for _ in range(N):
        x0 = np.random.uniform(-3, 3, 2)

        start = time.perf_counter()
        result = newton(optimize.rosen_der, optimize.rosen_hess, x0)
        newton_times.append(time.perf_counter() - start)
        newton_iters.append(result[2])

        start = time.perf_counter()
        result = bfgs(optimize.rosen_der, x0)
        bfgs_times.append(time.perf_counter() - start)
        bfgs_iters.append(result[2])

        start = time.perf_counter()
        result = optimize.fmin_bfgs(optimize.rosen, x0, optimize.rosen_der, disp=False, retall=True)
        scipy_times.append(time.perf_counter() - start)
        scipy_iters.append(len(result[1]) - 1)

    plt.figure()
    plt.loglog(newton_times, newton_iters, "o", label="Newton")
    plt.loglog(bfgs_times, bfgs_iters, "o", label="BFGS")
    plt.loglog(scipy_times, scipy_iters, "o", label="SciPy BFGS")
    plt.xlabel("Time (s)")
    plt.ylabel("Iterations")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    """Minimize the sum of squared residuals."""
    x = np.array(x0, dtype=float)
    for k in range(maxiter):
        Jx = J(x)
        z = np.linalg.inv(Jx.T @ Jx) @ Jx.T @ r(x)
        x = x - z
        if np.linalg.norm(z, np.inf) < tol:
            return x, True, k
    return x, False, maxiter


def prob5(filename="population.npy"):
    """Fit two growth models to the census."""
    data = np.load("population.npy")
    t = data[:, 0]
    pop = data[:, 1]

    def exponential(x, t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def logistic(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    exp_params = optimize.leastsq(lambda x: exponential(x, t) - pop, [1.5, 0.4, 2.5], factor=1)[0]
    log_params = optimize.leastsq(lambda x: logistic(x, t) - pop, [150, 0.4, -15])[0]

    domain = np.linspace(t[0], t[-1], 200)
    plt.figure()
    plt.plot(t, pop, "k*", label="Census")
    plt.plot(domain, exponential(exp_params, domain), label="Exponential")
    plt.plot(domain, logistic(log_params, domain), label="Logistic")
    plt.xlabel("Decades since 1790")
    plt.ylabel("Population (millions)")
    plt.legend
    plt.show()
    return exp_params, log_params
