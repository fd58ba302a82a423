import random
import time
from collections import namedtuple

import numpy as np
from matplotlib import pyplot as plt
from scipy import linalg as sla
from scipy import optimize

Outcome = namedtuple("Outcome", "x converged iterations")


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    guess = np.array(x0, dtype=float)
    df = Df(guess)
    for step in range(maxiter):
        if any(abs(entry) < tol for entry in df):
            return Outcome(guess, True, step)
        guess = guess - 0.5 * sla.solve(D2f(guess), df)
        df = Df(guess)
    return Outcome(guess, any(abs(entry) < tol for entry in df), maxiter)


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    guess = np.array(x0, dtype=float)
    df = Df(guess)
    eye = np.eye(len(guess))
    inv_hess = eye
    for step in range(maxiter):
        if all(abs(entry) < tol for entry in df):
            return Outcome(guess, True, step)

        dx = -inv_hess.dot(df)
        guess = guess + dx
        df_next = Df(guess)
        dg = df - df_next
        df = df_next

        inner = dx.dot(dg)
        if inner ** 2 == 0:
            continue

        # the formula in the handout factorises like this
        left = eye - np.outer(dx, dg) / inner
        inv_hess = left.dot(inv_hess).dot(left.T) + np.outer(dx, dx) / inner
    return Outcome(guess, all(abs(entry) < tol for entry in df), maxiter)


def prob3(N=100):
    log = {"Newton": [], "BFGS": [], "SciPy": []}
    for _ in range(N):
        here = np.array([random.uniform(-3, 3), random.uniform(-3, 3)])

        tick = time.time()
        here, _, k = newton(optimize.rosen_der, optimize.rosen_hess, here)
        log["Newton"].append([time.time() - tick, k])

        tick = time.time()
        here, _, k = bfgs(optimize.rosen_der, here)
        log["BFGS"].append([time.time() - tick, k])

        tick = time.time()
        _, visited = optimize.fmin_bfgs(optimize.rosen, here, disp=False, retall=True)
        log["SciPy"].append([time.time() - tick, len(visited)])

    plt.figure()
    for key, entries in log.items():
        plt.plot([e[0] for e in entries], [e[1] for e in entries], "o", label=key)
    plt.xlabel("Seconds")
    plt.ylabel("Iterations")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    guess = np.array(x0, dtype=float)
    for step in range(maxiter):
        dx = sla.pinv(J(guess)).dot(r(guess))
        guess = guess - dx
        if all(entry < tol for entry in dx):
            return Outcome(guess, True, step + 1)
    return Outcome(guess, False, maxiter)


def exp_curve(x, t):
    a, k, t0 = x
    return a * np.exp(k * (t + t0))


def logistic_curve(x, t):
    a, k, t0 = x
    return a / (1.0 + np.exp(-k * (t + t0)))


def misfit(x, curve, t, y):
    return curve(x, t) - y


def prob5(filename="population.npy"):
    rows = np.load(filename)
    t = np.array([row[0] for row in rows])
    y = np.array([row[1] for row in rows])

    plt.figure()
    plt.plot(t, y, "d", label="Census")
    found = []
    for title, curve, start in [("Exponential", exp_curve, [1.5, 0.4, 2.5]),
                                ("Logistic", logistic_curve, [150.0, 0.4, -15.0])]:
        x, _ = optimize.leastsq(misfit, start, args=(curve, t, y), factor=1)
        found.append(x)
        dense = np.linspace(min(t), max(t), 120)
        plt.plot(dense, curve(x, dense), label=title)
    plt.xlabel("Decades since 1790")
    plt.ylabel("Millions")
    plt.legend()
    plt.show()
    return tuple(found)
