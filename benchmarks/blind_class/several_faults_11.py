"""Lab 12. The methods are generators, and the public functions decide when to stop."""
import itertools
import time

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize
from scipy.linalg import norm, qr, solve, solve_triangular


def newton_iterates(Df, D2f, x):
    while True:
        g = Df(x)
        yield x, g
        x = x - solve(D2f(x), g)


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    for k, (x, g) in enumerate(newton_iterates(Df, D2f, np.array(x0, dtype=float))):
        success = bool(np.abs(g).max() < tol)
        if success or k >= maxiter:
            return x, success, k


def bfgs_iterates(Df, x):
    H, g = np.eye(len(x)), Df(x)
    yield x, g
    while True:
        x_prev, g_prev = x, g
        x = x - H @ g
        g = Df(x)
        yield x, g
        s, y = x - x_prev, g - g_prev
        if (s @ y) ** 2 == 0:
            return
        Hy = H @ y
        H = H + np.outer(s, s) / (s @ y) - np.outer(Hy, Hy) / (y @ Hy)


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    for k, (x, g) in enumerate(bfgs_iterates(Df, np.array(x0, dtype=float))):
        success = bool(np.abs(g).max() < tol)
        if success or k >= maxiter:
            return x, success, k


def prob3(N=100):
    starts = np.random.normal(0, 3, size=(N, 2))
    methods = [
        ("Newton", lambda p: newton(optimize.rosen_der, optimize.rosen_hess, p)[-1]),
        ("BFGS", lambda p: bfgs(optimize.rosen_der, p)[-1]),
        ("SciPy", lambda p: len(optimize.fmin_bfgs(optimize.rosen, p, disp=False, retall=True)[1])),
    ]
    plt.figure()
    for (name, method), marker in zip(methods, itertools.cycle("o^s")):
        seconds, counts = [], []
        clock = time.perf_counter()
        for p in starts:
            counts.append(method(p))
            seconds.append(time.perf_counter() - clock)
        plt.loglog(seconds, counts, marker, label=name)
    plt.xlabel("iterations")
    plt.ylabel("seconds")
    plt.legend()
    plt.show()


def gauss_newton_iterates(J, r, x):
    while True:
        Q, R = qr(J(x), mode="economic")
        z = solve_triangular(R, Q.T @ r(x))
        x = x - z
        yield x, z


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    x = np.array(x0, dtype=float)
    for k, (x, z) in enumerate(itertools.islice(gauss_newton_iterates(J, r, x), maxiter), 1):
        if norm(z, -np.inf) < tol:
            return x, True, k
    return x, False, maxiter


def prob5(filename="population.npy"):
    t, y = np.load(filename).T

    def exponential(t, a, b, c):
        return a * np.exp(b * (t + c))

    def logistic(t, a, b, c):
        return a / (1 + np.exp(-b * (t - c)))

    pe = optimize.leastsq(lambda p: exponential(t, *p) - y, (1.5, 0.4, 2.5), factor=1)[0]
    pl = optimize.curve_fit(logistic, t, y, p0=(150, 0.4, 15))[0]

    years = 1790 + 10 * t
    plt.figure()
    plt.plot(years, y, "kx", label="census")
    plt.plot(t, exponential(t, *pe), label="exponential")
    plt.plot(t, logistic(t, *pl), label="logistic")
    plt.xlabel("year")
    plt.ylabel("population (millions)")
    plt.legend()
    plt.show()
    return pe, pl
