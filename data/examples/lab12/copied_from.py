"""A sample: correct. copied_in_disguise.py is a copy of it."""

import itertools
import time

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import fmin_bfgs, least_squares, rosen, rosen_der, rosen_hess

RECORD = np.dtype([("ms", float), ("nit", int)])


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    """Full Newton steps until the gradient is small."""
    w = np.fromiter(x0, dtype=float)
    for nit in itertools.count():
        dw = Df(w)
        success = bool(np.amax(np.absolute(dw)) < tol)
        if success or nit >= maxiter:
            return w, success, nit
        w = np.subtract(w, np.linalg.solve(D2f(w), dw))


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    """Unit BFGS steps until the gradient is small."""
    w = np.fromiter(x0, dtype=float)
    dw = Df(w)
    H = np.diag(np.ones_like(w))
    flat = False
    for nit in itertools.count():
        success = bool(np.amax(np.absolute(dw)) < tol)
        if success or flat or nit >= maxiter:
            return w, success, nit
        w1 = w - np.einsum("ij,j->i", H, dw)
        dw1 = Df(w1)
        s, y = w1 - w, dw1 - dw
        w, dw = w1, dw1
        a = np.einsum("i,i", s, y)
        flat = np.square(a) == 0
        if flat:
            continue
        b = np.einsum("i,ij,j", y, H, y)
        ss = np.einsum("i,j->ij", s, s)
        Hys = np.einsum("ik,k,j->ij", H, y, s)
        syH = np.einsum("i,k,kj->ij", s, y, H)
        H = H + (a + b) * ss / np.square(a) - (Hys + syH) / a


def prob3(N=100):
    """Scatter the cost of each run, with a histogram of the counts beside it."""

    def run_newton(p):
        return newton(rosen_der, rosen_hess, p)[2]

    def run_bfgs(p):
        return bfgs(rosen_der, p)[2]

    def run_scipy(p):
        return len(fmin_bfgs(rosen, p, fprime=rosen_der, disp=False, retall=True)[1]) - 1

    runners = (run_newton, run_bfgs, run_scipy)
    starts = np.random.RandomState(7).uniform(-3, 3, (N, 2))
    table = np.zeros((len(runners), N), dtype=RECORD)
    for j, i in itertools.product(range(N), range(len(runners))):
        before = time.perf_counter()
        nit = runners[i](starts[j])
        table[i, j] = ((time.perf_counter() - before) * 1e3, nit)

    fig, (main, side) = plt.subplots(1, 2, figsize=(9, 4), width_ratios=[3, 1])
    for i, name in enumerate(("Newton", "BFGS", "SciPy fmin_bfgs")):
        main.scatter(table[i]["ms"], table[i]["nit"], s=10, color=f"C{i}", label=name)
        side.hist(table[i]["nit"], color=f"C{i}", alpha=0.5)
    main.set(xscale="log", yscale="log", xlabel="time / ms", ylabel="iterations")
    side.set(xlabel="iterations", ylabel="runs")
    main.legend()
    fig.tight_layout()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    """Gauss-Newton steps until one of them is small."""
    w = np.fromiter(x0, dtype=float)
    success = False
    for nit in itertools.count():
        if success or nit >= maxiter:
            return w, success, nit
        M = J(w)
        z = np.linalg.solve(np.einsum("ki,kj->ij", M, M), np.einsum("ki,k->i", M, r(w)))
        w = w - z
        success = bool(np.amax(np.absolute(z)) < tol)


def prob5(filename="population.npy"):
    """Fit both models, and show their residuals under the curves."""
    t, count = np.load(filename).T

    def phi_exp(w, u):
        return w[0] * np.exp(w[1] * (u + w[2]))

    def phi_log(w, u):
        return w[0] / (1.0 + np.exp(-w[1] * (u + w[2])))

    fit_exp = least_squares(lambda w: phi_exp(w, t) - count, [1.5, 0.4, 2.5])
    fit_log = least_squares(lambda w: phi_log(w, t) - count, [150.0, 0.4, -15.0])

    u = np.linspace(t.min(), t.max(), 128)
    fig, (top, bottom) = plt.subplots(2, 1, sharex=True, height_ratios=[3, 1])
    top.plot(t, count, "k.", label="census")
    top.plot(u, phi_exp(fit_exp.x, u), "C0", label="exponential")
    top.plot(u, phi_log(fit_log.x, u), "C1", label="logistic")
    top.set(xlabel="decades since 1790", ylabel="population / millions")
    top.legend()
    bottom.plot(t, fit_exp.fun, "C0.-", t, fit_log.fun, "C1.-")
    bottom.set(xlabel="decades since 1790", ylabel="residual")
    fig.tight_layout()
    plt.show()
    return fit_exp.x, fit_log.x
