"""A sample: newton forms an inverse, bfgs uses the DFP update, and the rest is not attempted."""

import numpy as np


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    for k in range(maxiter):
        g = Df(x0)
        x0 = x0 - np.linalg.inv(D2f(x0)) @ g
        if max(abs(g)) < tol:
            return x0, True, k + 1
    return x0, False, maxiter


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    x, g, H = np.array(x0), Df(x0), np.eye(len(x0))
    for k in range(1, maxiter + 1):
        s = -H @ g
        x = x + s
        y = Df(x) - g
        g = g + y
        if max(abs(g)) < tol or (s @ y) ** 2 == 0:
            return x, max(abs(g)) < tol, k
        H = H + np.outer(s, s) / (s @ y) - np.outer(H @ y, H @ y) / (y @ H @ y)
    return x, False, maxiter


def prob3(N=100):
    raise NotImplementedError("Problem 3 Incomplete")


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    raise NotImplementedError("Problem 4 Incomplete")


def prob5(filename="population.npy"):
    raise NotImplementedError("Problem 5 Incomplete")
