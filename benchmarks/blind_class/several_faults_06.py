"""lab 12, done with recursion where I could"""
import sys
from datetime import datetime

import numpy as np
import matplotlib.pyplot as plt
from scipy.optimize import fmin_bfgs, least_squares, rosen, rosen_der, rosen_hess

sys.setrecursionlimit(5000)


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    start = np.array(x0, dtype=float)

    def go(x, depth):
        g = Df(x)
        if np.linalg.norm(g, ord=np.inf) < 1e-5:
            return x, True, depth
        if depth == maxiter:
            return x, False, depth
        return go(x - np.linalg.solve(D2f(start), g), depth + 1)

    return go(start, 0)


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    def go(x, g, H, depth):
        if np.linalg.norm(g, ord=np.inf) < tol:
            return x, True, depth
        if depth == maxiter:
            return x, False, depth
        x1 = x - H @ g
        g1 = Df(x1)
        s, y = x1 - x, g1 - g
        rho = s @ y
        if rho ** 2 == 0:
            return x1, True, depth + 1
        H1 = (H + (rho + y @ H @ y) * np.outer(s, s) / rho
              - (H @ np.outer(y, s) + np.outer(s, y) @ H) / rho)
        return go(x1, g1, H1, depth + 1)

    start = np.array(x0, dtype=float)
    return go(start, Df(start), np.eye(len(start)), 0)


def stopwatch(job):
    began = datetime.now()
    answer = job()
    return (datetime.now() - began).total_seconds(), answer


def prob3(N=100):
    mine_n, mine_b, theirs = [], [], []
    for _ in range(N):
        p = np.random.randint(-3, 3, 2)
        secs, ans = stopwatch(lambda: newton(rosen_der, rosen_hess, p))
        mine_n.append((secs, ans[2]))
        secs, ans = stopwatch(lambda: bfgs(rosen_der, p))
        mine_b.append((secs, ans[1]))
        secs, ans = stopwatch(lambda: fmin_bfgs(rosen, p, rosen_der, disp=False, retall=True))
        theirs.append((secs, len(ans[1]) - 1))
    plt.figure()
    plt.loglog(*zip(*mine_n), "r", label="Newton")
    plt.loglog(*zip(*mine_b), "g", label="BFGS")
    plt.loglog(*zip(*theirs), "b", label="fmin_bfgs")
    plt.xlabel("time / s")
    plt.ylabel("iterations")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    def go(x, depth):
        if depth == maxiter:
            return x, False
        A = J(x)
        z = np.linalg.solve(A.T @ A, A.T @ r(x))
        if np.linalg.norm(z, ord=np.inf) < tol:
            return x, True, depth
        return go(x - z, depth + 1)

    return go(np.array(x0, dtype=float), 0)


def prob5(filename="population.npy"):
    census = np.load(filename)
    t, y = census[:, 0], census[:, 1]

    def growth(x, t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def s_curve(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    def fit(phi, guess):
        return least_squares(lambda x: phi(x, t) - y, guess).x

    first, second = fit(growth, [1.5, 0.4, 2.5]), fit(s_curve, [150, 0.4, -15])
    fine = np.linspace(t.min(), t.max(), 100)
    plt.figure()
    plt.plot(t, y, "k.", label="census")
    plt.plot(fine, growth(first, fine), "--", label="exponential")
    plt.plot(fine, s_curve(second, fine), "-", label="logistic")
    plt.xlabel("decades since 1790")
    plt.ylabel("population / millions")
    plt.legend()
    plt.show()
    return first, second
