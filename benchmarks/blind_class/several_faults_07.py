import time

import matplotlib.pyplot as plt
import numpy as np
import scipy.linalg
import scipy.optimize


class Solver:
    """Shared loop for the two gradient based methods."""

    def __init__(self, Df, x0):
        self.Df = Df
        self.x = np.array(x0, dtype=float)
        self.g = Df(self.x)
        self.steps = 0
        self.stuck = False

    def finished(self, tol):
        return bool(np.all(np.abs(self.g) < tol))

    def run(self, tol, maxiter):
        while self.steps < maxiter and not self.stuck and not self.finished(tol):
            self.advance()
            self.steps += 1
        return self.x, self.finished(tol), self.steps


class NewtonSolver(Solver):
    def __init__(self, Df, D2f, x0):
        super().__init__(Df, x0)
        self.D2f = D2f

    def advance(self):
        factors = scipy.linalg.lu_factor(self.D2f(self.x))
        self.x = self.x - scipy.linalg.lu_solve(factors, self.g)
        self.g = self.Df(self.x)


class BFGSSolver(Solver):
    def __init__(self, Df, x0):
        super().__init__(Df, x0)
        self.H = np.eye(self.x.size)

    def advance(self):
        old_x, old_g, H = self.x, self.g, self.H
        self.x = old_x - H @ old_g
        self.g = self.Df(self.x)
        s, y = self.x - old_x, self.g - old_g
        sy = s @ y
        if sy * sy == 0:
            self.stuck = True
            return
        self.H = (H + (sy + y @ H @ y) / (sy * sy) * np.outer(s, s)
                  - (np.outer(H @ y, s) + np.outer(s, y @ H)) / sy)


class Record:
    """Times and counts of one method."""

    times = []
    counts = []

    def __init__(self, name):
        self.name = name

    def add(self, seconds, count):
        self.times.append(seconds)
        self.counts.append(count)


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    return NewtonSolver(Df, D2f, x0).run(tol, maxiter)


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    return BFGSSolver(Df, x0).run(tol, maxiter)


def prob3(N=100):
    f, df, d2f = scipy.optimize.rosen, scipy.optimize.rosen_der, scipy.optimize.rosen_hess
    a, b, c = Record("Newton"), Record("BFGS"), Record("SciPy")
    for x0 in np.random.uniform(-3, 3, (N, 2)):
        tic = time.monotonic()
        out = newton(df, d2f, x0)
        a.add(time.monotonic() - tic, out[2])
        tic = time.monotonic()
        out = bfgs(df, x0)
        b.add(time.monotonic() - tic, out[2])
        tic = time.monotonic()
        out = scipy.optimize.fmin_bfgs(f, x0, df, disp=False, retall=True)
        c.add(time.monotonic() - tic, len(out[1]) - 1)

    fig, ax = plt.subplots()
    for record in (a, b, c):
        ax.loglog(record.times, record.counts, "o", ms=4, label=record.name)
    ax.set(xlabel="time [s]", ylabel="iterations")
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    x = np.array(x0, dtype=float)
    for steps in range(1, maxiter):
        z = scipy.linalg.lstsq(J(x), r(x))[0]
        x = x + z
        if np.all(np.abs(z) < tol):
            return x, True, steps
    return x, False, maxiter


class Model:
    def __init__(self, name, formula, guess):
        self.name, self.formula, self.params = name, formula, guess

    def fit(self, t, y):
        def residual(x):
            return (self.formula(x, t) - y) ** 2
        self.params = scipy.optimize.leastsq(residual, self.params, factor=1, maxfev=5000)[0]

    def draw(self, ax, t):
        ax.plot(t, self.formula(self.params, t), label=self.name)


def prob5(filename="population.npy"):
    t, y = np.load(filename).transpose()
    expo = Model("exponential", lambda x, t: x[0] * np.exp(x[1] * (t + x[2])), [1.5, 0.4, 2.5])
    logi = Model("logistic", lambda x, t: x[0] / (1 + np.exp(-x[1] * (t + x[2]))), [150, 0.4, -15])
    fig, ax = plt.subplots()
    for model in (expo, logi):
        model.fit(t, y)
        model.draw(ax, np.linspace(t[0], t[-1], 80))
    ax.set(xlabel="decade", ylabel="population [millions]")
    ax.legend()
    plt.show()
    return expo.params, logi.params
