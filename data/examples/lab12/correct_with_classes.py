"""A sample: correct, with a class for each solver."""

import time
from abc import ABC, abstractmethod

import matplotlib.pyplot as plt
import numpy as np
import scipy.linalg as sla
import scipy.optimize as sopt


class Solver(ABC):
    """The loop that all three methods share."""

    def __init__(self, x0):
        self.x = np.array(x0, dtype=np.float64)
        self.error = np.inf
        self.stuck = False

    @abstractmethod
    def advance(self):
        """Make one update and refresh self.error."""

    def run(self, tol, maxiter):
        done = 0
        while done < maxiter and not (self.error < tol or self.stuck):
            self.advance()
            done += 1
        return self.x, bool(self.error < tol), done


class GradientSolver(Solver):
    def __init__(self, gradient, x0):
        super().__init__(x0)
        self.gradient = gradient
        self.move_to(self.x)

    def move_to(self, point):
        self.x = point
        self.g = np.array(self.gradient(point), dtype=np.float64)
        self.error = np.max(np.abs(self.g))


class Newton(GradientSolver):
    def __init__(self, gradient, hessian, x0):
        super().__init__(gradient, x0)
        self.hessian = hessian

    def advance(self):
        direction = sla.solve(self.hessian(self.x), self.g)
        self.move_to(self.x - direction)


class QuasiNewton(GradientSolver):
    def __init__(self, gradient, x0):
        super().__init__(gradient, x0)
        self.H = np.eye(len(self.x))

    def advance(self):
        old_x, old_g = self.x, self.g
        self.move_to(old_x - self.H @ old_g)
        s = self.x - old_x
        y = self.g - old_g
        sty = np.dot(s, y)
        self.stuck = sty**2 == 0
        if not self.stuck:
            cross = np.outer(self.H @ y, s)
            weight = (sty + y @ self.H @ y) / sty**2
            self.H += weight * np.outer(s, s) - (cross + cross.T) / sty


class GaussNewton(Solver):
    def __init__(self, jacobian, residual, x0):
        super().__init__(x0)
        self.jacobian, self.residual = jacobian, residual

    def advance(self):
        z = sla.lstsq(self.jacobian(self.x), self.residual(self.x))[0]
        self.x = self.x - z
        self.error = np.max(np.abs(z))


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    """Newton's method."""
    return Newton(Df, D2f, x0).run(tol, maxiter)


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    """BFGS without a line search."""
    return QuasiNewton(Df, x0).run(tol, maxiter)


class Scorecard:
    """The times and counts of one contestant."""

    def __init__(self, label, colour):
        self.label, self.colour = label, colour
        self.millis, self.counts = [], []

    def time(self, func, *args, **kwargs):
        begin = time.perf_counter()
        result = func(*args, **kwargs)
        self.millis.append(1000 * (time.perf_counter() - begin))
        return result

    def draw(self, ax):
        ax.loglog(self.millis, self.counts, "o", ms=3, color=self.colour, label=self.label)


def prob3(N=100):
    """Timing study."""
    first = Scorecard("Newton", "tab:blue")
    second = Scorecard("BFGS (mine)", "tab:orange")
    third = Scorecard("BFGS (SciPy)", "tab:green")
    for _ in range(N):
        x0 = 6 * np.random.random(2) - 3
        first.counts.append(first.time(newton, sopt.rosen_der, sopt.rosen_hess, x0)[2])
        second.counts.append(second.time(bfgs, sopt.rosen_der, x0)[2])
        _, trail = third.time(sopt.fmin_bfgs, sopt.rosen, x0, disp=False, retall=True)
        third.counts.append(len(trail) - 1)
    ax = plt.figure().add_subplot()
    for card in (first, second, third):
        card.draw(ax)
    ax.set_xlabel("Run time (ms)")
    ax.set_ylabel("Iterations")
    ax.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    """The Gauss-Newton method."""
    return GaussNewton(J, r, x0).run(tol, maxiter)


class Growth:
    """A model that can fit itself to data."""

    def fit(self, t, y):
        self.params = sopt.leastsq(lambda p: self.value(p, t) - y, self.guess, factor=1)[0]
        return self


class Exponential(Growth):
    guess = (1.5, 0.4, 2.5)

    @staticmethod
    def value(p, t):
        return p[0] * np.exp(p[1] * (t + p[2]))


class Logistic(Growth):
    guess = (150.0, 0.4, -15.0)

    @staticmethod
    def value(p, t):
        return p[0] / (1 + np.exp(-p[1] * (t + p[2])))


def prob5(filename="population.npy"):
    """Census fits."""
    table = np.load(filename)
    t, y = table[:, 0], table[:, 1]
    fitted = [Exponential().fit(t, y), Logistic().fit(t, y)]
    dense = np.linspace(t[0], t[-1], 300)
    ax = plt.figure().add_subplot()
    ax.plot(1790 + 10 * t, y, "k+", label="Census data")
    for model in fitted:
        ax.plot(1790 + 10 * dense, model.value(model.params, dense), label=type(model).__name__)
    ax.set_xlabel("Year")
    ax.set_ylabel("Population (millions)")
    ax.legend()
    plt.show()
    return fitted[0].params, fitted[1].params
