"""A sample: newton never advances, and so never ends."""

import time

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    estimate = np.array(x0, dtype=float)
    remaining = maxiter
    g = Df(estimate)
    size = np.linalg.norm(g, np.inf)

    while remaining > 0 and size >= tol:
        correction = np.linalg.solve(D2f(estimate), g)
        new_estimate = estimate - correction

    return estimate, size < tol, maxiter - remaining


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    estimate = np.array(x0, dtype=float)
    dim = estimate.shape[0]
    inv_hess = np.eye(dim, dim)
    remaining = maxiter
    g = Df(estimate)

    while remaining > 0 and np.linalg.norm(g, np.inf) >= tol:
        moved = estimate - inv_hess @ g
        g_moved = Df(moved)
        delta_x = moved - estimate
        delta_g = g_moved - g
        estimate = moved
        g = g_moved
        remaining -= 1

        product = delta_x @ delta_g
        if product**2 == 0:
            break

        # delta_x is s and delta_g is y in the handout
        weight = product + delta_g @ inv_hess @ delta_g
        add_on = weight * np.outer(delta_x, delta_x) / product**2
        take_off = np.outer(inv_hess @ delta_g, delta_x)
        take_off += np.outer(delta_x, delta_g @ inv_hess)
        inv_hess = inv_hess + add_on - take_off / product

    return estimate, np.linalg.norm(g, np.inf) < tol, maxiter - remaining


class Log:
    """Keeps the times and counts of one method."""

    def __init__(self, name):
        self.name = name
        self.times = []
        self.counts = []

    def add(self, seconds, count):
        self.times.append(seconds)
        self.counts.append(count)

    def draw(self):
        plt.scatter(self.times, self.counts, s=15, label=self.name)


def prob3(N=100):
    log_newton = Log("Newton")
    log_bfgs = Log("Our BFGS")
    log_scipy = Log("SciPy BFGS")
    generator = np.random.RandomState(2024)

    for _ in range(N):
        start = generator.uniform(-3, 3, 2)

        tick = time.perf_counter()
        _, _, count = newton(optimize.rosen_der, optimize.rosen_hess, start)
        log_newton.add(time.perf_counter() - tick, count)

        tick = time.perf_counter()
        _, _, count = bfgs(optimize.rosen_der, start)
        log_bfgs.add(time.perf_counter() - tick, count)

        tick = time.perf_counter()
        _, visited = optimize.fmin_bfgs(
            optimize.rosen, start, fprime=optimize.rosen_der, disp=False, retall=True
        )
        log_scipy.add(time.perf_counter() - tick, len(visited) - 1)

    plt.figure()
    log_newton.draw()
    log_bfgs.draw()
    log_scipy.draw()
    plt.xscale("log")
    plt.yscale("log")
    plt.xlabel("seconds per run")
    plt.ylabel("iterations per run")
    plt.legend()
    plt.savefig("timing.png")
    plt.close()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    estimate = np.array(x0, dtype=float)
    remaining = maxiter
    size = np.inf

    while remaining > 0 and size >= tol:
        jac = J(estimate)
        res = r(estimate)
        correction = np.linalg.solve(jac.T @ jac, jac.T @ res)
        estimate = estimate - correction
        size = np.linalg.norm(correction, np.inf)
        remaining -= 1

    return estimate, size < tol, maxiter - remaining


def prob5(filename="population.npy"):
    with open(filename, "rb") as file:
        rows = np.load(file)
    decade = rows[:, 0]
    millions = rows[:, 1]

    def predict(kind, x, t):
        power = x[1] * (t + x[2])
        if kind == "exponential":
            return x[0] * np.exp(power)
        return x[0] / (1 + np.exp(-power))

    def misfit(x, kind):
        return predict(kind, x, decade) - millions

    found = {}
    found["exponential"] = optimize.leastsq(misfit, [1.5, 0.4, 2.5], ("exponential",), factor=1)[0]
    found["logistic"] = optimize.leastsq(misfit, [150, 0.4, -15], ("logistic",))[0]

    plt.figure()
    plt.scatter(decade, millions, color="dimgray", label="census")
    between = np.linspace(decade[0], decade[-1], 80)
    for kind in found:
        plt.plot(between, predict(kind, found[kind], between), label=kind + " model")
    plt.xlabel("decades since 1790")
    plt.ylabel("population in millions")
    plt.legend()
    plt.savefig("census.png")
    plt.close()

    return found["exponential"], found["logistic"]
