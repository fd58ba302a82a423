"""A sample: correct. It is copied_from.py with other names, order and comments."""

import itertools
import time

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import fmin_bfgs, least_squares, rosen, rosen_der, rosen_hess

ROW = np.dtype([("ms", float), ("nit", int)])


# My newton
def newton(Df, D2f, x0, tol=1e-05, maxiter=20):
    point = np.fromiter(x0, dtype=float)
    for steps in itertools.count():
        slope = Df(point)
        ok = bool(np.amax(np.absolute(slope)) < tol)
        if ok or steps >= maxiter:
            return (point, ok, steps)
        point = np.subtract(point, np.linalg.solve(D2f(point), slope))


# My prob3
def prob3(N=100):

    def one(p):
        return newton(rosen_der, rosen_hess, p)[2]

    def two(p):
        return bfgs(rosen_der, p)[2]

    def three(p):
        return len(fmin_bfgs(rosen, p, fprime=rosen_der, disp=False, retall=True)[1]) - 1

    methods = (one, two, three)
    guesses = np.random.RandomState(7).uniform(-3, 3, (N, 2))
    log = np.zeros((len(methods), N), dtype=ROW)
    for j, i in itertools.product(range(N), range(len(methods))):
        tic = time.perf_counter()
        steps = methods[i](guesses[j])
        log[i, j] = ((time.perf_counter() - tic) * 1000.0, steps)
    fig, (left, right) = plt.subplots(1, 2, figsize=(9, 4), width_ratios=[3, 1])
    for i, name in enumerate(("Newton", "BFGS", "SciPy fmin_bfgs")):
        left.scatter(log[i]["ms"], log[i]["nit"], s=10, color=f"C{i}", label=name)
        right.hist(log[i]["nit"], color=f"C{i}", alpha=0.5)
    left.set(xscale="log", yscale="log", xlabel="time / ms", ylabel="iterations")
    right.set(xlabel="iterations", ylabel="runs")
    left.legend()
    fig.tight_layout()
    plt.show()


# My gauss_newton
def gauss_newton(J, r, x0, tol=1e-05, maxiter=10):
    point = np.fromiter(x0, dtype=float)
    ok = False
    for steps in itertools.count():
        if ok or steps >= maxiter:
            return (point, ok, steps)
        jac = J(point)
        step = np.linalg.solve(
            np.einsum("ki,kj->ij", jac, jac), np.einsum("ki,k->i", jac, r(point))
        )
        point = point - step
        ok = bool(np.amax(np.absolute(step)) < tol)


# My prob5
def prob5(filename="population.npy"):
    t, people = np.load(filename).T

    def growth(point, grid):
        return point[0] * np.exp(point[1] * (grid + point[2]))

    def saturating(point, grid):
        return point[0] / (1.0 + np.exp(-point[1] * (grid + point[2])))

    fit_one = least_squares(lambda point: growth(point, t) - people, [1.5, 0.4, 2.5])
    fit_two = least_squares(lambda point: saturating(point, t) - people, [150.0, 0.4, -15.0])
    grid = np.linspace(t.min(), t.max(), 128)
    fig, (upper, lower) = plt.subplots(2, 1, sharex=True, height_ratios=[3, 1])
    upper.plot(t, people, "k.", label="census")
    upper.plot(grid, growth(fit_one.x, grid), "C0", label="exponential")
    upper.plot(grid, saturating(fit_two.x, grid), "C1", label="logistic")
    upper.set(xlabel="decades since 1790", ylabel="population / millions")
    upper.legend()
    lower.plot(t, fit_one.fun, "C0.-", t, fit_two.fun, "C1.-")
    lower.set(xlabel="decades since 1790", ylabel="residual")
    fig.tight_layout()
    plt.show()
    return (fit_one.x, fit_two.x)


# My bfgs
def bfgs(Df, x0, tol=1e-05, maxiter=500):
    point = np.fromiter(x0, dtype=float)
    slope = Df(point)
    G = np.diag(np.ones_like(point))
    stuck = False
    for steps in itertools.count():
        ok = bool(np.amax(np.absolute(slope)) < tol)
        if ok or stuck or steps >= maxiter:
            return (point, ok, steps)
        moved = point - np.einsum("ij,j->i", G, slope)
        new_slope = Df(moved)
        s, y = (moved - point, new_slope - slope)
        point, slope = (moved, new_slope)
        inner = np.einsum("i,i", s, y)
        stuck = np.square(inner) == 0
        if stuck:
            continue
        weight = np.einsum("i,ij,j", y, G, y)
        first = np.einsum("i,j->ij", s, s)
        second = np.einsum("ik,k,j->ij", G, y, s)
        third = np.einsum("i,k,kj->ij", s, y, G)
        G = G + (inner + weight) * first / np.square(inner) - (second + third) / inner
