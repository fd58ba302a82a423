"""A sample: newton forms an inverse, and bfgs uses the DFP update."""

import time

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize


def sup_norm(v):
    """Return the largest absolute entry of v."""
    return np.linalg.norm(v, np.inf)


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    """Minimize with full Newton steps."""
    x = np.array(x0, dtype=float)
    grad = Df(x)
    for k in range(maxiter):
        if sup_norm(grad) < tol:
            return x, True, k
        x = x - np.linalg.inv(D2f(x)) @ grad
        grad = Df(x)
    return x, bool(sup_norm(grad) < tol), maxiter


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    """Minimize with unit BFGS steps."""
    x = np.array(x0, dtype=float)
    H = np.eye(x.size)
    grad = Df(x)
    for k in range(maxiter):
        if sup_norm(grad) < tol:
            return x, True, k
        x_new = x - H @ grad
        grad_new = Df(x_new)
        s = x_new - x
        y = grad_new - grad
        x = x_new
        grad = grad_new
        sy = s @ y
        if sy**2 == 0:
            return x, bool(sup_norm(grad) < tol), k + 1
        gain = np.outer(s, s) / sy
        loss = np.outer(H @ y, H @ y) / (y @ H @ y)
        H = H + gain - loss
    return x, bool(sup_norm(grad) < tol), maxiter


def prob3(N=100):
    """Race the three methods on the Rosenbrock function."""
    times = np.empty((3, N))
    counts = np.empty((3, N))
    for i in range(N):
        x0 = np.random.uniform(-3, 3, 2)

        start = time.perf_counter()
        counts[0, i] = newton(optimize.rosen_der, optimize.rosen_hess, x0)[2]
        times[0, i] = time.perf_counter() - start

        start = time.perf_counter()
        counts[1, i] = bfgs(optimize.rosen_der, x0)[2]
        times[1, i] = time.perf_counter() - start

        start = time.perf_counter()
        _, path = optimize.fmin_bfgs(
            optimize.rosen, x0, optimize.rosen_der, disp=False, retall=True
        )
        times[2, i] = time.perf_counter() - start
        counts[2, i] = len(path) - 1

    plt.figure()
    for row, name in enumerate(["Newton", "BFGS", "SciPy BFGS"]):
        plt.loglog(times[row], counts[row], ".", label=name)
    plt.xlabel("Time (s)")
    plt.ylabel("Iterations")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    """Solve a nonlinear least-squares problem through the normal equations."""
    x = np.array(x0, dtype=float)
    for k in range(1, maxiter + 1):
        A = J(x)
        z = np.linalg.solve(A.T @ A, A.T @ r(x))
        x = x - z
        if sup_norm(z) < tol:
            return x, True, k
    return x, False, maxiter


def prob5(filename="population.npy"):
    """Fit and draw the two growth models."""
    t, pop = np.load(filename).T

    def exponential(x, t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def logistic(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    p_exp = optimize.leastsq(lambda x: exponential(x, t) - pop, [1.5, 0.4, 2.5], factor=1)[0]
    p_log = optimize.leastsq(lambda x: logistic(x, t) - pop, [150, 0.4, -15])[0]

    fine = np.linspace(t.min(), t.max(), 200)
    plt.figure()
    plt.plot(t, pop, "ko", label="Census")
    plt.plot(fine, exponential(p_exp, fine), label="Exponential")
    plt.plot(fine, logistic(p_log, fine), label="Logistic")
    plt.xlabel("Decades since 1790")
    plt.ylabel("Population (millions)")
    plt.legend()
    plt.show()
    return p_exp, p_log
