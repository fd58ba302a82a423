"""A sample: correct. The worksheet says that it came a day late."""

# Lab 12 -- second-order optimization
import timeit

import matplotlib.pyplot as plt
import numpy as np
from numpy import linalg as la
from scipy import optimize as opt


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    x, n = np.asarray(x0).astype(float), 0
    while not (ok := la.norm(g := Df(x), np.inf) < tol) and n < maxiter:
        x = x - la.solve(D2f(x), g)
        n += 1
    return x, bool(ok), n


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    x, n = np.asarray(x0).astype(float), 0
    g = Df(x)
    H = eye = np.eye(x.shape[0])
    while not la.norm(g, np.inf) < tol and n < maxiter:
        s = -H @ g
        x, n = x + s, n + 1
        g, previous = Df(x), g
        y = g - previous
        if (d := s @ y) ** 2 == 0:
            break
        # The handout's update, in factored form.
        V = eye - np.outer(s, y) / d
        H = V @ H @ V.T + np.outer(s, s) / d
    return x, bool(la.norm(g, np.inf) < tol), n


def clocked(f, *args, **kw):
    t0 = timeit.default_timer()
    out = f(*args, **kw)
    return timeit.default_timer() - t0, out


def prob3(N=100):
    points = [np.random.uniform(low=-3, high=3, size=2) for _ in range(N)]
    a = [clocked(newton, opt.rosen_der, opt.rosen_hess, p, maxiter=100) for p in points]
    b = [clocked(bfgs, opt.rosen_der, p, maxiter=1000) for p in points]
    c = [clocked(opt.fmin_bfgs, opt.rosen, p, disp=False, retall=True) for p in points]

    plt.figure(figsize=(7, 5))
    plt.scatter([o[2] for _, o in a], [t for t, _ in a], c="r", label="Newton")
    plt.scatter([o[2] for _, o in b], [t for t, _ in b], c="g", label="BFGS")
    plt.scatter([len(o[1]) - 1 for _, o in c], [t for t, _ in c], c="b", label="scipy")
    plt.xscale("log")
    plt.yscale("log")
    plt.xlabel("number of iterations")
    plt.ylabel("time [s]")
    plt.legend(loc="upper left")
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    x, n, ok = np.asarray(x0).astype(float), 0, False
    while n < maxiter and not ok:
        z = la.lstsq(J(x), r(x), rcond=1e-12)[0]
        x, n, ok = x - z, n + 1, la.norm(z, np.inf) < tol
    return x, bool(ok), n


def prob5(filename="population.npy"):
    t, y = np.load(filename).transpose()

    def grow(x, t=t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def grow_jac(x):
        f = grow(x)
        return np.c_[f / x[0], f * (t + x[2]), f * x[1]]

    def level(x, t=t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    def level_jac(x):
        u = level(x) / x[0]
        w = x[0] * u * (1 - u)
        return np.c_[u, w * (t + x[2]), w * x[1]]

    # lstsq copes with the rank-2 Jacobian of the exponential model.
    xe = gauss_newton(grow_jac, lambda x: grow(x) - y, (1.5, 0.4, 2.5), maxiter=200)[0]
    xl = opt.leastsq(lambda x: level(x) - y, (150, 0.4, -15), Dfun=level_jac)[0]

    tt = np.linspace(t.min(), t.max(), 100)
    plt.figure(figsize=(7, 5))
    plt.plot(t, y, "k*", tt, grow(xe, tt), "r--", tt, level(xl, tt), "b-")
    plt.legend(["data", "exponential fit", "logistic fit"])
    plt.xlabel("decades after 1790")
    plt.ylabel("millions of people")
    plt.show()
    return xe, xl
